//! The layout of the paper's algorithms, which anchor on one side.

use crate::{
    Counts, Graph, Side,
    count::counts::choose_two,
    graph::{Adjacency, Link, ranking::Ranking, wedges::PairCounts},
    runtime::{Work, memory::Buffer},
};
use std::ops::Range;

/// BB2K's two buckets for each end: the wedges with equal signs, and those with differing signs.
pub(crate) type Buckets = PairCounts<2>;

/// Receives, once for each pair of anchors with a common neighbour, how many they reach by equal
/// signs and how many by different signs.
pub(crate) trait PairTally: Send {
    fn add_pair(&mut self, same: u32, differing: u32);
}

impl PairTally for Counts {
    #[inline]
    fn add_pair(&mut self, same: u32, differing: u32) {
        *self += Self::of_pair(same, differing);
    }
}

/// One side of a graph, ranked, with the other side's lists renamed to those ranks.
///
/// A wedge runs from an anchor through a centre on the other side to an end that outranks the
/// anchor, so each pair of anchors meets once.
pub(crate) struct Anchored<'g> {
    anchors: &'g Adjacency,
    /// The anchor of each rank.
    pub(crate) order: Buffer<u32>,
    /// For each centre its anchors by rank, ascending.
    pub(crate) centres: Adjacency,
}

impl<'g> Anchored<'g> {
    /// It adds no progress to `work`.
    pub(crate) fn new(graph: &'g Graph, side: Side, work: &Work) -> Self {
        let anchors = graph.adjacency(side);
        let order = Ranking::of(anchors, work).order;
        let centres = anchors.transposed_in_order(&order, graph.vertex_count(side.other()), work);
        Self {
            anchors,
            order,
            centres,
        }
    }

    pub(crate) fn anchor_count(&self) -> usize {
        self.order.len()
    }

    /// The anchor's links to its centres, ascending.
    pub(crate) fn edges(&self, rank: usize) -> &'g [Link] {
        self.anchors.list(self.order[rank] as usize)
    }

    /// The entries of the centre behind `edge` that outrank the anchor `rank`.
    pub(crate) fn ends(&self, rank: usize, edge: Link) -> &[Link] {
        let list = self.centres.list(edge.index());
        &list[..list.partition_point(|entry| entry.index() < rank)]
    }

    /// Calls `pair(end, same, differing)` for each end among the ranks `ends` that shares a centre
    /// with `anchor`. Returns the wedges visited.
    #[inline]
    pub(crate) fn for_each_pair(
        &self,
        buckets: &mut Buckets,
        anchor: usize,
        ends: Range<usize>,
        mut pair: impl FnMut(u32, u32, u32),
    ) -> u64 {
        let edges = self.edges(anchor).iter().copied();
        let visited = buckets.add(edges, &self.centres, ends.start as u32..ends.end as u32);
        buckets.drain(|end, [same, differing]| pair(end, same, differing));
        visited
    }

    /// The wedges of all anchors.
    pub(crate) fn wedge_count(&self) -> u64 {
        let degrees = self
            .centres
            .offsets
            .array_windows()
            .map(|[start, end]| end - start);
        degrees.map(choose_two).sum()
    }
}
