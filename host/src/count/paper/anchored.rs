//! The layout of the paper's algorithms, which anchor on one side.

use crate::{
    Graph, Progress, Side,
    graph::{Adjacency, Link, ranking::by_falling_degree},
    runtime::{memory::Buffer, progress::Meter},
};
use rayon::prelude::*;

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
    /// It reports to `progress` only that nothing is done yet, so that a cancellation can stop it.
    pub(crate) fn new(graph: &'g Graph, side: Side, progress: Progress) -> Self {
        let anchors = graph.adjacency(side);
        let order = by_falling_degree(anchors.vertex_count(), |vertex| anchors.degree(vertex));
        let centres = anchors.transposed_in_order(
            order.len(),
            |rank| order[rank] as usize,
            graph.vertex_count(side.other()),
            &Meter::new(progress, 1),
        );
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

    /// The wedges of all anchors.
    pub(crate) fn wedge_count(&self) -> u64 {
        (0..self.centres.vertex_count())
            .into_par_iter()
            .map(|centre| crate::count::counts::choose_two(self.centres.degree(centre)))
            .sum()
    }
}
