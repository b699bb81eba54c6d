//! A tile's rows of bits, two for each centre: its positive and its negative neighbours.
//!
//! End `e` of the tile is bit `e / 64` of byte `e % 64`. So one bit of every byte makes a *chunk*
//! of 64 consecutive ends, which lets counters turn into bytes without leaving their lanes.

use crate::{
    count::plan::TILE_RANKS,
    graph::Link,
    runtime::{
        Work,
        memory::{Buffer, ENTRIES_PER_LINE, prefetch},
        simd::{BitRow, Isa, scalar},
    },
};
use bytemuck::{Zeroable, bytes_of_mut, cast};
use std::{hint::select_unpredictable, ops::Range};

const _: () = assert!(BitRow::BITS == TILE_RANKS);

/// The ends of one chunk.
pub(crate) const CHUNK_ENDS: usize = size_of::<BitRow>();
/// The chunks of one tile.
pub(crate) const CHUNKS: usize = BitRow::BITS / CHUNK_ENDS;

/// Rows are filled for this many centres at a time, 256 KB, so that the scattered writes stay in
/// the L2 cache.
pub(super) const BLOCK_CENTRES: usize = 1 << 11;

/// How many cache lines of a list of edges are prefetched.
pub(crate) const LINES_AHEAD: usize = 12;
/// How many ends ahead a list is prefetched.
const HUBS_AHEAD: usize = 4;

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
        if first_centre == 0 {
            return Self(hubs.to_vec());
        }
        // The binary searches take each step together, so that their cache misses overlap.
        let mut searches = Vec::from_iter(hubs.iter().map(|list| (*list, list.len())));
        let longest = hubs.iter().map(|list| list.len()).max().unwrap_or(0);
        for _ in 0..usize::BITS - longest.leading_zeros() {
            for (rest, unknown) in searches.iter_mut().filter(|(_, unknown)| *unknown > 0) {
                let middle = *unknown / 2;
                let is_before = rest[middle].index() < first_centre;
                *rest = &rest[select_unpredictable(is_before, *unknown - middle, 0)..];
                *unknown = middle;
            }
        }
        Self(searches.into_iter().map(|(rest, _)| rest).collect())
    }

    /// Calls `visit(end, edges)` with those of each end that are left and lead below `limit`.
    #[inline(always)]
    pub(super) fn take_below(&mut self, limit: usize, mut visit: impl FnMut(usize, &[Link])) {
        for end in 0..self.0.len() {
            // There are more lists than the processor's own prefetcher follows.
            if let Some(later) = self.0.get(end + HUBS_AHEAD) {
                (0..3).for_each(|line| prefetch(later, line * ENTRIES_PER_LINE));
            }
            let taken = leading_below(self.0[end], limit);
            self.0[end] = &self.0[end][taken.len()..];
            visit(end, taken);
        }
    }
}

/// The leading ones of the ascending `edges` that lead to a centre below `limit`.
#[inline(always)]
pub(crate) fn leading_below(edges: &[Link], limit: usize) -> &[Link] {
    // Unlike a binary search, a walk fetches just the lines that are needed next.
    let (limit, mut end) = (Link::first_to(limit as u32), 0);
    while end + ENTRIES_PER_LINE < edges.len() && edges[end + ENTRIES_PER_LINE] < limit {
        prefetch(edges, end + LINES_AHEAD * ENTRIES_PER_LINE);
        end += ENTRIES_PER_LINE;
    }
    let count = |line: &[Link]| {
        line.iter()
            .map(|&edge| u32::from(edge < limit))
            .sum::<u32>()
    };
    let last = match edges[end..].first_chunk::<ENTRIES_PER_LINE>() {
        Some(line) => count(line),
        None => count(&edges[end..]),
    };
    &edges[..end + last as usize]
}

/// Rows for a range of centres, each of which has a pair of its own.
pub(crate) struct OwnRows {
    rows: Buffer<BitRow>,
    is_fresh: bool,
}

impl OwnRows {
    /// Empty rows for `centres`.
    pub(crate) fn new(centres: usize) -> Self {
        Self {
            rows: zeroed_pairs(centres),
            is_fresh: true,
        }
    }

    /// Makes the rows of `centres` for the tile whose ends have the lists `hubs`.
    pub(crate) fn fill(&mut self, hubs: &[&[Link]], centres: Range<usize>, work: &Work) {
        debug_assert!(2 * centres.len() < self.rows.len());
        let is_fresh = std::mem::take(&mut self.is_fresh);

        let part_len =
            (centres.len().div_ceil(rayon::current_num_threads())).max(BLOCK_CENTRES / 4);
        let parts = self.rows[..2 * centres.len()].chunks_mut(2 * part_len);
        work.for_each(parts.enumerate(), |(part, rows)| {
            let mut first = centres.start + part * part_len;
            let mut edges = HubEdges::new(hubs, first);
            for block in rows.chunks_mut(2 * BLOCK_CENTRES) {
                if !is_fresh {
                    bytemuck::fill_zeroes(block);
                }
                let limit = first + block.len() / 2;
                edges.take_below(limit, |end, edges| {
                    for edge in edges {
                        set_end(&mut block[edge.slot() - 2 * first], end);
                    }
                });
                first = limit;
            }
        });
    }

    /// The rows, where the first of the centres has pair 0.
    pub(crate) fn view(&self) -> RowView<'_> {
        RowView::new(&self.rows)
    }
}

/// Zeros for `pairs` of rows and one more, as a [`RowView`] needs it.
pub(super) fn zeroed_pairs(pairs: usize) -> Buffer<BitRow> {
    Buffer::zeroed(2 * (pairs + 1).next_power_of_two())
}

/// Numbered pairs of rows, which a link to a pair's number looks up. The last pair is empty.
///
/// There is a power of two of them, so that a mask can take the place of a bounds check.
#[derive(Clone, Copy)]
pub(crate) struct RowView<'a> {
    rows: &'a [BitRow],
}

impl<'a> RowView<'a> {
    pub(super) fn new(rows: &'a [BitRow]) -> Self {
        debug_assert!(rows.len().is_power_of_two());
        Self { rows }
    }

    /// The ends that each edge reaches by equal signs if `set` is 0, and by different ones if 1.
    #[inline(always)]
    pub(super) fn load<I: Isa>(self, edges: &[Link; 8], set: usize) -> [I::Bits; 8] {
        let mask = self
            .rows
            .len()
            .checked_sub(1)
            .expect("there is a last pair");
        let mut loaded = [I::Bits::zeroed(); 8];
        for (bits, edge) in loaded.iter_mut().zip(edges) {
            let slot = scalar(edge.slot()) ^ set;
            debug_assert!(slot <= mask, "the edge leads to one of these centres");
            *bits = cast(self.rows[slot & mask]);
        }
        loaded
    }

    #[inline(always)]
    pub(super) fn prefetch(self, edge: Link) {
        let first = 2 * scalar(edge.index());
        prefetch(self.rows, first);
        prefetch(self.rows, first + 1);
    }

    #[inline(always)]
    pub(super) fn prefetch_all(self, edges: &[Link]) {
        for &edge in edges {
            self.prefetch(edge);
        }
    }

    /// An edge whose two rows are zero.
    #[inline(always)]
    pub(super) fn empty_edge(self) -> Link {
        Link::from_slot(self.rows.len() - 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hub_edges_start_at_the_first_centre_in_lists_of_every_length() {
        let list = Vec::from_iter((0..40).map(|turn| Link::from_slot(4 * turn + turn % 2)));
        let hubs = Vec::from_iter((0..=list.len()).map(|len| &list[..len]));
        for first_centre in 0..90 {
            for (hub, rest) in hubs.iter().zip(HubEdges::new(&hubs, first_centre).0) {
                assert_eq!(rest, &hub[first_centre.div_ceil(2).min(hub.len())..]);
            }
        }
    }
}
