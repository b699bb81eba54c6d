//! The wedges from one side's anchors, through centres, to ends on the same side.
//!
//! The walk reads the graph's own lists, so the first results need no preparation. It is cut into
//! tasks of about equal work, which bounds the results that wait in memory.

use crate::{
    Graph, Side,
    graph::{
        Adjacency, Link,
        wedges::{PairCounts, degree_to_outrank, for_each_wedge},
    },
    runtime::{ScratchPool, Work},
};
use std::{cmp::Reverse, ops::Range};

const WEDGES_PER_TASK: usize = 1 << 16;
const TASKS_PER_THREAD: usize = 4;
/// Each piece of a heavy anchor searches all its centres' lists. With this many wedges for each
/// search, the searches are the lesser part of the work.
const WEDGES_PER_SEARCH: usize = 64;

/// Which of an anchor's wedges count.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rule {
    /// All of them.
    All,
    /// Those to a later end, so that each pair of vertices meets once.
    LaterEnd,
    /// Those whose centre and end the anchor outranks, so that each butterfly is met once in the
    /// walks of both sides. A hub is then a centre only for larger hubs.
    Outranked,
}

pub(super) struct Walk<'g> {
    side: Side,
    anchors: &'g Adjacency,
    centres: &'g Adjacency,
    rule: Rule,
}

/// Some anchors, with the ends to take for each.
#[derive(Clone)]
pub(super) struct Task {
    pub(super) anchors: Range<u32>,
    pub(super) ends: Range<u32>,
}

/// One anchor's wedges by their end, and then by both of their signs.
pub(super) type Tally = PairCounts<4>;

impl<'g> Walk<'g> {
    pub(super) fn new(graph: &'g Graph, side: Side, rule: Rule) -> Self {
        let [anchors, centres] = [side, side.other()].map(|side| graph.adjacency(side));
        Self {
            side,
            anchors,
            centres,
            rule,
        }
    }

    pub(super) fn side(&self) -> Side {
        self.side
    }

    /// Every anchor and every end.
    pub(super) fn everything(&self) -> Task {
        let vertices = 0..self.anchors.vertex_count() as u32;
        Task {
            anchors: vertices.clone(),
            ends: vertices,
        }
    }

    /// Calls `find(tally, anchor, ends, found)` in parallel for the anchors of `whole`, a heavy one
    /// in pieces, and hands what it finds to `take` in order. The steps of `work` are the anchors' edges.
    pub(super) fn stream<T: Send, E>(
        &self,
        whole: Task,
        work: &Work,
        find: impl Fn(&mut Tally, u32, &Range<u32>, &mut Vec<T>) + Sync,
        mut take: impl FnMut(Vec<T>) -> Result<(), E>,
    ) -> Result<(), E> {
        let tallies = ScratchPool::new(|| Tally::new(self.anchors.vertex_count()));
        let last_end = whole.ends.end;
        let task = |Task { anchors, ends }| {
            let mut found = Vec::new();
            tallies.with(|tally| {
                for anchor in anchors.clone() {
                    find(tally, anchor, &ends, &mut found);
                }
            });
            if ends.end == last_end {
                let offset = |anchor: u32| self.anchors.offsets[anchor as usize];
                work.advance((offset(anchors.end) - offset(anchors.start)).into());
            }
            found
        };
        let at_once = TASKS_PER_THREAD * rayon::current_num_threads();
        work.map_in_order(self.tasks(whole), at_once, &task, &mut take)
    }

    fn tasks(&self, Task { mut anchors, ends }: Task) -> impl Iterator<Item = Task> {
        let runs = std::iter::from_fn(move || {
            let first = anchors.start;
            let mut wedges = 0;
            while !anchors.is_empty() {
                let centres = self.centres_of(anchors.start);
                let own = 1 + centres
                    .map(|edge| self.centres.list(edge.index()).len())
                    .sum::<usize>();
                if anchors.start > first && wedges + own > WEDGES_PER_TASK {
                    break;
                }
                anchors.start += 1;
                wedges += own;
            }
            (wedges > 0).then_some((first..anchors.start, wedges))
        });
        runs.flat_map(move |(anchors, wedges)| {
            let searches = self.anchors.list(anchors.start as usize).len();
            let pieces = wedges.div_ceil(WEDGES_PER_TASK.max(WEDGES_PER_SEARCH * searches));
            debug_assert!(
                pieces == 1 || anchors.len() == 1,
                "pieces must not disturb the order"
            );
            let (width, last) = (ends.len().div_ceil(pieces).max(1), ends.end);
            ends.clone().step_by(width).map(move |first| Task {
                anchors: anchors.clone(),
                ends: first..last.min(first + width as u32),
            })
        })
    }

    fn centres_of(&self, anchor: u32) -> impl Iterator<Item = Link> {
        let edges = self.anchors.list(anchor as usize);
        edges.iter().copied().filter(move |edge| {
            let centre_degree = self.centres.degree(edge.index()) as usize;
            self.rule != Rule::Outranked
                || edges.len() >= degree_to_outrank(self.side, centre_degree)
        })
    }

    /// Those of `ends` that the rule lets `anchor` reach.
    fn allowed(&self, anchor: u32, ends: &Range<u32>) -> Range<u32> {
        match self.rule {
            Rule::LaterEnd => ends.start.max(anchor + 1)..ends.end,
            Rule::All | Rule::Outranked => ends.clone(),
        }
    }

    /// Calls `visit(to_centre, to_end)` for the wedges of `anchor` that a tally is made from.
    #[inline]
    pub(super) fn for_each_wedge(
        &self,
        anchor: u32,
        ends: &Range<u32>,
        visit: impl FnMut(Link, Link),
    ) {
        for_each_wedge(
            self.centres_of(anchor),
            self.centres,
            self.allowed(anchor, ends),
            visit,
        );
    }

    /// Fills `tally` with those of the anchor's `ends` that `keep(end, wedges by kind)` accepts.
    pub(super) fn tally(
        &self,
        tally: &mut Tally,
        anchor: u32,
        ends: &Range<u32>,
        keep: impl Fn(u32, [u32; 4]) -> bool,
    ) {
        tally.clear();
        let ends = self.allowed(anchor, ends);
        if !ends.is_empty() {
            tally.add(self.centres_of(anchor), self.centres, ends);
        }
        let priority = |vertex: u32| (self.anchors.degree(vertex as usize), Reverse(vertex));
        tally.retain(|end, kinds| {
            end != anchor
                && keep(end, kinds)
                && (self.rule != Rule::Outranked || priority(anchor) > priority(end))
        });
    }
}
