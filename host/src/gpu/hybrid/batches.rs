//! Counting when the device has no room for a whole [`Layout`].
//!
//! ```text
//! for each stage:
//!     if its own layout fits: count it as usual
//!     else for each batch of its ends:
//!         the host builds and uploads their end lists
//!         for each batch of later anchors: upload their lists, and count the wedges
//! ```
//!
//! A butterfly belongs to one pair of an anchor and an end, so batches are independent. Tiles that
//! do not fit become wedges between the same pairs, and every shard keeps its butterflies. All that
//! must fit at once is a word for each centre and the lists of two vertices.

use super::{
    job::{Assignment, Stage, WEDGES_PER_EDGE},
    layout::{Layout, if_it_fits},
    lists::DeviceLists,
    sums::Sums,
    wedges::{WedgeCounters, WedgeTasks},
};
use crate::{
    Graph,
    gpu::{
        array::{Array, PersistentGrid, spare_bytes},
        error::Error,
        kernel::Kernel,
        session::Session,
    },
    graph::{Adjacency, Link},
    progress::Meter,
};
use bbc_kernels::EndLists;
use std::{ops::Range, slice};

const WORD_BYTES: usize = size_of::<u32>();
/// Ends and anchors each get one of this many shares of memory. The rest is for the counters of
/// more blocks, and for what the driver rounds up.
const MEMORY_SHARES: usize = 3;

/// Counts `graph`, which has the edges of `job`, and leaves nothing queued.
pub(super) fn count(
    session: &Session,
    job: &Assignment,
    graph: &Graph,
    sums: &Sums,
    meter: &Meter,
) -> Result<(), Error> {
    for stage in &job.stages {
        match if_it_fits(Layout::new(session, job, graph, slice::from_ref(stage)))? {
            Some(layout) => {
                layout.count(session, job, sums, meter)?;
                session.wait()?;
            }
            None => Batches::new(session, job, graph, stage)?.count(sums, meter)?,
        }
    }
    Ok(())
}

struct Batches<'a> {
    session: &'a Session<'a>,
    job: &'a Assignment<'a>,
    graph: &'a Graph,
    stage: &'a Stage,
    /// The memory for a batch of ends, and again for one of anchors.
    batch_bytes: usize,
    piece_bits: u32,
}

impl<'a> Batches<'a> {
    fn new(
        session: &'a Session<'a>,
        job: &'a Assignment<'a>,
        graph: &'a Graph,
        stage: &'a Stage,
    ) -> Result<Self, Error> {
        let offset_bytes = WORD_BYTES * (graph.vertex_count(stage.side.other()) + 1);
        let edges = graph.edge_count() as f64;
        Ok(Self {
            session,
            job,
            graph,
            stage,
            batch_bytes: spare_bytes(session)?.saturating_sub(offset_bytes) / MEMORY_SHARES,
            piece_bits: WedgeTasks::piece_bits(session, &Kernel::new(session)?, edges),
        })
    }

    fn count(&self, sums: &Sums, meter: &Meter) -> Result<(), Error> {
        let (session, side) = (self.session, self.stage.side);
        let all_ends = self.cut(self.stage.ends.clone(), |_| PersistentGrid::END_BYTES);
        let cost = self.job.share_of(self.stage.cost()) * sums.views(side).count() as f64;
        // Launches are cut by the exact wedges, but progress goes by the planner's estimate.
        let check = |_| meter.check();
        let unmetered = Meter::new(&check, 1);
        for ends in &all_ends {
            let end_lists = self.end_lists(ends.clone());
            let offsets = Array::upload(session, &end_lists.offsets)?;
            let entries = Array::upload(session, &end_lists.entries)?;
            let lists = EndLists {
                starts: offsets.global(),
                stops: offsets.global().skip(1u32),
                entries: entries.global(),
            };
            let all_anchors = self.cut(self.job.anchors(side, ends.start), |rank| {
                let is_cut = self.list(rank).len() > 1 << self.piece_bits;
                2 * WORD_BYTES + usize::from(is_cut) * size_of::<u64>() * ends.len()
            });
            for ranks in &all_anchors {
                let anchors = self.gather(ranks.clone());
                let wedges = self.job.share_of(most_wedges(&anchors, &end_lists));
                let order: Vec<_> = (0..ranks.end - ranks.start).collect();
                let anchors = DeviceLists::upload(session, &anchors, &order, ranks.start)?;
                let (kernel, shard) = (Kernel::new(session)?, self.job.shard);
                let tasks = WedgeTasks::new(
                    &kernel,
                    (side, &anchors),
                    ends.clone(),
                    shard,
                    self.piece_bits,
                );
                let counters = WedgeCounters::new(session, kernel, [&tasks])?;
                // SAFETY: the counters were made for these tasks, and the lists for their ends.
                unsafe { counters.count(session, (&tasks, wedges), lists, sums, &unmetered) }?;
                session.wait()?;
                meter.advance((cost / (all_ends.len() * all_anchors.len()) as f64) as u64);
            }
        }
        Ok(())
    }

    fn vertex(&self, rank: u32) -> usize {
        self.job.ranked.ranking(self.stage.side).order[rank as usize] as usize
    }

    fn list(&self, rank: u32) -> &[Link] {
        self.graph
            .adjacency(self.stage.side)
            .list(self.vertex(rank))
    }

    /// Cuts `ranks` into batches that fit, when each takes its list and `extra_bytes(rank)`.
    fn cut(&self, ranks: Range<u32>, extra_bytes: impl Fn(u32) -> usize) -> Vec<Range<u32>> {
        let (mut batches, mut taken) = (Vec::<Range<u32>>::new(), 0);
        for rank in ranks {
            let bytes = size_of_val(self.list(rank)) + extra_bytes(rank);
            taken += bytes;
            match batches.last_mut() {
                Some(batch) if taken <= self.batch_bytes => batch.end += 1,
                _ => {
                    batches.push(rank..rank + 1);
                    taken = bytes;
                }
            }
        }
        batches
    }

    /// The lists of `ranks`, in that order.
    fn gather(&self, ranks: Range<u32>) -> Adjacency {
        joined(ranks.map(|rank| self.list(rank)))
    }

    /// For each centre, those of `ends` that its wedges may lead to.
    fn end_lists(&self, ends: Range<u32>) -> Adjacency {
        let (stage, ranked) = (self.stage, &self.job.ranked);
        let centres = self.graph.adjacency(stage.side.other());
        let all = self.graph.adjacency(stage.side).transposed_in_order(
            ends.len(),
            |end| ranked.ranking(stage.side).order[ends.start as usize + end] as usize,
            centres.vertex_count(),
        );
        let mut is_tiled = vec![false; centres.vertex_count()];
        for &centre in &ranked.ranking(stage.side.other()).order[..stage.tiled_centres] {
            is_tiled[centre as usize] = true;
        }
        joined((0..centres.vertex_count()).map(|centre| {
            let degree = centres.degree(centre);
            let stop_rank = if is_tiled[centre] {
                0
            } else if stage.by_degree {
                ranked.ranking(stage.side).outranking(stage.side, degree)
            } else {
                ends.end
            };
            let list = all.list(centre);
            &list[..list.partition_point(|end| ends.start + end.vertex() < stop_rank)]
        }))
    }
}

fn joined<'a>(lists: impl Iterator<Item = &'a [Link]>) -> Adjacency {
    let (mut offsets, mut entries) = (vec![0], Vec::new());
    for list in lists {
        entries.extend_from_slice(list);
        offsets.push(entries.len() as u32);
    }
    Adjacency {
        offsets: offsets.into(),
        entries: entries.into(),
    }
}

/// Bounds the cost of pairing `anchors` with `end_lists`.
fn most_wedges(anchors: &Adjacency, end_lists: &Adjacency) -> f64 {
    let behind = |edge: &Link| f64::from(end_lists.degree(edge.index())) + WEDGES_PER_EDGE;
    anchors.entries.iter().map(behind).sum()
}
