//! The butterflies of each pair of an anchor and an end of a tile, summed for both of them.

use crate::{
    Counts,
    count::{hybrid::tiles::TileCounters, plan::TILE_RANKS},
    runtime::simd::Isa,
};
use bytemuck::cast_slice;

/// A pair whose counters fit a byte has under 2¹⁶ butterflies of each kind, so this many such
/// pairs fit 32 bits.
const MAX_SMALL: u32 = 1 << 16;

/// The balanced and the unbalanced butterflies on each end, over several anchors.
pub(super) struct PairSums {
    /// Most counters fit a byte, and narrow lanes take a quarter of the instructions.
    small: [[u32; TILE_RANKS]; 2],
    small_anchors: u32,
    large: [[u64; TILE_RANKS]; 2],
}

impl PairSums {
    pub(super) fn new() -> Box<Self> {
        Box::new(Self {
            small: [[0; TILE_RANKS]; 2],
            small_anchors: 0,
            large: [[0; TILE_RANKS]; 2],
        })
    }

    /// Adds one anchor's pairs to the ends, and returns the anchor's own butterflies.
    #[inline(always)]
    pub(super) fn add<I: Isa>(&mut self, isa: I, counters: &TileCounters<I, 2>) -> [u64; 2] {
        if counters.height() <= 8 && self.small_anchors < MAX_SMALL {
            self.small_anchors += 1;
            let (same, differing) = (counters.digits(isa, 0, 0), counters.digits(isa, 1, 0));
            let (same, differing): (&[u8], &[u8]) = (cast_slice(&same), cast_slice(&differing));
            let mut on_anchor = [0u32; 2];
            for end in 0..TILE_RANKS {
                let (same, differing) = (u16::from(same[end]), u16::from(differing[end]));
                let pairs = |wedges: u16| wedges.wrapping_mul(wedges.wrapping_sub(1)) / 2;
                let butterflies = [pairs(same) + pairs(differing), same * differing];
                for kind in 0..2 {
                    self.small[kind][end] += u32::from(butterflies[kind]);
                    on_anchor[kind] += u32::from(butterflies[kind]);
                }
            }
            return on_anchor.map(u64::from);
        }
        let (mut wedges, mut on_anchor) = ([[0; TILE_RANKS]; 2], Counts::default());
        counters.write_counts(isa, &mut wedges);
        for (end, (&same, &differing)) in wedges[0].iter().zip(&wedges[1]).enumerate() {
            let pair = Counts::of_pair(same, differing);
            self.large[0][end] += pair.balanced;
            self.large[1][end] += pair.unbalanced;
            on_anchor += pair;
        }
        [on_anchor.balanced, on_anchor.unbalanced]
    }

    pub(super) fn add_to(&self, on_ends: &mut [[u64; TILE_RANKS]; 2]) {
        let own = self
            .small
            .as_flattened()
            .iter()
            .zip(self.large.as_flattened());
        for (sum, (&small, large)) in on_ends.as_flattened_mut().iter_mut().zip(own) {
            *sum += u64::from(small) + large;
        }
    }
}
