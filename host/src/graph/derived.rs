//! Graphs made from another: a part of it, or its edges under other signs.

use super::{Adjacency, Edge, Graph, GraphError, Link, Side, Sign, indexed::check_length};
use crate::runtime::Work;
use std::sync::Arc;

impl Graph {
    /// The same vertices and edges with other signs, given in the order of [`edges`](Self::edges).
    ///
    /// # Errors
    ///
    /// If there is not one sign for each edge.
    pub fn with_signs(&self, signs: &[Sign]) -> Result<Self, GraphError> {
        check_length("signs", signs.len(), self.edge_count())?;
        let mut left = self.lists[0].clone();
        Work::silent().update(&mut left.entries, |edge, entry| {
            *entry = entry.with_sign(signs[edge])
        });
        Ok(self.with_left_lists(left))
    }

    /// The same edges, where edge `i` is negative if bit `i % 64` of `negative[i / 64]` is set.
    #[cfg(feature = "cuda")]
    pub(crate) fn with_negative_bits(&self, negative: &[u64]) -> Self {
        let sign = |edge: usize| match negative[edge / 64] >> (edge % 64) & 1 {
            0 => Sign::Positive,
            _ => Sign::Negative,
        };
        let signs = Vec::from_iter((0..self.edge_count()).map(sign));
        self.with_signs(&signs).expect("each edge has a sign")
    }

    /// Lets `rewrite` change the signs in the left and in the right lists. It must give each edge
    /// the same sign in both, and change nothing else.
    pub(crate) fn rewrite_signs(&mut self, rewrite: impl FnOnce(&mut [Link], &mut [Link])) {
        let [left, right] = &mut self.lists;
        rewrite(&mut left.entries, &mut right.entries);
        self.negative_edges = super::count_negative(left);
    }

    /// The edges that `keep` accepts, which sees them in the order of [`edges`](Self::edges).
    ///
    /// Every vertex keeps its index and label, even if it loses all its edges.
    /// [`without_isolated_vertices`](Self::without_isolated_vertices) drops those.
    ///
    /// ```
    /// use bbc::{Sign, generate::Shape};
    ///
    /// let graph = Shape::new(20, 30, 100).graph(1)?;
    /// let negative = graph.subgraph(|edge| edge.sign == Sign::Negative);
    /// assert_eq!(negative.edge_count(), graph.negative_edge_count());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn subgraph(&self, mut keep: impl FnMut(Edge) -> bool) -> Self {
        let (mut offsets, mut entries) = (vec![0], Vec::new());
        for left in 0..self.vertex_count(Side::Left) as u32 {
            for (right, sign) in self.neighbours(Side::Left, left) {
                if keep(Edge { left, right, sign }) {
                    entries.push(Link::new(right, sign));
                }
            }
            offsets.push(entries.len() as u32);
        }
        self.with_left_lists(Adjacency {
            offsets: offsets.into(),
            entries: entries.into(),
        })
    }

    /// Drops the vertices that have no edge. The others keep their labels and their order.
    #[must_use]
    pub fn without_isolated_vertices(&self) -> Self {
        let mut left = self.lists[0].clone();
        let left_kept = left.drop_empty_lists();
        let mut right = left.transposed(self.vertex_count(Side::Right));
        let right_kept = right.drop_empty_lists();
        let labels = [
            self.labels[0].only(&left_kept),
            self.labels[1].only(&right_kept),
        ];
        Self::new([right.transposed(left_kept.len()), right], Arc::new(labels))
    }

    fn with_left_lists(&self, left: Adjacency) -> Self {
        let right = left.transposed(self.vertex_count(Side::Right));
        Self::new([left, right], Arc::clone(&self.labels))
    }
}
