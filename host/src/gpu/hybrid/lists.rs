//! One side's lists on the device, and the tasks that the kernels make of them.

use super::bins::DegreeBins;
use crate::{
    Shard,
    gpu::{array::DeviceArray, error::Error, kernel::LoadedKernel, session::Session},
    graph::Adjacency,
};
use bbc_kernels::{BINS, Grain, Link, Parameters, RankedLists, Seat, Tasks, WARP_SIZE};
use std::ops::{Range, RangeInclusive};

/// The pieces of a kernel that takes an edge to a lane. Below the least, finding a piece costs more
/// than its edges do.
const EDGE_PIECE_BITS: RangeInclusive<u32> = 7..=11;

/// The lists of consecutive ranks.
pub(super) struct DeviceLists {
    ranks: Range<u32>,
    first_ranks: [u32; BINS as usize],
    bins: DeviceArray<u32>,
    order: DeviceArray<u32>,
    pub(super) offsets: DeviceArray<u32>,
    pub(super) entries: DeviceArray<Link>,
}

/// Tasks, with what the host needs to know of them.
pub(super) struct TaskList {
    pub(super) tasks: Tasks,
    pub(super) count: u32,
    /// How many of their vertices are cut into pieces.
    pub(super) cut_vertices: u32,
    /// The rank after the last vertex that is heavy enough to be cut.
    pub(super) stop_cut_rank: u32,
}

impl DeviceLists {
    /// Uploads `lists`, whose vertices in `order` have the ranks from `first_rank` on.
    pub(super) fn upload(
        session: &Session,
        lists: &Adjacency,
        order: &[u32],
        first_rank: u32,
    ) -> Result<Self, Error> {
        let DegreeBins { first_ranks, .. } = DegreeBins::new(lists, order, first_rank);
        Ok(Self {
            ranks: first_rank..first_rank + order.len() as u32,
            first_ranks,
            bins: DeviceArray::upload(session, &first_ranks)?,
            order: DeviceArray::upload(session, order)?,
            offsets: DeviceArray::upload(session, &lists.offsets)?,
            entries: DeviceArray::upload(session, &lists.entries)?,
        })
    }

    pub(super) fn ranks(&self) -> Range<u32> {
        self.ranks.clone()
    }

    /// The tasks of `shard` among `ranks`.
    pub(super) fn tasks(&self, ranks: Range<u32>, shard: Shard, grain: Grain) -> TaskList {
        debug_assert!(self.ranks.start <= ranks.start && ranks.end <= self.ranks.end);
        debug_assert!(grain.bundle_bits <= grain.piece_bits);
        let seat = Seat {
            index: shard.index() - 1,
            count: shard.count(),
        };
        let first_rank = |bin: u32| self.first_ranks[bin as usize].clamp(ranks.start, ranks.end);
        let first_turn = |bin| seat.turns_before(first_rank(bin));
        let in_bin = |bin| grain.tasks(bin, first_turn(bin + 1) - first_turn(bin));
        let first_whole_bin = bin_of_width(grain.piece_bits);
        let lists = RankedLists {
            bins: self.bins.global(),
            first_rank: ranks.start,
            stop_rank: ranks.end,
            order: self.order.global().skip(ranks.start - self.ranks.start),
            offsets: self.offsets.global(),
            entries: self.entries.global(),
        };
        TaskList {
            tasks: Tasks { lists, seat, grain },
            count: (0..BINS - 1).map(in_bin).sum(),
            cut_vertices: first_turn(first_whole_bin) - first_turn(0),
            stop_cut_rank: first_rank(first_whole_bin),
        }
    }

    /// Queues `kernel`, which gives each edge of `ranks` a lane, whatever the shard.
    ///
    /// # Safety
    /// As for [`LoadedKernel::launch`], with what `parameters` makes of the tasks.
    pub(super) unsafe fn for_each_edge<P: Parameters>(
        &self,
        session: &Session,
        kernel: &LoadedKernel<P>,
        ranks: Range<u32>,
        parameters: impl FnOnce(Tasks) -> P,
    ) -> Result<(), Error> {
        let edges = self.entries.len() as f64;
        let grain = Grain {
            bundle_bits: WARP_SIZE.ilog2(),
            piece_bits: piece_bits(session, edges, kernel.warps(), EDGE_PIECE_BITS),
        };
        let list = self.tasks(ranks, Shard::WHOLE, grain);
        let blocks = kernel.blocks_for_warps(list.count);
        // SAFETY: the caller vouches for the parameters, and a bundle has 32 edges.
        unsafe { kernel.launch(session, blocks, parameters(list.tasks)) }
    }
}

/// The bin of the degrees that round up to `2^width`.
fn bin_of_width(width: u32) -> u32 {
    BINS - 1 - width
}

/// The size of a piece, as a power of two `within` a range: at most a worker's share of `edges`.
pub(super) fn piece_bits(
    session: &Session,
    edges: f64,
    workers: u32,
    within: RangeInclusive<u32>,
) -> u32 {
    let share = (edges / f64::from(workers)) as u64;
    let usual = share.max(1).ilog2().max(*within.start());
    let forced = session.settings.piece_edges.map(u32::ilog2);
    forced.unwrap_or(usual).min(*within.end())
}
