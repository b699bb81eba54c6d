//! The second visit to the wedges of a tile, centre by centre.
//!
//! ```text
//! for each digit, and each chunk in which the centre has an end:
//!     for each of the centre's neighbours that the first of those ends outranks, as the anchor:
//!         add the anchor's bytes of that chunk to 64 sums, one for each end
//!         for the anchor's own edge: add up those bytes under a mask of the centre's ends
//!     for each of those ends: read its sum
//! ```
//!
//! Both take 64 wedges at a time. The table is zero where an end does not outrank an anchor, so
//! each wedge counts once. A negative edge swaps the two classes.

use super::{
    byte_sums::{BYTES_PER_SUM, ByteSums, add_anchor, add_masked},
    table::PairTable,
};
use crate::{
    count::{
        hybrid::tiles::{CHUNK_ENDS, CHUNKS},
        plan::TILE_RANKS,
    },
    graph::{Adjacency, Link},
    runtime::{memory::prefetch, simd::Isa},
};
use bytemuck::{Zeroable, bytes_of_mut, cast};

/// How far ahead an anchor's bytes are prefetched, since the table outgrows the L2 cache.
const ANCHORS_AHEAD: usize = 10;

/// One centre's wedges into one tile.
#[derive(Clone, Copy)]
pub(super) struct CentreVisit<'a> {
    table: &'a PairTable,
    first_rank: usize,
    /// The centre's links to the ranks from the tile's first on, in rising order.
    list: &'a [Link],
    /// That list and those that follow it, so that a look ahead needs no test for its end.
    onwards: &'a [Link],
    /// How many links of `list` lead to ends.
    ends: usize,
    /// How many links the centre has to earlier ranks.
    skipped: usize,
}

impl<'a> CentreVisit<'a> {
    /// `by_rank` has each centre's links to ranks. There is no visit without a wedge into the tile.
    #[inline(always)]
    pub(super) fn new(
        table: &'a PairTable,
        first_rank: usize,
        by_rank: &'a Adjacency,
        centre: usize,
    ) -> Option<Self> {
        let whole = by_rank.list(centre);
        debug_assert!(whole.is_sorted() && first_rank.is_multiple_of(TILE_RANKS));
        // Counting reads the list in order, where a binary search would wait for each line.
        let below = |list: &[Link], rank: usize| {
            let limit = Link::first_to(rank as u32);
            list.iter()
                .map(|&link| u32::from(link < limit))
                .sum::<u32>() as usize
        };
        let skipped = below(whole, first_rank);
        let list = &whole[skipped..];
        let onwards = &by_rank.entries[by_rank.span(centre).start + skipped..];
        let ends = below(&list[..list.len().min(TILE_RANKS)], first_rank + TILE_RANKS);
        (ends > 0 && list.len() > 1).then_some(Self {
            table,
            first_rank,
            list,
            onwards,
            ends,
            skipped,
        })
    }

    /// The balanced and the unbalanced butterflies on the centre.
    #[inline(always)]
    pub(super) fn on_centre<I: Isa>(self, isa: I) -> [u64; 2] {
        let mut sums = [0; 2];
        for digit in 0..self.table.digits.len() {
            self.add_digit::<I, false>(
                isa,
                digit,
                &mut [],
                #[inline(always)]
                |_, [own, opposite]| sums = [sums[0] + own, sums[1] + opposite],
            );
        }
        // A wedge is not its own partner.
        let (ends, all) = (self.ends as u64, self.list.len() as u64);
        [sums[0] - (ends * all - ends * (ends + 1) / 2), sums[1]]
    }

    /// Adds the balanced and the unbalanced butterflies on each edge of the centre's whole list.
    /// `scratch` must hold only zeros, and is left so.
    #[inline(always)]
    pub(super) fn add_to_edges<I: Isa>(
        self,
        isa: I,
        on_edges: &mut [[u32; 2]],
        scratch: &mut Vec<I::Bits>,
    ) {
        let on_edges = &mut on_edges[self.skipped..][..self.list.len()];
        if scratch.len() < self.list.len() {
            scratch.resize(self.list.len(), I::Bits::zeroed());
        }
        // A wedge is not its own partner. The sums wrap around until the partners are added.
        let (on_ends, on_others) = on_edges.split_at_mut(self.ends);
        for (edges, wedges) in [(on_ends, self.list.len() - 1), (on_others, self.ends)] {
            for [balanced, _] in edges {
                *balanced = balanced.wrapping_sub(wedges as u32);
            }
        }
        for digit in 0..self.table.digits.len() {
            let reached = self.add_digit::<I, true>(
                isa,
                digit,
                scratch,
                #[inline(always)]
                |position, partners| add(&mut on_edges[position], partners),
            );
            for (on_edge, lanes) in on_edges.iter_mut().zip(&mut scratch[..reached]) {
                let lanes: [u64; 8] = cast(std::mem::replace(lanes, I::Bits::zeroed()));
                let both = lanes.iter().sum::<u64>();
                add(on_edge, [both << (8 * digit), both >> 32 << (8 * digit)]);
            }
        }
    }

    #[inline(always)]
    fn chunk_of(self, end: Link) -> usize {
        (end.index() - self.first_rank) / CHUNK_ENDS % CHUNKS
    }

    /// Sums one digit of two counters for each wedge: that of its own class, and the opposite one.
    ///
    /// It calls `add(position, [own, opposite])` with parts of each end's sums. With `FOR_ANCHORS`
    /// it also adds each anchor's to its place in `on_anchors`, where `own` is the low half of each
    /// 64-bit lane and `opposite` the high half. Returns how far into the list it came.
    #[inline(always)]
    fn add_digit<I: Isa, const FOR_ANCHORS: bool>(
        self,
        isa: I,
        digit: usize,
        on_anchors: &mut [I::Bits],
        mut add: impl FnMut(usize, [u64; 2]),
    ) -> usize {
        let (table, zero) = (&self.table.digits[digit], I::Bits::zeroed());
        let (mut first, mut stop, mut reached) = (0, self.list.len(), 0);
        while first < self.ends {
            let chunk = self.chunk_of(self.list[first]);
            // Limits fall from chunk to chunk, so once no anchor is left, none comes back.
            let limit = table.rank_limits[chunk];
            if first + 1 >= stop || self.list[first + 1].vertex() >= limit {
                break;
            }
            if self.list[stop - 1].vertex() >= limit {
                stop = self.list[..stop].partition_point(|link| link.vertex() < limit);
            }
            reached = reached.max(stop);
            let bytes = table.chunk(chunk);
            let prefetch_bytes = |anchor: Link| {
                prefetch(bytes.as_flattened(), 2 * anchor.index());
                prefetch(bytes.as_flattened(), 2 * anchor.index() + 1);
            };
            self.list[first + 1..stop]
                .iter()
                .take(ANCHORS_AHEAD)
                .copied()
                .for_each(prefetch_bytes);

            let (mut is_end, mut is_negative, mut next) = (zero, zero, first);
            while next < self.ends && self.chunk_of(self.list[next]) == chunk {
                let (end, byte) = (self.list[next], self.list[next].index() % CHUNK_ENDS);
                bytes_of_mut(&mut is_end)[byte] = u8::MAX;
                bytes_of_mut(&mut is_negative)[byte] = u8::MAX * u8::from(end.is_negative());
                next += 1;
            }

            let masks = [is_end, is_negative];
            for start in (first + 1..stop).step_by(BYTES_PER_SUM) {
                let positions = start..stop.min(start + BYTES_PER_SUM);
                let mut sums = [ByteSums::<I>::new(), ByteSums::new()];
                let anchors = &self.list[positions.clone()];
                let later = self
                    .onwards
                    .get(start + ANCHORS_AHEAD..positions.end + ANCHORS_AHEAD);
                let anchors = anchors.iter().zip(later.unwrap_or(anchors));
                if FOR_ANCHORS {
                    for ((&anchor, &later), on_anchor) in anchors.zip(&mut on_anchors[positions]) {
                        prefetch_bytes(later);
                        let classes = add_anchor(isa, &mut sums, bytes, anchor);
                        *on_anchor = add_masked(isa, *on_anchor, classes, masks);
                    }
                } else {
                    for (&anchor, &later) in anchors {
                        prefetch_bytes(later);
                        add_anchor(isa, &mut sums, bytes, anchor);
                    }
                }
                let lanes = [sums[0].lanes(), sums[1].lanes()];
                for (position, end) in (first..).zip(&self.list[first..next]) {
                    let (byte, flip) = (end.index() % CHUNK_ENDS, end.negative_bit() as usize);
                    let of =
                        |class: usize| u64::from(lanes[class][byte % 2][byte / 2]) << (8 * digit);
                    add(position, [of(flip), of(1 - flip)]);
                }
            }
            first = next;
        }
        reached
    }
}

/// An edge lies on fewer butterflies than the graph has edges, so its final sums fit.
#[inline(always)]
fn add(on_edge: &mut [u32; 2], partners: [u64; 2]) {
    for (sum, partners) in on_edge.iter_mut().zip(partners) {
        *sum = sum.wrapping_add(partners as u32);
    }
}
