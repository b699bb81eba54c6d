//! The second visit to the wedges of a tile, centre by centre.
//!
//! ```text
//! ends = the centre's neighbours in the tile;  anchors = its neighbours after the first of those
//! for the edges of the ends:
//!     for each chunk with an end: sum the anchors' bytes of that chunk, and read the ends' lanes
//! for the edges of the anchors:
//!     for each anchor: sum its bytes under a mask of the ends
//! ```
//!
//! Both take 64 wedges at a time. The table is zero where an end does not outrank an anchor, so
//! each wedge counts once. A negative edge swaps the two classes.

use super::table::PairTable;
use crate::{
    cpu::{
        simd::Isa,
        tile::{CHUNK_ENDS, CHUNKS},
    },
    graph::Link,
    plan::TILE_RANKS,
};
use bytemuck::{Zeroable, bytes_of_mut, cast};

/// A 16-bit lane holds the sum of this many bytes.
const BYTES_PER_SUM: usize = 257;

/// One centre's wedges into one tile.
#[derive(Clone, Copy)]
pub(super) struct CentreVisit<'a> {
    table: &'a PairTable,
    first_rank: usize,
    /// The centre's links to the ranks from the tile's first on, in rising order.
    list: &'a [Link],
    /// How many of those are ends.
    ends: usize,
    /// How many links the centre has to earlier ranks.
    skipped: usize,
}

impl<'a> CentreVisit<'a> {
    /// `by_rank` is the centre's whole list. There is no visit if it has no wedge into the tile.
    #[inline(always)]
    pub(super) fn new(
        table: &'a PairTable,
        first_rank: usize,
        by_rank: &'a [Link],
    ) -> Option<Self> {
        debug_assert!(by_rank.is_sorted() && first_rank.is_multiple_of(TILE_RANKS));
        let skipped = by_rank.partition_point(|link| link.index() < first_rank);
        let list = &by_rank[skipped..];
        let ends = list.partition_point(|link| link.index() < first_rank + TILE_RANKS);
        (ends > 0 && list.len() > 1).then_some(Self {
            table,
            first_rank,
            list,
            ends,
            skipped,
        })
    }

    /// The balanced and the unbalanced butterflies on the centre.
    #[inline(always)]
    pub(super) fn on_centre<I: Isa>(self, isa: I) -> [u64; 2] {
        let mut sums = [0; 2];
        self.add_for_ends(
            isa,
            #[inline(always)]
            |_, [own, opposite]| sums = [sums[0] + own, sums[1] + opposite],
        );
        // A wedge is not its own partner.
        let (ends, all) = (self.ends as u64, self.list.len() as u64);
        [sums[0] - (ends * all - ends * (ends + 1) / 2), sums[1]]
    }

    /// Adds the balanced and the unbalanced butterflies on each edge of the centre's whole list.
    #[inline(always)]
    pub(super) fn add_to_edges<I: Isa>(self, isa: I, on_edges: &mut [[u32; 2]]) {
        let on_edges = &mut on_edges[self.skipped..][..self.list.len()];
        // A wedge is not its own partner. The sums wrap around until the partners are added.
        for (position, [balanced, _]) in on_edges.iter_mut().enumerate() {
            let wedges = if position < self.ends {
                self.list.len() - 1
            } else {
                self.ends
            };
            *balanced = balanced.wrapping_sub(wedges as u32);
        }
        self.add_for_ends(
            isa,
            #[inline(always)]
            |position, partners| add(&mut on_edges[position], partners),
        );
        self.add_for_anchors(isa, on_edges);
    }

    #[inline(always)]
    fn chunk_of(self, end: Link) -> usize {
        (end.index() - self.first_rank) / CHUNK_ENDS % CHUNKS
    }

    /// Calls `add(position, [own, opposite])` with parts of the sums, over each end's wedges, of the
    /// counters of the wedge's own class and of the opposite one.
    #[inline(always)]
    fn add_for_ends<I: Isa>(self, isa: I, mut add: impl FnMut(usize, [u64; 2])) {
        let mut first = 0;
        while first < self.ends {
            let chunk = self.chunk_of(self.list[first]);
            let ends = &self.list[first..self.ends];
            let ends = &ends[..ends.partition_point(|&end| self.chunk_of(end) == chunk)];
            for (digit, table) in self.table.digits.iter().enumerate() {
                let (mut anchors, limit) = (&self.list[first + 1..], table.rank_limits[chunk]);
                if anchors.first().is_none_or(|first| first.vertex() >= limit) {
                    continue;
                }
                if anchors.last().is_some_and(|last| last.vertex() >= limit) {
                    anchors = &anchors[..anchors.partition_point(|link| link.vertex() < limit)];
                }
                for anchors in anchors.chunks(BYTES_PER_SUM) {
                    let mut sums = [ByteSums::<I>::new(), ByteSums::new()];
                    for anchor in anchors {
                        let bytes = &table.anchors[anchor.index()][chunk];
                        let flip = anchor.negative_bit() as usize;
                        sums[0].add(isa, cast(bytes[flip]));
                        sums[1].add(isa, cast(bytes[1 - flip]));
                    }
                    let lanes = [sums[0].lanes(), sums[1].lanes()];
                    for (position, end) in (first..).zip(ends) {
                        let (byte, flip) = (end.index() % CHUNK_ENDS, end.negative_bit() as usize);
                        let of = |class: usize| {
                            u64::from(lanes[class][byte % 2][byte / 2]) << (8 * digit)
                        };
                        add(position, [of(flip), of(1 - flip)]);
                    }
                }
            }
            first += ends.len();
        }
    }

    /// Adds the same sums, over each anchor's wedges, to the anchor's edge.
    #[inline(always)]
    fn add_for_anchors<I: Isa>(self, isa: I, on_edges: &mut [[u32; 2]]) {
        // For each chunk, a mask of its ends and one of those with a negative edge.
        let mut masks = [[I::Bits::zeroed(); 2]; CHUNKS];
        let mut chunks_with_ends = 0u32;
        for &end in &self.list[..self.ends] {
            let (chunk, byte) = (self.chunk_of(end), end.index() % CHUNK_ENDS);
            bytes_of_mut(&mut masks[chunk][0])[byte] = u8::MAX;
            bytes_of_mut(&mut masks[chunk][1])[byte] = u8::MAX * u8::from(end.is_negative());
            chunks_with_ends |= 1 << chunk;
        }
        for (digit, table) in self.table.digits.iter().enumerate() {
            let limit = table.rank_limits[chunks_with_ends.trailing_zeros() as usize];
            for (anchor, on_edge) in self.list.iter().zip(&mut *on_edges).skip(1) {
                if anchor.vertex() >= limit {
                    break;
                }
                let mut chunks = chunks_with_ends & ((1 << table.used_chunks[anchor.index()]) - 1);
                let bytes = &table.anchors[anchor.index()];
                let (mut own, mut opposite) = (I::Bits::zeroed(), I::Bits::zeroed());
                while chunks != 0 {
                    let chunk = chunks.trailing_zeros() as usize % CHUNKS;
                    chunks &= chunks - 1;
                    let [is_end, is_negative] = masks[chunk];
                    let (same, differing) = (cast(bytes[chunk][0]), cast(bytes[chunk][1]));
                    let swap = isa.and(isa.xor(same, differing), is_negative);
                    own = isa.add_bytes(own, isa.and(isa.xor(same, swap), is_end));
                    opposite = isa.add_bytes(opposite, isa.and(isa.xor(differing, swap), is_end));
                }
                // Both sums are small, so they can share their way across the lanes.
                let lanes: [u64; 8] = cast(isa.xor(own, isa.shift_left(opposite, 32)));
                let both = lanes
                    .iter()
                    .sum::<u64>()
                    .rotate_left(32 * anchor.negative_bit());
                add(
                    on_edge,
                    [both << 32 >> 32 << (8 * digit), both >> 32 << (8 * digit)],
                );
            }
        }
    }
}

/// An edge lies on fewer butterflies than the graph has edges, so its final sums fit.
#[inline(always)]
fn add(on_edge: &mut [u32; 2], partners: [u64; 2]) {
    for (sum, partners) in on_edge.iter_mut().zip(partners) {
        *sum = sum.wrapping_add(partners as u32);
    }
}

/// A 16-bit sum for each of 64 bytes, at three instructions for an addition.
struct ByteSums<I: Isa> {
    /// Each lane's low byte, plus 256 times its high byte, wrapping around.
    both: I::Bits,
    high: I::Bits,
}

impl<I: Isa> ByteSums<I> {
    #[inline(always)]
    fn new() -> Self {
        Self {
            both: I::Bits::zeroed(),
            high: I::Bits::zeroed(),
        }
    }

    #[inline(always)]
    fn add(&mut self, isa: I, bytes: I::Bits) {
        self.both = isa.add_halfwords(self.both, bytes);
        self.high = isa.add_halfwords(self.high, isa.high_bytes(bytes));
    }

    /// The sums of the even bytes, and those of the odd ones.
    #[inline(always)]
    fn lanes(&self) -> [[u16; CHUNK_ENDS / 2]; 2] {
        let (mut low, high): ([u16; 32], [u16; 32]) = (cast(self.both), cast(self.high));
        for (low, high) in low.iter_mut().zip(high) {
            *low = low.wrapping_sub(high << 8);
        }
        if cfg!(target_endian = "little") {
            [low, high]
        } else {
            [high, low]
        }
    }
}
