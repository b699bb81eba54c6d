//! The processor's cost model, in rough nanoseconds of one core.
//!
//! Only the ratios matter, and a wrong cost costs time but never exactness. Each constant says
//! what it measures. To measure one again, force a plan through the last argument of
//! `plan::choose`, run `perf record bbc count --threads 1` on a graph of `benches/shapes.py` where
//! that work dominates, and divide the time of the function named by the number in the `Survey`.

use super::{
    tiles::stripes::Striping,
    wedges::{Band, NARROW_BAND},
};
use crate::{
    Shard, Side, Vectors,
    count::plan::{CostModel, Plan, Survey, TILE_RANKS},
    runtime::simd::BitRow,
};

const ROW_PAIR_BYTES: f64 = 2.0 * size_of::<BitRow>() as f64;
/// Tiles may take this much memory for each edge, or `FREE_BYTES` if that is more.
const BYTES_PER_EDGE: f64 = 16.0;
const FREE_BYTES: f64 = 64e6;

/// The first touch of a byte, in the kernel's page faults.
pub(super) const FRESH_BYTE: f64 = 0.06;
/// Zeroing a byte of rows, in `memset`.
const CLEARED_BYTE: f64 = 0.025;
/// Setting the bit of one of a tile's own edges, in `OwnRows::fill`.
const ROW_BIT: f64 = 1.5;
/// Linking one centre to its pair, in `SharedRows::fill`.
const LINKED_CENTRE: f64 = 1.5;
/// Marking one of a tile's own edges and then setting its bit, in the same function.
const SHARED_ROW_BIT: f64 = 4.0;
/// The most that an edge's shared rows cost in cache misses, since stripes serve the heavy anchors.
const SHARED_MISS: f64 = 2.0;
/// Finding the link to an edge's shared rows, in `Sweep::next_batch`.
const ROW_LOOK_UP: f64 = 1.8;
/// One anchor in one stripe, apart from its edges and products, in `Sweep::run`.
const TILE_ANCHOR: f64 = 50.0;
/// Waking the threads for a stripe or a band: the whole time of one on a tiny graph.
const STEP_START: f64 = 30_000.0;

/// One centre in `EndLists::new`.
const LISTED_CENTRE: f64 = 10.0;
/// One edge of a centre in `EndLists::new`.
const LISTED_EDGE: f64 = 1.2;
/// One anchor of a band, apart from its edges, in `WedgeTally::count`.
const WEDGE_ANCHOR: f64 = 12.0;
/// One edge of such an anchor, apart from its wedges, when its list is in the cache.
const LIST_VISIT: f64 = 6.0;
/// The cache lines that such a visit waits for: the list's bounds and its start.
const LINES_PER_VISIT: f64 = 2.0;
/// What a wedge costs more in a wide band than in a narrow one, for longer lists and counters.
const WIDE_WEDGE: f64 = 0.5;

/// The costs on one instruction set.
pub(super) struct CpuCosts {
    /// Adding a centre's two rows when they are in the cache, in `add_rows`.
    row_pair: f64,
    /// Multiplying a plane by a plane for all classes, in `add_pairs` and `add_products`.
    plane_pair: f64,
    /// Selecting and counting one wedge of a narrow band, in `WedgeTally::count`.
    wedge: f64,
}

/// The steps that follow a plan's tiles, each with its cost.
#[derive(Debug, Clone)]
pub(super) struct AfterTiles {
    /// Tiles of the other side. They remove the heaviest centres, and so most of the wedges left.
    pub(super) cross_tiles: Vec<f64>,
    pub(super) bands: Vec<(Band, f64)>,
}

impl AfterTiles {
    pub(super) fn cost(&self) -> f64 {
        self.cross_tiles.iter().sum::<f64>() + cost_of(&self.bands)
    }
}

fn cost_of(bands: &[(Band, f64)]) -> f64 {
    bands.iter().map(|(_, cost)| cost).sum()
}

/// The extra cost of a prefetched access at random into `bytes` of memory: within the L2 cache,
/// within the L3 cache, or beyond. A loop of such reads over arrays of these sizes measures it.
pub(super) fn miss(bytes: f64) -> f64 {
    match bytes {
        ..1e6 => 0.0,
        ..16e6 => 1.0,
        _ => 4.0,
    }
}

/// Whether a count of this graph may take `bytes` of memory for its tiles.
pub(super) fn can_afford(survey: &Survey, bytes: f64) -> bool {
    bytes <= FREE_BYTES.max(BYTES_PER_EDGE * survey.ranked.graph.edge_count() as f64)
}

impl CpuCosts {
    pub(super) fn of(vectors: Vectors) -> Self {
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

    pub(super) fn band(&self, survey: &Survey, band: &Band) -> f64 {
        let work = survey.band(
            band.side,
            band.priority,
            band.ends.clone(),
            band.centres.start,
        );
        let wedge = self.wedge
            + if band.ends.len() > NARROW_BAND {
                WIDE_WEDGE
            } else {
                0.0
            };
        let list_bytes = 8.0 * work.centres + 4.0 * work.anchor_edges.min(work.centre_edges);
        STEP_START
            + work.centres * LISTED_CENTRE
            + work.centre_edges * LISTED_EDGE
            + work.anchors * WEDGE_ANCHOR
            + work.anchor_edges * (LIST_VISIT + LINES_PER_VISIT * miss(list_bytes))
            + work.wedges * wedge
    }

    /// The passes that `plan` and `cross_tiles` leave. Narrow bands are cut from the front of each
    /// for as long as that pays.
    fn bands(&self, survey: &Survey, plan: Plan, cross_tiles: usize) -> Vec<(Band, f64)> {
        let passes = Side::BOTH.map(|side| Band::of_pass(survey.ranked, plan, cross_tiles, side));
        let with_cost = |band: Band| (band.clone(), self.band(survey, &band));
        let mut bands = Vec::new();
        for (mut rest, mut cost) in passes.into_iter().flatten().map(with_cost) {
            while rest.ends.len() > NARROW_BAND {
                let [front, back] = rest.split_at(rest.ends.start + NARROW_BAND).map(with_cost);
                if front.1 + back.1 >= cost {
                    break;
                }
                bands.push(front);
                (rest, cost) = back;
            }
            bands.push((rest, cost));
        }
        bands
    }

    /// The cheapest way to finish `plan`. Only a whole count takes cross tiles, since they change
    /// which anchor counts a butterfly.
    pub(super) fn after_tiles(&self, survey: &Survey, plan: Plan, shard: Shard) -> AfterTiles {
        let mut best = AfterTiles {
            cross_tiles: Vec::new(),
            bands: self.bands(survey, plan, 0),
        };
        if shard != Shard::WHOLE || plan.tiles == 0 {
            return best;
        }
        let side = plan.tile_side.other();
        let staying = survey.edges_from(plan.tile_side, plan.tiled(survey.ranked, plan.tile_side))
            / survey.edges_from(plan.tile_side, 0).max(1.0);
        for index in 0..self
            .max_tiles(survey, side)
            .min(survey.possible_tiles(side))
        {
            let (tile, bands) = (
                self.tile_over(survey, side, index, staying),
                self.bands(survey, plan, index + 1),
            );
            if tile + cost_of(&bands) >= cost_of(&best.bands) {
                break;
            }
            best.cross_tiles.push(tile);
            best.bands = bands;
        }
        best
    }

    /// The cost of a tile, where only the share `staying` of the edges leads to a centre that is
    /// still there.
    fn tile_over(&self, survey: &Survey, side: Side, index: usize, staying: f64) -> f64 {
        let (ranked, work) = (survey.ranked, survey.tile(side, index));
        // An anchor reaches the leading end of the tile by about this many wedges of each class.
        let leader = ranked.ranking(side).order[index * TILE_RANKS] as usize;
        let leader_share = f64::from(ranked.graph.adjacency(side).degree(leader)) / work.centres;
        let most_wedges = (2.0 + work.edges / work.anchors * leader_share) as u32;
        let planes = f64::from(most_wedges.ilog2() + 1);
        let products = work.anchors * planes * planes * self.plane_pair;
        let first_touch = if index == 0 { FRESH_BYTE } else { 0.0 };

        match Striping::of(ranked, side) {
            Striping::Own { centres } => {
                let stripe_bytes = centres as f64 * ROW_PAIR_BYTES;
                (work.centres / centres as f64).ceil() * (STEP_START + work.anchors * TILE_ANCHOR)
                    + work.centres * ROW_PAIR_BYTES * CLEARED_BYTE
                    + stripe_bytes * first_touch
                    + work.own_edges * ROW_BIT
                    + work.edges * (self.row_pair + miss(stripe_bytes))
                    + products
            }
            Striping::Shared { .. } => {
                let row_bytes = shared_row_bytes(work.own_edges * staying, work.centres);
                3.0 * STEP_START
                    + work.anchors * TILE_ANCHOR
                    + work.centres * LINKED_CENTRE
                    + row_bytes * (CLEARED_BYTE + first_touch)
                    + work.own_edges * SHARED_ROW_BIT
                    + work.edges
                        * (ROW_LOOK_UP
                            + staying * (self.row_pair + miss(row_bytes).min(SHARED_MISS)))
                    + products
            }
        }
    }
}

/// About one centre for each five edges of a tile has several, until all have.
fn shared_row_bytes(own_edges: f64, centres: f64) -> f64 {
    (own_edges / 5.0).min(centres) * ROW_PAIR_BYTES
}

impl CostModel for CpuCosts {
    fn max_tiles(&self, survey: &Survey, side: Side) -> usize {
        let fits = match Striping::of(survey.ranked, side) {
            Striping::Shared { .. } if survey.possible_tiles(side) > 0 => {
                let first = survey.tile(side, 0);
                can_afford(survey, shared_row_bytes(first.own_edges, first.centres))
            }
            _ => true,
        };
        if fits { usize::MAX } else { 0 }
    }

    fn tile(&self, survey: &Survey, side: Side, index: usize) -> f64 {
        self.tile_over(survey, side, index, 1.0)
    }

    fn rest(&self, survey: &Survey, plan: Plan) -> f64 {
        self.after_tiles(survey, plan, Shard::WHOLE).cost()
    }
}
