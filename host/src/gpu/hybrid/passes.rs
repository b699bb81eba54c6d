//! Launching the passes of wedges: kernels list and sort each centre's ends, and then count.

use super::{
    job::{Assignment, Method, Stage},
    lists::DeviceLists,
    sums::Sums,
    wedges::{WedgeCounters, WedgeTasks},
};
use crate::{
    Side,
    gpu::{
        array::Array,
        error::Error,
        kernel::{Kernel, Workload, in_strides},
        session::Session,
    },
    progress::Meter,
};
use bbc_kernels::{
    EndLists, Link, ListEnds, SIDE_LEADS, SortEnds, UnsortedEnd, WARP_SIZE, standing,
};

/// Sorting the end lists takes about this share of the time that their wedges take.
const SORT_SHARE: f64 = 0.25;

/// What a pass reads of the graph on the device.
#[derive(Clone, Copy)]
pub(super) struct PassInput<'a> {
    pub(super) anchors: &'a DeviceLists,
    pub(super) centre_offsets: &'a Array<u32>,
}

/// The kernels and buffers that the passes use in turn.
pub(super) struct Passes<'g> {
    list: Kernel<'g, ListEnds>,
    sort: Kernel<'g, SortEnds>,
    passes: Vec<(Stage, WedgeTasks)>,
    stops: Array<u32>,
    unsorted: Array<UnsortedEnd>,
    sorted: Array<Link>,
    counters: WedgeCounters<'g>,
}

impl<'g> Passes<'g> {
    /// Prepares those of `stages` that count wedges, if there are any.
    pub(super) fn new<'a>(
        session: &Session<'g>,
        job: &Assignment,
        stages: &[Stage],
        input: impl Fn(Side) -> PassInput<'a>,
    ) -> Result<Option<Self>, Error> {
        let (kernel, mut passes, mut offsets) = (Kernel::new(session)?, Vec::new(), 0);
        for stage in stages {
            if let Method::Wedges { edges, .. } = stage.method {
                let (input, ends) = (input(stage.side), stage.ends.clone());
                let bits = WedgeTasks::piece_bits(session, &kernel, edges);
                let tasks =
                    WedgeTasks::new(&kernel, (stage.side, input.anchors), ends, job.shard, bits);
                passes.push((stage.clone(), tasks));
                offsets = input.centre_offsets.len().max(offsets);
            }
        }
        if passes.is_empty() {
            return Ok(None);
        }
        let edges = job.ranked.graph.edge_count();
        Ok(Some(Self {
            list: Kernel::new(session)?,
            sort: Kernel::new(session)?,
            stops: Array::unwritten(session, offsets)?,
            unsorted: Array::unwritten(session, edges.next_multiple_of(WARP_SIZE as usize))?,
            sorted: Array::unwritten(session, edges)?,
            counters: WedgeCounters::new(session, kernel, passes.iter().map(|(_, tasks)| tasks))?,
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
        meter: &Meter,
    ) -> Result<(), Error> {
        for (stage, tasks) in &self.passes {
            let lists = self.lay_out(session, job, stage, input(stage.side), meter)?;
            let cost = job.share_of(stage.cost());
            // SAFETY: the counters were made for these tasks, and the lists for their ends.
            unsafe { (self.counters).count(session, (tasks, cost), lists, sums, meter) }?;
        }
        Ok(())
    }

    /// Queues the end lists of `stage`.
    fn lay_out(
        &self,
        session: &Session,
        job: &Assignment,
        stage: &Stage,
        input: PassInput,
        meter: &Meter,
    ) -> Result<EndLists, Error> {
        let lists = EndLists {
            starts: input.centre_offsets.global(),
            stops: self.stops.global(),
            entries: self.sorted.global(),
        };
        let unsorted = self.unsorted.global();
        self.stops.copy_from(session, input.centre_offsets)?;
        self.unsorted.clear(session, self.unsorted.len())?;
        let listing = |ends| ListEnds {
            ends,
            lists,
            unsorted,
            last_tiled: last_tiled(job, stage),
            head_start: match (stage.by_degree, stage.side) {
                (false, _) => SIDE_LEADS,
                // The left side wins ties.
                (true, Side::Left) => 1,
                (true, Side::Right) => 0,
            },
        };
        // SAFETY: each centre's list has room for its degree, and starts out empty.
        unsafe { (input.anchors).for_each_edge(session, &self.list, stage.ends.clone(), listing) }?;

        let tasks = (self.unsorted.len() / WARP_SIZE as usize) as u32;
        let work = Workload {
            tasks,
            workers: self.sort.warps(),
            blocks: self.sort.blocks_for_warps(tasks),
            wedges: stage.cost() * SORT_SHARE,
        };
        // The sort is no part of the progress, but it must not hold up a cancellation.
        let check = |_| meter.check();
        in_strides(session, work, &Meter::new(&check, 1), |stride| {
            let parameters = SortEnds {
                unsorted,
                tasks,
                stride,
                lists,
            };
            // SAFETY: the launch before filled these lists, and the entries have as many places.
            unsafe { self.sort.launch(session, work.blocks, parameters) }
        })?;
        Ok(lists)
    }
}

/// As [`ListEnds::last_tiled`]. It stands in for the ranks of the centres, which stay on the host.
fn last_tiled(job: &Assignment, stage: &Stage) -> u64 {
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
