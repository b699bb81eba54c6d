//! The edges that peeling has left, laid out afresh with the vertices ranked by degree.

use crate::{
    Graph, Side,
    graph::{Adjacency, Link, ranking::Ranking, sort::keyed::counts_to_starts},
    runtime::{Work, memory::Buffer},
};

/// The edges of `graph` that are `kept`, in the order of [`Graph::edges`].
pub(super) fn only(graph: &Graph, kept: &[bool], work: &Work) -> Graph {
    debug_assert_eq!(kept.len(), graph.edge_count());
    let mut kept = kept.iter();
    let mut pacer = work.pacer();
    graph.subgraph(|_| {
        pacer.visited(1);
        kept.next() == Some(&true)
    })
}

/// A vertex is known by its rank, and an edge by its position in the left side's lists.
pub(super) struct Remnant {
    lists: [Adjacency; 2],
    /// The edge at each position of the right side's lists.
    right_edges: Buffer<u32>,
    /// The left vertex of each edge.
    lefts: Buffer<u32>,
    /// Where each edge comes in [`Graph::edges`].
    origins: Buffer<u32>,
}

impl Remnant {
    /// The edges of `graph` whose positions `keep` accepts, under the signs that `signed` gives.
    pub(super) fn new(
        graph: &Graph,
        keep: impl Fn(usize) -> bool,
        signed: impl Fn(Link) -> Link,
        work: &Work,
    ) -> Self {
        Self::lay_out(
            graph.adjacency(Side::Left),
            graph.shape(),
            keep,
            signed,
            work,
        )
    }

    /// The edges that `keep` accepts.
    pub(super) fn only(&self, keep: impl Fn(usize) -> bool, work: &Work) -> Self {
        let shape = self.lists.each_ref().map(Adjacency::vertex_count);
        let mut part = Self::lay_out(self.lists(Side::Left), shape, keep, |link| link, work);
        for origin in &mut *part.origins {
            *origin = self.origins[*origin as usize];
        }
        part
    }

    fn lay_out(
        source: &Adjacency,
        shape: [usize; 2],
        keep: impl Fn(usize) -> bool,
        signed: impl Fn(Link) -> Link,
        work: &Work,
    ) -> Self {
        let kept = |left: usize| source.span(left).filter(|&position| keep(position));
        let mut pacer = work.pacer();
        let mut degrees = shape.map(Buffer::<u32>::zeroed);
        for left in 0..shape[0] {
            pacer.visited(source.span(left).len());
            for position in kept(left) {
                degrees[0][left] += 1;
                degrees[1][source.entries[position].index()] += 1;
            }
        }
        // A ranking leaves out degrees under two, but here a vertex with one edge needs its rank.
        let rankings = (degrees.each_ref())
            .map(|degrees| Ranking::new(degrees.len(), |vertex| 2 * degrees[vertex], work));
        let [mut left, mut right] = [0, 1].map(|side| {
            let order = rankings[side].order.iter();
            Filling::new(order.map(|&vertex| degrees[side][vertex as usize]))
        });

        // Filling each side's lists in the order of the other side's ranks leaves them ascending.
        let edge_count = left.0.entries.len();
        let [mut right_edges, mut lefts, mut origins] = [edge_count; 3].map(Buffer::<u32>::zeroed);
        for (rank, &vertex) in (0..).zip(&*rankings[0].order) {
            pacer.visited(source.span(vertex as usize).len());
            for origin in kept(vertex as usize) {
                let link = signed(source.entries[origin]);
                let owner = rankings[1].rank[link.index()] as usize;
                right_edges[right.push(owner, link.with_vertex(rank))] = origin as u32;
            }
        }
        let right = right.finish();
        for rank in 0..right.vertex_count() {
            pacer.visited(right.span(rank).len());
            for position in right.span(rank) {
                let link = right.entries[position];
                let edge = left.push(link.index(), link.with_vertex(rank as u32));
                origins[edge] = std::mem::replace(&mut right_edges[position], edge as u32);
            }
        }
        let left = left.finish();
        for rank in 0..left.vertex_count() {
            lefts[left.span(rank)].fill(rank as u32);
        }
        Self {
            lists: [left, right],
            right_edges,
            lefts,
            origins,
        }
    }

    pub(super) fn edge_count(&self) -> usize {
        self.origins.len()
    }

    #[inline(always)]
    pub(super) fn lists(&self, side: Side) -> &Adjacency {
        &self.lists[side as usize]
    }

    /// The edge at `position` in the lists of `side`.
    #[inline(always)]
    pub(super) fn edge_at(&self, side: Side, position: usize) -> usize {
        match side {
            Side::Left => position,
            Side::Right => self.right_edges[position] as usize,
        }
    }

    /// The left and the right end of `edge`, each with its sign.
    #[inline(always)]
    pub(super) fn ends(&self, edge: usize) -> [Link; 2] {
        let right = self.lists[0].entries[edge];
        [right.with_vertex(self.lefts[edge]), right]
    }

    /// The degrees of the left and the right end of each edge.
    pub(super) fn end_degrees(&self) -> impl Iterator<Item = [u32; 2]> {
        (0..self.edge_count()).map(|edge| {
            let ends = self.ends(edge);
            [0, 1].map(|side| self.lists[side].degree(ends[side].index()))
        })
    }

    /// Where each edge comes in [`Graph::edges`].
    pub(super) fn origins(&self) -> &[u32] {
        &self.origins
    }
}

/// Lists that are being filled. The offset after each is where its next entry goes.
struct Filling(Adjacency);

impl Filling {
    fn new(degrees: impl ExactSizeIterator<Item = u32>) -> Self {
        let mut offsets = Buffer::zeroed(degrees.len() + 1);
        (offsets[1..].iter_mut().zip(degrees)).for_each(|(next, degree)| *next = degree);
        let entries = Buffer::zeroed(counts_to_starts(&mut offsets[1..]) as usize);
        Self(Adjacency { offsets, entries })
    }

    /// Returns the position of the new entry.
    #[inline]
    fn push(&mut self, owner: usize, link: Link) -> usize {
        let position = self.0.offsets[owner + 1] as usize;
        self.0.offsets[owner + 1] += 1;
        self.0.entries[position] = link;
        position
    }

    fn finish(self) -> Adjacency {
        self.0
    }
}
