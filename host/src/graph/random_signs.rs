//! Signs drawn by chance, as the paper gives them to unsigned graphs.

use super::{Graph, Sign, labels::Labels};
use crate::runtime::Work;
use rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;

impl Graph {
    /// Makes each edge positive with the chance `positive`. Its sign depends only on the seed and
    /// its two labels, so it is the same in every file that holds the edge.
    pub(crate) fn with_random_signs(self, positive: f64, seed: u64) -> Self {
        let [left, right] =
            [0, 1].map(|side| hashes(&self.labels[side], mix(mix(seed) ^ side as u64)));
        let bound = (positive * (1u64 << 53) as f64) as u64;
        let sign = |l: usize, r: usize| {
            if mix(left[l] ^ right[r]) >> 11 < bound {
                Sign::Positive
            } else {
                Sign::Negative
            }
        };
        let mut lists = self.lists;
        lists[0].set_signs(sign);
        lists[1].set_signs(|r, l| sign(l, r));
        Self::new(lists, self.labels)
    }
}

/// Library hashers promise no stable output, and a seed must give the same graph everywhere.
fn hashes(labels: &Labels, seed: u64) -> Vec<u64> {
    let hash = |vertex| match vertex < labels.first_text {
        true => mix(!seed ^ u64::from(labels.codes[vertex])),
        false => labels
            .get(vertex)
            .bytes()
            .fold(seed, |state, byte| mix(state ^ u64::from(byte))),
    };
    Work::silent().tabulate(labels.codes.len(), hash)
}

#[inline]
fn mix(state: u64) -> u64 {
    SplitMix64::seed_from_u64(state).next_u64()
}
