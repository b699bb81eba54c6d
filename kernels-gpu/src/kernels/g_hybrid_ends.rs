//! `g-hybrid`, layout of the end lists, second step.
//!
//! ```text
//! for each edge from an end to a centre:
//!     if the end outranks the centre, and no tile took the centre:
//!         append the end to the centre's list
//! ```
//!
//! A lane takes an edge, and claims its place by an atomic, so a launch appends in no order.

use crate::device::tasks::for_each_edge;
use crate::{Link, ListEnds};
use cuda_std::kernel;

/// # Safety
/// The arrays are as [`ListEnds`] describes.
#[kernel]
pub unsafe fn g_hybrid_ends(launch: ListEnds) {
    let ListEnds { ends, lists, .. } = launch;
    for_each_edge(ends, |member, index| {
        let edge = ends.lists.entries.read(index);
        if launch.filters == 0 || launch.least_degrees.read(edge.vertex()) <= member.degree {
            let end = Link::new(member.rank - launch.first_end, edge.negative_bit());
            let place = lists.bounds.lengthen(edge.vertex());
            lists.entries.words().store(place, end.0);
        }
    });
}
