//! For each centre, the neighbours at which its wedges may end.
//!
//! The lists hold ranks but stay unsorted. Filtering them with vectors on each visit is cheaper
//! than sorting them once, and this layout needs neither a scatter nor a prefix sum.

use super::{Plan, Priority, Ranked, runs::Runs};
use crate::{
    Side,
    cpu::simd::SELECT_SLACK,
    graph::Link,
    memory::{Buffer, ENTRIES_PER_LINE, as_atomic, prefetch},
};
use rayon::prelude::*;
use std::sync::atomic::Ordering::Relaxed;

/// How many edges ahead a list is requested from memory. Its bounds go twice as far ahead.
const LOOKAHEAD: usize = 24;
/// Further into a list, the processor's own prefetcher has caught up.
const MAX_PREFETCHED: usize = 8 * ENTRIES_PER_LINE;

pub(super) struct EndLists {
    /// The start and the length of each centre's list.
    bounds: Buffer<[u32; 2]>,
    /// Links to the ends, where the first rank that no tile took is end 0.
    entries: Buffer<Link>,
    pub(super) first_rank: usize,
    pub(super) end_count: usize,
}

impl EndLists {
    /// Keeps the neighbours on `side` that outrank their centre and are in no tile.
    pub(super) fn new(ranked: &Ranked, plan: Plan, side: Side) -> Self {
        let centres = ranked.graph.adjacency(side.other());
        let (ends, centre_ranking) = (ranked.ranking(side), ranked.ranking(side.other()));
        let first_rank = plan.tiled(ranked, side);
        let end_count = ends.len() - first_rank;
        let live_centres = plan.tiled(ranked, side.other())..centre_ranking.len();

        let mut bounds = Buffer::<[u32; 2]>::zeroed(centres.vertex_count());
        let mut entries = Buffer::<Link>::zeroed(centres.entries.len() + SELECT_SLACK);
        let (shared_bounds, shared_entries) = (
            as_atomic(bounds.as_flattened_mut()),
            as_atomic(bytemuck::cast_slice_mut(&mut entries)),
        );
        Runs::new(centres).all().for_each(|run| {
            let (rank_of, edges) = (&*ends.rank, &*centres.entries);
            // A run packs its lists at the start of the place that they have in the graph.
            let mut next = centres.offsets[run.start];
            for centre in
                run.filter(|&centre| live_centres.contains(&(centre_ranking.rank[centre] as usize)))
            {
                let limit = match plan.priority {
                    Priority::Side(_) => end_count as u32,
                    Priority::Degree => ends
                        .outranking(side, centres.degree(centre))
                        .saturating_sub(first_rank as u32),
                };
                let start = next;
                for position in centres.span(centre) {
                    let edge = edges[position];
                    if let Some(later) = edges.get(position + 2 * LOOKAHEAD) {
                        prefetch(rank_of, later.index());
                    }
                    // A tiled rank wraps around, past every limit.
                    let end = rank_of[edge.index()].wrapping_sub(first_rank as u32);
                    shared_entries[next as usize].store(edge.with_vertex(end).bits(), Relaxed);
                    next += u32::from(end < limit);
                }
                shared_bounds[2 * centre].store(start, Relaxed);
                shared_bounds[2 * centre + 1].store(next - start, Relaxed);
            }
        });
        Self {
            bounds,
            entries,
            first_rank,
            end_count,
        }
    }

    /// The list of the centre behind `edge`.
    #[inline(always)]
    pub(super) fn behind(&self, edge: Link) -> &[Link] {
        let (padded, len) = self.padded(edge);
        &padded[..len]
    }

    /// That list with whatever follows it, and its length.
    #[inline(always)]
    pub(super) fn padded(&self, edge: Link) -> (&[Link], usize) {
        let [start, len] = self.bounds[edge.index()];
        (&self.entries[start as usize..], len as usize)
    }

    /// Prepares for the edges that come some way after `position`.
    #[inline(always)]
    pub(super) fn prefetch(&self, edges: &[Link], position: usize) {
        if let Some(far) = edges.get(position + 2 * LOOKAHEAD) {
            prefetch(&self.bounds, far.index());
            let (list, len) = self.padded(edges[position + LOOKAHEAD]);
            // Three fixed requests cover most lists without a branch on their length.
            for offset in [0, ENTRIES_PER_LINE - 1, len | (ENTRIES_PER_LINE - 1)] {
                prefetch(list, offset);
            }
            for offset in
                (2 * ENTRIES_PER_LINE - 1..len.min(MAX_PREFETCHED)).step_by(ENTRIES_PER_LINE)
            {
                prefetch(list, offset);
            }
        }
    }
}
