//! Launching the wedges between some anchors and the end lists that are on the device.

use super::{
    lists::{DeviceLists, TaskList, piece_bits},
    sums::Sums,
};
use crate::{
    Shard, Side,
    gpu::{
        array::{DeviceArray, PersistentGrid},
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
    /// The size of a piece for anchors with so many `edges` in all. Two pieces for each block even
    /// out their work, and keep the anchors that are cut few.
    pub(super) fn piece_bits(
        session: &Session,
        kernel: &LoadedKernel<PriorityWedges>,
        edges: f64,
    ) -> u32 {
        let sizes = MAX_SEGMENTS.ilog2()..=MAX_WEDGE_PIECE_BITS;
        piece_bits(session, edges, 2 * kernel.blocks, sizes)
    }

    /// Pairs `ends` with the anchors of `shard` among `ranks` that come after the first of them.
    pub(super) fn new(
        kernel: &LoadedKernel<PriorityWedges>,
        (side, lists, ranks): (Side, &DeviceLists, Range<u32>),
        ends: Range<u32>,
        shard: Shard,
        piece_bits: u32,
    ) -> Self {
        let end_bits = (ends.end - ends.start).ilog2() + 1;
        // An anchor's number in its bundle, a number of ends and a sign share a word.
        let spare_bits = u32::BITS - 1 - end_bits;
        let grain = Grain {
            bundle_bits: kernel.block_size.ilog2().min(piece_bits).min(spare_bits),
            piece_bits,
        };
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
    /// Takes the spare memory for as many blocks as fit, so it is allocated last.
    pub(super) fn new<'t>(
        session: &Session,
        kernel: LoadedKernel<'g, PriorityWedges>,
        all_tasks: impl IntoIterator<Item = &'t WedgeTasks>,
    ) -> Result<Self, Error> {
        let (mut pieces, mut ends, mut blocks) = (0, 0, 0);
        for tasks in all_tasks {
            pieces = tasks.piece_counters().max(pieces);
            ends = (tasks.ends.end - tasks.ends.start).max(ends);
            blocks = tasks.anchors.count.min(kernel.blocks).max(blocks);
        }
        let spilled_ends = if ends > 2 * kernel.tile_size { ends } else { 0 };
        Ok(Self {
            kernel,
            pieces: DeviceArray::unwritten(session, pieces)?,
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
