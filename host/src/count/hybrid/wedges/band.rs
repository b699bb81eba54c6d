//! Which wedges one step of a pass takes.

use crate::{
    Side,
    count::plan::{Plan, Priority, Ranked},
};
use std::ops::Range;

/// The wedges whose end lies in a range of ranks and leads both their anchor and their centre.
#[derive(Debug, Clone)]
pub(crate) struct Band {
    /// The side of the anchors and ends.
    pub(crate) side: Side,
    pub(crate) ends: Range<usize>,
    /// The ranks of the centres that no tile took.
    pub(crate) centres: Range<usize>,
    pub(crate) priority: Priority,
}

impl Band {
    /// The whole pass of `side`, once `plan`'s tiles and `cross_tiles` of the other side are gone.
    pub(crate) fn of_pass(
        ranked: &Ranked,
        plan: Plan,
        cross_tiles: usize,
        side: Side,
    ) -> Option<Self> {
        let cross = Plan {
            tile_side: plan.tile_side.other(),
            tiles: cross_tiles,
            ..plan
        };
        let left_of =
            |side| if side == plan.tile_side { plan } else { cross }.untiled(ranked, side);
        (plan.has_pass(ranked, side) && cross.has_pass(ranked, side)).then(|| Self {
            side,
            ends: left_of(side),
            centres: left_of(side.other()),
            priority: plan.priority,
        })
    }

    /// The ends before the rank `cut`, and the others.
    pub(crate) fn split_at(&self, cut: usize) -> [Self; 2] {
        debug_assert!(self.ends.start < cut && cut < self.ends.end);
        [self.ends.start..cut, cut..self.ends.end].map(|ends| Self {
            ends,
            ..self.clone()
        })
    }
}
