//! The host side of the paper's kernels, G-BBC and G-BBC++.

use super::{
    array::{DeviceArray, PersistentGrid},
    error::Error,
    kernel::{LoadedKernel, in_runs},
    session::Session,
};
use crate::{
    Counts, Graph, Progress, Shard, count::paper::Anchored, graph::Adjacency, runtime::Work,
};
use bbc_kernels::{Anchor, Anchors, Centres, GBbc, GBbcPlusPlus, Link, Totals};
use rayon::prelude::*;
use std::{cmp::Reverse, ops::Range};

pub(super) fn g_bbc(
    session: &Session,
    graph: &Graph,
    shard: Shard,
    progress: Progress,
) -> Result<Counts, Error> {
    let (layout, kernel) = (
        PaperLayout::new(graph, progress),
        LoadedKernel::<GBbc>::new(session)?,
    );
    let tile_size = kernel.tile_size;
    let (anchors, costs) = share(shard, layout.fanouts(), |anchor, fanout| {
        // Every tile is swept, and walks the anchor's edges again.
        let tiles = anchor.rank.div_ceil(tile_size);
        fanout + u64::from(anchor.rank) + u64::from(tiles) * u64::from(anchor.degree) * EDGE_WEDGES
    });
    let arrays = layout.upload(session, &anchors)?;
    let meter = Work::new(progress).in_steps(costs.iter().sum());
    in_runs(session, &costs, kernel.blocks, &meter, |tasks| {
        let parameters = GBbc {
            anchors: arrays.anchors(tasks),
            centres: arrays.centres(),
            tile_size,
            totals: arrays.totals.global(),
        };
        let blocks = kernel.blocks.min(parameters.anchors.count);
        // SAFETY: the arrays hold one layout, each block has an anchor, and the kernel's shared
        // memory fits `tile_size`.
        unsafe { kernel.launch(session, blocks, parameters) }
    })?;
    arrays.counts(session)
}

pub(super) fn g_bbc_plus_plus(
    session: &Session,
    graph: &Graph,
    shard: Shard,
    progress: Progress,
) -> Result<Counts, Error> {
    let layout = PaperLayout::new(graph, progress);
    let mut fanouts = layout.fanouts();
    fanouts.par_sort_by_key(|&(_, fanout)| Reverse(fanout));
    let (anchors, costs) = share(shard, fanouts, |anchor, fanout| {
        fanout + u64::from(anchor.degree) * EDGE_WEDGES
    });
    let arrays = layout.upload(session, &anchors)?;
    let kernel = LoadedKernel::<GBbcPlusPlus>::new(session)?;
    let wanted_blocks = kernel.blocks.min(anchors.len() as u32);
    let grid = PersistentGrid::new(session, layout.ranked.anchor_count() as u32, wanted_blocks)?;
    let meter = Work::new(progress).in_steps(costs.iter().sum());
    in_runs(session, &costs, grid.blocks, &meter, |tasks| {
        let parameters = GBbcPlusPlus {
            anchors: arrays.anchors(tasks),
            centres: arrays.centres(),
            workspace: grid.workspace(),
            next_task: grid.fresh_task_counter(session)?,
            totals: arrays.totals.global(),
        };
        // SAFETY: the arrays hold one layout, and each block has a counter for every rank.
        unsafe { kernel.launch(session, grid.blocks, parameters) }
    })?;
    arrays.counts(session)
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
struct PaperLayout<'g> {
    anchors: &'g Adjacency,
    ranked: Anchored<'g>,
}

impl<'g> PaperLayout<'g> {
    fn new(graph: &'g Graph, progress: Progress) -> Self {
        let side = graph.smaller_side();
        Self {
            anchors: graph.adjacency(side),
            ranked: Anchored::new(graph, side, &Work::new(progress)),
        }
    }

    /// The anchors by rank, each with its degree plus those of its centres.
    fn fanouts(&self) -> Vec<(Anchor, u64)> {
        let Anchored { order, centres, .. } = &self.ranked;
        let with_fanout = |rank| {
            let edges = self.ranked.edges(rank).iter();
            let fanout = edges.map(|edge| 1 + u64::from(centres.degree(edge.index())));
            let vertex = order[rank] as usize;
            let anchor = Anchor {
                rank: rank as u32,
                first_edge: self.anchors.offsets[vertex],
                degree: self.anchors.degree(vertex),
                padding: 0,
            };
            (anchor, fanout.sum())
        };
        (0..order.len()).into_par_iter().map(with_fanout).collect()
    }

    fn upload(&self, session: &Session, anchors: &[Anchor]) -> Result<PaperArrays, Error> {
        Ok(PaperArrays {
            anchors: DeviceArray::upload(session, anchors)?,
            edges: DeviceArray::upload(session, &self.anchors.entries)?,
            offsets: DeviceArray::upload(session, &self.ranked.centres.offsets)?,
            entries: DeviceArray::upload(session, &self.ranked.centres.entries)?,
            totals: DeviceArray::zeroed(session, 1)?,
        })
    }
}

/// A [`PaperLayout`] on the device.
struct PaperArrays {
    anchors: DeviceArray<Anchor>,
    edges: DeviceArray<Link>,
    offsets: DeviceArray<u32>,
    entries: DeviceArray<Link>,
    totals: DeviceArray<Totals>,
}

impl PaperArrays {
    /// The anchors at `positions` in the list.
    fn anchors(&self, positions: Range<u32>) -> Anchors {
        Anchors {
            list: self.anchors.global().skip(positions.start),
            count: positions.end - positions.start,
            edges: self.edges.global(),
        }
    }

    fn centres(&self) -> Centres {
        Centres {
            offsets: self.offsets.global(),
            entries: self.entries.global(),
        }
    }

    fn counts(&self, session: &Session) -> Result<Counts, Error> {
        let totals = self.totals.download(session)?[0];
        Ok(Counts {
            balanced: totals.balanced,
            unbalanced: totals.unbalanced,
        })
    }
}
