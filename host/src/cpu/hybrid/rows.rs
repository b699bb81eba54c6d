//! A tile's rows of bits, for a range of centres.

use crate::{
    cpu::simd::BitRow,
    graph::Link,
    memory::{Buffer, prefetch},
};
use rayon::prelude::*;
use std::ops::Range;

/// Rows are filled this many at a time, 256 KB, so that the scattered writes stay in the L2 cache.
const BLOCK_ROWS: usize = 1 << 12;

pub(super) struct RowBuffer {
    rows: Buffer<BitRow>,
    edges: Range<usize>,
    is_fresh: bool,
}

impl RowBuffer {
    /// Room for `centres`, and for an empty one after them.
    pub(super) fn new(centres: usize) -> Self {
        Self {
            rows: Buffer::zeroed(2 * centres + 2),
            edges: 0..0,
            is_fresh: true,
        }
    }

    /// Sets bit `i` in the row of each edge of `hubs[i]` that leads to one of `centres`.
    pub(super) fn fill(&mut self, hubs: &[&[Link]], centres: Range<usize>) {
        let is_fresh = std::mem::take(&mut self.is_fresh);
        self.edges = 2 * centres.start..2 * centres.end;
        let part = self
            .edges
            .len()
            .div_ceil(rayon::current_num_threads())
            .max(BLOCK_ROWS / 4);
        let parts = self.rows[..self.edges.len()]
            .par_chunks_mut(part)
            .enumerate();
        parts.for_each(|(position, rows)| {
            let mut first_edge = self.edges.start + position * part;
            let from_first =
                |list: &&'_ [Link]| list.partition_point(|edge| edge.slot() < first_edge);
            let mut cursors: Vec<usize> = hubs.iter().map(from_first).collect();
            for block in rows.chunks_mut(BLOCK_ROWS) {
                if !is_fresh {
                    bytemuck::fill_zeroes(block);
                }
                for (bit, (list, cursor)) in hubs.iter().zip(&mut cursors).enumerate() {
                    let (word, mask) = (bit / 64 % 8, 1 << (bit % 64));
                    let mut taken = 0;
                    for &edge in &list[*cursor..] {
                        let Some(row) = block.get_mut(edge.slot() - first_edge) else {
                            break;
                        };
                        row.0[word] |= mask;
                        taken += 1;
                    }
                    *cursor += taken;
                }
                first_edge += block.len();
            }
        });
    }

    pub(super) fn rows(&self) -> Rows<'_> {
        Rows {
            rows: &self.rows,
            first_edge: self.edges.start as u32,
            edge_limit: Link::from_slot(self.edges.end),
        }
    }
}

/// The rows as an anchor's edges look them up.
#[derive(Clone, Copy)]
pub(super) struct Rows<'a> {
    rows: &'a [BitRow],
    first_edge: u32,
    edge_limit: Link,
}

impl<'a> Rows<'a> {
    /// The row for `edge`, or for its opposite sign if `flip` is 1.
    #[inline(always)]
    pub(super) fn of(self, edge: Link, flip: usize) -> &'a BitRow {
        &self.rows[edge.bits().wrapping_sub(self.first_edge) as usize ^ flip]
    }

    #[inline(always)]
    pub(super) fn prefetch(self, edge: Link) {
        let index = edge.bits().wrapping_sub(self.first_edge) as usize;
        if index < self.rows.len() {
            prefetch(self.rows, index);
            prefetch(self.rows, index ^ 1);
        }
    }

    /// The first edge that leads past these centres.
    #[inline(always)]
    pub(super) fn edge_limit(self) -> Link {
        self.edge_limit
    }

    /// An edge whose two rows are zero.
    #[inline(always)]
    pub(super) fn empty_edge(self) -> Link {
        Link::from_slot(self.first_edge as usize + self.rows.len() - 1)
    }
}
