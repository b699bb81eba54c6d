//! The cost model that chooses a [`Plan`].
//!
//! Costs are rough nanoseconds of one core. Only their ratios matter, and a wrong choice costs time
//! but never exactness.

use super::{Plan, Ranked, Schedule, tiles};
use crate::{
    Shard, Side, Vectors,
    cpu::simd::BitRow,
    plan::{self, PriceList, Survey, TILE_RANKS},
};

const ROW_PAIR_BYTES: f64 = 2.0 * size_of::<BitRow>() as f64;
/// Tile rows may take this much memory for each edge, or `FREE_ROW_BYTES` if that is more.
const ROW_BYTES_PER_EDGE: f64 = 16.0;
const FREE_ROW_BYTES: f64 = 64e6;

const FRESH_BYTE: f64 = 0.06;
const CLEARED_BYTE: f64 = 0.025;
const ROW_BIT: f64 = 1.5;
const TILE_ANCHOR: f64 = 50.0;
const STRIPE_START: f64 = 30_000.0;

const LISTED_CENTRE: f64 = 10.0;
const LISTED_EDGE: f64 = 1.0;
const WEDGE_ANCHOR: f64 = 12.0;
const LIST_VISIT: f64 = 6.0;
const LINES_PER_VISIT: f64 = 2.0;
const PASS_START: f64 = 30_000.0;

/// The costs that depend on the instruction set.
struct Prices {
    /// Adding a centre's two rows, when they are in the cache.
    row_pair: f64,
    /// Multiplying a plane by a plane, for all classes.
    plane_pair: f64,
    wedge: f64,
}

impl Prices {
    fn of(vectors: Vectors) -> Self {
        let (row_pair, plane_pair, wedge) = match vectors {
            Vectors::Avx512 => (1.0, 1.0, 1.2),
            Vectors::Avx2 => (2.0, 3.0, 1.3),
            Vectors::Portable => (4.0, 10.0, 2.2),
        };
        Self {
            row_pair,
            plane_pair,
            wedge,
        }
    }
}

/// The extra cost of a prefetched access at random into `bytes` of memory.
fn miss(bytes: f64) -> f64 {
    match bytes {
        ..1e6 => 0.0,
        ..16e6 => 1.0,
        _ => 4.0,
    }
}

/// The cheapest plan with tiles on `vectors`, or without tiles for `None`.
pub(super) fn cheapest(ranked: &Ranked, vectors: Option<Vectors>, shard: Shard) -> Schedule {
    let prices = Prices::of(vectors.unwrap_or(Vectors::Portable));
    let survey = Survey::new(ranked);
    let plan = plan::choose(&survey, &prices, shard, vectors.is_none().then_some(0));
    Schedule {
        plan,
        stripe_len: tiles::stripe_len(ranked, plan.tile_side, rayon::current_num_threads()),
        tile_costs: (0..plan.tiles)
            .map(|tile| prices.tile(&survey, plan.tile_side, tile))
            .collect(),
        pass_costs: Side::BOTH.map(|side| prices.pass(&survey, plan, side)),
    }
}

/// The memory of a stripe's rows.
fn row_bytes(ranked: &Ranked, side: Side) -> f64 {
    ROW_PAIR_BYTES * tiles::stripe_len(ranked, side, 1) as f64
}

impl PriceList for Prices {
    fn max_tiles(&self, survey: &Survey, side: Side) -> usize {
        let ranked = survey.ranked;
        let allowed = FREE_ROW_BYTES.max(ROW_BYTES_PER_EDGE * ranked.graph.edge_count() as f64);
        if row_bytes(ranked, side) > allowed {
            0
        } else {
            usize::MAX
        }
    }

    fn tile(&self, survey: &Survey, side: Side, index: usize) -> f64 {
        let (ranked, work) = (survey.ranked, survey.tile(side, index));
        let row_bytes = row_bytes(ranked, side);
        let stripes = work.centres * ROW_PAIR_BYTES / row_bytes;
        // An anchor reaches the leading end of the tile by about this many wedges of each class.
        let leader = ranked.ranking(side).order[index * TILE_RANKS] as usize;
        let leader_share = f64::from(ranked.graph.adjacency(side).degree(leader)) / work.centres;
        let planes = (2.0 + work.edges / work.anchors * leader_share) as u32;
        let planes = f64::from(planes.ilog2() + 1);

        let fresh_bytes = if index == 0 { row_bytes } else { 0.0 };

        stripes * (STRIPE_START + row_bytes * CLEARED_BYTE + work.anchors * TILE_ANCHOR)
            + fresh_bytes * FRESH_BYTE
            + work.own_edges * ROW_BIT
            + work.edges * (self.row_pair + miss(row_bytes))
            + work.anchors * planes * planes * self.plane_pair
    }

    fn rest(&self, survey: &Survey, plan: Plan) -> f64 {
        Side::BOTH
            .map(|side| self.pass(survey, plan, side))
            .iter()
            .sum()
    }
}

impl Prices {
    /// The cost of the wedges that end on `side`.
    fn pass(&self, survey: &Survey, plan: Plan, side: Side) -> f64 {
        survey.pass(plan, side).map_or(0.0, |work| {
            let list_bytes = 8.0 * work.centres + 4.0 * work.anchor_edges.min(work.centre_edges);
            PASS_START
                + work.centres * LISTED_CENTRE
                + work.centre_edges * LISTED_EDGE
                + work.anchors * WEDGE_ANCHOR
                + work.anchor_edges * (LIST_VISIT + LINES_PER_VISIT * miss(list_bytes))
                + work.wedges * self.wedge
        })
    }
}
