//! The wedges from one side's anchors, through centres, to ends on the same side.
//!
//! The walk reads the graph's own lists, so the first results need no preparation. It is cut into
//! tasks of about equal work, which bounds the results that wait in memory.

use crate::{
    Graph, Side,
    graph::{Adjacency, Link},
    runtime::{in_order::map_in_order, memory::Buffer, progress::Meter, workers::Workers},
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

/// One anchor's wedges by their end, and then by [`kind_of`] their signs.
pub(super) struct Tally {
    /// All zero but at `ends`.
    wedges: Buffer<[u32; 4]>,
    ends: Vec<u32>,
}

/// The kinds 0 to 3 are `++`, `+-`, `-+` and `--`, with the anchor's edge first.
#[inline]
pub(super) fn kind_of(to_centre: Link, to_end: Link) -> usize {
    (2 * to_centre.negative_bit() + to_end.negative_bit()) as usize
}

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
    /// in pieces, and hands what it finds to `take` in order. The meter counts the anchors' edges.
    pub(super) fn stream<T: Send, E>(
        &self,
        whole: Task,
        meter: &Meter,
        find: impl Fn(&mut Tally, u32, &Range<u32>, &mut Vec<T>) + Sync,
        mut take: impl FnMut(Vec<T>) -> Result<(), E>,
    ) -> Result<(), E> {
        let tallies = Workers::new(|| Tally {
            wedges: Buffer::zeroed(self.anchors.vertex_count()),
            ends: Vec::new(),
        });
        let last_end = whole.ends.end;
        let work = |Task { anchors, ends }| {
            meter.check();
            let mut found = Vec::new();
            tallies.with(|tally| {
                for anchor in anchors.clone() {
                    find(tally, anchor, &ends, &mut found);
                }
            });
            if ends.end == last_end {
                let offset = |anchor: u32| self.anchors.offsets[anchor as usize];
                meter.advance((offset(anchors.end) - offset(anchors.start)).into());
            }
            found
        };
        let at_once = TASKS_PER_THREAD * rayon::current_num_threads();
        map_in_order(self.tasks(whole), at_once, work, &mut take)
    }

    fn tasks(&self, Task { mut anchors, ends }: Task) -> impl Iterator<Item = Task> {
        let runs = std::iter::from_fn(move || {
            let (first, mut work) = (anchors.start, 0);
            while !anchors.is_empty() {
                let centres = self.centres_of(anchors.start);
                let own = 1 + centres
                    .map(|edge| self.centres.list(edge.index()).len())
                    .sum::<usize>();
                if anchors.start > first && work + own > WEDGES_PER_TASK {
                    break;
                }
                (anchors.start, work) = (anchors.start + 1, work + own);
            }
            (work > 0).then_some((first..anchors.start, work))
        });
        runs.flat_map(move |(anchors, work)| {
            let searches = self.anchors.list(anchors.start as usize).len();
            let pieces = work.div_ceil(WEDGES_PER_TASK.max(WEDGES_PER_SEARCH * searches));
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
        // The higher degree leads, and the left side wins a tie.
        let priority = edges.len() as u64 + u64::from(self.side == Side::Left);
        edges.iter().copied().filter(move |edge| {
            self.rule != Rule::Outranked || priority > self.centres.degree(edge.index()).into()
        })
    }

    /// Calls `visit(to_centre, to_end)` for the wedges of `anchor` that a tally is made from.
    #[inline]
    pub(super) fn for_each_wedge(
        &self,
        anchor: u32,
        ends: &Range<u32>,
        mut visit: impl FnMut(Link, Link),
    ) {
        let first = match self.rule {
            Rule::LaterEnd => ends.start.max(anchor + 1),
            Rule::All | Rule::Outranked => ends.start,
        };
        if first >= ends.end {
            return;
        }
        for to_centre in self.centres_of(anchor) {
            let list = self.centres.list(to_centre.index());
            let skipped = if first == 0 {
                0
            } else {
                list.partition_point(|link| link.vertex() < first)
            };
            for &to_end in list[skipped..]
                .iter()
                .take_while(|link| link.vertex() < ends.end)
            {
                visit(to_centre, to_end);
            }
        }
    }

    /// Fills `tally` with those of the anchor's `ends` that `keep(end, wedges by kind)` accepts.
    pub(super) fn tally(
        &self,
        tally: &mut Tally,
        anchor: u32,
        ends: &Range<u32>,
        keep: impl Fn(u32, [u32; 4]) -> bool,
    ) {
        let (wedges, touched) = (&mut *tally.wedges, &mut tally.ends);
        touched
            .drain(..)
            .for_each(|end| wedges[end as usize] = [0; 4]);
        self.for_each_wedge(anchor, ends, |to_centre, to_end| {
            let kinds = &mut wedges[to_end.index()];
            if *kinds == [0; 4] {
                touched.push(to_end.vertex());
            }
            kinds[kind_of(to_centre, to_end)] += 1;
        });
        let priority = |vertex: u32| (self.anchors.degree(vertex as usize), Reverse(vertex));
        touched.retain(|&end| {
            let kept = end != anchor
                && keep(end, wedges[end as usize])
                && (self.rule != Rule::Outranked || priority(anchor) > priority(end));
            if !kept {
                wedges[end as usize] = [0; 4];
            }
            kept
        });
    }
}

impl Tally {
    pub(super) fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    #[inline]
    pub(super) fn has(&self, end: u32) -> bool {
        self.wedges[end as usize] != [0; 4]
    }

    /// Each end with its wedges by kind, ascending.
    pub(super) fn sorted(&mut self) -> impl Iterator<Item = (u32, [u32; 4])> {
        self.ends.sort_unstable();
        self.ends
            .iter()
            .map(|&end| (end, self.wedges[end as usize]))
    }
}
