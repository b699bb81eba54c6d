//! Launching the wedges between some anchors and the end lists that are on the device.

use super::{
    assignment::Assignment,
    lists::{DeviceLists, TaskList, piece_bits},
    sums::Sums,
};
use crate::{
    Shard, Side,
    gpu::{
        array::{DeviceArray, PersistentGrid, spare_bytes},
        error::Error,
        kernel::{LoadedKernel, Workload, in_strides},
        session::Session,
    },
    runtime::Work,
};
use bbc_kernels::{
    EndLists, Grain, MAX_SEGMENTS, MAX_WEDGE_PIECE_BITS, PieceCounters, PriorityWedges,
};
use std::ops::Range;

/// Bundles shrink no further than this, since a task has a cost of its own.
const MIN_BUNDLE_BITS: u32 = 7;
/// The counters for spilled ends take at most this much for each edge of the graph. Counters for all
/// ends in every block could take fifty times the graph's own memory.
const SPILL_BYTES_PER_EDGE: usize = 24;
/// They may take this much for a graph of any size.
const FREE_SPILL_BYTES: usize = 32 << 20;

/// The wedges that one run of the kernel counts.
pub(super) struct WedgeTasks {
    side: Side,
    ends: Range<u32>,
    end_bits: u32,
    anchors: TaskList,
    /// Above every end of an anchor that is cut.
    piece_ends: u32,
}

impl WedgeTasks {
    /// The size of the tasks of anchors with so many `edges` in all. Two pieces for each block even
    /// out their work, and keep the anchors that are cut few. Bundles are small enough that every
    /// block gets one.
    pub(super) fn grain(
        session: &Session,
        kernel: &LoadedKernel<PriorityWedges>,
        edges: f64,
    ) -> Grain {
        let sizes = MAX_SEGMENTS.ilog2()..=MAX_WEDGE_PIECE_BITS;
        let piece_bits = piece_bits(session, edges, 2 * kernel.blocks, sizes);
        let share_bits = (edges / f64::from(kernel.blocks)).log2().ceil() as u32;
        let most_bits = kernel.block_size.ilog2().min(piece_bits);
        Grain {
            bundle_bits: share_bits.max(MIN_BUNDLE_BITS).min(most_bits),
            piece_bits,
        }
    }

    /// Pairs `ends` with the anchors of `shard` among `ranks` that come after the first of them.
    pub(super) fn new(
        (side, lists, ranks): (Side, &DeviceLists, Range<u32>),
        ends: Range<u32>,
        shard: Shard,
        mut grain: Grain,
    ) -> Self {
        let end_bits = (ends.end - ends.start).ilog2() + 1;
        // An anchor's number in its bundle, a number of ends and a sign share a word.
        grain.bundle_bits = grain.bundle_bits.min(u32::BITS - 1 - end_bits);
        let ranks = ranks.start.max(ends.start + 1)..ranks.end;
        let anchors = lists.tasks(ranks, shard, grain);
        Self {
            side,
            piece_ends: anchors.stop_cut_rank.min(ends.end) - ends.start,
            ends,
            end_bits,
            anchors,
        }
    }

    fn piece_counters(&self) -> usize {
        self.anchors.cut_vertices as usize * self.piece_ends as usize
    }
}

/// The kernel, with counters that suffice for some [`WedgeTasks`].
pub(super) struct WedgeLauncher<'g> {
    kernel: LoadedKernel<'g, PriorityWedges>,
    pieces: DeviceArray<u64>,
    grid: PersistentGrid,
}

impl<'g> WedgeLauncher<'g> {
    /// Sizes the counters for spilled ends by the spare memory, so it is allocated last.
    pub(super) fn new<'t>(
        session: &Session,
        job: &Assignment,
        kernel: LoadedKernel<'g, PriorityWedges>,
        all_tasks: impl IntoIterator<Item = &'t WedgeTasks>,
    ) -> Result<Self, Error> {
        let (mut pieces, mut ends, mut blocks) = (0, 0, 0);
        for tasks in all_tasks {
            pieces = tasks.piece_counters().max(pieces);
            ends = (tasks.ends.end - tasks.ends.start).max(ends);
            blocks = tasks.anchors.count.min(kernel.blocks).max(blocks);
        }
        let pieces = DeviceArray::unwritten(session, pieces)?;
        let budget = (SPILL_BYTES_PER_EDGE * job.ranked.graph.edge_count()).max(FREE_SPILL_BYTES);
        let block_bytes = budget.min(spare_bytes(session)?) / blocks.max(1) as usize;
        let ends = (block_bytes / PersistentGrid::END_BYTES).min(ends as usize) as u32;
        let ends = ends.min(session.settings.spilled_ends.unwrap_or(u32::MAX));
        let spilled_ends = if ends > 2 * kernel.tile_size { ends } else { 0 };
        Ok(Self {
            kernel,
            pieces,
            grid: PersistentGrid::new(session, spilled_ends, blocks)?,
        })
    }

    /// Queues `tasks` under each view. They cost about `wedges`.
    ///
    /// # Safety
    /// `tasks` was given to [`new`](Self::new) and its anchors are still on the device. `lists` has
    /// a list of its ends for every centre.
    pub(super) unsafe fn count(
        &self,
        session: &Session,
        (tasks, wedges): (&WedgeTasks, f64),
        lists: EndLists,
        sums: &Sums,
        meter: &Work,
    ) -> Result<(), Error> {
        let blocks = self.grid.blocks.min(tasks.anchors.count);
        let work = Workload {
            tasks: tasks.anchors.count,
            workers: blocks,
            blocks,
            wedges,
        };
        for (view, totals) in sums.views(tasks.side) {
            self.pieces.clear(session, tasks.piece_counters())?;
            in_strides(session, work, meter, |stride| {
                let parameters = PriorityWedges {
                    anchors: tasks.anchors.tasks,
                    stride,
                    view,
                    lists,
                    first_end: tasks.ends.start,
                    end_count: tasks.ends.end - tasks.ends.start,
                    end_bits: tasks.end_bits,
                    tile_size: self.kernel.tile_size,
                    workspace: self.grid.workspace(),
                    pieces: PieceCounters {
                        counters: self.pieces.global(),
                        ends: tasks.piece_ends,
                    },
                    next_task: self.grid.fresh_task_counter(session)?,
                    totals,
                };
                // SAFETY: the caller vouches for the lists, and the counters were sized for them.
                unsafe { self.kernel.launch(session, blocks, parameters) }
            })?;
        }
        Ok(())
    }
}
