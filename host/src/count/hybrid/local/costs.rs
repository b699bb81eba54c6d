//! What a local count costs on top of a count, in rough nanoseconds of one core.
//!
//! They are measured as the count's own costs are, with `bbc local` in place of `bbc count`.

use crate::{
    Shard, Side, Vectors,
    count::{
        hybrid::{
            costs::{AfterTiles, CpuCosts, FRESH_BYTE, can_afford, miss},
            schedule::Schedule,
            wedges::Band,
        },
        plan::{self, CostModel, Plan, Survey, TILE_RANKS},
    },
};

/// The table takes at least a byte for each class, end and anchor.
const TABLE_BYTES_PER_ANCHOR: f64 = 2.0 * TILE_RANKS as f64;
/// Sorting one edge into the centres' lists by rank, in `transposed_in_order`.
const SORTED_EDGE: f64 = 8.0;
/// Turning one anchor's planes into numbers, in a sink of the tiles.
const CONVERTED_ANCHOR: f64 = 120.0;
/// Finding a centre's ends in one tile, in `CentreVisit::new`.
const TILE_CENTRE: f64 = 30.0;
/// One chunk of the table for one edge, in `CentreVisit::add_digit`.
const CHUNK_FOR_ENDS: f64 = 2.0;
/// What that takes more for the edges of anchors.
const CHUNK_FOR_ANCHORS: f64 = 2.0;
/// The time of a pass over that of the count's, for the ends' own side, for its centres too, and
/// for edges.
const PASS_FACTORS: [f64; 3] = [1.5, 2.0, 3.5];

/// What a local count must find.
#[derive(Debug, Clone, Copy)]
pub(super) enum Wanted {
    /// The butterflies on the vertices of each side that is marked.
    Vertices([bool; 2]),
    Edges,
}

impl Wanted {
    /// The schedule of the cheapest plan. Each of its passes is one band.
    pub(super) fn schedule(self, survey: &Survey, vectors: Vectors) -> Schedule {
        let costs = LocalCosts {
            count: CpuCosts::of(vectors),
            wanted: self,
        };
        let plan = plan::choose(survey, &costs, Shard::WHOLE, None);
        Schedule::new(survey, plan, &costs, costs.after_tiles(survey, plan))
    }

    /// How much it wants of wedges that end on `side`, as an index of [`PASS_FACTORS`].
    fn depth(self, side: Side) -> usize {
        match self {
            Self::Vertices(sides) => sides[side.other() as usize].into(),
            Self::Edges => 2,
        }
    }
}

struct LocalCosts {
    count: CpuCosts,
    wanted: Wanted,
}

impl LocalCosts {
    fn after_tiles(&self, survey: &Survey, plan: Plan) -> AfterTiles {
        let passes = Side::BOTH.map(|side| Band::of_pass(survey.ranked, plan, 0, side));
        let with_cost = |band: Band| {
            let factor = PASS_FACTORS[self.wanted.depth(band.side)];
            (band.clone(), factor * self.count.band(survey, &band))
        };
        AfterTiles {
            cross_tiles: Vec::new(),
            bands: passes.into_iter().flatten().map(with_cost).collect(),
        }
    }
}

fn table_bytes(survey: &Survey, side: Side) -> f64 {
    TABLE_BYTES_PER_ANCHOR * survey.ranked.ranking(side).len() as f64
}

impl CostModel for LocalCosts {
    fn max_tiles(&self, survey: &Survey, side: Side) -> usize {
        if self.wanted.depth(side) == 0 || can_afford(survey, table_bytes(survey, side)) {
            self.count.max_tiles(survey, side)
        } else {
            0
        }
    }

    fn tile(&self, survey: &Survey, side: Side, index: usize) -> f64 {
        let work = survey.tile(side, index);
        let counting = self.count.tile(survey, side, index) + work.anchors * CONVERTED_ANCHOR;
        let per_chunk = match self.wanted.depth(side) {
            0 => return counting,
            1 => CHUNK_FOR_ENDS,
            _ => CHUNK_FOR_ENDS + CHUNK_FOR_ANCHORS,
        };
        // An edge reads only those of the eight chunks in which its centre has an end.
        let chunks = 1.0 / (1.0 / work.wedges.max(1.0) + 1.0 / (8.0 * work.edges.max(1.0)));
        let start = work.edges * SORTED_EDGE + table_bytes(survey, side) * FRESH_BYTE;
        counting
            + if index == 0 { start } else { 0.0 }
            + work.centres * TILE_CENTRE
            + chunks * (per_chunk + miss(work.anchors * TABLE_BYTES_PER_ANCHOR / 4.0))
    }

    fn rest(&self, survey: &Survey, plan: Plan) -> f64 {
        self.after_tiles(survey, plan).cost()
    }
}
