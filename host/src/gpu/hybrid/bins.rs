//! The host's view of the bins of degrees from which the kernels work out their tasks.

use crate::graph::Adjacency;
use bbc_kernels::{BINS, bin_width};
use std::ops::Range;

/// Consecutive ranks of one side, by the power of two that their degrees round up to.
pub(super) struct DegreeBins {
    pub(super) first_ranks: [u32; BINS as usize],
    pub(super) top_degree: u32,
}

impl DegreeBins {
    /// The bins of `lists`, whose vertices in `order` have the ranks from `first_rank` on.
    pub(super) fn new(lists: &Adjacency, order: &[u32], first_rank: u32) -> Self {
        let degree = |&vertex: &u32| lists.degree(vertex as usize);
        let first_ranks = std::array::from_fn(|bin| {
            let most = 1 << bin_width(bin as u32);
            first_rank + order.partition_point(|vertex| degree(vertex) > most) as u32
        });
        debug_assert!(order.last().is_none_or(|vertex| degree(vertex) >= 2));
        Self {
            first_ranks,
            top_degree: order.first().map_or(0, degree),
        }
    }

    /// The width and the ranks of each bin that has any.
    pub(super) fn occupied(&self) -> impl Iterator<Item = (u32, Range<u32>)> {
        let bins = (0..).zip(self.first_ranks.windows(2));
        bins.map(|(bin, bounds)| (bin_width(bin), bounds[0]..bounds[1]))
            .filter(|(_, ranks)| !ranks.is_empty())
    }
}
