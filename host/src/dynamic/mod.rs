//! A graph that keeps exact counts while its edges come, go and change sign.
//!
//! ```
//! use bbc::{Sign::Positive, dynamic::DynamicGraph};
//!
//! let mut graph = DynamicGraph::new();
//! for (left, right) in [(0, 0), (0, 1), (1, 0)] {
//!     graph.insert(left, right, Positive)?;
//! }
//! assert_eq!(graph.insert(1, 1, Positive)?.balanced, 1);
//! let flip = graph.flip(0, 1).expect("the edge is there");
//! assert_eq!((flip.balanced, flip.unbalanced), (-1, 1));
//! graph.remove(0, 0);
//! assert_eq!(graph.counts().total(), 0);
//! # Ok::<(), bbc::GraphError>(())
//! ```
//!
//! An edge lies on one butterfly for each path of three edges between its ends, so an update looks
//! only at those paths.

mod hubs;
mod neighbours;
mod paths;

use crate::{
    Counts, Edge, Graph, GraphError, Side, Sign,
    graph::Link,
    runtime::{Work, simd::Instructions},
};
use hubs::{Choice, Hubs};
use neighbours::Neighbours;
use paths::Finder;
use std::fmt;

/// The hubs are reviewed when the updates since the last review reach one in this many vertices and
/// edges. They are renewed if walks have cost this many times what that would.
const REVIEW_PERIOD: usize = 8;
const WALKS_PER_RENEWAL: f64 = 2.0;

/// What an update added to the counts. A negative number is a loss.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Change {
    /// The change in balanced butterflies.
    pub balanced: i64,
    /// The change in unbalanced butterflies.
    pub unbalanced: i64,
}

/// A signed bipartite graph that takes updates, and knows its [`Counts`] after each.
///
/// Vertices are indices, as in a [`Graph`]. An edge to an index past the end of a side adds the
/// vertices up to it, at 32 bytes each, so number new vertices consecutively.
///
/// Most updates take microseconds. After many, one may take as long as several recounts, to renew a
/// table that speeds up the others.
#[derive(Clone)]
pub struct DynamicGraph {
    sides: [Vec<Neighbours>; 2],
    edges: usize,
    negative_edges: usize,
    counts: Counts,
    finder: Finder,
    /// The updates since the hubs were last reviewed.
    unreviewed: usize,
}

impl DynamicGraph {
    /// A graph with no vertices.
    pub fn new() -> Self {
        Self {
            sides: Default::default(),
            edges: 0,
            negative_edges: 0,
            counts: Counts::default(),
            finder: Finder::new(Instructions::best()),
            unreviewed: 0,
        }
    }

    /// Gives the edge this sign, adding the edge and its vertices if they are new.
    ///
    /// # Errors
    ///
    /// If the graph would pass [`Graph::MAX_EDGES`] or [`Graph::MAX_VERTICES`]. It is then unchanged.
    pub fn insert(&mut self, left: u32, right: u32, sign: Sign) -> Result<Change, GraphError> {
        let [lefts, rights] = self.shape().map(|vertices| vertices as u64);
        if lefts.max(u64::from(left) + 1) + rights.max(u64::from(right) + 1) > Graph::MAX_VERTICES {
            return Err(GraphError::TooManyVertices);
        }
        if self.edges as u64 == Graph::MAX_EDGES && self.sign(left, right).is_none() {
            return Err(GraphError::TooManyEdges);
        }
        Ok(self.update([left, right], Some(sign)))
    }

    /// Deletes the edge. Its vertices stay. `None` if there is no such edge.
    pub fn remove(&mut self, left: u32, right: u32) -> Option<Change> {
        self.sign(left, right)?;
        Some(self.update([left, right], None))
    }

    /// Reverses the edge's sign. `None` if there is no such edge.
    pub fn flip(&mut self, left: u32, right: u32) -> Option<Change> {
        let opposite = match self.sign(left, right)? {
            Sign::Positive => Sign::Negative,
            Sign::Negative => Sign::Positive,
        };
        Some(self.update([left, right], Some(opposite)))
    }

    /// The butterflies of the graph as it stands.
    pub fn counts(&self) -> Counts {
        self.counts
    }

    /// The sign of the edge between two vertex indices, if there is such an edge.
    pub fn sign(&self, left: u32, right: u32) -> Option<Sign> {
        self.sides[1].get(right as usize)?;
        self.sides[0].get(left as usize)?.sign(right)
    }

    /// The numbers of left and right vertices, with or without edges.
    pub fn shape(&self) -> [usize; 2] {
        self.sides.each_ref().map(Vec::len)
    }

    /// The number of edges.
    pub fn edge_count(&self) -> usize {
        self.edges
    }

    /// The number of negative edges.
    pub fn negative_edge_count(&self) -> usize {
        self.negative_edges
    }

    /// Every edge, by left index and then by right.
    pub fn edges(&self) -> impl Iterator<Item = Edge> + '_ {
        (0..).zip(&self.sides[0]).flat_map(|(left, neighbours)| {
            let links = neighbours.links(&mut Vec::new()).to_vec();
            links.into_iter().map(move |link| Edge {
                left,
                right: link.vertex(),
                sign: link.sign(),
            })
        })
    }

    /// The graph as it stands, for the analyses. Each vertex's label is its index.
    pub fn to_graph(&self) -> Graph {
        Graph::from_indexed_edges(self.shape(), self.edges()).expect("`insert` keeps the limits")
    }

    /// A copy of `graph`, whose `counts` are known. It adds no progress to `work`.
    pub(crate) fn counted(graph: &Graph, counts: Counts, work: &Work) -> Self {
        let sides = Side::BOTH.map(|side| {
            let lists = graph.adjacency(side);
            let copy = |vertex| Neighbours::new(lists.list(vertex));
            let parts =
                work.map_ranges(lists.vertex_count(), |part| Vec::from_iter(part.map(copy)));
            let mut all = Vec::with_capacity(lists.vertex_count());
            parts.into_iter().for_each(|part| all.extend(part));
            all
        });
        let mut finder = Finder::new(work.instructions);
        finder.hubs = Hubs::new(&sides, Choice::new(&sides, graph.edge_count()), work);
        Self {
            sides,
            edges: graph.edge_count(),
            negative_edges: graph.negative_edge_count(),
            counts,
            finder,
            unreviewed: 0,
        }
    }

    fn update(&mut self, ends: [u32; 2], sign: Option<Sign>) -> Change {
        if self.is_review_due() {
            self.review_hubs(&Work::silent());
        }
        self.set(ends, sign)
    }

    fn is_review_due(&self) -> bool {
        self.unreviewed * REVIEW_PERIOD > self.edges + self.shape().iter().sum::<usize>()
    }

    /// Chooses new hubs if that is due and would pay.
    pub(crate) fn review_hubs(&mut self, work: &Work) {
        if !self.is_review_due() {
            return;
        }
        self.unreviewed = 0;
        let choice = Choice::new(&self.sides, self.edges);
        if self.finder.walked as f64 > WALKS_PER_RENEWAL * choice.cost {
            // The old table is freed before the new one is made.
            self.finder = Finder::new(self.finder.instructions);
            self.finder.hubs = Hubs::new(&self.sides, choice, work);
        }
    }

    /// Gives the edge a sign, or deletes it. The result must be within a graph's limits.
    pub(crate) fn set(&mut self, ends: [u32; 2], sign: Option<Sign>) -> Change {
        if self.sign(ends[0], ends[1]) == sign {
            return Change::default();
        }
        let former = self.detach(ends);
        let paths = self.finder.between(&self.sides, ends, [former, sign]);
        self.unreviewed += 1;
        self.attach(ends, sign);

        // A butterfly is balanced if the edge and its path have the same sign.
        let [positive, negative] = paths.map(|count| count as i64);
        let closed_by = |sign| match sign {
            None => [0, 0],
            Some(Sign::Positive) => [positive, negative],
            Some(Sign::Negative) => [negative, positive],
        };
        let [balanced, unbalanced] = [0, 1].map(|at| closed_by(sign)[at] - closed_by(former)[at]);
        self.counts = Counts {
            balanced: self.counts.balanced.strict_add_signed(balanced),
            unbalanced: self.counts.unbalanced.strict_add_signed(unbalanced),
        };
        Change {
            balanced,
            unbalanced,
        }
    }

    /// Leaves both `ends` in the graph with no edge between them, and returns the former edge's sign.
    fn detach(&mut self, ends: [u32; 2]) -> Option<Sign> {
        for (side, end) in self.sides.iter_mut().zip(ends) {
            if side.len() <= end as usize {
                side.resize_with(end as usize + 1, Neighbours::default);
            }
        }
        let sign = self.sign(ends[0], ends[1])?;
        for side in [0, 1] {
            self.sides[side][ends[side] as usize].remove(Link::new(ends[1 - side], sign));
        }
        self.edges -= 1;
        self.negative_edges -= usize::from(sign == Sign::Negative);
        Some(sign)
    }

    fn attach(&mut self, ends: [u32; 2], sign: Option<Sign>) {
        let Some(sign) = sign else { return };
        for side in [0, 1] {
            self.sides[side][ends[side] as usize].insert(Link::new(ends[1 - side], sign));
        }
        self.edges += 1;
        self.negative_edges += usize::from(sign == Sign::Negative);
    }
}

/// Copies and counts the graph. Vertices keep their indices, which [`Graph::vertex`] finds by label.
impl From<&Graph> for DynamicGraph {
    fn from(graph: &Graph) -> Self {
        Self::counted(graph, crate::count(graph), &Work::silent())
    }
}

impl Default for DynamicGraph {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for DynamicGraph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DynamicGraph")
            .field("shape", &self.shape())
            .field("edges", &self.edges)
            .field("counts", &self.counts)
            .finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{generate::Shape, runtime::random};
    use rand::RngExt;

    #[test]
    fn updates_are_exact_on_each_instruction_set() {
        let start = Shape::new(300, 700, 40_000).graph(1).unwrap();
        for work in Work::on_each_instruction_set() {
            let mut graph = DynamicGraph::counted(&start, crate::count(&start), &work);
            // Without the table of hubs, dense vertices meet in the vector code.
            graph.finder.hubs = Hubs::none();
            let mut random = random::stream(1, 0);
            for _ in 0..2_000 {
                let ends = [300, 700].map(|vertices| random.random_range(0..vertices));
                graph.set(
                    ends,
                    [None, Some(Sign::Positive), Some(Sign::Negative)][random.random_range(0..3)],
                );
            }
            assert_eq!(
                graph.counts(),
                crate::count(&graph.to_graph()),
                "{:?}",
                work.instructions
            );
        }
    }
}
