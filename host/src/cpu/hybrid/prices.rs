//! The processor's price list, in rough nanoseconds of one core.
//!
//! Only the ratios matter, and a wrong price costs time but never exactness. Each constant says
//! what it measures. To measure one again, force a plan through the last argument of
//! `plan::choose`, run `perf record bbc count --threads 1` on a graph of `benches/shapes.py` where
//! that work dominates, and divide the time of the function named by the number in the `Survey`.

use super::{stripes::Striping, wedges::NARROW_BAND};
use crate::{
    Side, Vectors,
    cpu::simd::BitRow,
    plan::{Plan, PriceList, Survey, TILE_RANKS},
};
use std::ops::Range;

const ROW_PAIR_BYTES: f64 = 2.0 * size_of::<BitRow>() as f64;
/// The counters that anchors save between stripes may take this much memory for each edge, or
/// `FREE_BYTES` if that is more.
const BYTES_PER_EDGE: f64 = 16.0;
const FREE_BYTES: f64 = 64e6;

/// The first touch of a byte, in the kernel's page faults.
pub(super) const FRESH_BYTE: f64 = 0.06;
/// Zeroing a byte of rows, in `memset`.
const CLEARED_BYTE: f64 = 0.025;
/// Setting the bit of one of a tile's own edges, in `OwnRows::fill`.
const ROW_BIT: f64 = 1.5;
/// Numbering one centre, in `SharedRows::stripes` and `fill`.
const NUMBERED_CENTRE: f64 = 1.5;
/// Marking one of a tile's own edges and then setting its bit, in the same two.
const SHARED_ROW_BIT: f64 = 4.0;
/// Finding the number of an edge's rows, in `RowNumbers::look_up`.
const ROW_LOOK_UP: f64 = 1.2;
/// One anchor in one stripe, apart from its edges and products, in `Sweep::run`.
const TILE_ANCHOR: f64 = 50.0;
/// Waking the threads for a stripe or a band: the whole time of one on a tiny graph.
const STEP_START: f64 = 30_000.0;

/// One centre in `EndLists::new`.
const LISTED_CENTRE: f64 = 10.0;
/// One edge of a centre in `EndLists::new`.
const LISTED_EDGE: f64 = 1.0;
/// One anchor of a band, apart from its edges, in `WedgeTally::count`.
const WEDGE_ANCHOR: f64 = 12.0;
/// One edge of such an anchor, apart from its wedges, when its list is in the cache.
const LIST_VISIT: f64 = 6.0;
/// The cache lines that such a visit waits for: the list's bounds and its start.
const LINES_PER_VISIT: f64 = 2.0;
/// What a wedge costs more in a wide band than in a narrow one, for longer lists and counters.
const WIDE_WEDGE: f64 = 0.7;

/// The prices on one instruction set.
pub(super) struct CpuPrices {
    /// Adding a centre's two rows when they are in the cache, in `add_rows`.
    row_pair: f64,
    /// Multiplying a plane by a plane for all classes, in `add_pairs` and `add_products`.
    plane_pair: f64,
    /// Selecting and counting one wedge of a narrow band, in `WedgeTally::count`.
    wedge: f64,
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

impl CpuPrices {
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

    /// The price of the wedges that end at one of `ranks` of `side`, taken as one band.
    pub(super) fn band(&self, survey: &Survey, plan: Plan, side: Side, ranks: Range<usize>) -> f64 {
        let is_wide = ranks.len() > NARROW_BAND;
        survey.band(plan, side, ranks).map_or(0.0, |work| {
            let list_bytes = 8.0 * work.centres + 4.0 * work.anchor_edges.min(work.centre_edges);
            STEP_START
                + work.centres * LISTED_CENTRE
                + work.centre_edges * LISTED_EDGE
                + work.anchors * WEDGE_ANCHOR
                + work.anchor_edges * (LIST_VISIT + LINES_PER_VISIT * miss(list_bytes))
                + work.wedges * (self.wedge + if is_wide { WIDE_WEDGE } else { 0.0 })
        })
    }

    /// The bands of the pass on `side`, with their prices. Narrow bands are cut from the front for
    /// as long as each pays.
    pub(super) fn bands(
        &self,
        survey: &Survey,
        plan: Plan,
        side: Side,
    ) -> Vec<(Range<usize>, f64)> {
        if !plan.has_pass(survey.ranked, side) {
            return Vec::new();
        }
        let priced = |ranks: Range<usize>| (ranks.clone(), self.band(survey, plan, side, ranks));
        let (mut bands, mut rest) = (Vec::new(), priced(plan.untiled(survey.ranked, side)));
        while rest.0.len() > NARROW_BAND {
            let cut = rest.0.start + NARROW_BAND;
            let (front, back) = (priced(rest.0.start..cut), priced(cut..rest.0.end));
            if front.1 + back.1 >= rest.1 {
                break;
            }
            bands.push(front);
            rest = back;
        }
        bands.push(rest);
        bands
    }
}

impl PriceList for CpuPrices {
    fn max_tiles(&self, survey: &Survey, side: Side) -> usize {
        // A light anchor saves about two planes.
        let saved_bytes = 2.0 * ROW_PAIR_BYTES * survey.ranked.ranking(side).len() as f64;
        if can_afford(survey, saved_bytes) {
            usize::MAX
        } else {
            0
        }
    }

    fn tile(&self, survey: &Survey, side: Side, index: usize) -> f64 {
        let (ranked, work) = (survey.ranked, survey.tile(side, index));
        // An anchor reaches the leading end of the tile by about this many wedges of each class.
        let leader = ranked.ranking(side).order[index * TILE_RANKS] as usize;
        let leader_share = f64::from(ranked.graph.adjacency(side).degree(leader)) / work.centres;
        let most_wedges = (2.0 + work.edges / work.anchors * leader_share) as u32;
        let planes = f64::from(most_wedges.ilog2() + 1);

        let (pairs, stripe_pairs, filling, per_edge) = match Striping::of(ranked, side) {
            Striping::Own { centres } => {
                (work.centres, centres as f64, work.own_edges * ROW_BIT, 0.0)
            }
            Striping::Shared { pairs } => {
                // About one centre for each five edges has several, where edges are scarce.
                let several = (work.own_edges / 5.0).clamp(1.0, work.centres);
                let filling = work.centres * NUMBERED_CENTRE + work.own_edges * SHARED_ROW_BIT;
                (several, several.min(pairs as f64), filling, ROW_LOOK_UP)
            }
        };
        let stripe_bytes = stripe_pairs * ROW_PAIR_BYTES;
        let fresh_bytes = if index == 0 { stripe_bytes } else { 0.0 };

        (pairs / stripe_pairs).ceil() * (STEP_START + work.anchors * TILE_ANCHOR)
            + pairs * ROW_PAIR_BYTES * CLEARED_BYTE
            + fresh_bytes * FRESH_BYTE
            + filling
            + work.edges * (per_edge + self.row_pair + miss(stripe_bytes))
            + work.anchors * planes * planes * self.plane_pair
    }

    fn rest(&self, survey: &Survey, plan: Plan) -> f64 {
        let bands = Side::BOTH.map(|side| self.bands(survey, plan, side));
        bands.iter().flatten().map(|(_, price)| price).sum()
    }
}
