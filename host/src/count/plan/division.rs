//! How a count divides the butterflies between tiles, passes and anchors.
//!
//! ```text
//! if one of the butterfly's two vertices on the tile side is tiled:
//!     end = the lower rank of those two; the tile that holds it counts the butterfly
//! else:
//!     end = the butterfly's leading vertex by the priority; the pass of its side counts it
//! anchor = the other vertex on the side of the end
//! ```

use super::ranked::Ranked;
use crate::Side;
use std::ops::Range;

/// How many consecutive ranks make a tile.
pub(crate) const TILE_RANKS: usize = 512;

/// One way to divide a count. Every plan gives the same answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Plan {
    pub(crate) tile_side: Side,
    /// The last tile may be short, but none is empty.
    pub(crate) tiles: usize,
    pub(crate) priority: Priority,
}

/// How vertices of different sides compare. Within a side the lower rank leads.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Priority {
    /// The higher degree in the whole graph leads, and the left side wins ties. This has the fewest
    /// wedges, but takes a pass for each side.
    Degree,
    /// All of one side leads, and one pass is enough.
    Side(Side),
}

impl Priority {
    pub(crate) const ALL: [Self; 3] = [
        Self::Side(Side::Left),
        Self::Side(Side::Right),
        Self::Degree,
    ];
}

impl Plan {
    /// How many leading vertices of `side` the tiles take away.
    pub(crate) fn tiled(self, ranked: &Ranked, side: Side) -> usize {
        if side == self.tile_side {
            (self.tiles * TILE_RANKS).min(ranked.ranking(side).len())
        } else {
            0
        }
    }

    /// The ranks of `side` that are in no tile.
    pub(crate) fn untiled(self, ranked: &Ranked, side: Side) -> Range<usize> {
        self.tiled(ranked, side)..ranked.ranking(side).len()
    }

    /// Whether wedges that end on `side` can close a butterfly that no tile holds.
    pub(crate) fn has_pass(self, ranked: &Ranked, side: Side) -> bool {
        let two_remain = |side| self.untiled(ranked, side).len() >= 2;
        self.priority != Priority::Side(side.other()) && Side::BOTH.into_iter().all(two_remain)
    }
}
