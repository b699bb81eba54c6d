//! Rows for a tile that most centres reach once or never.
//!
//! ```text
//! number[centre] = NO_ROWS              if it has no edge into the tile
//!                  a pair with one bit  if it has one; 1,024 such pairs serve all centres
//!                  a pair of its own    if it has more
//! cut the centres into stripes, so that the pairs of each stripe fit the cache
//! ```
//!
//! An anchor pays one look-up of a number for each edge. In return it skips the empty rows, and a
//! stripe reaches several times as far as one of [`OwnRows`](super::OwnRows).

use super::rows::{BLOCK_CENTRES, HubEdges, RowView, set_end};
use crate::{cpu::simd::BitRow, graph::Link, memory::Buffer};
use bytemuck::Zeroable;
use rayon::prelude::*;
use std::{hint::select_unpredictable, ops::Range};

/// The pairs with one bit, by the slot of the link to their end, come before all others.
const SINGLE_PAIRS: usize = 2 * BitRow::BITS;
/// Marks a centre that needs a pair of its own, until its stripe gives it one.
const SEVERAL: u16 = u16::MAX - 1;
const NO_ROWS: u16 = u16::MAX;
/// Stripes are made of whole blocks of this many centres. Most get no pair, so a block's pairs
/// take about as much cache as a block of own rows.
const BLOCK: usize = 4 * BLOCK_CENTRES;

pub(crate) struct SharedRows {
    /// The number of each centre's pair of rows.
    numbers: Buffer<u16>,
    /// How many centres of each block need a pair of their own.
    block_pairs: Vec<usize>,
    rows: Buffer<BitRow>,
    stripe_pairs: usize,
}

impl SharedRows {
    /// The most pairs that a stripe can number.
    pub(crate) const MAX_PAIRS: usize = SEVERAL as usize - SINGLE_PAIRS;

    /// A stripe will have at most `stripe_pairs` pairs of its own, or those of one block.
    pub(crate) fn new(centres: usize, stripe_pairs: usize) -> Self {
        assert!(stripe_pairs <= Self::MAX_PAIRS, "pairs have 16-bit numbers");
        let own_pairs = stripe_pairs.max(BLOCK).min(centres);
        let mut rows = Buffer::zeroed(2 * (SINGLE_PAIRS + own_pairs + 1));
        for (number, pair) in rows.chunks_mut(2).take(SINGLE_PAIRS).enumerate() {
            let link = Link::from_slot(number);
            set_end(&mut pair[link.negative_bit() as usize], link.index());
        }
        Self {
            numbers: Buffer::zeroed(centres),
            block_pairs: vec![0; centres.div_ceil(BLOCK)],
            rows,
            stripe_pairs,
        }
    }

    /// Begins the tile whose ends have the lists `hubs`, and returns the centres of each stripe.
    pub(crate) fn stripes(&mut self, hubs: &[&[Link]]) -> Vec<Range<usize>> {
        let part_blocks = blocks_per_part(self.block_pairs.len());
        let parts = (self.numbers.par_chunks_mut(part_blocks * BLOCK))
            .zip(self.block_pairs.par_chunks_mut(part_blocks));
        parts.enumerate().for_each(|(part, (numbers, pairs))| {
            let mut first = part * part_blocks * BLOCK;
            let mut edges = HubEdges::new(hubs, first);
            for (block, pairs) in numbers.chunks_mut(BLOCK).zip(pairs) {
                block.fill(NO_ROWS);
                edges.take_below(first + block.len(), |end, edge| {
                    let number = &mut block[edge.index() - first];
                    let single = edge.with_vertex(end as u32).slot() as u16;
                    *number = select_unpredictable(*number == NO_ROWS, single, SEVERAL);
                });
                let several = block.iter().map(|&number| u16::from(number == SEVERAL));
                *pairs = several.sum::<u16>().into();
                first += block.len();
            }
        });

        // Even stripes are the smallest for their number.
        let total: usize = self.block_pairs.iter().sum();
        let even = total.div_ceil(total.div_ceil(self.stripe_pairs).max(1));
        let (mut stripes, mut first, mut pairs) = (Vec::new(), 0, 0);
        for (block, &more) in self.block_pairs.iter().enumerate() {
            if pairs > 0 && more > 0 && (pairs >= even || pairs + more > self.stripe_pairs) {
                stripes.push(first..block * BLOCK);
                (first, pairs) = (block * BLOCK, 0);
            }
            pairs += more;
        }
        stripes.push(first..self.numbers.len());
        stripes
    }

    /// Makes the rows of one of the tile's [`stripes`](Self::stripes).
    pub(crate) fn fill(&mut self, hubs: &[&[Link]], centres: Range<usize>) {
        let block_pairs = &self.block_pairs[centres.start / BLOCK..centres.end.div_ceil(BLOCK)];
        let part_blocks = blocks_per_part(block_pairs.len());
        let (mut free_rows, mut next_number) = (&mut self.rows[2 * SINGLE_PAIRS..], SINGLE_PAIRS);
        let mut parts = Vec::new();
        for block_pairs in block_pairs.chunks(part_blocks) {
            let pairs: usize = block_pairs.iter().sum();
            let rows = free_rows.split_off_mut(..2 * pairs);
            parts.push((rows.expect("a stripe's pairs fit"), next_number));
            next_number += pairs;
        }
        debug_assert!(free_rows.len() >= 2, "the last pair stays empty");

        let numbers = self.numbers[centres.clone()].par_chunks_mut(part_blocks * BLOCK);
        let parts = numbers.zip(parts).enumerate();
        parts.for_each(|(part, (numbers, (rows, first_number)))| {
            let (mut first, mut next) = (centres.start + part * part_blocks * BLOCK, first_number);
            let mut edges = HubEdges::new(hubs, first);
            for block in numbers.chunks_mut(BLOCK) {
                let used = next - first_number;
                for number in &mut *block {
                    let is_own = *number == SEVERAL;
                    *number = select_unpredictable(is_own, next as u16, *number);
                    next += usize::from(is_own);
                }
                bytemuck::fill_zeroes(&mut rows[2 * used..2 * (next - first_number)]);
                edges.take_below(first + block.len(), |end, edge| {
                    let number = usize::from(block[edge.index() - first]);
                    if let Some(own) = number.checked_sub(first_number) {
                        set_end(&mut rows[edge.with_vertex(own as u32).slot()], end);
                    }
                });
                first += block.len();
            }
        });
    }

    /// The rows of the stripe that was filled last, and the way to them.
    pub(crate) fn view(&self) -> (RowView<'_>, RowNumbers<'_>) {
        (RowView::new(&self.rows, 0), RowNumbers(&self.numbers))
    }
}

fn blocks_per_part(blocks: usize) -> usize {
    blocks.div_ceil(rayon::current_num_threads()).max(1)
}

/// The number of each centre's pair of rows.
#[derive(Clone, Copy)]
pub(crate) struct RowNumbers<'a>(&'a [u16]);

impl RowNumbers<'_> {
    /// Turns edges into links to their centres' pairs, and drops those whose centre has none.
    pub(crate) fn look_up<'s>(self, edges: &[Link], room: &'s mut Vec<Link>) -> &'s [Link] {
        if room.len() < edges.len() {
            room.resize(edges.len(), Link::zeroed());
        }
        let (room, mut kept) = (&mut room[..edges.len()], 0);
        for &edge in edges {
            let number = self.0[edge.index()];
            debug_assert_ne!(number, SEVERAL, "the centre's stripe is filled");
            // A dropped link is written too and then overwritten, which needs no branch.
            room[kept] = edge.with_vertex(number.into());
            kept += usize::from(number != NO_ROWS);
        }
        &room[..kept]
    }
}
