//! `g-hybrid`, layout of the end lists, first step.
//!
//! ```text
//! for each edge from an end to a centre:
//!     if the end outranks the centre, and no tile took the centre:
//!         append the end to the centre's list
//! ```
//!
//! A lane takes an edge, and claims its place by an atomic. A list has room for its centre's whole
//! degree, so the offsets of the graph serve as they are, and give that degree too.

use crate::device::tasks::for_each_edge;
use crate::{standing, Link, ListEnds, UnsortedEnd, SIDE_LEADS};
use cuda_std::kernel;

/// # Safety
/// The arrays are as [`ListEnds`] describes.
#[kernel]
pub unsafe fn g_hybrid_ends(launch: ListEnds) {
    let ListEnds { ends, lists, .. } = launch;
    let takes_every_centre = (launch.last_tiled == u64::MAX) & (launch.head_start == SIDE_LEADS);
    for_each_edge(ends, |member, index| {
        let edge = ends.lists.entries.read(index);
        let centre = edge.vertex();
        let may_end = || {
            let bounds = lists.starts.skip(centre);
            let degree = bounds.read(1) - bounds.read(0);
            (standing(centre, degree) < launch.last_tiled)
                & (degree < member.degree + launch.head_start)
        };
        if takes_every_centre || may_end() {
            let end = UnsortedEnd {
                end: Link::new(member.rank - ends.lists.first_rank, edge.negative_bit()),
                centre_after: centre + 1,
            };
            let place = lists.stops.skip(centre).increment();
            launch.unsorted.store(place, end);
        }
    });
}
