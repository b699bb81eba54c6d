//! Cutting a side into tasks: stretches of consecutive vertices with about equally many edges.
//!
//! Vertices go in index order, not by rank. Their edges are then one stream, and a prefetch some
//! edges ahead reaches into the next vertices however short their lists are.

use crate::{
    graph::Adjacency,
    runtime::{pace::Stage, tasks},
};
use std::ops::{Add, Range};

const STRETCHES_PER_THREAD: usize = 16;
/// Fewer edges cost more to hand out than to visit; more would make progress jerky.
const STRETCH_EDGES: Range<usize> = 1 << 11..1 << 18;

/// Stretches that together hold every edge of a side. Each is a task that any thread may steal.
pub(super) struct Stretches<'a> {
    lists: &'a Adjacency,
    vertices: Vec<Range<usize>>,
}

impl<'a> Stretches<'a> {
    pub(super) fn new(lists: &'a Adjacency) -> Self {
        let even = lists.entries.len() / (STRETCHES_PER_THREAD * rayon::current_num_threads());
        let edges_each = even.clamp(STRETCH_EDGES.start, STRETCH_EDGES.end);
        let starts = &lists.offsets[..lists.vertex_count()];
        let first = |stretch| starts.partition_point(|&at| (at as usize) < stretch * edges_each);
        let vertices = (0..lists.entries.len().div_ceil(edges_each))
            .map(|stretch| first(stretch)..first(stretch + 1))
            // A hub leaves empty stretches behind it.
            .filter(|vertices| !vertices.is_empty())
            .collect();
        Self { lists, vertices }
    }

    /// Where the lists of `vertices` lie among all entries.
    pub(super) fn span(&self, vertices: &Range<usize>) -> Range<usize> {
        self.lists.offsets[vertices.start] as usize..self.lists.offsets[vertices.end] as usize
    }

    /// Adds up what `task` gives for each stretch.
    pub(super) fn sum<T>(&self, stage: Stage, task: impl Fn(Range<usize>) -> T + Sync) -> T
    where
        T: Add<Output = T> + Default + Send,
    {
        let metered = |vertices: &Range<usize>| self.metered(stage, || task(vertices.clone()));
        (tasks::map(&self.vertices, metered).into_iter()).fold(T::default(), T::add)
    }

    pub(super) fn for_each(&self, stage: Stage, task: impl Fn(Range<usize>) + Sync) {
        tasks::for_each(&self.vertices, |vertices| {
            self.metered(stage, || task(vertices.clone()))
        });
    }

    /// Runs `task` on each stretch, with the items of its vertices.
    pub(super) fn for_each_with_vertex_items<T: Send>(
        &self,
        stage: Stage,
        items: &mut [T],
        task: impl Fn(Range<usize>, &mut [T]) + Sync,
    ) {
        self.with_items(stage, items, Range::len, task);
    }

    /// Runs `task` on each stretch, with the items of its edges.
    pub(super) fn for_each_with_edge_items<T: Send>(
        &self,
        stage: Stage,
        items: &mut [T],
        task: impl Fn(Range<usize>, &mut [T]) + Sync,
    ) {
        self.with_items(stage, items, |vertices| self.span(vertices).len(), task);
    }

    fn with_items<T: Send>(
        &self,
        stage: Stage,
        mut items: &mut [T],
        item_count: impl Fn(&Range<usize>) -> usize,
        task: impl Fn(Range<usize>, &mut [T]) + Sync,
    ) {
        let part = |vertices| items.split_off_mut(..item_count(vertices));
        let parts: Option<Vec<_>> = self.vertices.iter().map(part).collect();
        let parts = parts.expect("there are items for every stretch");
        tasks::for_each(self.vertices.iter().zip(parts), |(vertices, items)| {
            self.metered(stage, || task(vertices.clone(), items))
        });
    }

    fn metered<T>(&self, stage: Stage, task: impl FnOnce() -> T) -> T {
        stage.meter.check();
        let result = task();
        stage.part(1.0 / self.vertices.len() as f64).finish();
        result
    }
}
