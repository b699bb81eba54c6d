//! Hub tiles: the butterflies that hold one of 512 consecutive ranks of a side, and no earlier one.
//!
//! Each centre gets two rows of 512 bits: its positive and its negative neighbours in the tile.
//! Summing the rows of an anchor's centres, swapped where the anchor's edge is negative, counts its
//! wedges to all 512 ends at once. An anchor inside the tile keeps only the ends that outrank it.
//!
//! Where anchors are few and heavy, the centres are taken in stripes whose rows fit the cache, and
//! each anchor's counters wait in memory for the next stripe.

use super::{
    BY_BALANCE, Ranked, WedgePairs,
    planes::{self, Planes},
    rows::{RowBuffer, Rows},
    runs::{Runs, Step},
};
use crate::{
    Shard, Side,
    cpu::simd::{BitRow, Isa},
    graph::{Adjacency, Link},
    memory::{ENTRIES_PER_LINE, prefetch},
    ranking::Ranking,
};
use bytemuck::{Zeroable, cast, cast_slice_mut};
use rayon::prelude::*;
use std::ops::{Add, Range};

/// A stripe's rows take 8 MiB, a share of the L3 cache, or 1 MiB for each thread if that is more.
const STRIPE_CENTRES: usize = (1 << 16) - 1;
const STRIPE_CENTRES_PER_THREAD: usize = 1 << 13;
/// With fewer edges in a stripe, an anchor spends more on fetching its counters than it saves.
const MIN_STRIPE_DEGREE: usize = 48;

/// Each anchor's edges resume somewhere else in memory, so they are requested ahead.
const ANCHORS_AHEAD: usize = 2;
const LINES_AHEAD: usize = 12;

/// How many centres to take at a time for tiles of `side`.
pub(super) fn stripe_len(ranked: &Ranked, side: Side, threads: usize) -> usize {
    let centres = ranked.graph.vertex_count(side.other());
    let stripes = centres
        .div_ceil(STRIPE_CENTRES.max(STRIPE_CENTRES_PER_THREAD * threads))
        .max(1);
    let mean_degree = ranked.graph.edge_count() / ranked.ranking(side).len().max(1);
    if mean_degree >= stripes * MIN_STRIPE_DEGREE {
        centres.div_ceil(stripes)
    } else {
        centres
    }
}

pub(super) struct Tiles<'a> {
    anchors: &'a Adjacency,
    ranking: &'a Ranking,
    centres: usize,
    stripe_len: usize,
    rows: RowBuffer,
    runs: Vec<Run>,
}

/// Consecutive vertices, and what those that are anchors keep from one stripe to the next.
struct Run {
    vertices: Range<usize>,
    /// For each anchor in turn, its first edge that has not been added.
    next_edges: Vec<u32>,
    /// For each anchor in turn, the planes of its counters.
    planes: Vec<BitRow>,
}

/// One stripe of one tile.
#[derive(Clone, Copy)]
struct Stripe<'a> {
    anchors: &'a Adjacency,
    ranking: &'a Ranking,
    shard: Shard,
    first_rank: usize,
    rows: Rows<'a>,
    is_first: bool,
    is_last: bool,
}

impl<'a> Tiles<'a> {
    pub(super) fn new(ranked: &'a Ranked, side: Side, stripe_len: usize) -> Self {
        let anchors = ranked.graph.adjacency(side);
        let run = |vertices| Run {
            vertices,
            next_edges: Vec::new(),
            planes: Vec::new(),
        };
        Self {
            anchors,
            ranking: ranked.ranking(side),
            centres: ranked.graph.vertex_count(side.other()),
            stripe_len,
            rows: RowBuffer::new(stripe_len),
            runs: Runs::new(anchors).all().map(run).collect(),
        }
    }

    /// The butterflies of tile `index`.
    pub(super) fn count<I: Isa, const CLASSES: usize>(
        &mut self,
        isa: I,
        index: usize,
        shard: Shard,
        (meter, units): Step,
    ) -> WedgePairs<CLASSES> {
        let Self {
            anchors, ranking, ..
        } = *self;
        let first_rank = index * BitRow::BITS;
        let hubs = ranking.order[first_rank..].iter().take(BitRow::BITS);
        let hubs: Vec<&[Link]> = hubs.map(|&hub| anchors.list(hub as usize)).collect();
        let mut pairs = WedgePairs::default();
        for first in (0..self.centres).step_by(self.stripe_len) {
            let centres = first..self.centres.min(first + self.stripe_len);
            let share = units * centres.len() as f64 / (self.centres * self.runs.len()) as f64;
            let (is_first, is_last) = (first == 0, centres.end == self.centres);
            self.rows.fill(&hubs, centres);
            let stripe = Stripe {
                anchors,
                ranking,
                shard,
                first_rank,
                rows: self.rows.rows(),
                is_first,
                is_last,
            };
            let counted = self.runs.par_iter_mut().with_max_len(1).map(|run| {
                let pairs = isa.run(
                    #[inline(always)]
                    || stripe.count(isa, run),
                );
                meter.advance(share as u64);
                pairs
            });
            pairs += counted.reduce(WedgePairs::default, Add::add);
        }
        pairs
    }
}

impl Stripe<'_> {
    #[inline(always)]
    fn count<I: Isa, const CLASSES: usize>(self, isa: I, run: &mut Run) -> WedgePairs<CLASSES> {
        let edges = &*self.anchors.entries;
        let mut sums = [[I::Bits::zeroed(); CLASSES]; CLASSES];
        let (mut turn, mut first_plane, mut by_sign) = (0, 0, Vec::new());
        if self.is_first {
            run.next_edges.clear();
        }
        for vertex in run.vertices.clone() {
            let rank = self.ranking.rank[vertex] as usize;
            if rank <= self.first_rank || rank >= self.ranking.len() || !self.shard.takes(rank) {
                continue;
            }
            let mut span = self.anchors.span(vertex);
            let plane_count = planes::needed_for(span.len() as u32);
            let planes = first_plane..first_plane + CLASSES * plane_count;
            if self.is_first {
                run.planes.truncate(planes.start);
                run.planes.resize(planes.end, BitRow::zeroed());
            }
            if !(self.is_first && self.is_last) {
                span = self.take_edges(span, &mut run.next_edges, turn);
                (turn, first_plane) = (turn + 1, planes.end);
            }

            // By the sign of the anchor's edge, then by whether the wedge's signs differ.
            let mut sets = cast_slice_mut(&mut run.planes[planes]).chunks_exact_mut(plane_count);
            let mut counters: [Planes<I>; CLASSES] = std::array::from_fn(|_| Planes {
                bits: sets.next().unwrap_or_default(),
            });
            if CLASSES == BY_BALANCE {
                Planes::add_rows(isa, &mut counters, self.rows, edges, span);
            } else {
                for (pair, span) in counters
                    .chunks_exact_mut(2)
                    .zip(split_by_sign(&edges[span], &mut by_sign))
                {
                    Planes::add_rows(isa, pair, self.rows, &by_sign, span);
                }
            }
            if self.is_last {
                add_butterflies(isa, counters, rank - self.first_rank, &mut sums);
            }
        }
        WedgePairs(sums.map(|sums| sums.map(|lanes| cast::<_, [u64; 8]>(lanes).iter().sum())))
    }

    /// The part of an anchor's `span` that leads into this stripe.
    #[inline(always)]
    fn take_edges(
        self,
        span: Range<usize>,
        next_edges: &mut Vec<u32>,
        turn: usize,
    ) -> Range<usize> {
        let edges = &*self.anchors.entries;
        if self.is_first {
            next_edges.push(span.start as u32);
        }
        if let Some(&later) = next_edges.get(turn + ANCHORS_AHEAD) {
            for line in 0..LINES_AHEAD {
                prefetch(edges, later as usize + line * ENTRIES_PER_LINE);
            }
        }
        let (start, limit) = (next_edges[turn] as usize, self.rows.edge_limit());
        // Unlike a binary search, a walk fetches just the lines that are needed next.
        let mut end = start;
        while end + ENTRIES_PER_LINE < span.end && edges[end + ENTRIES_PER_LINE] < limit {
            prefetch(edges, end + LINES_AHEAD * ENTRIES_PER_LINE);
            end += ENTRIES_PER_LINE;
        }
        end += edges[end..span.end]
            .iter()
            .take(ENTRIES_PER_LINE)
            .filter(|&&edge| edge < limit)
            .count();
        next_edges[turn] = end as u32;
        start..end
    }
}

/// Adds to the lanes of `sums` the butterflies between an anchor and the tile's first `ends`.
#[inline(always)]
fn add_butterflies<I: Isa, const CLASSES: usize>(
    isa: I,
    mut counters: [Planes<I>; CLASSES],
    ends: usize,
    sums: &mut [[I::Bits; CLASSES]; CLASSES],
) {
    for planes in &mut counters {
        if ends < BitRow::BITS {
            planes.keep(isa, cast(bits_below(ends)));
        }
        planes.trim(isa);
    }
    let of = |class: usize| &counters[class % (CLASSES / 2) * 2 + class / (CLASSES / 2)];
    for (class, sums) in sums.iter_mut().enumerate() {
        sums[0] = of(class).add_pairs(isa, sums[0]);
        for other in 0..class {
            sums[class ^ other] = of(class).add_products(isa, of(other), sums[class ^ other]);
        }
    }
}

fn bits_below(count: usize) -> [u64; 8] {
    std::array::from_fn(|word| !u64::MAX.unbounded_shl(count.saturating_sub(64 * word) as u32))
}

/// Copies `edges` to `sorted`, and returns where the positive and the negative ones are.
#[inline(always)]
fn split_by_sign(edges: &[Link], sorted: &mut Vec<Link>) -> [Range<usize>; 2] {
    sorted.resize(edges.len(), Link::zeroed());
    let (mut front, mut back) = (0, edges.len());
    for &edge in edges {
        // Writing at both ends avoids a branch on the sign; the wrong copy is overwritten later.
        (sorted[front], sorted[back - 1]) = (edge, edge);
        front += usize::from(!edge.is_negative());
        back -= usize::from(edge.is_negative());
    }
    [0..front, front..edges.len()]
}
