//! 512 counters side by side, stored as bit planes: plane `k` holds bit `k` of each.
//!
//! Rows are added eight at a time by a tree of carry-save adders (Harley and Seal), so a row costs
//! about two instructions however large the counts grow. For two sets of counters, the sum of their
//! products is the sum over all pairs of planes of `popcount(a[i] & b[j]) << (i + j)`.

use super::rows::Rows;
use crate::{cpu::simd::Isa, graph::Link};
use bytemuck::{Zeroable, cast};
use std::ops::Range;

/// How many edges ahead a row is requested from memory.
const LOOKAHEAD: usize = 24;
/// The planes that stay in registers while adding.
const LOW_PLANES: usize = 6;

/// How many planes hold counts up to `degree`.
#[inline(always)]
pub(super) fn needed_for(degree: u32) -> usize {
    (degree.ilog2() as usize + 1).max(LOW_PLANES)
}

pub(super) struct Planes<'a, I: Isa> {
    pub(super) bits: &'a mut [I::Bits],
}

impl<I: Isa> Planes<'_, I> {
    /// Adds the row of each edge in `edges[span]` to the first counters, and the row for the
    /// opposite sign to the second. Later edges are only prefetched.
    #[inline(always)]
    pub(super) fn add_rows(
        isa: I,
        sums: &mut [Self],
        rows: Rows,
        edges: &[Link],
        span: Range<usize>,
    ) {
        let zero = I::Bits::zeroed();
        let (mut low, mut middle) = ([[zero; 3]; 2], [[zero; 3]; 2]);
        for flip in 0..2 {
            low[flip].copy_from_slice(&sums[flip].bits[..3]);
            middle[flip].copy_from_slice(&sums[flip].bits[3..LOW_PLANES]);
        }
        let mut next = span.start;
        while next < span.end {
            let mut eights = [[zero; 2]; 8];
            for carries in eights.iter_mut().take((span.end - next).div_ceil(8)) {
                for &edge in edges
                    .get(next + LOOKAHEAD..next + LOOKAHEAD + 8)
                    .unwrap_or_default()
                {
                    rows.prefetch(edge);
                }
                let eight = padded(&edges[next..span.end], rows.empty_edge());
                for flip in 0..2 {
                    let mut loaded = [zero; 8];
                    for (bits, edge) in loaded.iter_mut().zip(eight) {
                        *bits = cast(*rows.of(edge, flip));
                    }
                    carries[flip] = add_eight(isa, &mut low[flip], loaded);
                }
                next += 8;
            }
            for flip in 0..2 {
                let mut carry =
                    add_eight(isa, &mut middle[flip], eights.map(|carries| carries[flip]));
                for plane in &mut sums[flip].bits[LOW_PLANES..] {
                    (*plane, carry) = (isa.xor(*plane, carry), isa.and(*plane, carry));
                }
            }
        }
        for flip in 0..2 {
            sums[flip].bits[..3].copy_from_slice(&low[flip]);
            sums[flip].bits[3..LOW_PLANES].copy_from_slice(&middle[flip]);
        }
    }

    /// Zeroes the counters outside `mask`.
    #[inline(always)]
    pub(super) fn keep(&mut self, isa: I, mask: I::Bits) {
        for plane in &mut *self.bits {
            *plane = isa.and(*plane, mask);
        }
    }

    /// Drops the empty top planes, since the products cost the square of their number.
    #[inline(always)]
    pub(super) fn trim(&mut self, isa: I) {
        let mut len = self.bits.len();
        while len > 0 && isa.is_zero(self.bits[len - 1]) {
            len -= 1;
        }
        self.bits = &mut std::mem::take(&mut self.bits)[..len];
    }

    /// Adds `n * (n - 1) / 2` for each counter `n` to the lanes of `sums`.
    #[inline(always)]
    pub(super) fn add_pairs(&self, isa: I, mut sums: I::Bits) -> I::Bits {
        // Bit `i` alone holds 2^(i-1) * (2^i - 1) pairs, which is the sum over j < i of
        // 2^(i-1+j). With a lower bit `j` it holds 2^(i+j) more.
        for (i, &high) in self.bits.iter().enumerate() {
            for (j, &low) in self.bits[..i].iter().enumerate() {
                sums = isa.add_ones(sums, high, (i + j - 1) as u32);
                sums = isa.add_ones(sums, isa.and(high, low), (i + j) as u32);
            }
        }
        sums
    }

    /// Adds the product of each counter with its peer in `other` to the lanes of `sums`.
    #[inline(always)]
    pub(super) fn add_products(&self, isa: I, other: &Self, mut sums: I::Bits) -> I::Bits {
        for (i, &own) in self.bits.iter().enumerate() {
            for (j, &peer) in other.bits.iter().enumerate() {
                sums = isa.add_ones(sums, isa.and(own, peer), (i + j) as u32);
            }
        }
        sums
    }
}

/// The first eight of `edges`, filled up with `padding`.
#[inline(always)]
fn padded(edges: &[Link], padding: Link) -> [Link; 8] {
    match edges.first_chunk() {
        Some(&eight) => eight,
        None => std::array::from_fn(|lane| {
            std::hint::select_unpredictable(
                lane < edges.len(),
                edges[lane.min(edges.len() - 1)],
                padding,
            )
        }),
    }
}

/// Adds eight rows to three planes, and returns the carry out of them.
#[inline(always)]
fn add_eight<I: Isa>(
    isa: I,
    [ones, twos, fours]: &mut [I::Bits; 3],
    rows: [I::Bits; 8],
) -> I::Bits {
    let (a, b) = (
        isa.carry_save(ones, rows[0], rows[1]),
        isa.carry_save(ones, rows[2], rows[3]),
    );
    let first = isa.carry_save(twos, a, b);
    let (a, b) = (
        isa.carry_save(ones, rows[4], rows[5]),
        isa.carry_save(ones, rows[6], rows[7]),
    );
    let second = isa.carry_save(twos, a, b);
    isa.carry_save(fours, first, second)
}
