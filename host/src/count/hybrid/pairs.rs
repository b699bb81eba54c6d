//! Butterflies as pairs of wedges, sorted by the wedges' signs.
//!
//! A wedge runs from an anchor through a centre to an end. Its class says whether its two signs
//! differ and, for a census, whether the anchor's edge is negative.

use super::tiles::{TileCounters, sweep::TileSink};
use crate::{Counts, Graph, graph::Link, runtime::simd::Isa};
use bytemuck::{Zeroable, cast};
use std::ops::{Add, AddAssign};

/// Two classes, `differing`: enough to tell balance.
pub(crate) const BY_BALANCE: usize = 2;
/// Four classes, `2 * differing + anchor_negative`: enough to tell all four signs.
pub(crate) const BY_SIGNS: usize = 4;

const _: () = assert!(
    Graph::MAX_VERTICES * BY_SIGNS as u64 <= 1 << 32,
    "a key must fit a u32"
);

/// Butterflies by the class of one wedge, and by its exclusive or with the other's. Which of the
/// two wedges comes first is arbitrary.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct WedgePairs<const CLASSES: usize>(pub(super) [[u64; CLASSES]; CLASSES]);

impl<const CLASSES: usize> WedgePairs<CLASSES> {
    /// The counter of a wedge is at `end_entry << KEY_SHIFT ^ flip(anchor_edge)`, which is
    /// `end * CLASSES + class`.
    pub(super) const KEY_SHIFT: u32 = CLASSES.ilog2() - 1;

    #[inline(always)]
    pub(super) fn flip(edge: Link) -> u32 {
        edge.negative_bit() * (CLASSES as u32 - 1)
    }

    /// The butterflies among wedges that share both ends, given their number in each class.
    pub(super) fn among(wedges: [u32; CLASSES]) -> Self {
        let mut pairs = Self::default();
        for class in 0..CLASSES {
            pairs.0[class][0] = crate::count::counts::choose_two(wedges[class]);
            for other in 0..class {
                pairs.0[class][class ^ other] = u64::from(wedges[class]) * u64::from(wedges[other]);
            }
        }
        pairs
    }
}

impl WedgePairs<BY_BALANCE> {
    pub(super) fn counts(&self) -> Counts {
        self.0
            .iter()
            .map(|&[balanced, unbalanced]| Counts {
                balanced,
                unbalanced,
            })
            .sum()
    }
}

impl WedgePairs<BY_SIGNS> {
    /// Each count with its butterflies' negative edges, as `[wedge][anchor or end]`.
    pub(crate) fn by_negative_edges(&self) -> impl Iterator<Item = ([[bool; 2]; 2], u64)> {
        let negative = |class: usize| [class % 2 == 1, class / 2 != class % 2];
        let counts = self.0.as_flattened().iter().enumerate();
        counts.map(move |(index, &count)| {
            let (class, difference) = (index / BY_SIGNS, index % BY_SIGNS);
            ([negative(class), negative(class ^ difference)], count)
        })
    }
}

/// The [`WedgePairs`] that a task finds in a tile, each number still spread over eight lanes.
pub(super) struct PairLanes<I: Isa, const CLASSES: usize>([[I::Bits; CLASSES]; CLASSES]);

impl<I: Isa, const CLASSES: usize> PairLanes<I, CLASSES> {
    pub(super) fn new() -> Self {
        Self([[I::Bits::zeroed(); CLASSES]; CLASSES])
    }

    pub(super) fn total(self) -> WedgePairs<CLASSES> {
        let total = |lanes| cast::<_, [u64; 8]>(lanes).iter().sum();
        WedgePairs(self.0.map(|sums| sums.map(total)))
    }
}

impl<I: Isa, const CLASSES: usize> TileSink<I, CLASSES> for PairLanes<I, CLASSES> {
    #[inline(always)]
    fn take(&mut self, isa: I, _rank: usize, counters: &TileCounters<I, CLASSES>) {
        // Sets go by the sign of the anchor's edge first, and classes by the difference first.
        let set = |class: usize| class % (CLASSES / 2) * 2 + class / (CLASSES / 2);
        for (class, sums) in self.0.iter_mut().enumerate() {
            counters.add_pairs_within(isa, set(class), &mut sums[0]);
            for other in 0..class {
                counters.add_pairs_across(isa, [set(class), set(other)], &mut sums[class ^ other]);
            }
        }
    }
}

impl<const CLASSES: usize> Default for WedgePairs<CLASSES> {
    fn default() -> Self {
        Self([[0; CLASSES]; CLASSES])
    }
}

impl<const CLASSES: usize> AddAssign for WedgePairs<CLASSES> {
    fn add_assign(&mut self, other: Self) {
        for (sum, count) in self
            .0
            .as_flattened_mut()
            .iter_mut()
            .zip(other.0.as_flattened())
        {
            *sum += count;
        }
    }
}

impl<const CLASSES: usize> Add for WedgePairs<CLASSES> {
    type Output = Self;

    fn add(mut self, other: Self) -> Self {
        self += other;
        self
    }
}
