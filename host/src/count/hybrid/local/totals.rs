//! The butterflies on each vertex of a side, to which any thread may add.

use crate::{Counts, runtime::Work};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

pub(super) struct VertexTotals(Vec<[AtomicU64; 2]>);

impl VertexTotals {
    pub(super) fn new(vertices: usize, work: &Work) -> Self {
        Self(work.tabulate(vertices, |_| Default::default()))
    }

    /// Adds balanced and unbalanced butterflies.
    #[inline(always)]
    pub(super) fn add(&self, vertex: usize, butterflies: [u64; 2]) {
        if butterflies != [0, 0] {
            for (total, more) in self.0[vertex].iter().zip(butterflies) {
                total.fetch_add(more, Relaxed);
            }
        }
    }

    pub(super) fn into_counts(self) -> Vec<Counts> {
        let counts = self.0.into_iter().map(|[balanced, unbalanced]| Counts {
            balanced: balanced.into_inner(),
            unbalanced: unbalanced.into_inner(),
        });
        counts.collect()
    }
}
