//! Cutting a side into tasks: runs of consecutive vertices with about equally many edges.
//!
//! Vertices go in index order, not by rank. Their edges are then one stream, and a prefetch some
//! edges ahead reaches into the next vertices however short their lists are.

use crate::{graph::Adjacency, progress::Meter};
use rayon::prelude::*;
use std::ops::{Add, Range};

const RUNS_PER_THREAD: usize = 16;
/// Fewer edges cost more to hand out than to visit; more would make progress jerky.
const RUN_EDGES: Range<usize> = 1 << 11..1 << 20;

/// A meter, and the units that one whole step adds to it.
pub(super) type Step<'a> = (&'a Meter<'a>, f64);

pub(super) struct Runs<'a> {
    lists: &'a Adjacency,
    edges_each: usize,
}

impl<'a> Runs<'a> {
    pub(super) fn new(lists: &'a Adjacency) -> Self {
        let even = lists.entries.len() / (RUNS_PER_THREAD * rayon::current_num_threads());
        Self {
            lists,
            edges_each: even.clamp(RUN_EDGES.start, RUN_EDGES.end),
        }
    }

    fn len(&self) -> usize {
        self.lists.entries.len().div_ceil(self.edges_each)
    }

    /// The runs, each of which another thread may steal. A hub leaves empty ones behind it.
    pub(super) fn all(&self) -> impl IndexedParallelIterator<Item = Range<usize>> {
        let starts = &self.lists.offsets[..self.lists.vertex_count()];
        let first =
            move |run| starts.partition_point(|&start| (start as usize) < run * self.edges_each);
        (0..self.len())
            .into_par_iter()
            .with_max_len(1)
            .map(move |run| first(run)..first(run + 1))
    }

    /// Runs `task` on each run that is not empty, and reports every run as a share of `step`.
    fn metered<T: Send>(
        &self,
        (meter, units): Step,
        task: impl Fn(Range<usize>) -> T + Send + Sync,
    ) -> impl ParallelIterator<Item = T> {
        let share = (units / self.len() as f64) as u64;
        self.all().filter_map(move |run| {
            meter.check();
            let result = (!run.is_empty()).then(|| task(run));
            meter.advance(share);
            result
        })
    }

    pub(super) fn for_each(&self, step: Step, task: impl Fn(Range<usize>) + Send + Sync) {
        self.metered(step, task).collect()
    }

    pub(super) fn sum<T>(&self, step: Step, task: impl Fn(Range<usize>) -> T + Send + Sync) -> T
    where
        T: Add<Output = T> + Default + Send,
    {
        self.metered(step, task).reduce(T::default, T::add)
    }
}
