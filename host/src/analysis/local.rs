//! The butterflies on each vertex and each edge.

use crate::{Counts, Graph, Progress, Side, count::hybrid::local, runtime::Work};

/// The butterflies on each vertex.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct PerVertex([Vec<Counts>; 2]);

impl PerVertex {
    /// The counts of one side, by vertex index.
    pub fn side(&self, side: Side) -> &[Counts] {
        &self.0[side as usize]
    }
}

/// Counts the butterflies on each vertex. They add up to four times the graph's.
pub fn per_vertex(graph: &Graph, progress: Progress) -> PerVertex {
    PerVertex(local::on_vertices(graph, [true; 2], &Work::new(progress)))
}

/// Counts the butterflies on each edge, in the order of [`Graph::edges`]. They add up to four
/// times the graph's.
pub fn per_edge(graph: &Graph, progress: Progress) -> Vec<Counts> {
    local::on_edges(graph, &Work::new(progress))
}
