//! `g-hybrid`, layout of the end lists, second step.
//!
//! ```text
//! for each end in a centre's list:
//!     sorted[centre][how many ends of the list are below it] = the end
//! ```
//!
//! Warps take 32 places in a grid stride, a lane for each. The work is quadratic in a list's
//! length, but so are its wedges, and a comparison costs far less than a wedge: neighbouring lanes
//! read the same word, and nothing is atomic.

use crate::device::warp;
use crate::{SortEnds, WARP_SIZE};
use cuda_std::kernel;

/// How many ends are compared in one turn of the loop.
const UNROLLED: u32 = 4;

/// # Safety
/// The arrays are as [`SortEnds`] describes.
#[kernel]
pub unsafe fn g_hybrid_sort(launch: SortEnds) {
    let SortEnds {
        unsorted,
        lists,
        stride,
        ..
    } = launch;
    let mut task = stride.first + stride.step * warp::index_in_grid();
    while task < launch.tasks {
        let own = unsorted.read(task * WARP_SIZE + warp::lane());
        if own.centre_after > 0 {
            let centre = own.centre_after - 1;
            let mut place = lists.starts.read(centre);
            let mut others = unsorted.skip(place);
            let mut left = lists.stops.read(centre) - place;
            while left >= UNROLLED {
                for other in 0..UNROLLED {
                    place += u32::from(others.read(other).end.0 < own.end.0);
                }
                others = others.skip(UNROLLED);
                left -= UNROLLED;
            }
            for other in 0..UNROLLED - 1 {
                if other < left {
                    place += u32::from(others.read(other).end.0 < own.end.0);
                }
            }
            lists.entries.words().store(place, own.end.0);
        }
        task += stride.step * warp::count_in_grid();
    }
}
