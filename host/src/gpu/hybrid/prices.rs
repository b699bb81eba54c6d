//! What the work of a plan costs on a GPU.
//!
//! The unit is one warp instruction, and a sector of global memory counts as one too. To measure a
//! price again, force a plan with `Settings::hub_tiles` and divide the change in the emulator's
//! `warp_instructions` plus `global_sectors` by the change in that kind of work.

use crate::{
    Side,
    count::plan::{CostModel, Plan, Survey},
};
use bbc_kernels::{MAX_TILE_ROWS, WARP_SIZE};

/// A byte over the bus. This is assumed, not measured: a small GPU issues about 60 warp
/// instructions in the nanosecond in which PCIe 3 moves 12 bytes.
const UPLOADED_BYTE: f64 = 5.0;
/// The four sectors of a centre's row, zeroed before a tile is laid out.
const CLEARED_ROW: f64 = 4.0;
/// Setting a hub's bit in a row.
const ROW_BIT: f64 = 2.0;
/// Adding a row to an anchor's counters.
const ADDED_ROW: f64 = 11.0;
/// Finding an anchor, and tallying its counters for one tile.
const TILE_ANCHOR: f64 = 400.0;
/// Opening a centre's list of ends.
const OPENED_LIST: f64 = 1.5;
/// An anchor's edge in a pass: listing it as an end, and finding its segment.
const PASS_EDGE: f64 = 20.0;
/// Counting a wedge, and looking at its share of those that lead to a later rank.
const WEDGE: f64 = 4.0;

/// The bytes of a centre's row.
pub(super) const ROW_BYTES: usize = WARP_SIZE as usize * size_of::<u32>();

pub(super) struct GpuPrices {
    /// The device memory that the count may take.
    pub(super) spare_bytes: usize,
}

/// The bytes of the lists and the order of `side`.
fn list_bytes(survey: &Survey, side: Side) -> usize {
    let (graph, ranks) = (survey.ranked.graph, survey.ranked.ranking(side).len());
    size_of::<u32>() * (graph.edge_count() + graph.vertex_count(side) + ranks)
}

impl CostModel for GpuPrices {
    fn max_tiles(&self, survey: &Survey, side: Side) -> usize {
        let rows = survey.ranked.graph.vertex_count(side.other()) + 1;
        let fits = list_bytes(survey, side) + rows * ROW_BYTES <= self.spare_bytes;
        if fits && rows <= MAX_TILE_ROWS as usize {
            usize::MAX
        } else {
            0
        }
    }

    fn tile(&self, survey: &Survey, side: Side, index: usize) -> f64 {
        let work = survey.tile(side, index);
        work.centres * CLEARED_ROW
            + work.own_edges * ROW_BIT
            + work.edges * ADDED_ROW
            + work.anchors * TILE_ANCHOR
    }

    fn rest(&self, survey: &Survey, plan: Plan) -> f64 {
        let of_side = |side: Side| {
            let upload = list_bytes(survey, side) as f64 * UPLOADED_BYTE;
            match survey.pass(plan, side) {
                Some(work) => {
                    upload
                        + survey.ranked.graph.vertex_count(side.other()) as f64 * OPENED_LIST
                        + work.anchor_edges * PASS_EDGE
                        + work.wedges * WEDGE
                }
                None if plan.tiled(survey.ranked, side) > 0 => upload,
                None => 0.0,
            }
        };
        Side::BOTH.into_iter().map(of_side).sum()
    }
}
