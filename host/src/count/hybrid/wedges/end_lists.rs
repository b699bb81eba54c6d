//! For each centre, the neighbours at which its wedges may end.
//!
//! ```text
//! for each centre that is ranked and in no tile:
//!     list = its neighbours with a rank in the band that lead it, renamed to rank - first rank
//! ```
//!
//! The lists stay unsorted. Filtering them with vectors on each visit is cheaper than sorting them
//! once, and making them needs neither a scatter nor a prefix sum.

use super::band::Band;
use crate::{
    count::plan::{Priority, Ranked},
    graph::{Items, Link},
    runtime::{
        ScratchPool, Work, lock,
        memory::{Buffer, prefetch},
        simd::{Isa, SELECT_SLACK, vectorised, with_isa},
    },
};
use bytemuck::{Pod, cast_slice};
use std::{ops::Range, sync::Mutex};

/// How many edges ahead a list is prefetched. Its bounds go twice as far ahead.
const LOOKAHEAD: usize = 24;
/// Further into a list, the processor's own prefetcher has caught up.
const MAX_PREFETCHED_LINES: usize = 8;
/// Edges are renamed to ranks at least this many at a time.
const RENAMED: usize = 1 << 10;
/// The ranks of this many vertices stay in the L2 cache.
const CACHED_RANKS: usize = 1 << 17;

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

    /// Lists the ends of `band` behind each of its centres. It adds no progress to `work`.
    pub(crate) fn new(ranked: &Ranked, band: &Band, work: &Work) -> Self {
        assert!(band.ends.len() <= W::ENDS, "the word holds every end");
        let centres = ranked.graph.adjacency(band.side.other());

        let mut bounds = Buffer::<[u32; 2]>::zeroed(centres.vertex_count());
        let mut entries = Buffer::<W>::zeroed(centres.entries.len() + SELECT_SLACK);
        // Stretches claim the entries from the front, so the pages that none needs stay untouched.
        let unclaimed = Mutex::new((0, &mut entries[..]));
        let claim = |len: usize| {
            let (start, rest) = &mut *lock(&unclaimed);
            let claimed = rest
                .split_off_mut(..len)
                .expect("there is room for every edge");
            (std::mem::replace(start, *start + len as u32), claimed)
        };
        let scratches = ScratchPool::new(ListScratch::default);
        centres.for_each_stretch(
            &work.part(0.0),
            Items::PerVertex(&mut bounds),
            &|stretch, bounds| {
                scratches.with(|scratch| {
                    let kept = with_isa!(work.instructions, |isa| list_ends(
                        isa, ranked, band, stretch, bounds, scratch
                    ));
                    let (first, claimed) = claim(kept.len());
                    for (word, &link) in claimed.iter_mut().zip(kept) {
                        *word = W::of(link);
                    }
                    for [start, len] in bounds {
                        // Empty lists all start at one place, which therefore stays in the cache.
                        *start = if *len == 0 { 0 } else { *start + first };
                    }
                });
            },
        );
        Self {
            bounds,
            entries,
            ranks: band.ends.clone(),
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
            // Three fixed prefetches cover most lists without a branch on their length.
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

/// The scratch buffers of [`list_ends`].
#[derive(Default)]
struct ListScratch {
    renamed: Vec<u32>,
    kept: Vec<u32>,
}

/// The lists of the centres in `stretch`, one after the other. `bounds` gets their places.
fn list_ends<'r, I: Isa>(
    isa: I,
    ranked: &Ranked,
    band: &Band,
    stretch: Range<usize>,
    bounds: &mut [[u32; 2]],
    scratch: &'r mut ListScratch,
) -> &'r [Link] {
    let (side, ranks) = (band.side, &band.ends);
    let (centres, ends) = (ranked.graph.adjacency(side.other()), ranked.ranking(side));
    let centre_ranks = &*ranked.ranking(side.other()).rank;
    let edges = &centres.entries[..centres.offsets[stretch.end] as usize];
    let needed = edges.len() - centres.offsets[stretch.start] as usize + SELECT_SLACK;
    for buffer in [&mut scratch.renamed, &mut scratch.kept] {
        buffer.resize(buffer.len().max(needed), 0);
    }
    let (renamed, kept, rank_of) = (&mut scratch.renamed[..], &mut scratch.kept[..], &*ends.rank);
    let misses_cache = rank_of.len() > CACHED_RANKS;
    let count = vectorised!(isa, || {
        // Renaming runs ahead of the lists, in loops whose length no list decides.
        let (mut window, mut count) = (0..0, 0);
        for (centre, bounds) in stretch.zip(bounds) {
            if !band.centres.contains(&(centre_ranks[centre] as usize)) {
                continue;
            }
            let span = centres.span(centre);
            let leading = match band.priority {
                Priority::Side(_) => ranks.end,
                Priority::Degree => ends.outranking(side, span.len() as u32) as usize,
            };
            let stop = leading.min(ranks.end).saturating_sub(ranks.start);
            if stop == 0 {
                continue;
            }
            if span.end > window.end {
                window = span.start..span.end.max(edges.len().min(span.start + RENAMED));
                for ((link, edge), at) in renamed
                    .iter_mut()
                    .zip(&edges[window.clone()])
                    .zip(window.start..)
                {
                    if misses_cache && let Some(later) = edges.get(at + 2 * LOOKAHEAD) {
                        prefetch(rank_of, later.index());
                    }
                    // A rank before the band wraps around, past every stop.
                    let end = rank_of[edge.index()].wrapping_sub(ranks.start as u32);
                    *link = edge.with_vertex(end).bits();
                }
            }
            let (list, stop) = (
                &renamed[span.start - window.start..],
                Link::first_to(stop as u32),
            );
            let len = isa.select(list, span.len(), stop.bits(), 0, 0, &mut kept[count..]);
            *bounds = [count as u32, len as u32];
            count += len;
        }
        count
    });
    cast_slice(&scratch.kept[..count])
}
