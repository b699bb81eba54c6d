//! Launching the tiles of hubs, in groups whose rows share one buffer.

use super::{
    assignment::{Assignment, GpuStage, WEDGES_PER_ROW},
    costs::ROW_BYTES,
    lists::DeviceLists,
    sums::Sums,
};
use crate::{
    count::plan::TILE_RANKS,
    gpu::{
        array::{DeviceArray, spare_bytes},
        error::Error,
        kernel::{LoadedKernel, Workload, in_strides},
        session::Session,
    },
    runtime::Work,
};
use bbc_kernels::{
    FillRows, Grain, HubTiles, MAX_TILE_PIECE_BITS, MAX_TILE_ROWS, PieceCounters, TILE_HUBS,
    TileRows, WARP_SIZE,
};

const _: () = assert!(
    TILE_HUBS as usize == TILE_RANKS,
    "a plan's tile is a kernel's"
);

/// A group of tiles takes at most this much memory, unless one tile needs more. Larger groups
/// would save only launches that are long already.
const GROUP_BYTES: usize = 256 << 20;
/// Keeps the number of a task, with a grid's stride on top, inside a `u32`.
const MAX_GROUP_TASKS: usize = 1 << 30;

/// The kernels and buffers of a stage of tiles.
pub(super) struct TileGroups<'g> {
    fill: LoadedKernel<'g, FillRows>,
    pair: LoadedKernel<'g, HubTiles>,
    stage: GpuStage,
    /// For each tile, the estimated edges of this shard's anchors.
    edges: Vec<f64>,
    centres: u32,
    grain: Grain,
    /// The tiles in a group.
    group_len: usize,
    rows: DeviceArray<u32>,
    pieces: DeviceArray<u64>,
}

impl<'g> TileGroups<'g> {
    /// Takes at most half of the spare memory, unless one tile needs more.
    pub(super) fn new(
        session: &Session<'g>,
        job: &Assignment,
        stage: &GpuStage,
        edges: &[f64],
        lists: &DeviceLists,
    ) -> Result<Self, Error> {
        let centres = job.ranked.graph.vertex_count(stage.side.other());
        assert!(
            centres < MAX_TILE_ROWS as usize,
            "cost models allow no more"
        );
        let edges: Vec<_> = edges.iter().map(|&edges| job.share_of(edges)).collect();
        let most = session.settings.launch_tiles.unwrap_or(u32::MAX) as usize;
        let budget = GROUP_BYTES.min(spare_bytes(session)? / 2);
        let that_fit = |tile_bytes: usize| (budget / tile_bytes).clamp(1, edges.len().min(most));

        let row_bytes = (centres + 1) * ROW_BYTES;
        let piece_bits = match session.settings.piece_edges {
            Some(edges) => edges.ilog2().min(MAX_TILE_PIECE_BITS),
            None => job.costs.tile_pieces(stage.side, that_fit(row_bytes)).0,
        };
        let grain = Grain {
            bundle_bits: 0,
            piece_bits,
        };
        // The first group has the most anchors.
        let anchors = lists.tasks(job.anchors(stage.side, 0), job.shard, grain);
        let counters = anchors.cut_vertices as usize * TILE_RANKS;
        let group_len = that_fit(row_bytes + counters * size_of::<u64>())
            .min((MAX_GROUP_TASKS / anchors.count.max(1) as usize).max(1));
        Ok(Self {
            fill: LoadedKernel::new(session)?,
            pair: LoadedKernel::new(session)?,
            stage: stage.clone(),
            centres: centres as u32,
            grain,
            group_len,
            rows: DeviceArray::unwritten(session, group_len * row_bytes / size_of::<u32>())?,
            pieces: DeviceArray::unwritten(session, group_len * counters)?,
            edges,
        })
    }

    /// Queues the butterflies that hold a hub. `lists` are those that [`new`](Self::new) saw.
    pub(super) fn count(
        &self,
        session: &Session,
        job: &Assignment,
        lists: &DeviceLists,
        sums: &Sums,
        meter: &Work,
    ) -> Result<(), Error> {
        let side = self.stage.side;
        for (group, edges) in self.edges.chunks(self.group_len).enumerate() {
            let tiles = edges.len() as u32;
            let rows = self.lay_out(session, lists, (group * self.group_len) as u32, tiles)?;
            let anchors = lists.tasks(job.anchors(side, rows.first_hub), job.shard, self.grain);
            let work = Workload {
                tasks: tiles * anchors.count,
                workers: self.pair.warps(),
                blocks: self.pair.blocks_for_warps(tiles * anchors.count),
                wedges: edges.iter().sum::<f64>() * WEDGES_PER_ROW,
            };
            let pieces = PieceCounters {
                counters: self.pieces.global(),
                ends: tiles * TILE_HUBS,
            };
            for (view, totals) in sums.views(side) {
                (self.pieces).clear(
                    session,
                    anchors.cut_vertices as usize * pieces.ends as usize,
                )?;
                in_strides(session, work, meter, |stride| {
                    let parameters = HubTiles {
                        anchors: anchors.tasks,
                        stride,
                        view,
                        rows,
                        tiles,
                        pieces,
                        totals,
                    };
                    // SAFETY: each tile has a row for every centre, and each anchor that is cut has
                    // a counter for every hub. The size of a group bounds the tasks.
                    unsafe { self.pair.launch(session, work.blocks, parameters) }
                })?;
            }
        }
        Ok(())
    }

    /// Queues the rows of so many `tiles` from `first_tile` on.
    fn lay_out(
        &self,
        session: &Session,
        lists: &DeviceLists,
        first_tile: u32,
        tiles: u32,
    ) -> Result<TileRows, Error> {
        let rows = TileRows {
            words: self.rows.global(),
            centres: self.centres,
            first_hub: first_tile * TILE_HUBS,
        };
        let words = (self.centres as usize + 1) * WARP_SIZE as usize;
        self.rows.clear(session, tiles as usize * words)?;
        let hubs = rows.first_hub..self.stage.ends.end.min((first_tile + tiles) * TILE_HUBS);
        // SAFETY: the buffer has the rows of a group, and these hubs are at most that many tiles.
        unsafe { lists.for_each_edge(session, &self.fill, hubs, |hubs| FillRows { hubs, rows }) }?;
        Ok(rows)
    }
}
