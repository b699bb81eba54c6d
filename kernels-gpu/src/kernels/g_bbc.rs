//! G-BBC, the paper's Algorithm 3.
//!
//! ```text
//! for each anchor, and each tile of the ends that outrank it:
//!     for each wedge to an end in the tile: counter[signs differ][end] += 1
//!     for each end in the tile: add its butterflies, and clear its counters
//! ```
//!
//! Blocks take anchors in a grid stride. The ends that outrank an anchor are cut into tiles. For
//! each tile the block counts wedges into two shared arrays, one for equal signs and one for
//! differing signs, and then sweeps them. Each pair of vertices meets once, at the lower-ranked.

use crate::device::{block, lists, shared::Shared, warp};
use crate::{GBbc, Link, Totals};
use cuda_std::{kernel, thread};

/// # Safety
/// The arrays are as [`GBbc`] describes, with an anchor for every block, and the shared tile has
/// `tile_size` pairs.
#[kernel]
pub unsafe fn g_bbc(launch: GBbc) {
    let GBbc {
        anchors,
        centres,
        tile_size,
        ..
    } = launch;
    let counter = |differing, place| Shared::tile().skip(differing * tile_size + place);
    let mut totals = Totals::default();
    block::clear_tile(tile_size);

    let mut task = thread::block_idx_x();
    loop {
        let anchor = anchors.list.read(task);
        let mut first_end = 0;
        while first_end < anchor.rank {
            let width = tile_size.min(anchor.rank - first_end);
            let ends = first_end..first_end + width;
            let count = |has_wedge, wedge: Link| {
                if has_wedge {
                    counter(wedge.negative_bit(), wedge.vertex() - first_end).add(1);
                }
            };
            thread::sync_threads();
            lists::for_each_wedge(anchor, anchors.edges, centres, ends, warp::count(), count);
            thread::sync_threads();

            let mut place = thread::thread_idx_x();
            while place < width {
                let (same, differing) = (counter(0, place).load(), counter(1, place).load());
                // On a sparse graph most of a tile stays zero.
                if same | differing != 0 {
                    totals.add_pair(same, differing);
                    counter(0, place).store(0);
                    counter(1, place).store(0);
                }
                place += thread::block_dim_x();
            }
            first_end += width;
        }
        task += thread::grid_dim_x();
        if task >= anchors.count {
            break;
        }
    }
    totals.publish(launch.totals);
}
