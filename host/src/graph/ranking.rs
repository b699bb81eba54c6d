//! Vertex priority: a higher degree outranks a lower, and rank 0 leads.

use crate::{
    Graph, Side,
    graph::{Adjacency, wedges::degree_to_outrank},
    runtime::{
        Work,
        memory::{Buffer, as_atomic},
    },
};
use std::{cmp::Reverse, sync::atomic::Ordering::Relaxed};

/// Degrees from here up share one bucket, which is then sorted by comparison.
const HUB_DEGREE: usize = 1023;
const MIN_CHUNK: usize = 1 << 13;

type PerDegree = [u32; HUB_DEGREE + 1];

/// The vertices with a degree of two or more, by falling degree and then by index. The others lie
/// on no butterfly.
pub(crate) struct Ranking {
    /// The vertex of each rank.
    pub(crate) order: Buffer<u32>,
    /// The rank of each vertex. It is `order.len()` or more for a degree under two.
    pub(crate) rank: Buffer<u32>,
    /// How many vertices have at least each degree.
    at_least: Box<PerDegree>,
    /// The degrees of the leading vertices, down to `HUB_DEGREE`.
    hub_degrees: Vec<u32>,
}

impl Ranking {
    /// The left side's ranking and the right's.
    pub(crate) fn of_both_sides(graph: &Graph, work: &Work) -> [Self; 2] {
        let of = |side| Self::of(graph.adjacency(side), work);
        rayon::join(|| of(Side::Left), || of(Side::Right)).into()
    }

    pub(crate) fn of(lists: &Adjacency, work: &Work) -> Self {
        Self::new(lists.vertex_count(), |vertex| lists.degree(vertex), work)
    }

    /// Ranks the vertices below `count` by a parallel counting sort. It adds no progress to `work`.
    pub(crate) fn new(count: usize, degree: impl Fn(usize) -> u32 + Sync, work: &Work) -> Self {
        let bucket = |vertex| (degree(vertex) as usize).min(HUB_DEGREE);
        let chunk = count
            .div_ceil(2 * rayon::current_num_threads())
            .max(MIN_CHUNK);
        let mut cursors: Vec<PerDegree> = vec![[0; _]; count.div_ceil(chunk)];
        work.for_each(cursors.iter_mut().enumerate(), |(index, sizes)| {
            for vertex in index * chunk..count.min((index + 1) * chunk) {
                sizes[bucket(vertex)] += 1;
            }
        });
        let mut at_least = Box::new([0; _]);
        let mut placed = 0;
        for bucket in (0..=HUB_DEGREE).rev() {
            for cursor in &mut cursors {
                placed += std::mem::replace(&mut cursor[bucket], placed);
            }
            at_least[bucket] = placed;
        }

        let (mut order, mut rank) = (Buffer::zeroed(count), Buffer::zeroed(count));
        let slots = as_atomic(&mut order);
        let chunks = rank.chunks_mut(chunk).zip(&mut cursors).enumerate();
        work.for_each(chunks, |(index, (ranks, cursor))| {
            for (vertex, rank) in (index * chunk..).zip(ranks) {
                let next = &mut cursor[bucket(vertex)];
                *rank = *next;
                slots[*next as usize].store(vertex as u32, Relaxed);
                *next += 1;
            }
        });

        let hubs = &mut order[..at_least[HUB_DEGREE] as usize];
        hubs.sort_by_cached_key(|&hub| Reverse(degree(hub as usize)));
        for (position, &hub) in hubs.iter().enumerate() {
            rank[hub as usize] = position as u32;
        }
        let hub_degrees = hubs.iter().map(|&hub| degree(hub as usize)).collect();
        order.truncate(at_least[2] as usize);
        Self {
            order,
            rank,
            at_least,
            hub_degrees,
        }
    }

    /// How many vertices are ranked.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.order.len()
    }

    /// How many of these vertices, which are on `side`, outrank one of `degree` on the other side.
    #[inline]
    pub(crate) fn outranking(&self, side: Side, degree: u32) -> u32 {
        self.with_at_least(degree_to_outrank(side, degree as usize))
    }

    /// How many of the ranked vertices have at least `degree` edges.
    #[inline]
    pub(crate) fn with_at_least(&self, degree: usize) -> u32 {
        let needed = degree.max(2);
        match self.at_least.get(needed) {
            Some(&count) => count,
            None => self
                .hub_degrees
                .partition_point(|&hub| hub as usize >= needed) as u32,
        }
    }
}
