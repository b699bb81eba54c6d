//! The two-hop walk of the paper's kernels.

use super::warp;
use crate::{Anchor, Centres, Global, Link, WARP_SIZE};
use core::ops::Range;

/// Visits the wedges from `anchor` to the ranks in `ends`, using the block's first `warps` warps.
///
/// The warps take the anchor's edges in turn. Each reads its centre's list 32 entries at a time,
/// and all its lanes call `visit(has_wedge, wedge)` together.
///
/// # Safety
/// Whole warps call it. The anchor's edges lie in `edges` and name lists of `centres`.
#[inline(always)]
pub unsafe fn for_each_wedge(
    anchor: Anchor,
    edges: Global<Link>,
    centres: Centres,
    ends: Range<u32>,
    warps: u32,
    mut visit: impl FnMut(bool, Link),
) {
    let mut position = warp::index();
    while position < anchor.degree {
        let edge = edges.read(anchor.first_edge + position);
        let bounds = centres.offsets.skip(edge.vertex());
        let (mut next, stop) = (bounds.read(0), bounds.read(1));
        if ends.start > 0 {
            next = centres.entries.search(next..stop, ends.start);
        }
        loop {
            let mut entry = Link(u32::MAX);
            if warp::lane() < stop - next {
                entry = centres.entries.read(next + warp::lane());
            }
            let has_wedge = entry.is_before(ends.end);
            visit(has_wedge, entry.after(edge));
            if warp::ballot(has_wedge) != warp::ALL_LANES {
                break;
            }
            next += WARP_SIZE;
        }
        position += warps;
    }
}
