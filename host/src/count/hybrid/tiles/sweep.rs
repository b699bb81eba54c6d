//! The visit of some anchors to one stripe of one tile.
//!
//! ```text
//! for each batch of anchors:
//!     turn their edges into the stripe into links to rows
//!     for each anchor of the batch:
//!         counters = what it saved in the stripe before, or zero
//!         add its rows
//!         if more stripes follow: save the counters
//!         else: keep the ends that outrank the anchor, and hand the counters to the sink
//! ```

use super::{
    LINES_AHEAD, LOOKAHEAD, TileCounters, leading_below,
    stripes::{LinkBatch, Stripe},
};
use crate::{
    graph::Link,
    runtime::{
        Work,
        memory::{ENTRIES_PER_LINE, prefetch},
        simd::{BitRow, Isa, vectorised},
    },
};
use std::ops::Range;

/// A batch has about this many edges, whose links stay in the L1 cache.
const BATCH_EDGES: usize = 1 << 10;
/// An anchor is shared between threads only in parts of at least this many edges.
const MIN_PART_EDGES: usize = 1 << 12;
/// Each anchor's edges resume somewhere else in memory, so they are prefetched.
const ANCHORS_AHEAD: usize = 4;
/// So are the saved counters, by this many rows.
const SAVED_ROWS_AHEAD: usize = 32;

/// Takes the finished counters of one task's anchors.
pub(crate) trait TileSink<I: Isa, const SETS: usize>: Send {
    /// `counters` has the wedges from the anchor `rank` to the tile's ends that outrank it.
    fn take(&mut self, isa: I, rank: usize, counters: &TileCounters<I, SETS>);
}

/// Anchors of consecutive ranks.
pub(crate) struct TileTask<'a> {
    pub(crate) ranks: Range<usize>,
    /// Those of them that the shard takes and that the tile's first vertex outranks.
    pub(crate) anchors: Vec<TileAnchor<'a>>,
    /// The counters of each anchor in turn, from one stripe to the next.
    pub(crate) saved: Vec<BitRow>,
}

pub(crate) struct TileAnchor<'a> {
    pub(crate) edges: &'a [Link],
    pub(crate) rank: u32,
    /// How many of its edges lead into the stripes that are done.
    added: u32,
    /// The rows that it has in [`TileTask::saved`].
    saved_rows: u8,
}

impl<'a> TileAnchor<'a> {
    pub(crate) fn new(edges: &'a [Link], rank: usize) -> Self {
        Self {
            edges,
            rank: rank as u32,
            added: 0,
            saved_rows: 0,
        }
    }
}

/// What a thread needs to run a task.
pub(crate) struct TileScratch<I: Isa, const SETS: usize> {
    counters: TileCounters<I, SETS>,
    batch: LinkBatch,
    saved: Vec<BitRow>,
}

impl<I: Isa, const SETS: usize> TileScratch<I, SETS> {
    pub(crate) fn new() -> Self {
        Self {
            counters: TileCounters::new(),
            batch: LinkBatch::default(),
            saved: Vec::new(),
        }
    }
}

/// One stripe of one tile, as its tasks see it.
#[derive(Clone, Copy)]
pub(crate) struct Sweep<'a> {
    stripe: Stripe<'a>,
    first_rank: usize,
    is_last: bool,
    /// The stripe's share of all centres, times 2¹⁶.
    share: u64,
    /// An anchor with more edges in the stripe would keep the other threads waiting.
    max_edges: usize,
}

impl<'a> Sweep<'a> {
    /// `centres` and `edges` are the whole graph's.
    pub(crate) fn new(stripe: Stripe<'a>, first_rank: usize, centres: usize, edges: usize) -> Self {
        let share = (((stripe.end_centre - stripe.first_centre) as u64) << 16) / centres as u64;
        let per_thread = ((edges / rayon::current_num_threads()) as u64 * share) >> 16;
        Self {
            stripe,
            first_rank,
            is_last: stripe.end_centre == centres,
            share,
            max_edges: (per_thread as usize / 4).max(2 * MIN_PART_EDGES),
        }
    }

    #[inline(always)]
    pub(crate) fn run<I: Isa, const SETS: usize>(
        self,
        isa: I,
        task: &mut TileTask,
        scratch: &mut TileScratch<I, SETS>,
        sink: &mut impl TileSink<I, SETS>,
    ) {
        let (mut anchors, mut earlier) = (&mut task.anchors[..], &task.saved[..]);
        let counters = &mut scratch.counters;
        let rows = self.stripe.rows;
        scratch.saved.clear();
        while !anchors.is_empty() {
            let (links, ends, huge) = self.next_batch(isa, anchors, &mut scratch.batch);
            let batch;
            (batch, anchors) = anchors.split_at_mut(ends.len());
            TileCounters::<I, SETS>::prefetch(rows, links);
            let mut start = 0;
            for (turn, (anchor, &end)) in batch.iter_mut().zip(ends).enumerate() {
                debug_assert!(self.stripe.first_centre > 0 || anchor.saved_rows == 0);
                let saved;
                (saved, earlier) = earlier.split_at(anchor.saved_rows.into());
                (0..saved.len()).for_each(|row| prefetch(saved, row + SAVED_ROWS_AHEAD));
                counters.load(saved);
                if end > start {
                    let later = links.get(start + LOOKAHEAD..).unwrap_or_default();
                    counters.add_before(isa, rows, &links[start..end], later);
                } else if turn + 1 == ends.len() && !huge.is_empty() {
                    self.add_in_parts(isa, huge, counters);
                }
                start = end;
                if self.is_last {
                    let rank = anchor.rank as usize;
                    counters.keep_first(isa, rank - self.first_rank);
                    sink.take(isa, rank, counters);
                    *anchor = TileAnchor::new(anchor.edges, rank);
                } else {
                    counters.save(&mut scratch.saved);
                    anchor.saved_rows = (SETS * counters.height()) as u8;
                }
            }
        }
        task.saved.clear();
        task.saved.extend_from_slice(&scratch.saved);
    }

    /// The links of some leading `anchors`, and where each one's end. A huge anchor is the last of
    /// its batch and has no links; its edges come third.
    #[inline(never)]
    fn next_batch<'b, 'e, I: Isa>(
        self,
        isa: I,
        anchors: &mut [TileAnchor<'e>],
        batch: &'b mut LinkBatch,
    ) -> (&'b [Link], &'b [usize], &'e [Link]) {
        vectorised!(isa, move || {
            let mut huge = &[][..];
            batch.clear();
            for turn in 0..anchors.len() {
                if let Some(later) = anchors.get(turn + ANCHORS_AHEAD) {
                    self.prefetch_edges(later);
                }
                let anchor = &mut anchors[turn];
                let mut edges = &anchor.edges[anchor.added as usize..];
                if !self.is_last {
                    edges = leading_below(edges, self.stripe.end_centre);
                }
                anchor.added += edges.len() as u32;
                if edges.len() > self.max_edges {
                    huge = std::mem::take(&mut edges);
                }
                batch.push(self.stripe, edges);
                if batch.edge_count() >= BATCH_EDGES || !huge.is_empty() {
                    break;
                }
            }
            let (links, ends) = batch.finish(isa, self.stripe);
            (links, ends, huge)
        })
    }

    #[inline(always)]
    fn prefetch_edges(self, anchor: &TileAnchor) {
        let expected = ((anchor.edges.len() as u64 * self.share) >> 16) as usize;
        let (first, reach) = (
            anchor.added as usize,
            expected.min(LINES_AHEAD * ENTRIES_PER_LINE),
        );
        for offset in (0..reach).step_by(ENTRIES_PER_LINE) {
            prefetch(anchor.edges, first + offset);
        }
        prefetch(anchor.edges, first + reach);
    }

    /// Shares the edges of one huge anchor between the threads.
    #[inline(never)]
    fn add_in_parts<I: Isa, const SETS: usize>(
        self,
        isa: I,
        edges: &[Link],
        counters: &mut TileCounters<I, SETS>,
    ) {
        let part_len = edges.len().div_ceil(rayon::current_num_threads());
        let parts = Work::silent().map(edges.chunks(part_len.max(MIN_PART_EDGES)), |edges| {
            let mut part = TileScratch::<I, SETS>::new();
            vectorised!(isa, || {
                for edges in edges.chunks(MIN_PART_EDGES) {
                    part.batch.clear();
                    part.batch.push(self.stripe, edges);
                    part.counters
                        .add(isa, self.stripe.rows, part.batch.finish(isa, self.stripe).0);
                }
            });
            Box::new(part.counters)
        });
        for part in parts {
            vectorised!(isa, || counters.merge(isa, &part));
        }
    }
}
