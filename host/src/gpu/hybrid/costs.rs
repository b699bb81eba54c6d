//! What the work of a plan costs on a GPU, in the modelled cycles of [`cycles`](crate::gpu::cycles).
//!
//! Each constant is a number of operations that the emulator counted. To measure one again, force
//! plans with `Settings::hub_tiles`, and fit each kernel's row of `--profile` to the plans' work.

use super::bins::DegreeBins;
use crate::{
    Shard, Side,
    count::plan::{CostModel, Plan, Ranked, Survey, TILE_RANKS},
    gpu::{
        array::spare_bytes,
        cycles::{LAUNCH_CYCLES, Operations, START_CYCLES},
        error::Error,
        session::Session,
    },
};
use bbc_kernels::{MAX_TILE_PIECE_BITS, MAX_TILE_ROWS, WARP_SIZE};
use std::cell::Cell;

/// The warp instructions and the sectors of global memory that one item of work takes.
#[derive(Clone, Copy)]
struct Item(f64, f64);

/// Zeroing a centre's row before a tile is laid out.
const CLEARED_ROW: Item = Item(0.0, 4.0);
/// Setting a hub's bit in a row.
const ROW_BIT: Item = Item(0.6, 1.2);
/// Adding a whole row to an anchor's counters.
const ADDED_ROW: Item = Item(7.3, 4.1);
/// A sector of a row that is not read, because none of its hubs outranks the anchor.
const SKIPPED_SECTOR: Item = Item(0.0, -1.0);
/// Finding an anchor and tallying its counters for one tile, up to each width of its bin.
const TILE_TASKS: [(u32, Item); 3] = [
    (2, Item(170.0, 3.0)),
    (4, Item(270.0, 3.0)),
    (u32::MAX, Item(420.0, 3.0)),
];
/// The same for a piece, which also joins its counters to those of the other pieces.
const TILE_PIECE: Item = Item(650.0, 3.0);
/// Joining the counter of one hub.
const JOINED_HUB: Item = Item(0.0, 0.25);
/// Opening a centre's list of ends.
const OPENED_LIST: Item = Item(1.0, 0.65);
/// An anchor's edge in a pass: listing it as an end, and finding its segment.
const PASS_EDGE: Item = Item(16.0, 4.9);
/// Looking at a wedge, and counting it if its end outranks its anchor.
const WEDGE: Item = Item(4.3, 0.2);

/// What the longest warp of a kernel issues beyond its share: it finds its tasks, and adds up.
const WARP_OVERHEAD: f64 = 200.0;
/// The same for `g_hybrid_wedges`, where other blocks also idle while one ends its last task.
const BAND_OVERHEAD: f64 = 1300.0;
/// The longest warp of `g_hybrid_tile` outlasts the mean by at least this share of the heaviest task.
const HEAVIEST_SHARE: f64 = 0.6;
/// As many as fit with 64 registers for each thread.
const WARPS_PER_MULTIPROCESSOR: f64 = 32.0;
/// A byte over the bus. This is assumed, not modelled: PCIe 3 moves 12 bytes in a nanosecond, in
/// which the simulated device has 1.365 cycles.
const UPLOADED_BYTE_CYCLES: f64 = 1.365 / 12.0;

/// A smaller piece would spend nearly all of its time on its tally.
const MIN_TILE_PIECE_BITS: u32 = 5;
/// More bands would save less than a sixteenth of the wedges.
const MAX_BANDS: usize = 16;

/// The bytes of a centre's row.
pub(super) const ROW_BYTES: usize = WARP_SIZE as usize * size_of::<u32>();

/// The costs of one shard of one graph on one device.
pub(super) struct GpuCosts {
    multiprocessors: u32,
    shards: f64,
    /// The device memory that the count may take.
    spare_bytes: usize,
    bins: [DegreeBins; 2],
    /// The latest side and number of tiles with the cost of their tasks, which several plans share.
    latest_tasks: Cell<Option<((Side, usize), f64)>>,
}

impl GpuCosts {
    pub(super) fn new(session: &Session, ranked: &Ranked, shard: Shard) -> Result<Self, Error> {
        let bins =
            |side| DegreeBins::new(ranked.graph.adjacency(side), &ranked.ranking(side).order, 0);
        Ok(Self {
            multiprocessors: session.loaded.device.info.multiprocessors,
            shards: shard.count().into(),
            spare_bytes: spare_bytes(session)?,
            bins: Side::BOTH.map(bins),
            latest_tasks: Cell::default(),
        })
    }

    /// The size of a piece, as a power of two, that is best for a launch of the first `tiles` of
    /// `side`, and the cost of that launch's tasks without their rows. Small pieces keep one warp
    /// from holding up the others, but each has a tally of its own.
    pub(super) fn tile_pieces(&self, side: Side, tiles: usize) -> (u32, f64) {
        let sizes = (MIN_TILE_PIECE_BITS..=MAX_TILE_PIECE_BITS).rev();
        let costs = sizes.map(|bits| (bits, self.tile_tasks(side, tiles, bits)));
        (costs.min_by(|a, b| a.1.total_cmp(&b.1))).expect("there are several sizes")
    }

    fn tile_tasks(&self, side: Side, tiles: usize, piece_bits: u32) -> f64 {
        let bins = &self.bins[side as usize];
        let mut cycles = 0.0;
        let mut instructions = 0.0;
        let mut heaviest = 0.0f64;
        for (width, ranks) in bins.occupied() {
            // An anchor meets the hubs that outrank it, in the tiles up to its own.
            let rank = ranks.start.midpoint(ranks.end) as usize;
            let pieces = f64::from(1 << width.saturating_sub(piece_bits));
            let tasks_per_tile = ranks.len() as f64 * pieces / self.shards;
            let tasks = tasks_per_tile * (rank / TILE_RANKS + 1).min(tiles) as f64;
            let task = match TILE_TASKS.iter().find(|(widest, _)| width <= *widest) {
                Some(&(_, whole)) if width <= piece_bits => whole,
                _ => {
                    let hubs = rank.min(tiles * TILE_RANKS) as f64;
                    cycles += self.spread(JOINED_HUB, tasks_per_tile * hubs);
                    TILE_PIECE
                }
            };
            cycles += self.spread(task, tasks);
            let rows = f64::from(bins.top_degree.min(1 << width)) / pieces;
            let largest_task = task.0 + rows * ADDED_ROW.0;
            instructions += tasks * largest_task;
            heaviest = heaviest.max(largest_task);
        }
        let beyond_mean = (heaviest - instructions / self.warps()).max(HEAVIEST_SHARE * heaviest);
        cycles + self.launch(WARP_OVERHEAD + beyond_mean)
    }

    /// The best number of bands for a pass with so many `wedges` in all shards, and the cost of
    /// its wedges and launches. With `k` bands, a pass looks at one more wedge in `k`.
    pub(super) fn bands(&self, wedges: f64) -> (usize, f64) {
        let counting = self.spread(WEDGE, wedges / self.shards);
        let band = self.launch(WARP_OVERHEAD) + self.launch(BAND_OVERHEAD);
        let bands = ((counting / band).sqrt() as usize).clamp(1, MAX_BANDS);
        (
            bands,
            counting + counting / bands as f64 + band * bands as f64,
        )
    }

    fn warps(&self) -> f64 {
        WARPS_PER_MULTIPROCESSOR * f64::from(self.multiprocessors)
    }

    /// The cycles of `count` items that all warps share evenly.
    fn spread(&self, Item(instructions, sectors): Item, count: f64) -> f64 {
        let operations = Operations {
            warp_instructions: instructions * count,
            longest_warp_instructions: instructions * count / self.warps(),
            global_sectors: sectors * count,
        };
        operations.cycles(self.multiprocessors)
    }

    /// The cycles of a launch whose longest warp issues so many `instructions` beyond its share.
    fn launch(&self, instructions: f64) -> f64 {
        let operations = Operations {
            longest_warp_instructions: instructions,
            ..Operations::default()
        };
        LAUNCH_CYCLES + START_CYCLES + operations.cycles(self.multiprocessors)
    }
}

/// The bytes of the lists and the order of `side`.
fn list_bytes(survey: &Survey, side: Side) -> usize {
    let graph = survey.ranked.graph;
    let ranks = survey.ranked.ranking(side).len();
    size_of::<u32>() * (graph.edge_count() + graph.vertex_count(side) + ranks)
}

impl CostModel for GpuCosts {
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
        // On average, half of a tile's hubs outrank one of its own.
        let filled = (work.anchors / TILE_RANKS as f64).min(1.0);
        self.spread(CLEARED_ROW, work.centres)
            + self.spread(ROW_BIT, work.own_edges)
            + self.spread(ADDED_ROW, work.edges)
            + self.spread(SKIPPED_SECTOR, work.own_edges * (3.5 - 2.0 * filled))
    }

    fn rest(&self, survey: &Survey, plan: Plan) -> f64 {
        let mut cycles = 0.0;
        if plan.tiles > 0 {
            let tiling = (plan.tile_side, plan.tiles);
            let tasks = match self.latest_tasks.get() {
                Some((latest, tasks)) if latest == tiling => tasks,
                _ => self.tile_pieces(plan.tile_side, plan.tiles).1,
            };
            self.latest_tasks.set(Some((tiling, tasks)));
            cycles += self.launch(WARP_OVERHEAD) + tasks;
        }
        for side in Side::BOTH {
            let pass = survey.pass(plan, side);
            if pass.is_some() || plan.tiled(survey.ranked, side) > 0 {
                cycles += list_bytes(survey, side) as f64 * UPLOADED_BYTE_CYCLES;
            }
            if let Some(work) = pass {
                let centres = survey.ranked.graph.vertex_count(side.other());
                cycles += self.launch(0.0)
                    + self.spread(OPENED_LIST, centres as f64)
                    + self.spread(PASS_EDGE, work.anchor_edges)
                    + self.bands(work.wedges).1;
            }
        }
        cycles
    }
}
