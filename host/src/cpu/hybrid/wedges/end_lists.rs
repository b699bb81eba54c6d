//! For each centre, the neighbours at which its wedges may end.
//!
//! ```text
//! for each centre that is ranked and in no tile:
//!     list = its neighbours with a rank in the band that lead it, renamed to rank - first rank
//! ```
//!
//! The lists stay unsorted. Filtering them with vectors on each visit is cheaper than sorting them
//! once, and making them needs neither a scatter nor a prefix sum.

use crate::{
    Side,
    cpu::{hybrid::stretches::Stretches, pace::Stage, simd::SELECT_SLACK, workers::Workers},
    graph::Link,
    memory::{Buffer, prefetch},
    plan::{Plan, Priority, Ranked},
};
use bytemuck::Pod;
use std::{
    ops::Range,
    sync::{Mutex, PoisonError},
};

/// How many edges ahead a list is requested from memory. Its bounds go twice as far ahead.
const LOOKAHEAD: usize = 24;
/// Further into a list, the processor's own prefetcher has caught up.
const MAX_PREFETCHED_LINES: usize = 8;

/// A word that holds the bits of a link to an end.
pub(crate) trait EndWord: Pod + Into<u32> + Send + Sync {
    /// How many ends the word can tell apart.
    const ENDS: usize = 1 << (8 * size_of::<Self>() - 1);

    /// Drops the bits that do not fit.
    fn of(link: Link) -> Self;
}

impl EndWord for u16 {
    #[inline(always)]
    fn of(link: Link) -> Self {
        link.bits() as u16
    }
}

impl EndWord for u32 {
    #[inline(always)]
    fn of(link: Link) -> Self {
        link.bits()
    }
}

pub(crate) struct EndLists<W> {
    /// The start and the length of each centre's list.
    bounds: Buffer<[u32; 2]>,
    /// Links to the ends, where the first of `ranks` is end 0.
    entries: Buffer<W>,
    /// The band: the ranks that the ends may have.
    pub(crate) ranks: Range<usize>,
}

impl<W: EndWord> EndLists<W> {
    const PER_LINE: usize = 64 / size_of::<W>();

    /// Keeps the neighbours on `side` that have one of `ranks` and lead their centre.
    pub(in crate::cpu) fn new(
        ranked: &Ranked,
        plan: Plan,
        side: Side,
        ranks: Range<usize>,
        stage: Stage,
    ) -> Self {
        debug_assert!(ranks.len() <= W::ENDS && ranks.start >= plan.tiled(ranked, side));
        let centres = ranked.graph.adjacency(side.other());
        let (ends, centre_ranking) = (ranked.ranking(side), ranked.ranking(side.other()));
        let live_centres = plan.tiled(ranked, side.other())..centre_ranking.len();
        let (first_rank, end_count) = (ranks.start as u32, ranks.len() as u32);

        let mut bounds = Buffer::<[u32; 2]>::zeroed(centres.vertex_count());
        let mut entries = Buffer::<W>::zeroed(centres.entries.len() + SELECT_SLACK);
        // Stretches claim the entries from the front, so the pages that none needs stay untouched.
        let unclaimed = Mutex::new((0, &mut entries[..]));
        let claim = |len: usize| {
            let (start, rest) = &mut *unclaimed.lock().unwrap_or_else(PoisonError::into_inner);
            let claimed = rest
                .split_off_mut(..len)
                .expect("there is room for every edge");
            (std::mem::replace(start, *start + len as u32), claimed)
        };
        let (stretches, rooms) = (Stretches::new(centres), Workers::new(Vec::<W>::new));
        stretches.for_each_with_vertex_items(stage, &mut bounds, |stretch, bounds| {
            rooms.with(|room| {
                room.resize(room.len().max(stretches.span(&stretch).len()), W::zeroed());
                let (rank_of, edges, room) = (&*ends.rank, &*centres.entries, &mut room[..]);
                let mut next = 0;
                for (centre, bounds) in stretch.zip(&mut *bounds) {
                    if !live_centres.contains(&(centre_ranking.rank[centre] as usize)) {
                        continue;
                    }
                    let limit = match plan.priority {
                        Priority::Side(_) => end_count,
                        Priority::Degree => (ends.outranking(side, centres.degree(centre)))
                            .saturating_sub(first_rank)
                            .min(end_count),
                    };
                    let start = next;
                    for position in if limit > 0 {
                        centres.span(centre)
                    } else {
                        0..0
                    } {
                        let edge = edges[position];
                        if let Some(later) = edges.get(position + 2 * LOOKAHEAD) {
                            prefetch(rank_of, later.index());
                        }
                        // A rank before the band wraps around, past every limit.
                        let end = rank_of[edge.index()].wrapping_sub(first_rank);
                        room[next] = W::of(edge.with_vertex(end));
                        next += usize::from(end < limit);
                    }
                    *bounds = [start as u32, (next - start) as u32];
                }
                let (first, claimed) = claim(next);
                claimed.copy_from_slice(&room[..next]);
                for [start, len] in bounds {
                    // Empty lists all start at one place, which therefore stays in the cache.
                    *start = if *len == 0 { 0 } else { *start + first };
                }
            });
        });
        Self {
            bounds,
            entries,
            ranks,
        }
    }

    /// The list of the centre behind `edge`.
    #[inline(always)]
    pub(crate) fn behind(&self, edge: Link) -> &[W] {
        let (padded, len) = self.padded(edge);
        &padded[..len]
    }

    /// That list with whatever follows it, and its length.
    #[inline(always)]
    pub(crate) fn padded(&self, edge: Link) -> (&[W], usize) {
        let [start, len] = self.bounds[edge.index()];
        (&self.entries[start as usize..], len as usize)
    }

    /// Prepares for the edges that come some way after `position`.
    #[inline(always)]
    pub(crate) fn prefetch(&self, edges: &[Link], position: usize) {
        if let Some(far) = edges.get(position + 2 * LOOKAHEAD) {
            prefetch(&self.bounds, far.index());
            let (list, len) = self.padded(edges[position + LOOKAHEAD]);
            // Three fixed requests cover most lists without a branch on their length.
            let last = len | (SELECT_SLACK - 1);
            for offset in [0, last.min(Self::PER_LINE), last] {
                prefetch(list, offset);
            }
            let prefetched = len.min(MAX_PREFETCHED_LINES * Self::PER_LINE);
            for offset in (2 * Self::PER_LINE..prefetched).step_by(Self::PER_LINE) {
                prefetch(list, offset);
            }
        }
    }
}
