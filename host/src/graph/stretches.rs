//! Cutting a side into tasks: stretches of consecutive vertices with about equally many edges.
//!
//! Vertices go in index order, not by rank. Their edges are then one stream, and a prefetch some
//! edges ahead reaches into the next vertices however short their lists are.

use super::{Adjacency, sort::grouping::cut};
use crate::runtime::Work;
use std::ops::Range;

const STRETCHES_PER_THREAD: usize = 16;
/// Fewer edges cost more to hand out than to visit; more would make progress jerky.
const STRETCH_EDGES: Range<usize> = 1 << 11..1 << 18;

/// An array that the stretches share out.
pub(crate) enum Items<'a, T> {
    PerVertex(&'a mut [T]),
    PerEdge(&'a mut [T]),
}

impl Adjacency {
    /// Ranges of vertices that have about `edges` edges each, and all edges together.
    pub(crate) fn cut(&self, edges: usize) -> Vec<Range<usize>> {
        let starts = &self.offsets[..self.vertex_count()];
        let first = |stretch| starts.partition_point(|&at| (at as usize) < stretch * edges);
        (0..self.entries.len().div_ceil(edges.max(1)))
            .map(|stretch| first(stretch)..first(stretch + 1))
            // A hub leaves empty stretches behind it.
            .filter(|vertices| !vertices.is_empty())
            .collect()
    }

    /// Where the lists of `vertices` lie among all entries.
    #[inline]
    pub(crate) fn span_of(&self, vertices: &Range<usize>) -> Range<usize> {
        self.offsets[vertices.start] as usize..self.offsets[vertices.end] as usize
    }

    fn stretches(&self) -> Vec<Range<usize>> {
        let even = self.entries.len() / (STRETCHES_PER_THREAD * rayon::current_num_threads());
        self.cut(even.clamp(STRETCH_EDGES.start, STRETCH_EDGES.end))
    }

    /// What `task` gives for each stretch. That is all of `work`.
    pub(crate) fn map_stretches<R: Send>(
        &self,
        work: &Work,
        task: &(dyn Fn(Range<usize>) -> R + Sync),
    ) -> Vec<R> {
        let stretches = self.stretches();
        let work = work.in_steps(stretches.len() as u64);
        work.map(stretches, |vertices| {
            let result = task(vertices);
            work.advance(1);
            result
        })
    }

    /// Runs `task` on each stretch, with its share of `items`. That is all of `work`.
    pub(crate) fn for_each_stretch<T: Send>(
        &self,
        work: &Work,
        items: Items<T>,
        task: &(dyn Fn(Range<usize>, &mut [T]) + Sync),
    ) {
        let stretches = self.stretches();
        let work = work.in_steps(stretches.len() as u64);
        let shares = match items {
            Items::PerVertex(items) => cut(items, stretches.iter().map(Range::len)),
            Items::PerEdge(items) => cut(
                items,
                stretches
                    .iter()
                    .map(|vertices| self.span_of(vertices).len()),
            ),
        };
        work.for_each(stretches.into_iter().zip(shares), |(vertices, items)| {
            task(vertices, items);
            work.advance(1);
        });
    }
}
