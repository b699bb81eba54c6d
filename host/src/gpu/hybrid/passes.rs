//! Launching the passes of wedges.
//!
//! ```text
//! start an empty list of ends for each centre
//! for each band of ranks, the leading one first:
//!     append the band's vertices to their centres' lists
//!     count the wedges from the band's vertices, as anchors, to the ends in those lists
//! ```
//!
//! The lists are not sorted, so an anchor also looks at the ends of its own band that do not
//! outrank it. With `k` bands that adds one wedge in `k`, which costs less than a sort would.

use super::{
    assignment::{Assignment, GpuStage, StageMethod},
    lists::DeviceLists,
    sums::Sums,
    wedges::{WedgeLauncher, WedgeTasks},
};
use crate::{
    Side,
    gpu::{array::DeviceArray, error::Error, kernel::LoadedKernel, session::Session},
    runtime::Work,
};
use bbc_kernels::{
    EndLists, Link, ListBounds, ListEnds, OpenLists, SIDE_LEADS, WARP_SIZE, standing,
};
use std::ops::Range;

/// Bands are cut by the degrees of about this many ranks.
const SAMPLED_RANKS: usize = 512;

/// What a pass reads of the graph on the device.
#[derive(Clone, Copy)]
pub(super) struct PassInput<'a> {
    pub(super) anchors: &'a DeviceLists,
    pub(super) centre_offsets: &'a DeviceArray<u32>,
}

/// The kernels and buffers that the passes use in turn.
pub(super) struct Passes<'g> {
    open: LoadedKernel<'g, OpenLists>,
    append: LoadedKernel<'g, ListEnds>,
    passes: Vec<(GpuStage, Vec<RankBand>)>,
    bounds: DeviceArray<ListBounds>,
    least_degrees: DeviceArray<u32>,
    entries: DeviceArray<Link>,
    counters: WedgeLauncher<'g>,
}

struct RankBand {
    ranks: Range<u32>,
    tasks: WedgeTasks,
    /// Its estimated cost for this shard, in wedges.
    cost: f64,
}

impl<'g> Passes<'g> {
    /// Prepares those of `stages` that count wedges, if there are any.
    pub(super) fn new<'a>(
        session: &Session<'g>,
        job: &Assignment,
        stages: &[GpuStage],
        input: impl Fn(Side) -> PassInput<'a>,
    ) -> Result<Option<Self>, Error> {
        let kernel = LoadedKernel::new(session)?;
        let mut passes = Vec::new();
        let mut centres = 0;
        for stage in stages {
            let StageMethod::Wedges { edges, wedges } = stage.method else {
                continue;
            };
            let bands = cut_by_edges(job, stage, job.costs.bands(wedges).0);
            let count = bands.len() as f64;
            let grain = WedgeTasks::grain(session, &kernel, edges / count);
            let band = |(ranks, number): (Range<u32>, u32)| {
                let ends = stage.ends.start..ranks.end;
                let anchors = (stage.side, input(stage.side).anchors, ranks.clone());
                // The lists grow with each band, and so do its wedges.
                let share = f64::from(2 * number) / (count * (count + 1.0));
                RankBand {
                    ranks,
                    tasks: WedgeTasks::new(anchors, ends, job.shard, grain),
                    cost: job.share_of(stage.cost()) * share,
                }
            };
            let bands: Vec<_> = bands.into_iter().zip(1..).map(band).collect();
            passes.push((stage.clone(), bands));
            centres = job
                .ranked
                .graph
                .vertex_count(stage.side.other())
                .max(centres);
        }
        if passes.is_empty() {
            return Ok(None);
        }
        let bands = passes.iter().flat_map(|(_, bands)| bands);
        Ok(Some(Self {
            open: LoadedKernel::new(session)?,
            append: LoadedKernel::new(session)?,
            bounds: DeviceArray::unwritten(session, centres)?,
            least_degrees: DeviceArray::unwritten(session, centres)?,
            entries: DeviceArray::unwritten(session, job.ranked.graph.edge_count())?,
            counters: WedgeLauncher::new(session, job, kernel, bands.map(|band| &band.tasks))?,
            passes,
        }))
    }

    /// Queues the butterflies that no tile holds. `input` is what [`new`](Self::new) saw.
    pub(super) fn count<'a>(
        &self,
        session: &Session,
        job: &Assignment,
        input: impl Fn(Side) -> PassInput<'a>,
        sums: &Sums,
        meter: &Work,
    ) -> Result<(), Error> {
        let lists = EndLists {
            bounds: self.bounds.global(),
            entries: self.entries.global(),
        };
        for (stage, bands) in &self.passes {
            let input = input(stage.side);
            self.open_lists(session, job, stage, input.centre_offsets)?;
            let appending = |ends| ListEnds {
                ends,
                first_end: stage.ends.start,
                filters: u32::from(stage.by_degree || stage.tiled_centres > 0),
                least_degrees: self.least_degrees.global(),
                lists,
            };
            for RankBand { ranks, tasks, cost } in bands {
                // SAFETY: each list has room for its centre's degree, and gets each edge at most
                // once. The counters were made for these tasks, whose ends are those listed so far.
                unsafe {
                    (input.anchors).for_each_edge(
                        session,
                        &self.append,
                        ranks.clone(),
                        appending,
                    )?;
                    (self.counters).count(session, (tasks, *cost), lists, sums, meter)?;
                }
            }
        }
        Ok(())
    }

    fn open_lists(
        &self,
        session: &Session,
        job: &Assignment,
        stage: &GpuStage,
        offsets: &DeviceArray<u32>,
    ) -> Result<(), Error> {
        let parameters = OpenLists {
            offsets: offsets.global(),
            centres: offsets.len() as u32 - 1,
            head_start: match (stage.by_degree, stage.side) {
                (false, _) => SIDE_LEADS,
                // The left side wins ties.
                (true, Side::Left) => 1,
                (true, Side::Right) => 0,
            },
            last_tiled: last_tiled(job, stage),
            bounds: self.bounds.global(),
            least_degrees: self.least_degrees.global(),
        };
        let blocks = (self.open).blocks_for_warps(parameters.centres.div_ceil(WARP_SIZE));
        // SAFETY: both arrays have an item for each centre of any pass.
        unsafe { self.open.launch(session, blocks, parameters) }
    }
}

/// Cuts the ends of `stage` into at most `count` bands with about equal numbers of edges.
fn cut_by_edges(job: &Assignment, stage: &GpuStage, count: usize) -> Vec<Range<u32>> {
    let lists = job.ranked.graph.adjacency(stage.side);
    let order = &job.ranked.ranking(stage.side).order[stage.ends.start as usize..];
    let slices = order.chunks(order.len().div_ceil(SAMPLED_RANKS));
    let edges =
        |slice: &[u32]| lists.degree(slice[slice.len() / 2] as usize) as usize * slice.len();
    let band_edges = slices.clone().map(edges).sum::<usize>().div_ceil(count);
    let (mut bands, mut open, mut taken) = (Vec::new(), stage.ends.start..stage.ends.start, 0);
    for slice in slices {
        open.end += slice.len() as u32;
        taken += edges(slice);
        if taken >= band_edges || open.end == stage.ends.end {
            bands.push(open.clone());
            (open.start, taken) = (open.end, 0);
        }
    }
    bands
}

/// As [`OpenLists::last_tiled`]. It stands in for the ranks of the centres, which stay on the host.
fn last_tiled(job: &Assignment, stage: &GpuStage) -> u64 {
    let side = stage.side.other();
    let (centres, order) = (
        job.ranked.graph.adjacency(side),
        &job.ranked.ranking(side).order,
    );
    let standing_of = |&centre: &u32| standing(centre, centres.degree(centre as usize));
    debug_assert!(order.is_sorted_by(|a, b| standing_of(a) > standing_of(b)));
    order[..stage.tiled_centres]
        .last()
        .map_or(u64::MAX, standing_of)
}
