//! An anchor's wedges to each end of a tile, by class.

use super::{
    adders::{self, LOOKAHEAD, LOW_PLANES, MAX_PLANES, Planes},
    rows::{CHUNK_ENDS, CHUNKS, RowView, ends_below},
};
use crate::{
    graph::Link,
    runtime::simd::{BitRow, Isa},
};
use bytemuck::{Zeroable, cast, cast_slice};

/// `SETS` sets of 512 counters. Two sets count the wedges with equal signs and those with different
/// signs. Four count the same for the anchor's positive edges, and then for its negative ones.
pub(crate) struct TileCounters<I: Isa, const SETS: usize> {
    sets: [Planes<I>; SETS],
    /// The planes in use. All higher ones are zero in every set.
    height: usize,
    /// A scratch buffer for sorting an anchor's edges by sign.
    by_sign: Vec<Link>,
}

impl<I: Isa, const SETS: usize> TileCounters<I, SETS> {
    pub(crate) fn new() -> Self {
        const { assert!(SETS == 2 || SETS == 4) };
        Self {
            sets: [[I::Bits::zeroed(); MAX_PLANES]; SETS],
            height: 0,
            by_sign: Vec::new(),
        }
    }

    /// How many bits the greatest counter has.
    #[inline(always)]
    pub(crate) fn height(&self) -> usize {
        self.height
    }

    #[inline(always)]
    pub(crate) fn clear(&mut self) {
        for set in &mut self.sets {
            set[..LOW_PLANES].fill(I::Bits::zeroed());
            if self.height > LOW_PLANES {
                set[LOW_PLANES..self.height].fill(I::Bits::zeroed());
            }
        }
        self.height = 0;
    }

    /// Prefetches the rows that [`add`](Self::add) needs first, which it cannot prefetch in time.
    #[inline(always)]
    pub(crate) fn prefetch(rows: RowView, edges: &[Link]) {
        rows.prefetch_all(&edges[..edges.len().min(LOOKAHEAD)]);
    }

    /// Adds the wedges that start with `edges`.
    #[inline(always)]
    pub(crate) fn add(&mut self, isa: I, rows: RowView, edges: &[Link]) {
        let later = edges.get(LOOKAHEAD..).unwrap_or_default();
        self.add_before(isa, rows, edges, later);
    }

    /// As [`add`](Self::add), and it prefetches the rows of as many of `later` as it adds.
    #[inline(always)]
    pub(crate) fn add_before(&mut self, isa: I, rows: RowView, edges: &[Link], mut later: &[Link]) {
        let bound = ((1u64 << self.height) - 1 + edges.len() as u64).max(1);
        self.height = (bound.ilog2() as usize + 1).clamp(LOW_PLANES, MAX_PLANES);
        let pairs = self.sets.as_chunks_mut().0;
        if SETS == 2 {
            adders::add_rows(isa, &mut pairs[0], self.height, rows, edges, later);
        } else {
            for (pair, edges) in pairs.iter_mut().zip(by_sign(edges, &mut self.by_sign)) {
                adders::add_rows(isa, pair, self.height, rows, edges, later);
                later = later.get(edges.len()..).unwrap_or_default();
            }
        }
        self.trim(isa);
    }

    /// Adds the counters of another part of the same anchor's edges.
    #[inline(always)]
    pub(crate) fn merge(&mut self, isa: I, other: &Self) {
        self.height = (self.height.max(other.height) + 1).min(MAX_PLANES);
        for (set, peers) in self.sets.iter_mut().zip(&other.sets) {
            let mut carry = I::Bits::zeroed();
            for (plane, &peer) in set[..self.height].iter_mut().zip(peers) {
                carry = isa.carry_save(plane, peer, carry);
            }
        }
        self.trim(isa);
    }

    /// Zeroes the counters of all ends but the first `ends`.
    #[inline(always)]
    pub(crate) fn keep_first(&mut self, isa: I, ends: usize) {
        if ends < BitRow::BITS {
            let mask = cast(ends_below(ends));
            for set in &mut self.sets {
                for plane in &mut set[..self.height] {
                    *plane = isa.and(*plane, mask);
                }
            }
            self.trim(isa);
        }
    }

    #[inline(always)]
    fn trim(&mut self, isa: I) {
        while self.height > 0 {
            let mut is_empty = true;
            for set in &self.sets {
                is_empty &= isa.is_zero(set[self.height - 1]);
            }
            if !is_empty {
                break;
            }
            self.height -= 1;
        }
    }

    /// Appends the planes in use to `saved`: `SETS` rows for each bit of the height.
    #[inline(always)]
    pub(crate) fn save(&self, saved: &mut Vec<BitRow>) {
        for plane in 0..self.height {
            let rows: [I::Bits; SETS] = std::array::from_fn(|set| self.sets[set][plane]);
            saved.extend_from_slice(&rows.map(cast::<_, BitRow>));
        }
    }

    /// Replaces the counters with those that [`save`](Self::save) wrote.
    #[inline(always)]
    pub(crate) fn load(&mut self, saved: &[BitRow]) {
        self.clear();
        self.height = saved.len() / SETS;
        for (plane, rows) in saved.as_chunks::<SETS>().0.iter().enumerate() {
            for (set, &row) in self.sets.iter_mut().zip(rows) {
                set[plane] = cast(row);
            }
        }
    }

    /// The planes of `set` without its empty top ones, since products cost their number squared.
    #[inline(always)]
    fn planes(&self, isa: I, set: usize) -> &[I::Bits] {
        let mut height = self.height;
        while height > 0 && isa.is_zero(self.sets[set][height - 1]) {
            height -= 1;
        }
        &self.sets[set][..height]
    }

    /// Adds the pairs of wedges that share an end and are both in `set` to the lanes of `sums`.
    #[inline(always)]
    pub(crate) fn add_pairs_within(&self, isa: I, set: usize, sums: &mut I::Bits) {
        adders::add_pairs(isa, self.planes(isa, set), sums)
    }

    /// Adds the pairs of wedges that share an end, one from each of `sets`, to the lanes of `sums`.
    #[inline(always)]
    pub(crate) fn add_pairs_across(&self, isa: I, sets: [usize; 2], sums: &mut I::Bits) {
        adders::add_products(
            isa,
            self.planes(isa, sets[0]),
            self.planes(isa, sets[1]),
            sums,
        )
    }

    /// Digit `digit`, in base 256, of each counter of `set`: a byte for each end of each chunk.
    #[inline(always)]
    pub(crate) fn digits(&self, isa: I, set: usize, digit: usize) -> [I::Bits; CHUNKS] {
        adders::transposed(isa, &self.sets[set].as_chunks().0[digit])
    }

    /// Writes the counters as integers, by set and end.
    #[inline(always)]
    pub(crate) fn write_counts(&self, isa: I, counts: &mut [[u32; BitRow::BITS]; SETS]) {
        for (set, counts) in counts.iter_mut().enumerate() {
            for digit in 0..self.height.div_ceil(8).max(1) {
                let bytes = self.digits(isa, set, digit);
                let bytes: &[u8] = cast_slice(&bytes);
                debug_assert_eq!(bytes.len(), CHUNKS * CHUNK_ENDS);
                for (count, &byte) in counts.iter_mut().zip(bytes) {
                    let lower = if digit == 0 { 0 } else { *count };
                    *count = lower | u32::from(byte) << (8 * digit);
                }
            }
        }
    }
}

/// Copies `edges` to `scratch`, and returns the positive and the negative ones.
fn by_sign<'a>(edges: &[Link], scratch: &'a mut Vec<Link>) -> [&'a [Link]; 2] {
    scratch.resize(edges.len(), Link::zeroed());
    let (mut front, mut back) = (0, edges.len());
    for &edge in edges {
        // Writing at both ends avoids a branch on the sign; the wrong copy is overwritten later.
        (scratch[front], scratch[back - 1]) = (edge, edge);
        front += usize::from(!edge.is_negative());
        back -= usize::from(edge.is_negative());
    }
    scratch.split_at(front).into()
}
