//! Keeping the counts of a moving window, by updates or by recounts.

use super::{
    costs::{Costs, Move, Step},
    window::{Update, Window},
};
use crate::{Counts, Shard, count::hybrid, dynamic::DynamicGraph, runtime::Work};
use std::{collections::VecDeque, ops::Range, time::Instant};

/// Updates between two looks at the clock and at a cancellation.
const UPDATES_PER_CHECK: usize = 16;

/// How the counts get from one point to the next. All give the same counts.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Whichever of the others is cheaper at each point, by timing them as it goes.
    #[default]
    Auto,
    /// Update a [`DynamicGraph`] for each edge that changed, on one thread.
    Update,
    /// Build each point's graph and count it, on all threads.
    Recount,
}

pub(super) struct Follower<'a> {
    pub(super) window: Window<'a>,
    pub(super) counts: Counts,
    pub(super) updates_made: u64,
    pub(super) recounts_made: u64,
    method: Method,
    costs: Costs,
    /// The dynamic graph, unless it fell so far behind that a new copy would be quicker.
    graph: Option<DynamicGraph>,
    /// What `graph` needs to reach the window.
    backlog: VecDeque<Update>,
}

impl<'a> Follower<'a> {
    pub(super) fn new(window: Window<'a>, method: Method) -> Self {
        Self {
            window,
            counts: Counts::default(),
            updates_made: 0,
            recounts_made: 0,
            method,
            costs: Costs::default(),
            graph: Some(DynamicGraph::new()),
            backlog: VecDeque::new(),
        }
    }

    /// Moves the window to `run`, which is the first of `remaining` moves.
    pub(super) fn move_to(&mut self, run: Range<usize>, remaining: usize, work: &Work) {
        let behind = self.backlog.len();
        self.window
            .move_to(run, |update| self.backlog.push_back(update));
        let step = Step {
            updates: self.backlog.len() - behind,
            edges: self.window.edges,
            behind: self.graph.is_some().then_some(behind),
            remaining,
        };
        if step.updates == 0 {
            return;
        }
        let chosen = match self.method {
            Method::Auto => self.costs.choose(step),
            Method::Update if self.graph.is_some() => Move::Update,
            Method::Update => Move::Copy,
            Method::Recount => Move::Recount,
        };
        if chosen == Move::Update && self.update(step, work) {
            return;
        }
        self.recount(work);
        if chosen == Move::Copy || self.backlog.len() > step.edges {
            self.graph = None;
        }
        if self.graph.is_none() {
            self.backlog.clear();
        }
        if chosen == Move::Copy {
            let began = Instant::now();
            let copy = DynamicGraph::counted(&self.window.graph(), self.counts, work);
            self.graph = Some(copy);
            (self.costs).note_copy(step.edges, began.elapsed().as_secs_f64());
        }
    }

    /// Works off the backlog, and says whether it got through before a recount came to look cheaper.
    fn update(&mut self, step: Step, work: &Work) -> bool {
        let Some(graph) = &mut self.graph else {
            return false;
        };
        let (mut done, mut seconds) = (0, 0.0);
        while !self.backlog.is_empty() {
            work.check();
            // This is rare and pays for itself, so it would mislead as a part of the cost.
            graph.review_hubs(work);
            let (began, count) = (Instant::now(), self.backlog.len().min(UPDATES_PER_CHECK));
            for (ends, sign) in self.backlog.drain(..count) {
                graph.set(ends, sign);
            }
            done += count;
            seconds += began.elapsed().as_secs_f64();
            let left = self.backlog.len();
            if self.method == Method::Auto
                && self.costs.favour_giving_up(step, [done, left], seconds)
            {
                break;
            }
        }
        self.costs.note_updates(done, seconds);
        self.updates_made += done as u64;
        self.counts = graph.counts();
        self.backlog.is_empty()
    }

    fn recount(&mut self, work: &Work) {
        let began = Instant::now();
        let graph = self.window.compact_graph();
        self.counts = hybrid::count(&graph, Shard::WHOLE, &work.part(0.0));
        (self.costs).note_recount(self.window.edges, began.elapsed().as_secs_f64());
        self.recounts_made += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::read::{self, Options, Source, Zero};
    use rand::RngExt;

    /// Timing decides when `Auto` changes methods, so here chance does.
    #[test]
    fn the_dynamic_graph_catches_up_after_any_number_of_recounts() {
        let mut random = crate::runtime::random::stream(1, 0);
        let mut draw = |bound: usize| random.random_range(0..bound);
        let rows = (0..3_000).map(|time| {
            let value = [1, 1, -1, 0][draw(4)];
            format!("a{} b{} {value} {time}\n", draw(8), draw(12))
        });
        let text: String = rows.collect();
        let mut options = Options::default();
        options.zero = Some(Zero::Drop);
        let (rows, _) =
            read::timed_rows(Source::stream(text.as_bytes()), &options, &|_| {}).unwrap();

        let work = Work::silent();
        let mut follower = Follower::new(Window::new(&rows, &work).unwrap(), Method::Update);
        let (mut end, mut fresh_starts) = (0, 0);
        while end < 2_950 {
            end += draw(20);
            follower.method = [Method::Update, Method::Recount, Method::Recount][draw(3)];
            fresh_starts +=
                usize::from(follower.method == Method::Update && follower.graph.is_none());
            follower.move_to(end.saturating_sub(80 + draw(40))..end, 1, &work);
            assert_eq!(follower.counts, crate::count(&follower.window.graph()));
        }
        assert!(fresh_starts > 3, "{fresh_starts}");
    }
}
