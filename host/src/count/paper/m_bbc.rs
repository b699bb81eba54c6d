//! M-BBC, the paper's Algorithm 2: BB2K's anchors on all threads, with work stealing.
//!
//! ```text
//! in parallel, for each anchor of the smaller side:
//!     if it has few wedges: count it as BB2K does
//!     else: in parallel, for each range of ends: count the anchor's wedges to that range
//! ```
//!
//! Each thread has its own buckets. A hub is split by the range of its wedges' ends: the parts
//! then share no counter, and their butterflies simply add up.

use super::{Anchored, Buckets, PairTally};
use crate::{
    Counts, Graph, Shard,
    runtime::{ScratchPool, Work, ranges},
};

/// Enough tasks for stealing to even out the threads.
const TASKS_PER_THREAD: u64 = 64;
/// Smaller tasks would cost more to hand out than to run.
const MIN_TASK_WEDGES: u64 = 1 << 14;
/// Larger ones would keep a cancellation waiting.
const MAX_TASK_WEDGES: u64 = 1 << 23;

pub(crate) fn count(graph: &Graph, shard: Shard, work: &Work) -> Counts {
    let layout = Anchored::new(graph, graph.smaller_side(), work);
    tally_pairs(&layout, shard, work, Counts::default)
        .into_iter()
        .sum()
}

/// Adds every pair of anchors to one of the tallies returned.
pub(crate) fn tally_pairs<T: PairTally>(
    layout: &Anchored,
    shard: Shard,
    work: &Work,
    new_tally: impl Fn() -> T + Sync,
) -> Vec<T> {
    let wedges = layout.wedge_count() / u64::from(shard.count());
    let work = work.in_steps(wedges);
    let tasks = TASKS_PER_THREAD * rayon::current_num_threads() as u64;
    let task_wedges = (wedges / tasks).clamp(MIN_TASK_WEDGES, MAX_TASK_WEDGES);
    let scratch = ScratchPool::new(|| (Buckets::new(layout.anchor_count()), new_tally()));
    let visit = |(buckets, tally): &mut (Buckets, T), anchor, ends| {
        layout.for_each_pair(buckets, anchor, ends, |_, same, differing| {
            tally.add_pair(same, differing)
        })
    };

    let batch = layout.anchor_count().div_ceil(16 * tasks as usize).max(1);
    work.for_each(ranges(layout.anchor_count(), batch), |anchors| {
        scratch.with(|state| {
            let mut visited = 0;
            for anchor in anchors.filter(|&anchor| shard.takes(anchor)) {
                match parts_of(layout, anchor, task_wedges) {
                    1 => visited += visit(state, anchor, 0..anchor),
                    parts => work.run(parts, &|part| {
                        let ends = anchor * part / parts..anchor * (part + 1) / parts;
                        work.advance(scratch.with(|state| visit(state, anchor, ends)));
                    }),
                }
                if visited >= task_wedges {
                    work.advance(std::mem::take(&mut visited));
                }
            }
            work.advance(visited);
        })
    });
    scratch
        .into_values()
        .into_iter()
        .map(|(_, tally)| tally)
        .collect()
}

/// Into how many ranges of ends to cut `anchor`.
fn parts_of(layout: &Anchored, anchor: usize, task_wedges: u64) -> usize {
    let edges = layout.edges(anchor);
    if (edges.len() as u64 * anchor as u64) < 2 * task_wedges {
        return 1;
    }
    let wedges: u64 = edges
        .iter()
        .map(|&edge| layout.ends(anchor, edge).len() as u64)
        .sum();
    // Every part walks all of the anchor's edges, so it must have more wedges than that to pay.
    (wedges / task_wedges.max(edges.len() as u64)).max(1) as usize
}
