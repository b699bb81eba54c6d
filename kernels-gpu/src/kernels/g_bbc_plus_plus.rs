//! G-BBC++, the paper's Algorithm 4.
//!
//! ```text
//! while the block can claim an anchor:
//!     for each wedge to an end that outranks it: counter[end][signs differ] += 1
//!     for each end that was touched: add its butterflies, and clear its counters
//! ```
//!
//! Persistent blocks claim anchors from an atomic counter. A block has counters for every end in
//! global memory, so it walks an anchor's wedges once, and then reads and clears only the
//! counters that it touched. Each pair of vertices meets once, at the lower-ranked.

use crate::device::{block, global_counters::GlobalCounters, lists, warp};
use crate::{GBbcPlusPlus, Totals, WARP_SIZE};
use cuda_std::{kernel, thread};

/// How many of the block's warps cooperate on an anchor: one, half or all.
#[inline(always)]
fn warps_for(degree: u32) -> u32 {
    match degree {
        0..=31 => 1,
        32..=512 => (warp::count() + 1) / 2,
        _ => warp::count(),
    }
}

/// # Safety
/// The arrays are as [`GBbcPlusPlus`] describes, with a workspace for every block.
#[kernel]
pub unsafe fn g_bbc_plus_plus(launch: GBbcPlusPlus) {
    let GBbcPlusPlus {
        anchors, centres, ..
    } = launch;
    let mut counters = GlobalCounters::new(launch.workspace);
    let mut totals = Totals::default();
    loop {
        let task = block::claim_task(launch.next_task);
        if task >= anchors.count {
            break;
        }
        let anchor = anchors.list.read(task);
        let warps = warps_for(anchor.degree);
        if warp::index() < warps {
            let count = |has_wedge, wedge| counters.add(has_wedge, wedge);
            lists::for_each_wedge(anchor, anchors.edges, centres, 0..anchor.rank, warps, count);
        }
        thread::sync_threads();
        counters.drain(warps * WARP_SIZE, |_, same, differing| {
            totals.add_pair(same, differing)
        });
    }
    totals.publish(launch.totals);
}
