//! The work that a plan would take, for price lists to put a price on.

use super::{
    division::{Plan, Priority, TILE_RANKS},
    ranked::Ranked,
    sample::{self, Leftover},
};
use crate::Side;
use std::ops::Range;

/// Estimates of every plan's work. They depend on the graph's edges alone, not on their signs.
pub(crate) struct Survey<'a> {
    pub(crate) ranked: &'a Ranked<'a>,
    /// For each side, what is left after 0, 1, 2 and so on of its tiles.
    leftovers: [Vec<Leftover>; 2],
}

/// The work of one tile.
#[derive(Debug, Clone, Copy)]
pub(crate) struct TileWork {
    /// The ranked vertices from the tile's first on.
    pub(crate) anchors: f64,
    /// The edges of those anchors. Each reads its centre's rows.
    pub(crate) edges: f64,
    /// The edges of the tile's own vertices. Each sets a bit.
    pub(crate) own_edges: f64,
    /// All vertices of the other side.
    pub(crate) centres: f64,
    /// The wedges that end in the tile.
    pub(crate) wedges: f64,
}

/// The work of the wedges that end on one side and lie in no tile.
#[derive(Debug, Clone, Copy)]
pub(crate) struct PassWork {
    /// The ranked vertices of the side that are in no tile.
    pub(crate) anchors: f64,
    /// The edges of those anchors.
    pub(crate) anchor_edges: f64,
    /// The ranked vertices of the other side that are in no tile.
    pub(crate) centres: f64,
    /// The edges of those centres.
    pub(crate) centre_edges: f64,
    /// The wedges whose end leads both their anchor and their centre.
    pub(crate) wedges: f64,
}

impl<'a> Survey<'a> {
    /// Takes time in proportion to the square root of the edges, and to the possible tiles.
    pub(crate) fn new(ranked: &'a Ranked<'a>) -> Self {
        Self {
            ranked,
            leftovers: sample::leftovers(ranked),
        }
    }

    /// The most tiles that a plan can take from `side`.
    pub(crate) fn possible_tiles(&self, side: Side) -> usize {
        self.leftovers[side as usize].len() - 1
    }

    /// The work of tile `index` of `side`.
    pub(crate) fn tile(&self, side: Side, index: usize) -> TileWork {
        let leftovers = &self.leftovers[side as usize];
        TileWork {
            anchors: (self.ranked.ranking(side).len() - index * TILE_RANKS) as f64,
            edges: leftovers[index].edges,
            own_edges: leftovers[index].edges - leftovers[index + 1].edges,
            centres: self.ranked.graph.vertex_count(side.other()) as f64,
            wedges: leftovers[index].wedges[side as usize]
                - leftovers[index + 1].wedges[side as usize],
        }
    }

    /// The work of the wedges that end on `side`, if `plan` has such a pass.
    pub(crate) fn pass(&self, plan: Plan, side: Side) -> Option<PassWork> {
        let ranked = self.ranked;
        let leftover = |side| {
            let tiles = if side == plan.tile_side {
                plan.tiles
            } else {
                0
            };
            self.leftovers[side as usize][tiles]
        };
        let vertices = |side| plan.untiled(ranked, side).len() as f64;
        plan.has_pass(ranked, side).then(|| PassWork {
            anchors: vertices(side),
            anchor_edges: leftover(side).edges,
            centres: vertices(side.other()),
            centre_edges: leftover(side.other()).edges,
            wedges: match plan.priority {
                Priority::Degree => leftover(plan.tile_side).priority_wedges[side as usize],
                Priority::Side(_) => leftover(plan.tile_side).wedges[side as usize],
            },
        })
    }

    /// The part of that pass whose wedges end at one of `ranks`, which should be whole tiles.
    pub(crate) fn band(&self, plan: Plan, side: Side, ranks: Range<usize>) -> Option<PassWork> {
        let (pass, untiled) = (self.pass(plan, side)?, plan.untiled(self.ranked, side));
        let from = |rank: usize| {
            let tile = rank.div_ceil(TILE_RANKS).min(self.possible_tiles(side));
            self.leftovers[side as usize][tile]
        };
        let wedges_from = |rank| match plan.priority {
            _ if rank >= untiled.end => 0.0,
            Priority::Degree => from(rank).priority_wedges[side as usize],
            Priority::Side(_) => from(rank).wedges[side as usize],
        };
        // Tiles of the other side are taken to thin out all bands alike.
        let share = (wedges_from(ranks.start) - wedges_from(ranks.end))
            / wedges_from(untiled.start).max(1.0);
        Some(PassWork {
            anchors: (untiled.end - ranks.start) as f64,
            anchor_edges: from(ranks.start).edges,
            wedges: pass.wedges * share,
            ..pass
        })
    }
}
