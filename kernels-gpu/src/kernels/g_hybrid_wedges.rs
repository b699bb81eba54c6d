//! `g-hybrid`, second part: the remaining butterflies, each at the vertex opposite its leader.
//!
//! ```text
//! while the block can claim a task:
//!     for each edge of its anchors: segment = the centre's list of ends
//!     for each group, of as many light anchors as fit a hash table or else of one anchor:
//!         for each wedge of the group whose end outranks its anchor:
//!             add the earlier wedges between the two, and count it
//!         if the task is a piece: join its counters to those of the anchor's other pieces
//!         clear the counters
//! ```
//!
//! Blocks are persistent. A thread finds the segment of one edge, and then the wedges are dealt
//! evenly to all lanes. An anchor on its own has a counter for each leading end in shared memory,
//! and its other ends spill to global memory. If there are more than the block's workspace holds,
//! the block goes through the task again for each further *sweep* of ends.

use crate::device::{
    block,
    segments::Segments,
    shared::Shared,
    tasks::{GridTask, TaskMember, TaskTable},
    wedge_counters::WedgeCounters,
};
use crate::PriorityWedges;
use cuda_std::{kernel, thread};

/// Keeps a hash table at most half full, so that probes stay short.
const SLOTS_PER_WEDGE: u32 = 2;
/// Anchors that average a wedge for this many slots are cheaper on their own than hashed.
const SLOTS_PER_DENSE_WEDGE: u32 = 6;

/// # Safety
/// The arrays are as [`PriorityWedges`] describes, with a workspace for every block.
#[kernel]
pub unsafe fn g_hybrid_wedges(launch: PriorityWedges) {
    let table = TaskTable::new(launch.anchors);
    let mut counters = WedgeCounters::new(&launch);
    loop {
        let index = launch.stride.first + launch.stride.step * block::claim_task(launch.next_task);
        if index >= table.count {
            break;
        }
        let task = table.task(index);
        let mut first_end = 0;
        while count_sweep(&table, task, first_end, &mut counters) {
            first_end += counters.sweep_len();
        }
    }
    counters.totals.publish(launch.totals);
}

/// Counts the task's wedges to the sweep of ends from `first_end` on, and tells whether it needs
/// another. A hash table takes any end, so the first sweep does all of the hashed groups.
///
/// # Safety
/// The whole block calls it together.
#[inline(always)]
unsafe fn count_sweep(
    table: &TaskTable,
    task: GridTask,
    first_end: u32,
    counters: &mut WedgeCounters,
) -> bool {
    let launch = counters.launch;
    let member = thread::thread_idx_x() >> task.width;
    let anchor = table.member(task, member);
    let ends = ends_above(launch, table.rank(task, task.members - 1));
    let shared_ends = (ends - first_end).min(2 * launch.tile_size);
    // An anchor with more edges than the block has threads is alone, so all threads agree.
    let is_long = task.is_piece() | (anchor.edges > thread::block_dim_x());

    let mut all_hashed = true;
    let mut done = 0;
    loop {
        let position = done + (thread::thread_idx_x() & ((1 << task.width) - 1));
        let segments = share_segments(counters, anchor, member, position);
        done += thread::block_dim_x();
        let is_last = done >= anchor.edges;
        let is_dense = segments.wedges >= task.members * (launch.tile_size / SLOTS_PER_DENSE_WEDGE);
        let may_hash = !is_long & !(is_dense & (ends <= 2 * launch.tile_size));
        let capacity = u32::from(may_hash) * (launch.tile_size / SLOTS_PER_WEDGE);

        let mut first = 0;
        loop {
            let (stop, is_hashed) = if is_long {
                (segments.wedges, false)
            } else {
                next_group(&segments, task.width, first, capacity)
            };
            if is_hashed {
                let stop = if first_end == 0 { stop } else { first };
                counters.count_hashed(&segments, first..stop);
            } else {
                all_hashed = false;
                counters.count_by_end(&segments, first..stop, first_end, shared_ends);
                if is_last {
                    let pieces = launch.pieces.of_anchor(table.vertices_before(task));
                    counters.clear_ends(shared_ends, task.is_piece(), pieces.skip(first_end));
                }
            }
            if stop == segments.wedges {
                break;
            }
            first = stop;
            thread::sync_threads();
        }
        if is_last {
            return !all_hashed & (ends - first_end > counters.sweep_len());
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
    counters: &WedgeCounters,
    anchor: TaskMember,
    member: u32,
    position: u32,
) -> Segments {
    let launch = counters.launch;
    let (mut entries, mut negative_bit) = (0..0, 0);
    if position < anchor.edges {
        let edges = launch.anchors.lists.entries;
        let edge = edges.read(anchor.first_edge + position);
        if launch.view.keeps(edge) {
            entries = launch.lists.bounds.read(edge.vertex());
            negative_bit = launch.view.negative_bit(edge);
        }
    }
    let tag = counters.tag(member, ends_above(launch, anchor.rank), negative_bit);
    Segments::share(Shared::tile().skip(2 * launch.tile_size), entries, tag)
}

/// Where the group that starts at wedge `first` stops, and whether it fits a hash table for
/// `capacity` wedges. Each anchor has `2^width` segments.
///
/// # Safety
/// The whole warp calls it together, with a `first` at which an anchor starts.
#[inline(always)]
unsafe fn next_group(segments: &Segments, width: u32, first: u32, capacity: u32) -> (u32, bool) {
    if segments.wedges - first <= capacity {
        return (segments.wedges, true);
    }
    let too_many = segments.holding(first + capacity) >> width;
    let stop = segments.wedges_before(too_many << width);
    if stop > first {
        (stop, true)
    } else {
        (segments.wedges_before((too_many + 1) << width), false)
    }
}
