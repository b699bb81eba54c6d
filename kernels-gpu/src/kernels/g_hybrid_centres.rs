//! `g-hybrid`, layout of the end lists, first step.
//!
//! ```text
//! for each centre:
//!     start its list, empty, where the graph's own list of its neighbours starts
//!     note the least degree of an end that outranks it, or that none may end a wedge through it
//! ```
//!
//! Threads take centres in a grid stride. A list has room for its centre's whole degree, so no
//! prefix sum is needed.

use crate::device::warp;
use crate::{standing, ListBounds, OpenLists, WARP_SIZE};
use cuda_std::kernel;

/// # Safety
/// The arrays are as [`OpenLists`] describes.
#[kernel]
pub unsafe fn g_hybrid_centres(launch: OpenLists) {
    let mut centre = warp::index_in_grid() * WARP_SIZE + warp::lane();
    while centre < launch.centres {
        let start = launch.offsets.read(centre);
        let degree = launch.offsets.read(centre + 1) - start;
        launch
            .bounds
            .store(centre, ListBounds { start, stop: start });
        let mut least = (degree + 1).saturating_sub(launch.head_start);
        if (degree < 2) | (standing(centre, degree) >= launch.last_tiled) {
            least = u32::MAX;
        }
        launch.least_degrees.store(centre, least);
        centre += warp::count_in_grid() * WARP_SIZE;
    }
}
