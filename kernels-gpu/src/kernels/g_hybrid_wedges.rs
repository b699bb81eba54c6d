//! `g-hybrid`, second part: the remaining butterflies, each at the vertex opposite its leader.
//!
//! ```text
//! while the block can claim a task:
//!     for each edge of its anchors: segment = the centre's ends that outrank the anchor
//!     for each group, of as many light anchors as fit a hash table or else of one anchor:
//!         for each wedge of the group: add the earlier wedges to its end, and count it
//!         if the task is a piece: join its counters to those of the anchor's other pieces
//!         clear the counters
//! ```
//!
//! Blocks are persistent. A thread finds the segment of one edge, and then the wedges are dealt
//! evenly to all lanes. An anchor on its own has a counter for each leading end in shared memory,
//! and its other ends spill to global memory.
//!
//! A shared counter packs both signs into a word. The value that an atomic add returns is thus
//! the earlier wedges of the pair, each of which closes one butterfly, and no sweep is needed.

use crate::device::{
    block,
    global_counters::GlobalCounters,
    segments::Segments,
    shared::Shared,
    tasks::{Member, Task, TaskTable},
};
use crate::{Global, Link, PairTotals, PriorityWedges};
use core::ops::Range;
use cuda_std::{kernel, thread};

/// 2^32 over the golden ratio, which spreads runs of keys evenly.
const HASH_MULTIPLIER: u32 = 0x9e37_79b9;
/// Keeps a hash table at most half full, so that probes stay short.
const SLOTS_PER_WEDGE: u32 = 2;
/// Anchors that average a wedge for this many slots are cheaper on their own than hashed.
const SLOTS_PER_DENSE_WEDGE: u32 = 6;

/// # Safety
/// The arrays are as [`PriorityWedges`] describes, with a workspace for every block.
#[kernel]
pub unsafe fn g_hybrid_wedges(launch: PriorityWedges) {
    let table = TaskTable::new(launch.anchors);
    let mut counters = Counters {
        launch: &launch,
        spilled: GlobalCounters::new(launch.workspace),
        totals: PairTotals::default(),
    };
    block::clear_tile(launch.tile_size);
    loop {
        let index = launch.stride.first + launch.stride.step * block::claim_task(launch.next_task);
        if index >= table.count {
            break;
        }
        count_task(&table, table.task(index), &mut counters);
    }
    counters.totals.publish(launch.totals);
}

/// # Safety
/// The whole block calls it together after a barrier, and passes another before the next call.
#[inline(always)]
unsafe fn count_task(table: &TaskTable, task: Task, counters: &mut Counters) {
    let launch = counters.launch;
    let member = thread::thread_idx_x() >> task.width;
    let anchor = table.member(task, member);
    let ends = ends_above(launch, table.rank(task, task.members - 1));
    let shared_ends = ends.min(2 * launch.tile_size);
    let pieces = launch.pieces.of_anchor(table.vertices_before(task));
    // An anchor with more edges than the block has threads is alone, so all threads agree.
    let is_long = task.is_piece() | (anchor.edges > thread::block_dim_x());

    let mut done = 0;
    loop {
        let position = done + (thread::thread_idx_x() & ((1 << task.width) - 1));
        let segments = share_segments(launch, anchor, member, position);
        done += thread::block_dim_x();
        let is_last = done >= anchor.edges;
        let is_dense = segments.wedges >= task.members * (launch.tile_size / SLOTS_PER_DENSE_WEDGE);
        let may_hash = !is_long & !(is_dense & (shared_ends == ends));
        let room = u32::from(may_hash) * (launch.tile_size / SLOTS_PER_WEDGE);

        let mut first = 0;
        loop {
            let (stop, is_hashed) = if is_long {
                (segments.wedges, false)
            } else {
                next_group(&segments, task.width, first, room)
            };
            if is_hashed {
                counters.count_hashed(&segments, first..stop);
            } else {
                counters.count_by_end(&segments, first..stop, shared_ends);
                if is_last {
                    counters.clear_ends(shared_ends, task.is_piece(), pieces);
                }
            }
            if stop == segments.wedges {
                break;
            }
            first = stop;
            thread::sync_threads();
        }
        if is_last {
            break;
        }
    }
}

/// How many ends outrank the anchor of `rank`.
#[inline(always)]
fn ends_above(launch: &PriorityWedges, rank: u32) -> u32 {
    launch.end_count.min(rank - launch.first_end)
}

/// Shares the segment of the anchor's edge at `position`, which is empty if there is no such edge.
///
/// # Safety
/// As for [`Segments::share`].
#[inline(always)]
unsafe fn share_segments(
    launch: &PriorityWedges,
    anchor: Member,
    member: u32,
    position: u32,
) -> Segments {
    let (lists, view) = (launch.lists, launch.view);
    let (mut entries, mut negative_bit) = (0..0, 0);
    if position < anchor.edges {
        let edges = launch.anchors.lists.entries;
        let edge = edges.read(anchor.first_edge + position);
        if view.keeps(edge) {
            let list = lists.starts.read(edge.vertex())..lists.stops.read(edge.vertex());
            entries = list.start..lists.entries.search(list, ends_above(launch, anchor.rank));
            negative_bit = view.negative_bit(edge);
        }
    }
    // The bits above any end's tell the anchors of a bundle apart.
    let tag = Link::new(member << launch.end_bits, negative_bit);
    Segments::share(Shared::tile().skip(2 * launch.tile_size), entries, tag)
}

/// Where the group that starts at wedge `first` stops, and whether it fits a hash table with `room`
/// wedges. Each anchor has `2^width` segments.
///
/// # Safety
/// The whole warp calls it together, with a `first` at which an anchor starts.
#[inline(always)]
unsafe fn next_group(segments: &Segments, width: u32, first: u32, room: u32) -> (u32, bool) {
    if segments.wedges - first <= room {
        return (segments.wedges, true);
    }
    let too_many = segments.holding(first + room) >> width;
    let stop = segments.wedges_before(too_many << width);
    if stop > first {
        (stop, true)
    } else {
        (segments.wedges_before((too_many + 1) << width), false)
    }
}

/// A block's counters. They are zero between groups.
struct Counters<'a> {
    launch: &'a PriorityWedges,
    spilled: GlobalCounters,
    totals: PairTotals,
}

impl Counters<'_> {
    /// Counts `wedges` in a hash table, passes a barrier and clears the table.
    ///
    /// # Safety
    /// The whole block calls it together, with at most a wedge for every two pairs of the tile.
    #[inline(always)]
    unsafe fn count_hashed(&mut self, segments: &Segments, wedges: Range<u32>) {
        // A small table is quick to clear, and an emptier one quick to probe.
        let slots = self.launch.tile_size.min(8 * (wedges.end - wedges.start));
        segments.for_each_wedge(wedges, self.launch.lists.entries, !0, |has_wedge, wedge| {
            if has_wedge {
                count_shared(hashed_counter(slots, wedge), wedge, &mut self.totals);
            }
        });
        thread::sync_threads();
        block::clear_tile(slots);
    }

    /// Counts the `wedges` of one anchor by their end, and passes a barrier.
    ///
    /// # Safety
    /// The whole block calls it together. The tile has `shared_ends` words.
    #[inline(always)]
    unsafe fn count_by_end(&mut self, segments: &Segments, wedges: Range<u32>, shared_ends: u32) {
        let (entries, sign_only) = (self.launch.lists.entries, Link::new(0, 1).0);
        segments.for_each_wedge(wedges, entries, sign_only, |has_wedge, wedge| {
            let fits = wedge.vertex() < shared_ends;
            if has_wedge & fits {
                count_shared(Shared::tile().skip(wedge.vertex()), wedge, &mut self.totals);
            }
            self.spilled.add(has_wedge & !fits, wedge);
        });
        thread::sync_threads();
    }

    /// Finishes the anchor that [`count_by_end`](Self::count_by_end) counted.
    ///
    /// # Safety
    /// The whole block calls it. If the task `is_piece`, `pieces` are its anchor's counters.
    #[inline(always)]
    unsafe fn clear_ends(&mut self, shared_ends: u32, is_piece: bool, pieces: Global<u64>) {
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
