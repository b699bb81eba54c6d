//! `g-hybrid`, new signs for lists that stay on the device.
//!
//! ```text
//! for each entry of a side's lists:
//!     find the same edge in the left side's lists
//!     take the sign from the bit at that position
//! ```
//!
//! A lane takes an entry. On the right side it finds the edge by a binary search.

use crate::device::tasks::for_each_edge;
use crate::{Link, SetSigns};
use cuda_std::kernel;

/// # Safety
/// The arrays are as [`SetSigns`] describes.
#[kernel]
pub unsafe fn g_hybrid_signs(launch: SetSigns) {
    let entries = launch.vertices.lists.entries.words();
    for_each_edge(launch.vertices, |member, index| {
        let neighbour = Link(entries.load(index)).vertex();
        let mut position = index;
        if launch.on_right == 1 {
            let bounds = launch.left_offsets.skip(neighbour);
            let list = bounds.read(0)..bounds.read(1);
            position = launch.left_entries.search(list, member.vertex);
        }
        let bits = launch.negative.read(position / u32::BITS) >> (position % u32::BITS);
        entries.store(index, Link::new(neighbour, bits & 1).0);
    });
}
