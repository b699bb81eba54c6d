//! The signed bipartite graph.

mod adjacency;
mod build;
mod derived;
mod indexed;
mod labels;
mod link;
mod random_signs;
pub(crate) mod ranking;
pub(crate) mod sort;
mod stretches;
mod terms;
pub(crate) mod wedges;

pub(crate) use adjacency::Adjacency;
pub(crate) use build::batch::Batch;
pub(crate) use build::builder::{Builder, Built, Stored};
pub use build::duplicates::Duplicates;
pub(crate) use build::duplicates::Repeats;
pub(crate) use link::{Link, by_sign, link_to};
pub(crate) use stretches::Items;
pub use terms::{Edge, GraphError, Side, Sign};

use crate::runtime::Work;
use bbc_reader::Label;
use labels::Labels;
use std::{borrow::Cow, ops::Range, sync::Arc};

/// Edges that one task takes in a pass that does little for each.
const EDGES_PER_TASK: usize = 1 << 16;

/// A signed bipartite graph without repeated edges.
///
/// Each side's vertices are numbered from 0 in the order of their labels: whole numbers by value,
/// then other text by its bytes. The same edges therefore give an equal graph in any order, from
/// any file format and on any number of threads.
///
/// Every vertex has an edge, except in a [`subgraph`](Self::subgraph) and in a graph that keeps the
/// caller's indices, such as one [`from_csr`](Self::from_csr).
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Graph {
    lists: [Adjacency; 2],
    labels: Arc<[Labels; 2]>,
    negative_edges: usize,
}

impl Graph {
    /// The most edges that a graph can hold: 2³² − 1. Every butterfly count then fits in a `u64`.
    pub const MAX_EDGES: u64 = terms::MAX_EDGES;
    /// The most vertices that both sides together can hold: 2³⁰. An index and two signs then fit 32 bits.
    pub const MAX_VERTICES: u64 = terms::MAX_VERTICES;

    /// Builds a graph from `(left, right, sign)`. Of repeated edges the last one counts.
    ///
    /// The numbers are labels: they need not be consecutive, and each side has its own.
    ///
    /// ```
    /// use bbc::{Graph, Side, Sign::{Negative, Positive}};
    ///
    /// let graph = Graph::from_edges([(7, 7, Positive), (u64::MAX, 7, Positive), (7, 7, Negative)])?;
    /// assert_eq!((graph.edge_count(), graph.negative_edge_count()), (2, 1));
    /// assert_eq!(graph.label(Side::Left, 1), "18446744073709551615");
    /// # Ok::<(), bbc::GraphError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the graph is past [`MAX_EDGES`](Self::MAX_EDGES) or [`MAX_VERTICES`](Self::MAX_VERTICES).
    pub fn from_edges(
        edges: impl IntoIterator<Item = (u64, u64, Sign)>,
    ) -> Result<Self, GraphError> {
        Self::collect(edges, |batch, (left, right, sign)| {
            let left = batch.key(Side::Left, Label::Number(left));
            let right = batch.key(Side::Right, Label::Number(right));
            batch.push(left, right, sign);
        })
    }

    /// As [`from_edges`](Self::from_edges), with text labels, which are taken exactly as given.
    ///
    /// ```
    /// use bbc::{Graph, Side, Sign::Positive};
    ///
    /// let graph = Graph::from_labelled_edges([("bond", "007", Positive), ("bond", "7", Positive)])?;
    /// assert_eq!(graph.vertex_count(Side::Right), 2);
    /// # Ok::<(), bbc::GraphError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the graph is past [`MAX_EDGES`](Self::MAX_EDGES) or [`MAX_VERTICES`](Self::MAX_VERTICES).
    pub fn from_labelled_edges(
        edges: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<str>, Sign)>,
    ) -> Result<Self, GraphError> {
        Self::collect(edges, |batch, (left, right, sign)| {
            let left = batch.key(Side::Left, left.as_ref().into());
            let right = batch.key(Side::Right, right.as_ref().into());
            batch.push(left, right, sign);
        })
    }

    fn collect<E>(
        edges: impl IntoIterator<Item = E>,
        add: impl Fn(&mut Batch, E),
    ) -> Result<Self, GraphError> {
        let builder = Builder::new();
        let (mut edges, mut order) = (edges.into_iter().peekable(), Vec::new());
        while edges.peek().is_some() {
            // Only this thread can take the edges, but all can look up their labels.
            let batches = (0..rayon::current_num_threads()).map_while(|_| {
                let mut batch = edges.peek().map(|_| builder.batch())?;
                (edges.by_ref().take(EDGES_PER_TASK)).for_each(|edge| add(&mut batch, edge));
                Some(batch)
            });
            for stored in Work::silent().map(batches, |batch| builder.store(batch)) {
                order.push(stored?);
            }
        }
        Ok(builder.finish(&order, Duplicates::Latest, &|_| {})?.graph)
    }

    fn new(lists: [Adjacency; 2], labels: Arc<[Labels; 2]>) -> Self {
        Self {
            negative_edges: count_negative(&lists[0]),
            lists,
            labels,
        }
    }

    /// The number of vertices on `side`.
    pub fn vertex_count(&self, side: Side) -> usize {
        self.adjacency(side).vertex_count()
    }

    /// The numbers of left and right vertices.
    pub fn shape(&self) -> [usize; 2] {
        Side::BOTH.map(|side| self.vertex_count(side))
    }

    /// The number of edges.
    pub fn edge_count(&self) -> usize {
        self.lists[0].entries.len()
    }

    /// The number of negative edges.
    pub fn negative_edge_count(&self) -> usize {
        self.negative_edges
    }

    /// The name of the vertex at `index`.
    ///
    /// # Panics
    ///
    /// If `index` is not below [`vertex_count`](Self::vertex_count).
    pub fn label(&self, side: Side, index: u32) -> Cow<'_, str> {
        self.labels[side as usize].get(index as usize)
    }

    /// As [`label`](Self::label), without spelling a number out.
    #[doc(hidden)]
    #[inline]
    pub fn raw_label(&self, side: Side, index: u32) -> Label<'_> {
        self.labels[side as usize].raw(index as usize)
    }

    /// The index of the vertex on `side` that has exactly this label, found by binary search.
    pub fn vertex(&self, side: Side, label: &str) -> Option<u32> {
        self.seek(side, label, 0).ok()
    }

    /// As [`vertex`](Self::vertex) among the indices `from` on, or else the first vertex after it.
    pub(crate) fn seek(&self, side: Side, label: &str, from: u32) -> Result<u32, u32> {
        self.labels[side as usize].seek(label, from)
    }

    /// The number of edges of the vertex at `index`.
    ///
    /// # Panics
    ///
    /// If `index` is not below [`vertex_count`](Self::vertex_count).
    pub fn degree(&self, side: Side, index: u32) -> usize {
        self.adjacency(side).degree(index as usize) as usize
    }

    /// The neighbours of the vertex at `index`, ascending, each with the sign of the edge to it.
    ///
    /// # Panics
    ///
    /// If `index` is not below [`vertex_count`](Self::vertex_count).
    pub fn neighbours(
        &self,
        side: Side,
        index: u32,
    ) -> impl ExactSizeIterator<Item = (u32, Sign)> + Clone + '_ {
        let links = self.adjacency(side).list(index as usize).iter();
        links.map(|link| (link.vertex(), link.sign()))
    }

    /// The sign of the edge between two vertex indices, if there is such an edge.
    pub fn sign(&self, left: u32, right: u32) -> Option<Sign> {
        let (lists, left) = (self.adjacency(Side::Left), left as usize);
        let links = (left < lists.vertex_count()).then(|| lists.list(left))?;
        link_to(links, right).map(|link| link.sign())
    }

    /// Every edge, by left index and then by right.
    pub fn edges(&self) -> impl Iterator<Item = Edge> + '_ {
        self.adjacency(Side::Left).edges()
    }

    /// The edges at `positions` among [`edges`](Self::edges), which lets threads share them out.
    ///
    /// # Panics
    ///
    /// If a position is not below [`edge_count`](Self::edge_count).
    pub fn edges_at(&self, positions: Range<usize>) -> Vec<Edge> {
        let lists = self.adjacency(Side::Left);
        let mut left = lists.vertex_holding(positions.start);
        let edge = |(position, link): (usize, &Link)| {
            while lists.offsets[left + 1] as usize <= position {
                left += 1;
            }
            Edge {
                left: left as u32,
                right: link.vertex(),
                sign: link.sign(),
            }
        };
        positions
            .clone()
            .zip(&lists.entries[positions])
            .map(edge)
            .collect()
    }

    /// For each entry of the right side's lists, the position of the same edge in the left side's.
    pub(crate) fn left_positions(&self) -> Vec<u32> {
        let mut next = self.adjacency(Side::Right).offsets.to_vec();
        let mut positions = vec![0; self.edge_count()];
        for (position, link) in self.adjacency(Side::Left).entries.iter().enumerate() {
            positions[next[link.index()] as usize] = position as u32;
            next[link.index()] += 1;
        }
        positions
    }

    /// The lists of the vertices on `side`, each ascending.
    pub(crate) fn adjacency(&self, side: Side) -> &Adjacency {
        &self.lists[side as usize]
    }

    /// The side with fewer vertices, on which the paper's algorithms anchor.
    pub(crate) fn smaller_side(&self) -> Side {
        if self.vertex_count(Side::Right) > self.vertex_count(Side::Left) {
            Side::Left
        } else {
            Side::Right
        }
    }
}

fn count_negative(lists: &Adjacency) -> usize {
    let counts = Work::silent().map(lists.entries.chunks(EDGES_PER_TASK), |entries| {
        entries
            .iter()
            .map(|entry| entry.negative_bit())
            .sum::<u32>() as usize
    });
    counts.into_iter().sum()
}
