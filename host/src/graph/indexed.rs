//! Graphs whose vertices keep the indices that the caller gave them.

use super::{Adjacency, EDGES_PER_TASK, Edge, Graph, GraphError, Link, Side, Sign, labels::Labels};
use crate::runtime::{Work, memory::Buffer};
use std::sync::Arc;

impl Graph {
    /// Builds a graph with `shape` left and right vertices, which keep their indices, with or
    /// without edges. A vertex's label is its index. Of repeated edges the last one counts.
    ///
    /// ```
    /// use bbc::{Graph, Side, generate::Shape};
    ///
    /// let graph = Shape::new(20, 30, 100).graph(1)?;
    /// let copy = Graph::from_indexed_edges(graph.shape(), graph.edges())?;
    /// assert!(copy.edges().eq(graph.edges()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If an index lies outside `shape`, or the graph is past the limits.
    pub fn from_indexed_edges(
        shape: [usize; 2],
        edges: impl IntoIterator<Item = Edge>,
    ) -> Result<Self, GraphError> {
        check_shape(shape)?;
        let mut checked = Ok(());
        let edges = edges.into_iter().map_while(|edge| {
            checked = check_index(shape, Side::Left, edge.left).and(check_index(
                shape,
                Side::Right,
                edge.right,
            ));
            (checked.is_ok()).then_some((edge.left.into(), edge.right.into(), edge.sign))
        });
        let compact = Self::from_edges(edges.fuse())?;
        checked.map(|()| compact.indexed_by_labels(shape))
    }

    /// As [`from_indexed_edges`](Self::from_indexed_edges), from an array for each field of the
    /// edges: a sparse matrix in coordinate form.
    ///
    /// # Errors
    ///
    /// If the arrays differ in length, an index lies outside `shape`, or the graph is past the
    /// limits.
    pub fn from_arrays(
        shape: [usize; 2],
        left: &[u32],
        right: &[u32],
        signs: &[Sign],
    ) -> Result<Self, GraphError> {
        check_length("right indices", right.len(), left.len())?;
        check_length("signs", signs.len(), left.len())?;
        let edges = left.iter().zip(right).zip(signs);
        Self::from_indexed_edges(
            shape,
            edges.map(|((&left, &right), &sign)| Edge { left, right, sign }),
        )
    }

    /// As [`from_arrays`](Self::from_arrays), from compressed sparse rows: left vertex `v` has the
    /// edges at `offsets[v]..offsets[v + 1]`. Rows that ascend without repeats are the quickest.
    ///
    /// ```
    /// use bbc::{Graph, Side, Sign::{Negative, Positive}};
    ///
    /// let signs = [Positive, Negative, Negative, Positive];
    /// let graph = Graph::from_csr([3, 9], &[0, 2, 2, 4], &[1, 8, 1, 8], &signs)?;
    /// assert_eq!((graph.degree(Side::Left, 1), graph.sign(2, 1)), (0, Some(Negative)));
    /// # Ok::<(), bbc::GraphError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As `from_arrays`, and if `offsets` does not rise from 0 to the number of edges in one step
    /// for each left vertex.
    pub fn from_csr(
        shape: [usize; 2],
        offsets: &[u32],
        right: &[u32],
        signs: &[Sign],
    ) -> Result<Self, GraphError> {
        check_shape(shape)?;
        check_length("offsets", offsets.len(), shape[0] + 1)?;
        check_length("signs", signs.len(), right.len())?;
        if offsets[0] != 0 || offsets[shape[0]] as usize != right.len() || !offsets.is_sorted() {
            return Err(GraphError::BadOffsets);
        }
        let mut entries = Buffer::<Link>::zeroed(right.len());
        let parts = (entries.chunks_mut(EDGES_PER_TASK))
            .zip(right.chunks(EDGES_PER_TASK))
            .zip(signs.chunks(EDGES_PER_TASK));
        let maxima = Work::silent().map(parts, |((entries, right), signs)| {
            for ((entry, &right), &sign) in entries.iter_mut().zip(right).zip(signs) {
                *entry = Link::new(right, sign);
            }
            right.iter().copied().fold(0, u32::max)
        });
        let greatest = maxima.into_iter().max();
        greatest.map_or(Ok(()), |index| check_index(shape, Side::Right, index))?;

        let left = Adjacency {
            offsets: offsets.to_vec().into(),
            entries,
        };
        if !left.ascends_strictly() {
            return Self::from_indexed_edges(shape, left.edges());
        }
        let right = left.transposed(shape[1]);
        Ok(Self::new(
            [left, right],
            Arc::new(shape.map(Labels::indices)),
        ))
    }

    /// Moves each vertex to the index that its label spells.
    fn indexed_by_labels(self, shape: [usize; 2]) -> Self {
        let indices = Side::BOTH.map(|side| self.labels[side as usize].small_numbers());
        let mut lists = self.lists;
        for side in Side::BOTH {
            let lists = &mut lists[side as usize];
            lists.rename_neighbours(&indices[side.other() as usize]);
            lists.spread(&indices[side as usize], shape[side as usize]);
        }
        Self::new(lists, Arc::new(shape.map(Labels::indices)))
    }
}

fn check_shape([left, right]: [usize; 2]) -> Result<(), GraphError> {
    if left.saturating_add(right) as u64 > Graph::MAX_VERTICES {
        return Err(GraphError::TooManyVertices);
    }
    Ok(())
}

fn check_index(shape: [usize; 2], side: Side, index: u32) -> Result<(), GraphError> {
    let vertices = shape[side as usize];
    if index as usize >= vertices {
        return Err(GraphError::IndexOutOfRange {
            side,
            index,
            vertices,
        });
    }
    Ok(())
}

pub(super) fn check_length(
    array: &'static str,
    found: usize,
    expected: usize,
) -> Result<(), GraphError> {
    if found != expected {
        return Err(GraphError::WrongLength {
            array,
            found,
            expected,
        });
    }
    Ok(())
}
