//! A block's counters for `g-hybrid`'s wedges: a hash table or an array in shared memory.
//!
//! A shared counter packs both signs into a word. The value that an atomic add returns is thus
//! the earlier wedges of the pair, each of which closes one butterfly, and no sweep is needed.

use super::{block, global_counters::GlobalCounters, segments::Segments, shared::Shared};
use crate::{Global, Link, PairTotals, PriorityWedges};
use core::ops::Range;
use cuda_std::thread;

/// 2^32 over the golden ratio, which spreads runs of keys evenly.
const HASH_MULTIPLIER: u32 = 0x9e37_79b9;

/// They are zero between groups of anchors.
pub struct WedgeCounters<'a> {
    pub launch: &'a PriorityWedges,
    pub totals: PairTotals,
    spilled: GlobalCounters,
    /// The bits of a tag that hold a number of ends.
    ends_mask: u32,
}

impl<'a> WedgeCounters<'a> {
    /// # Safety
    /// The whole block calls it once, and passes a barrier before using the result.
    #[inline(always)]
    pub unsafe fn new(launch: &'a PriorityWedges) -> Self {
        block::clear_tile(launch.tile_size);
        Self {
            launch,
            totals: PairTotals::default(),
            spilled: GlobalCounters::new(launch.workspace),
            ends_mask: Link::new((1 << launch.end_bits) - 1, 0).0,
        }
    }

    /// The tag of an edge, from the top: its anchor's number in the task, how many `ends` outrank
    /// that anchor, and its sign.
    #[inline(always)]
    pub fn tag(&self, member: u32, ends: u32, negative_bit: u32) -> Link {
        Link::new(member << self.launch.end_bits | ends, negative_bit)
    }

    /// Counts `wedges` in a hash table, passes a barrier and clears the table.
    ///
    /// # Safety
    /// The whole block calls it together, with at most a wedge for every two pairs of the tile.
    #[inline(always)]
    pub unsafe fn count_hashed(&mut self, segments: &Segments, wedges: Range<u32>) {
        // A small table is quick to clear, and an emptier one quick to probe.
        let slots = self.launch.tile_size.min(8 * (wedges.end - wedges.start));
        segments.for_each_wedge(wedges, self.launch.lists.entries, |entry, tag| {
            if entry.0 < tag.0 & self.ends_mask {
                // The anchor's number stays above the end, so that each pair has its own key.
                let wedge = Link(entry.0 ^ tag.0 & !self.ends_mask);
                count_shared(hashed_counter(slots, wedge), wedge, &mut self.totals);
            }
        });
        thread::sync_threads();
        block::clear_tile(slots);
    }

    /// How many consecutive ends have a counter at once, in the tile or in the workspace.
    #[inline(always)]
    pub fn sweep_len(&self) -> u32 {
        self.launch.workspace.ends.max(2 * self.launch.tile_size)
    }

    /// Counts the `wedges` of one anchor to the ends of one sweep, by their end, and passes a
    /// barrier. The sweep starts at `first_end`.
    ///
    /// # Safety
    /// The whole block calls it together. The tile has `shared_ends` words.
    #[inline(always)]
    pub unsafe fn count_by_end(
        &mut self,
        segments: &Segments,
        wedges: Range<u32>,
        first_end: u32,
        shared_ends: u32,
    ) {
        let may_spill = shared_ends == 2 * self.launch.tile_size;
        segments.for_each_wedge(wedges, self.launch.lists.entries, |entry, tag| {
            let has_wedge = entry.0 < tag.0 & self.ends_mask;
            // The end of an earlier sweep wraps round to beyond this one.
            let wedge = Link(entry.after(tag).0.wrapping_sub(Link::new(first_end, 0).0));
            let fits = wedge.vertex() < shared_ends;
            if has_wedge & fits {
                count_shared(Shared::tile().skip(wedge.vertex()), wedge, &mut self.totals);
            }
            if may_spill {
                let in_sweep = wedge.vertex() < self.launch.workspace.ends;
                self.spilled.add(has_wedge & !fits & in_sweep, wedge);
            }
        });
        thread::sync_threads();
    }

    /// Finishes the anchor that [`count_by_end`](Self::count_by_end) counted.
    ///
    /// # Safety
    /// The whole block calls it. If the task `is_piece`, `pieces` are its anchor's counters.
    #[inline(always)]
    pub unsafe fn clear_ends(&mut self, shared_ends: u32, is_piece: bool, pieces: Global<u64>) {
        let (totals, threads) = (&mut self.totals, thread::block_dim_x());
        self.spilled.drain(threads, |end, same, differing| {
            totals.add_pair(same, differing);
            if is_piece {
                totals.join(pieces.skip(end), same, differing);
            }
        });
        if !is_piece {
            return block::clear_tile((shared_ends + 1) / 2);
        }
        let mut end = thread::thread_idx_x();
        while end < shared_ends {
            let both = Shared::tile().skip(end).load();
            Shared::tile().skip(end).store(0);
            totals.join(pieces.skip(end), u32::from(both as u16), both >> u16::BITS);
            end += threads;
        }
    }
}

/// The counter of the pair that `wedge` joins, by linear probing. The tile holds `slots` owners,
/// then as many counters.
///
/// # Safety
/// The tile has `slots` pairs of words, and fewer pairs of vertices than that ask for a counter.
#[inline(always)]
unsafe fn hashed_counter(slots: u32, wedge: Link) -> Shared {
    // Both signs of a pair share the owner, which is never 0, the mark of a free slot.
    let owner = Link::new(wedge.vertex(), 1).0;
    let hash = u64::from(wedge.vertex().wrapping_mul(HASH_MULTIPLIER));
    let mut slot = ((hash * u64::from(slots)) >> 32) as u32;
    loop {
        let place = Shared::tile().skip(slot);
        let found = place.set_if_zero(owner);
        if found == 0 || found == owner {
            return place.skip(slots);
        }
        slot = if slot + 1 == slots { 0 } else { slot + 1 };
    }
}

/// # Safety
/// `counter` is in the tile, and is used only atomically until the next barrier.
#[inline(always)]
unsafe fn count_shared(counter: Shared, wedge: Link, totals: &mut PairTotals) {
    let half = wedge.negative_bit() * u16::BITS;
    let earlier = counter.add(1 << half).rotate_right(half);
    totals.add(
        wedge.negative_bit(),
        u32::from(earlier as u16),
        earlier >> u16::BITS,
    );
}
