//! Laying out and launching the vertex-priority wedges.

use super::{
    part,
    remainder::Remainder,
    tasks::{Packer, Segment, TaskList},
};
use crate::{
    Graph, Progress, Shard, Side,
    gpu::{Error, array::Array, session::Session},
    graph::Adjacency,
};
use bbc_kernels::{PriorityWedges, Segments};
use rayon::prelude::*;
use std::ops::Range;

/// The edges of the anchors that one thread packs into tasks.
const CHUNK_EDGES: usize = 1 << 15;
/// About the most that their segments take: three words for each edge.
const CHUNK_BYTES: usize = CHUNK_EDGES * size_of::<[u32; 3]>();
/// Bounds the segments that the host holds at once.
const MAX_BATCH_BYTES: usize = 128 << 20;

/// Counts the butterflies of `remainder` whose leading vertex is on `side`.
pub(super) fn count(
    gpu: &Session,
    graph: &Graph,
    remainder: &Remainder,
    side: Side,
    shard: Shard,
    progress: Progress,
) -> Result<(), Error> {
    let (lists, ranking) = (graph.adjacency(side), remainder.ranking(side));
    let above_centre = remainder.above_centres(side, &ranking);
    // No vertex of a later rank is the end of a wedge.
    let ends = above_centre.par_iter().copied().max().unwrap_or(0);
    if ends == 0 {
        return Ok(());
    }
    let vertex_at = |rank| ranking.order[rank] as usize;
    let layout = Layout {
        lists,
        order: &ranking.order,
        centres: lists.transposed_in_order(ends as usize, vertex_at, above_centre.len()),
        above_centre,
        ends,
    };
    let entries = gpu.upload(bytemuck::cast_slice::<_, u32>(&layout.centres.entries))?;
    let (chunks, tile_size) = (layout.chunks(), gpu.tile_size());
    // The other half of the free memory is for the workspace.
    let batch_bytes = MAX_BATCH_BYTES.min(gpu.free_bytes()? / 2);
    let batches = chunks.chunks((batch_bytes / CHUNK_BYTES).max(1));
    let batch_count = batches.len();
    for (index, batch) in batches.enumerate() {
        let pack = |ranks: &Range<usize>| layout.pack(ranks.clone(), shard, tile_size);
        let tasks = TaskList::joined(batch.par_iter().flat_map_iter(pack).collect());
        launch(
            gpu,
            &tasks,
            &entries,
            &part(progress, index..index + 1, batch_count),
        )?;
    }
    Ok(())
}

/// One side's anchors, and the ends that they reach.
struct Layout<'a> {
    lists: &'a Adjacency,
    order: &'a [u32],
    /// For each centre, the ranks of its neighbours below `ends`.
    centres: Adjacency,
    /// For each centre, how many ranks outrank it; 0 if it is on no butterfly.
    above_centre: Vec<u32>,
    ends: u32,
}

impl Layout<'_> {
    fn edges(&self, rank: usize) -> &[crate::graph::Link] {
        self.lists.list(self.order[rank] as usize)
    }

    /// All ranks, in runs of about [`CHUNK_EDGES`].
    fn chunks(&self) -> Vec<Range<usize>> {
        let mut chunks = Vec::new();
        let (mut first, mut edges) = (0, 0);
        for rank in 0..self.order.len() {
            edges += self.edges(rank).len();
            if edges >= CHUNK_EDGES || rank + 1 == self.order.len() {
                chunks.push(first..rank + 1);
                (first, edges) = (rank + 1, 0);
            }
        }
        chunks
    }

    fn pack(&self, ranks: Range<usize>, shard: Shard, tile_size: u32) -> [TaskList; 2] {
        let mut packer = Packer::new(tile_size, self.ends);
        let mut segments = Vec::new();
        for rank in ranks.filter(|&rank| shard.takes(rank)) {
            segments.clear();
            segments.extend(
                self.edges(rank)
                    .iter()
                    .filter_map(|&edge| self.segment(rank as u32, edge)),
            );
            // A butterfly takes two centres.
            if segments.len() >= 2 {
                let last_end = |segment: &Segment| {
                    self.centres.entries[(segment.first_entry + segment.len - 1) as usize].vertex()
                };
                packer.add(&segments, || {
                    segments.iter().map(last_end).max().unwrap_or(0) + 1
                });
            }
        }
        packer.finish()
    }

    /// The ends behind `edge` that outrank both its centre and the anchor, if there are any.
    fn segment(&self, rank: u32, edge: crate::graph::Link) -> Option<Segment> {
        let centre = edge.index();
        let limit = rank.min(self.above_centre[centre]);
        let len = self
            .centres
            .list(centre)
            .partition_point(|entry| entry.vertex() < limit) as u32;
        (len > 0).then(|| Segment {
            first_entry: self.centres.offsets[centre],
            len,
            negative: edge.is_negative(),
        })
    }
}

fn launch(
    gpu: &Session,
    list: &TaskList,
    entries: &Array<u32>,
    progress: Progress,
) -> Result<(), Error> {
    if list.tasks.is_empty() {
        return Ok(());
    }
    let (tasks, costs): (Vec<_>, Vec<_>) = list
        .tasks
        .iter()
        .map(|&(task, wedges)| (task, u64::from(wedges)))
        .unzip();
    let device_tasks = gpu.upload(&tasks)?;
    let first_wedges = gpu.upload(&list.first_wedges)?;
    let (shifts, tags) = (gpu.upload(&list.shifts)?, gpu.upload(&list.tags)?);
    let kernel = gpu.kernel::<PriorityWedges>()?;
    let workspace = gpu.workspace(list.spilled_ends, kernel.blocks.min(tasks.len() as u32))?;
    gpu.in_bounded_launches(&costs, workspace.blocks, progress, |tasks| {
        let parameters = PriorityWedges {
            tasks: device_tasks.global().skip(tasks.start),
            task_count: tasks.end - tasks.start,
            segments: Segments {
                first_wedges: first_wedges.global(),
                shifts: shifts.global(),
                tags: tags.global(),
            },
            entries: entries.global(),
            workspace: workspace.parameter(),
            tile_size: gpu.tile_size(),
            next_task: gpu.fresh_task_counter()?,
            totals: gpu.totals(),
        };
        // SAFETY: the tasks were packed for this tile size from segments of `entries`, and each
        // block has a counter for every end that spills.
        unsafe { gpu.launch(&kernel, workspace.blocks, parameters) }
    })
}
