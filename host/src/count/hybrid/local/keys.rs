//! One anchor's wedges, kept for a second visit.

use crate::{count::hybrid::wedges::for_each_key, runtime::simd::SELECT_SLACK};
use std::ops::Range;

/// Zeroing the counters of this many ends in a row takes about as long as zeroing one scattered.
const ENDS_PER_SCATTERED_STORE: usize = 4;

/// The key of each wedge, edge by edge. A key is the slot of a link to the wedge's end, which is
/// negative if the wedge's signs differ.
#[derive(Default)]
pub(super) struct AnchorKeys {
    keys: Vec<u32>,
    held: usize,
    /// The keys of each edge.
    edges: Vec<Range<u32>>,
}

impl AnchorKeys {
    #[inline(always)]
    pub(super) fn clear(&mut self) {
        self.held = 0;
        self.edges.clear();
    }

    /// Adds an edge. `select` writes at most `most` keys, and returns how many.
    #[inline(always)]
    pub(super) fn push(&mut self, most: usize, select: impl FnOnce(&mut [u32]) -> usize) {
        let first = self.held;
        if self.keys.len() < first + most + SELECT_SLACK {
            self.keys.resize(2 * (first + most + SELECT_SLACK), 0);
        }
        self.held += select(&mut self.keys[first..]);
        // An anchor has fewer wedges than the graph has edges.
        self.edges.push(first as u32..self.held as u32);
    }

    #[inline(always)]
    pub(super) fn all(&self) -> &[u32] {
        &self.keys[..self.held]
    }

    /// Where each edge's keys are among [`all`](Self::all).
    #[inline(always)]
    pub(super) fn by_edge(&self) -> impl ExactSizeIterator<Item = Range<usize>> {
        self.edges
            .iter()
            .map(|keys| keys.start as usize..keys.end as usize)
    }

    /// Zeroes `counters`, of which only those of these keys have counted.
    pub(super) fn clear_counters(&self, counters: &mut [[u32; 2]]) {
        if ENDS_PER_SCATTERED_STORE * self.held < counters.len() {
            let counters = counters.as_flattened_mut();
            for_each_key(self.all(), |key| counters[key] = 0);
        } else {
            counters.fill([0, 0]);
        }
    }
}
