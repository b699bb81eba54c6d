//! Counting when the device has too little memory for a whole [`DeviceLayout`].
//!
//! ```text
//! for each stage:
//!     if its own layout fits: count it as usual
//!     else for each batch of its ends:
//!         the host builds and uploads the end lists of the centres that they reach
//!         for each batch of later anchors: upload their lists, and count the wedges
//! ```
//!
//! A butterfly belongs to one pair of an anchor and an end, so batches are independent. Tiles that
//! do not fit become wedges between the same pairs, and every shard keeps its butterflies. All that
//! must fit at once is the lists of two vertices.

use super::{
    assignment::{Assignment, GpuStage, WEDGES_PER_EDGE},
    layout::{DeviceLayout, if_it_fits},
    lists::DeviceLists,
    sums::Sums,
    wedges::{WedgeLauncher, WedgeTasks},
};
use crate::{
    Graph,
    gpu::{
        array::{DeviceArray, PersistentGrid, spare_bytes},
        error::Error,
        kernel::LoadedKernel,
        session::Session,
    },
    graph::{Adjacency, Link},
    runtime::Work,
};
use bbc_kernels::{EndLists, ListBounds};
use std::{ops::Range, slice};

/// An anchor's offset and its place in the order.
const ANCHOR_BYTES: usize = 2 * size_of::<u32>();

/// Counts `graph`, which has the edges of `job`, and leaves nothing queued.
pub(super) fn count(
    session: &Session,
    job: &Assignment,
    graph: &Graph,
    sums: &Sums,
    meter: &Work,
) -> Result<(), Error> {
    for stage in &job.stages {
        let batches = Batches {
            session,
            job,
            graph,
            stage,
        };
        match if_it_fits(DeviceLayout::new(
            session,
            job,
            graph,
            slice::from_ref(stage),
        ))? {
            Some(layout) => {
                layout.count(session, job, sums, meter)?;
                session.wait()?;
            }
            None => batches.count(sums, meter)?,
        }
    }
    Ok(())
}

struct Batches<'a> {
    session: &'a Session<'a>,
    job: &'a Assignment<'a>,
    graph: &'a Graph,
    stage: &'a GpuStage,
}

/// The end lists of one batch of ends.
struct EndBatch {
    /// The number of each centre's list. List 0 is empty, and serves all centres without ends.
    list_of: Vec<u32>,
    bounds: Vec<ListBounds>,
    entries: Vec<Link>,
}

impl Batches<'_> {
    fn count(&self, sums: &Sums, meter: &Work) -> Result<(), Error> {
        let (session, side, shard) = (self.session, self.stage.side, self.job.shard);
        let edges = self.graph.edge_count() as f64;
        let grain = WedgeTasks::grain(session, &LoadedKernel::new(session)?, edges);
        // Launches are cut by the wedges of a batch, but progress goes by the planner's estimate.
        let cost = self.job.share_of(self.stage.cost()) * sums.views(side).count() as f64;
        let unmetered = meter.part(0.0);

        // Ends and anchors each take half of what is spare. The rest is for the counters of more
        // blocks, and for what the driver rounds up.
        let all_ends = self.cut(
            self.stage.ends.clone(),
            spare_bytes(session)? / 2,
            |degree| {
                degree * (size_of::<Link>() + size_of::<ListBounds>()) + PersistentGrid::END_BYTES
            },
        );
        for ends in &all_ends {
            let batch = self.list_ends(ends.clone(), &unmetered);
            let bounds = DeviceArray::upload(session, &batch.bounds)?;
            let entries = DeviceArray::upload(session, &batch.entries)?;
            let lists = EndLists {
                bounds: bounds.global(),
                entries: entries.global(),
            };
            let spare =
                spare_bytes(session)?.saturating_sub(ends.len() * PersistentGrid::END_BYTES);
            let all_anchors = self.cut(self.job.anchors(side, ends.start), spare / 2, |degree| {
                let counters = if degree > 1 << grain.piece_bits {
                    ends.len()
                } else {
                    0
                };
                degree * size_of::<Link>() + ANCHOR_BYTES + counters * size_of::<u64>()
            });
            for ranks in &all_anchors {
                let (anchors, wedges) = self.gather(ranks.clone(), &batch);
                let order: Vec<_> = (0..ranks.end - ranks.start).collect();
                let anchors = DeviceLists::upload(session, &anchors, &order, ranks.start)?;
                let anchors = (side, &anchors, ranks.clone());
                let tasks = WedgeTasks::new(anchors, ends.clone(), shard, grain);
                let kernel = LoadedKernel::new(session)?;
                let counters = WedgeLauncher::new(session, self.job, kernel, [&tasks])?;
                // SAFETY: the counters were made for these tasks, whose edges lead to these lists.
                unsafe { counters.count(session, (&tasks, wedges), lists, sums, &unmetered) }?;
                session.wait()?;
                meter.advance((cost / (all_ends.len() * all_anchors.len()) as f64) as u64);
            }
        }
        Ok(())
    }

    fn list(&self, rank: u32) -> &[Link] {
        let vertex = self.job.ranked.ranking(self.stage.side).order[rank as usize];
        self.graph.adjacency(self.stage.side).list(vertex as usize)
    }

    /// Cuts `ranks` into batches of at most `budget` bytes, given the `bytes` of each degree.
    fn cut(
        &self,
        ranks: Range<u32>,
        budget: usize,
        bytes: impl Fn(usize) -> usize,
    ) -> Vec<Range<u32>> {
        let (mut batches, mut taken) = (Vec::<Range<u32>>::new(), 0);
        for rank in ranks {
            let bytes = bytes(self.list(rank).len());
            taken += bytes;
            match batches.last_mut() {
                Some(batch) if taken <= budget => batch.end += 1,
                _ => {
                    batches.push(rank..rank + 1);
                    taken = bytes;
                }
            }
        }
        batches
    }

    /// The lists of `ranks` with each centre called by its list in `batch`, and their cost in wedges.
    fn gather(&self, ranks: Range<u32>, batch: &EndBatch) -> (Adjacency, f64) {
        let (mut offsets, mut entries, mut wedges) = (vec![0], Vec::new(), 0.0);
        for rank in ranks {
            for edge in self.list(rank) {
                let list = batch.list_of[edge.index()];
                let ListBounds { start, stop } = batch.bounds[list as usize];
                entries.push(edge.with_vertex(list));
                wedges += f64::from(stop - start) + WEDGES_PER_EDGE;
            }
            offsets.push(entries.len() as u32);
        }
        let lists = Adjacency {
            offsets: offsets.into(),
            entries: entries.into(),
        };
        (lists, self.job.share_of(wedges))
    }

    /// For each centre, those of `ends` that its wedges may lead to.
    fn list_ends(&self, ends: Range<u32>, meter: &Work) -> EndBatch {
        let (stage, ranked) = (self.stage, &self.job.ranked);
        let (ranking, centres) = (
            ranked.ranking(stage.side),
            self.graph.adjacency(stage.side.other()),
        );
        let all = self.graph.adjacency(stage.side).transposed_in_order(
            &ranking.order[ends.start as usize..ends.end as usize],
            centres.vertex_count(),
            meter,
        );
        let mut batch = EndBatch {
            list_of: vec![0; centres.vertex_count()],
            bounds: vec![ListBounds { start: 0, stop: 0 }],
            entries: Vec::new(),
        };
        for &centre in &ranked.ranking(stage.side.other()).order[stage.tiled_centres..] {
            let (centre, start) = (centre as usize, batch.entries.len() as u32);
            let stop_rank = if stage.by_degree {
                ranking.outranking(stage.side, centres.degree(centre))
            } else {
                ends.end
            };
            let outranks = |end: &&Link| ends.start + end.vertex() < stop_rank;
            (batch.entries).extend(all.list(centre).iter().take_while(outranks));
            let stop = batch.entries.len() as u32;
            if stop > start {
                batch.list_of[centre] = batch.bounds.len() as u32;
                batch.bounds.push(ListBounds { start, stop });
            }
        }
        batch
    }
}
