//! The butterflies of each sign class.

use super::class::Class;
use crate::{
    Counts, Graph, Progress, Side,
    count::hybrid::{BY_SIGNS, Prepared, WedgePairs},
    runtime::Work,
};

/// The butterflies of each [`Class`].
///
/// The methods take a set of classes, so that they serve groups too: a [`Class`] is a set of one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Census {
    by_class: [u64; 7],
    edges: usize,
    negative_edges: usize,
}

/// Counts the butterflies of each class.
pub fn census(graph: &Graph, progress: Progress) -> Census {
    let work = Work::new(progress);
    Census::of(
        graph,
        &Prepared::new(graph, &work).wedge_pairs(graph, &work),
    )
}

impl Census {
    pub(crate) fn of(graph: &Graph, pairs_by_end_side: &[WedgePairs<BY_SIGNS>; 2]) -> Self {
        let mut by_class = [0; 7];
        for side in Side::BOTH {
            for (negative, count) in pairs_by_end_side[side as usize].by_negative_edges() {
                // A wedge is a centre's two edges, and the centres are opposite the ends.
                by_class[Class::seen_from(side.other(), negative) as usize] += count;
            }
        }
        Self::new(by_class, graph.edge_count(), graph.negative_edge_count())
    }

    /// `by_class` is in the order of [`Class::ALL`].
    pub(super) fn new(by_class: [u64; 7], edges: usize, negative_edges: usize) -> Self {
        Self {
            by_class,
            edges,
            negative_edges,
        }
    }

    /// The butterflies in `classes`, which should be distinct.
    pub fn count(&self, classes: impl IntoIterator<Item = Class>) -> u64 {
        classes
            .into_iter()
            .map(|class| self.by_class[class as usize])
            .sum()
    }

    /// The balanced and the unbalanced classes, added up.
    pub fn counts(&self) -> Counts {
        Counts {
            balanced: self.count(Class::BALANCED),
            unbalanced: self.count(Class::UNBALANCED),
        }
    }

    /// The share of the butterflies that is in `classes`, if there is any butterfly.
    pub fn share(&self, classes: impl IntoIterator<Item = Class>) -> Option<f64> {
        let total = self.counts().total();
        (total > 0).then(|| self.count(classes) as f64 / total as f64)
    }

    /// The share expected if each edge drew its sign on its own, at the graph's negative rate.
    /// A [`NullModel`](super::NullModel) gives stricter expectations.
    pub fn expected_share(&self, classes: impl IntoIterator<Item = Class>) -> f64 {
        let negative = self.negative_edges as f64 / self.edges.max(1) as f64;
        classes
            .into_iter()
            .map(|class| class.chance(negative))
            .sum()
    }

    /// Derr's surprise: by how many standard deviations the count exceeds its expectation, if the
    /// butterflies were independent trials. `None` if that deviation is zero.
    ///
    /// Butterflies share edges, so this overstates the evidence. A [`NullModel`](super::NullModel)
    /// does not.
    #[doc(hidden)]
    pub fn surprise(&self, classes: impl IntoIterator<Item = Class> + Clone) -> Option<f64> {
        self.surprise_against(self.count(classes.clone()), self.expected_share(classes))
    }

    /// The surprise of `count` butterflies in classes whose expected share is `chance`.
    pub(super) fn surprise_against(&self, count: u64, chance: f64) -> Option<f64> {
        let trials = self.counts().total() as f64;
        let variance = trials * chance * (1.0 - chance);
        (variance > 0.0).then(|| (count as f64 - trials * chance) / variance.sqrt())
    }
}
