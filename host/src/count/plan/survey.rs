//! The work that a plan would take, from which a cost model predicts its time.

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

    /// The edges of the vertices of `side` from `rank` on, which should start a tile.
    pub(crate) fn edges_from(&self, side: Side, rank: usize) -> f64 {
        self.leftover(side, rank).edges
    }

    /// The work of the wedges that end at one of the ranks `ends` of `side`, through the centres
    /// from the rank `first_centre` on. All should be whole tiles.
    pub(crate) fn band(
        &self,
        side: Side,
        priority: Priority,
        ends: Range<usize>,
        first_centre: usize,
    ) -> PassWork {
        let wedges = |cut_side, rank| match priority {
            Priority::Degree => self.leftover(cut_side, rank).priority_wedges[side as usize],
            Priority::Side(_) => self.leftover(cut_side, rank).wedges[side as usize],
        };
        // Removing centres is taken to thin out the wedges of all ends alike.
        let thinning = wedges(side.other(), first_centre) / wedges(side.other(), 0).max(1.0);
        PassWork {
            anchors: (self.ranked.ranking(side).len() - ends.start) as f64,
            anchor_edges: self.edges_from(side, ends.start),
            centres: (self.ranked.ranking(side.other()).len() - first_centre) as f64,
            centre_edges: self.edges_from(side.other(), first_centre),
            wedges: (wedges(side, ends.start) - wedges(side, ends.end)) * thinning,
        }
    }

    /// What is left of the graph without the ranks of `side` before `rank`.
    fn leftover(&self, side: Side, rank: usize) -> Leftover {
        if rank >= self.ranked.ranking(side).len() {
            return Leftover::default();
        }
        self.leftovers[side as usize][(rank / TILE_RANKS).min(self.possible_tiles(side))]
    }
}
