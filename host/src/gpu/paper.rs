//! The host side of the paper's kernels, G-BBC and G-BBC++.

use super::{
    Error,
    anchors::{DeviceAnchors, anchor},
    array::Array,
    session::Session,
};
use crate::{Graph, Progress, Shard, graph::Adjacency, ranking::Anchored};
use bbc_kernels::{Anchor, Centres, GBbc, GBbcPlusPlus};
use rayon::prelude::*;
use std::cmp::Reverse;

pub(super) fn g_bbc(
    gpu: &Session,
    graph: &Graph,
    shard: Shard,
    progress: Progress,
) -> Result<(), Error> {
    let layout = Layout::new(graph);
    let tile_size = gpu.tile_size();
    let (anchors, costs) = share(shard, layout.fanouts(), |anchor, fanout| {
        // Every tile is swept, and walks the anchor's edges again.
        let tiles = anchor.rank.div_ceil(tile_size);
        fanout + u64::from(anchor.rank) + u64::from(tiles) * u64::from(anchor.degree) * EDGE_WEDGES
    });
    let lists = layout.upload(gpu, &anchors)?;
    let kernel = gpu.kernel::<GBbc>()?;
    gpu.in_bounded_launches(&costs, kernel.blocks, progress, |tasks| {
        let parameters = GBbc {
            anchors: lists.anchors.parameter(tasks),
            centres: lists.centres(),
            tile_size,
            totals: gpu.totals(),
        };
        let blocks = kernel.blocks.min(parameters.anchors.count);
        // SAFETY: the arrays hold one layout, and the kernel's shared memory fits `tile_size`.
        unsafe { gpu.launch(&kernel, blocks, parameters) }
    })
}

pub(super) fn g_bbc_plus_plus(
    gpu: &Session,
    graph: &Graph,
    shard: Shard,
    progress: Progress,
) -> Result<(), Error> {
    let layout = Layout::new(graph);
    let mut fanouts = layout.fanouts();
    fanouts.par_sort_by_key(|&(_, fanout)| Reverse(fanout));
    let (anchors, costs) = share(shard, fanouts, |anchor, fanout| {
        fanout + u64::from(anchor.degree) * EDGE_WEDGES
    });
    let lists = layout.upload(gpu, &anchors)?;
    let kernel = gpu.kernel::<GBbcPlusPlus>()?;
    let wanted_blocks = kernel.blocks.min(anchors.len().max(1) as u32);
    let workspace = gpu.workspace(layout.ranked.anchor_count() as u32, wanted_blocks)?;
    gpu.in_bounded_launches(&costs, workspace.blocks, progress, |tasks| {
        let parameters = GBbcPlusPlus {
            anchors: lists.anchors.parameter(tasks),
            centres: lists.centres(),
            workspace: workspace.parameter(),
            next_task: gpu.fresh_task_counter()?,
            totals: gpu.totals(),
        };
        // SAFETY: the arrays hold one layout, and each block has a counter for every rank.
        unsafe { gpu.launch(&kernel, workspace.blocks, parameters) }
    })
}

/// An edge occupies a whole warp, however few wedges it leads to.
const EDGE_WEDGES: u64 = bbc_kernels::WARP_SIZE as u64;

/// The anchors that `shard` takes, and the cost of each.
fn share(
    shard: Shard,
    fanouts: Vec<(Anchor, u64)>,
    cost: impl Fn(Anchor, u64) -> u64,
) -> (Vec<Anchor>, Vec<u64>) {
    let taken = fanouts
        .into_iter()
        .enumerate()
        .filter(|&(position, _)| shard.takes(position));
    taken
        .map(|(_, (anchor, fanout))| (anchor, cost(anchor, fanout)))
        .unzip()
}

/// A graph anchored on its smaller side, as the paper has it.
struct Layout<'g> {
    anchors: &'g Adjacency,
    ranked: Anchored<'g>,
}

struct DeviceLists {
    anchors: DeviceAnchors,
    offsets: Array<u32>,
    entries: Array<u32>,
}

impl<'g> Layout<'g> {
    fn new(graph: &'g Graph) -> Self {
        let side = graph.smaller_side();
        Self {
            anchors: graph.adjacency(side),
            ranked: Anchored::new(graph, side),
        }
    }

    /// The anchors by rank, each with its degree plus those of its centres.
    fn fanouts(&self) -> Vec<(Anchor, u64)> {
        let Anchored { order, centres, .. } = &self.ranked;
        let with_fanout = |rank| {
            let edges = self.ranked.edges(rank).iter();
            let fanout = edges.map(|edge| 1 + u64::from(centres.degree(edge.index())));
            (anchor(self.anchors, order, rank), fanout.sum())
        };
        (0..order.len()).into_par_iter().map(with_fanout).collect()
    }

    fn upload(&self, gpu: &Session, anchors: &[Anchor]) -> Result<DeviceLists, Error> {
        Ok(DeviceLists {
            anchors: DeviceAnchors::upload(gpu, anchors, self.anchors)?,
            offsets: gpu.upload(&self.ranked.centres.offsets)?,
            entries: gpu.upload(bytemuck::cast_slice(&self.ranked.centres.entries))?,
        })
    }
}

impl DeviceLists {
    fn centres(&self) -> Centres {
        Centres {
            offsets: self.offsets.global(),
            entries: self.entries.global(),
        }
    }
}
