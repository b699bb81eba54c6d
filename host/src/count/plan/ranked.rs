//! A graph together with the rankings of its sides.

use crate::{
    Graph, Side,
    graph::{Adjacency, ranking::Ranking},
    runtime::Work,
};
use std::sync::Arc;

/// A graph with each side ranked by falling degree, and then by rising index.
pub(crate) struct Ranked<'g> {
    pub(crate) graph: &'g Graph,
    rankings: Arc<[Ranking; 2]>,
}

impl<'g> Ranked<'g> {
    pub(crate) fn new(graph: &'g Graph, work: &Work) -> Self {
        Self {
            graph,
            rankings: Arc::new(Ranking::of_both_sides(graph, work)),
        }
    }

    /// `rankings` must come from a graph with the same edges, though their signs may differ.
    pub(crate) fn with_rankings(graph: &'g Graph, rankings: Arc<[Ranking; 2]>) -> Self {
        debug_assert_eq!(
            rankings.each_ref().map(|ranking| ranking.rank.len()),
            graph.shape()
        );
        Self { graph, rankings }
    }

    pub(crate) fn into_rankings(self) -> Arc<[Ranking; 2]> {
        self.rankings
    }

    #[inline]
    pub(crate) fn ranking(&self, side: Side) -> &Ranking {
        &self.rankings[side as usize]
    }

    /// For each vertex of the other side, its links to the ranks of `side`, in rising order.
    pub(crate) fn centres_by_rank(&self, side: Side, work: &Work) -> Adjacency {
        let centres = self.graph.vertex_count(side.other());
        (self.graph.adjacency(side)).transposed_in_order(&self.ranking(side).order, centres, work)
    }
}
