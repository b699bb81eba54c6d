//! A graph together with the rankings of its sides.

use crate::{Graph, Side, ranking::Ranking};
use std::sync::Arc;

/// A graph with each side ranked by falling degree, and then by rising index.
pub(crate) struct Ranked<'g> {
    pub(crate) graph: &'g Graph,
    rankings: Arc<[Ranking; 2]>,
}

impl<'g> Ranked<'g> {
    pub(crate) fn new(graph: &'g Graph) -> Self {
        Self {
            graph,
            rankings: Arc::new(Ranking::of_both_sides(graph)),
        }
    }

    #[inline]
    pub(crate) fn ranking(&self, side: Side) -> &Ranking {
        &self.rankings[side as usize]
    }
}
