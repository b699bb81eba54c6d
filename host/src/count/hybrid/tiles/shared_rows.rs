//! Rows for a tile that most centres reach once or never.
//!
//! ```text
//! pair[centre] = none                 if it has no edge into the tile
//!                a pair with one bit  if it has one; 1,024 such pairs serve all centres
//!                a pair of its own    if it has more
//! ```
//!
//! An anchor pays one look-up for each edge. In return it skips the empty rows, and the others
//! take a fraction of the memory of [`OwnRows`](super::OwnRows).

use super::rows::{BLOCK_CENTRES, HubEdges, RowView, set_end, zeroed_pairs};
use crate::{
    graph::Link,
    runtime::{Work, memory::Buffer, simd::BitRow},
};
use std::{hint::select_unpredictable, ops::Range};

/// The pairs with one bit come before all others, by the slot of the link to their end.
const SINGLE_PAIRS: usize = 2 * BitRow::BITS;
/// Where a centre without an edge into the tile leads. No pair has this number.
pub(crate) const NO_PAIR: Link = Link::first_to(u32::MAX / 2);
/// Marks a centre that needs a pair of its own, until it has one.
const SEVERAL: Link = Link::first_to(NO_PAIR.vertex() - 1);
/// Centres are numbered this many at a time. Most get no pair, so a block's pairs take about as
/// much cache as a block of own rows.
const BLOCK: usize = 4 * BLOCK_CENTRES;

pub(crate) struct SharedRows {
    /// For each centre a link to its pair. All are positive, so that a link which follows an edge
    /// has that edge's sign, by which a census sorts them.
    links: Buffer<Link>,
    /// How many centres of each block have a pair of their own.
    block_pairs: Vec<usize>,
    rows: Buffer<BitRow>,
}

impl SharedRows {
    pub(crate) fn new(centres: usize) -> Self {
        Self {
            links: Buffer::zeroed(centres),
            block_pairs: vec![0; centres.div_ceil(BLOCK)],
            rows: zeroed_pairs(0),
        }
    }

    /// Makes the rows of all centres for the tile whose ends have the lists `hubs`.
    pub(crate) fn fill(&mut self, hubs: &[&[Link]], work: &Work) {
        let part_blocks = (self
            .block_pairs
            .len()
            .div_ceil(2 * rayon::current_num_threads()))
        .max(1);
        self.mark(hubs, part_blocks, work);

        let pairs = SINGLE_PAIRS + self.block_pairs.iter().sum::<usize>();
        let is_fresh = self.rows.len() <= 2 * pairs;
        if is_fresh {
            self.rows = zeroed_pairs(pairs);
            for (pair, rows) in self.rows.chunks_mut(2).take(SINGLE_PAIRS).enumerate() {
                let to_end = Link::from_slot(pair);
                set_end(&mut rows[to_end.negative_bit() as usize], to_end.index());
            }
        }
        let (mut free_rows, mut next_pair) = (&mut self.rows[2 * SINGLE_PAIRS..], SINGLE_PAIRS);
        let mut parts = Vec::new();
        for block_pairs in self.block_pairs.chunks(part_blocks) {
            let pairs: usize = block_pairs.iter().sum();
            let rows = free_rows.split_off_mut(..2 * pairs);
            parts.push((rows.expect("there is room for every pair"), next_pair));
            next_pair += pairs;
        }
        debug_assert!(free_rows.len() >= 2, "the last pair stays empty");

        let parts = self
            .links
            .chunks_mut(part_blocks * BLOCK)
            .zip(parts)
            .enumerate();
        work.for_each(parts, |(part, (links, (rows, first_pair)))| {
            let (mut first, mut next) = (part * part_blocks * BLOCK, first_pair);
            let (mut edges, mut slots) = (HubEdges::new(hubs, first), Vec::new());
            for block in links.chunks_mut(BLOCK) {
                work.check();
                let used = next - first_pair;
                for link in &mut *block {
                    let is_own = *link == SEVERAL;
                    *link = select_unpredictable(is_own, Link::first_to(next as u32), *link);
                    next += usize::from(is_own);
                }
                if !is_fresh {
                    bytemuck::fill_zeroes(&mut rows[2 * used..2 * (next - first_pair)]);
                }
                edges.take_below(first + block.len(), |end, edges| {
                    // All slots are found before any is written, which needs no branch.
                    slots.resize(slots.len().max(edges.len()), 0);
                    let mut count = 0;
                    for &edge in edges {
                        let slot = block[edge.index() - first].after(edge).slot();
                        slots[count] = slot.wrapping_sub(2 * first_pair);
                        // The pairs with one bit are done.
                        count += usize::from(slot >= 2 * first_pair);
                    }
                    (slots[..count].iter()).for_each(|&slot| set_end(&mut rows[slot], end));
                });
                first += block.len();
            }
        });
    }

    /// Links the centres with one edge to their pairs, and marks and counts those with several.
    fn mark(&mut self, hubs: &[&[Link]], part_blocks: usize, work: &Work) {
        let parts = (self.links.chunks_mut(part_blocks * BLOCK))
            .zip(self.block_pairs.chunks_mut(part_blocks));
        work.for_each(parts.enumerate(), |(part, (links, pairs))| {
            let mut first = part * part_blocks * BLOCK;
            let mut edges = HubEdges::new(hubs, first);
            for (block, pairs) in links.chunks_mut(BLOCK).zip(pairs) {
                work.check();
                block.fill(NO_PAIR);
                edges.take_below(first + block.len(), |end, edges| {
                    for edge in edges {
                        let link = &mut block[edge.index() - first];
                        let single = Link::first_to(edge.with_vertex(end as u32).slot() as u32);
                        *link = select_unpredictable(*link == NO_PAIR, single, SEVERAL);
                    }
                });
                *pairs = block
                    .iter()
                    .map(|&link| u32::from(link == SEVERAL))
                    .sum::<u32>() as usize;
                first += block.len();
            }
        });
    }

    /// Cuts the centres into even stripes of about `max_pairs` pairs at most.
    pub(crate) fn stripes(&self, max_pairs: usize) -> Vec<Range<usize>> {
        let total: usize = self.block_pairs.iter().sum();
        let even = total.div_ceil(total.div_ceil(max_pairs).max(1));
        let (mut stripes, mut first, mut pairs) = (Vec::new(), 0, 0);
        for (block, &more) in self.block_pairs.iter().enumerate() {
            if more > 0 && pairs >= even {
                stripes.push(first..block * BLOCK);
                (first, pairs) = (block * BLOCK, 0);
            }
            pairs += more;
        }
        stripes.push(first..self.links.len());
        stripes
    }

    /// The rows, and for each centre the link to its pair or [`NO_PAIR`].
    pub(crate) fn view(&self) -> (RowView<'_>, &[Link]) {
        (RowView::new(&self.rows), &self.links)
    }
}
