//! A tile's rows of bits, two for each centre: its positive and its negative neighbours.
//!
//! End `e` of the tile is bit `e / 64` of byte `e % 64`. So one bit of every byte makes a *chunk*
//! of 64 consecutive ends, which lets counters turn into bytes without leaving their lanes.

use crate::{
    cpu::simd::BitRow,
    graph::Link,
    memory::{Buffer, prefetch},
    plan::TILE_RANKS,
};
use bytemuck::{bytes_of_mut, cast};
use rayon::prelude::*;
use std::ops::Range;

const _: () = assert!(BitRow::BITS == TILE_RANKS);

/// The ends of one chunk.
pub(crate) const CHUNK_ENDS: usize = size_of::<BitRow>();
/// The chunks of one tile.
pub(crate) const CHUNKS: usize = BitRow::BITS / CHUNK_ENDS;

/// Rows are filled for this many centres at a time, 256 KB, so that the scattered writes stay in
/// the L2 cache.
pub(super) const BLOCK_CENTRES: usize = 1 << 11;

#[inline(always)]
pub(super) fn set_end(row: &mut BitRow, end: usize) {
    bytes_of_mut(row)[end % CHUNK_ENDS] |= 1 << (end / CHUNK_ENDS);
}

/// The row that has the ends below `count`.
#[inline(always)]
pub(super) fn ends_below(count: usize) -> BitRow {
    debug_assert!(count < BitRow::BITS);
    let (next_bit, extra) = (1u8 << (count / CHUNK_ENDS), (count % CHUNK_ENDS) as u8);
    let mut bytes = [next_bit - 1; CHUNK_ENDS];
    for (position, byte) in (0u8..).zip(&mut bytes) {
        *byte |= if position < extra { next_bit } else { 0 };
    }
    cast(bytes)
}

/// The edges of a tile's ends, handed out by rising blocks of centres.
pub(super) struct HubEdges<'a>(Vec<&'a [Link]>);

impl<'a> HubEdges<'a> {
    /// `hubs` has the list of each end. The edges to centres before `first_centre` are left out.
    pub(super) fn new(hubs: &[&'a [Link]], first_centre: usize) -> Self {
        debug_assert!(hubs.len() <= BitRow::BITS);
        let rest = |list: &&'a [Link]| &list[list.partition_point(|e| e.index() < first_centre)..];
        Self(hubs.iter().map(rest).collect())
    }

    /// Calls `visit(end, edge)` for each edge that is left and leads to a centre below `limit`.
    #[inline(always)]
    pub(super) fn take_below(&mut self, limit: usize, mut visit: impl FnMut(usize, Link)) {
        let limit = Link::first_to(limit as u32);
        for (end, list) in self.0.iter_mut().enumerate() {
            let mut taken = 0;
            for &edge in list.iter().take_while(|&&edge| edge < limit) {
                visit(end, edge);
                taken += 1;
            }
            *list = &list[taken..];
        }
    }
}

/// Rows for a range of centres, each of which has a pair of its own.
pub(crate) struct OwnRows {
    rows: Buffer<BitRow>,
    first_centre: usize,
    is_fresh: bool,
}

impl OwnRows {
    /// Room for `centres`, and for an empty pair after them.
    pub(crate) fn new(centres: usize) -> Self {
        Self {
            rows: Buffer::zeroed(2 * centres + 2),
            first_centre: 0,
            is_fresh: true,
        }
    }

    /// Makes the rows of `centres` for the tile whose ends have the lists `hubs`.
    pub(crate) fn fill(&mut self, hubs: &[&[Link]], centres: Range<usize>) {
        debug_assert!(2 * centres.len() < self.rows.len());
        let is_fresh = std::mem::take(&mut self.is_fresh);
        self.first_centre = centres.start;
        let part_len =
            (centres.len().div_ceil(rayon::current_num_threads())).max(BLOCK_CENTRES / 4);
        let parts = self.rows[..2 * centres.len()].par_chunks_mut(2 * part_len);
        parts.enumerate().for_each(|(part, rows)| {
            let mut first = centres.start + part * part_len;
            let mut edges = HubEdges::new(hubs, first);
            for block in rows.chunks_mut(2 * BLOCK_CENTRES) {
                if !is_fresh {
                    bytemuck::fill_zeroes(block);
                }
                let limit = first + block.len() / 2;
                edges.take_below(limit, |end, edge| {
                    set_end(&mut block[edge.slot() - 2 * first], end);
                });
                first = limit;
            }
        });
    }

    /// The rows, as the edges to their centres look them up.
    pub(crate) fn view(&self) -> RowView<'_> {
        RowView::new(&self.rows, self.first_centre)
    }
}

/// Numbered pairs of rows, which a link to a pair's number looks up. The last pair is empty.
#[derive(Clone, Copy)]
pub(crate) struct RowView<'a> {
    rows: &'a [BitRow],
    first_slot: usize,
}

impl<'a> RowView<'a> {
    pub(super) fn new(rows: &'a [BitRow], first_number: usize) -> Self {
        Self {
            rows,
            first_slot: 2 * first_number,
        }
    }

    /// The ends that `edge` reaches by equal signs, and those that it reaches by different ones.
    #[inline(always)]
    pub(super) fn of(self, edge: Link) -> [&'a BitRow; 2] {
        let slot = edge.slot().wrapping_sub(self.first_slot);
        [&self.rows[slot], &self.rows[slot ^ 1]]
    }

    #[inline(always)]
    pub(crate) fn prefetch(self, edge: Link) {
        let slot = edge.slot().wrapping_sub(self.first_slot);
        prefetch(self.rows, slot);
        prefetch(self.rows, slot ^ 1);
    }

    /// An edge whose two rows are zero.
    #[inline(always)]
    pub(super) fn empty_edge(self) -> Link {
        Link::from_slot(self.first_slot + self.rows.len() - 1)
    }
}
