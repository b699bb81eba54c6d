//! Walking an anchor's wedges one by one, and counting them by their end.
//!
//! A wedge runs from an anchor through a centre on the other side to an end on the anchor's side.
//! `hybrid` has a faster tally of its own, which needs lists prepared for it.

use super::{Adjacency, Link, Side};
use crate::runtime::memory::Buffer;
use std::ops::Range;

/// The range of ends that leaves none out.
pub(crate) const ALL_ENDS: Range<u32> = 0..u32::MAX;

/// The least degree with which a vertex of `side` outranks one of `degree` on the other side. The
/// higher degree leads, and the left side wins a tie.
#[inline]
pub(crate) fn degree_to_outrank(side: Side, degree: usize) -> usize {
    degree + usize::from(side == Side::Right)
}

/// Calls `visit(to_centre, to_end)` for each wedge that starts with one of `edges` and ends among
/// `ends`. Returns how many there are.
#[inline(always)]
pub(crate) fn for_each_wedge(
    edges: impl IntoIterator<Item = Link>,
    centres: &Adjacency,
    ends: Range<u32>,
    mut visit: impl FnMut(Link, Link),
) -> u64 {
    let mut visited = 0;
    for to_centre in edges {
        let mut list = centres.list(to_centre.index());
        if ends.start > 0 {
            list = &list[list.partition_point(|link| link.vertex() < ends.start)..];
        }
        for &to_end in list.iter().take_while(|link| link.vertex() < ends.end) {
            visit(to_centre, to_end);
            visited += 1;
        }
    }
    visited
}

/// One anchor's wedges to each end, by kind. Two kinds are equal and differing signs. Four kinds
/// are `++`, `+-`, `-+` and `--`, with the anchor's edge first.
pub(crate) struct PairCounts<const KINDS: usize> {
    /// All zero but at the ends that were `reached`.
    wedges: Buffer<[u32; KINDS]>,
    /// In the order of their first wedges.
    reached: Vec<u32>,
}

impl<const KINDS: usize> PairCounts<KINDS> {
    pub(crate) fn new(ends: usize) -> Self {
        const { assert!(KINDS == 2 || KINDS == 4) };
        Self {
            wedges: Buffer::zeroed(ends),
            reached: Vec::new(),
        }
    }

    #[inline(always)]
    pub(crate) fn kind(to_centre: Link, to_end: Link) -> usize {
        match KINDS {
            2 => to_end.after(to_centre).negative_bit() as usize,
            _ => (2 * to_centre.negative_bit() + to_end.negative_bit()) as usize,
        }
    }

    /// Counts the wedges that [`for_each_wedge`] visits, and returns how many there are.
    #[inline(always)]
    pub(crate) fn add(
        &mut self,
        edges: impl IntoIterator<Item = Link>,
        centres: &Adjacency,
        ends: Range<u32>,
    ) -> u64 {
        let wedges = &mut *self.wedges;
        for_each_wedge(edges, centres, ends, |to_centre, to_end| {
            let kinds = &mut wedges[to_end.index()];
            if *kinds == [0; KINDS] {
                self.reached.push(to_end.vertex());
            }
            kinds[Self::kind(to_centre, to_end)] += 1;
        })
    }

    /// The ends that have a wedge.
    pub(crate) fn reached(&self) -> &[u32] {
        &self.reached
    }

    #[inline(always)]
    pub(crate) fn to(&self, end: usize) -> [u32; KINDS] {
        self.wedges[end]
    }

    pub(crate) fn sort(&mut self) {
        self.reached.sort_unstable();
    }

    /// Forgets the ends that `keep(end, wedges by kind)` rejects.
    #[inline(always)]
    pub(crate) fn retain(&mut self, mut keep: impl FnMut(u32, [u32; KINDS]) -> bool) {
        let wedges = &mut *self.wedges;
        self.reached.retain(|&end| {
            let is_kept = keep(end, wedges[end as usize]);
            if !is_kept {
                wedges[end as usize] = [0; KINDS];
            }
            is_kept
        });
    }

    /// Calls `visit(end, wedges by kind)` for each end that has a wedge, and forgets them all.
    #[inline(always)]
    pub(crate) fn drain(&mut self, mut visit: impl FnMut(u32, [u32; KINDS])) {
        let wedges = &mut *self.wedges;
        for end in self.reached.drain(..) {
            visit(
                end,
                std::mem::replace(&mut wedges[end as usize], [0; KINDS]),
            );
        }
    }

    pub(crate) fn clear(&mut self) {
        self.drain(|_, _| {});
    }
}
