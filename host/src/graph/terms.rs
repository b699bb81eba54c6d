//! The terms in which a graph is described.

use std::fmt;

pub(super) const MAX_EDGES: u64 = u32::MAX as u64;
pub(super) const MAX_VERTICES: u64 = 1 << 30;

/// One of the two sets of vertices.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Side {
    /// A file's first column, or a matrix's rows.
    Left,
    /// A file's second column, or a matrix's columns.
    Right,
}

impl Side {
    /// The left and then the right side, which is the order in which `side as usize` indexes a pair.
    pub const BOTH: [Self; 2] = [Self::Left, Self::Right];

    /// Turns a pair of left and right into one of this side and the other, or back.
    pub(crate) fn first_of<T>(self, [a, b]: [T; 2]) -> [T; 2] {
        match self {
            Self::Left => [a, b],
            Self::Right => [b, a],
        }
    }

    /// The opposite side.
    pub fn other(self) -> Self {
        match self {
            Self::Left => Self::Right,
            Self::Right => Self::Left,
        }
    }

    /// `left` or `right`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Left => "left",
            Self::Right => "right",
        }
    }
}

impl fmt::Display for Side {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The sign of an edge.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Sign {
    /// For, liked, activating.
    Positive,
    /// Against, disliked, inhibiting.
    Negative,
}

/// An edge between two vertex indices. [`Graph::label`](crate::Graph::label) gives their names.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Edge {
    /// The index of its left vertex.
    pub left: u32,
    /// The index of its right vertex.
    pub right: u32,
    /// Its sign.
    pub sign: Sign,
}

/// Why a graph could not be built.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum GraphError {
    /// There are more than [`Graph::MAX_EDGES`](crate::Graph::MAX_EDGES) edges, repeats included.
    #[error("more than {} edges", MAX_EDGES)]
    TooManyEdges,
    /// There are more than [`Graph::MAX_VERTICES`](crate::Graph::MAX_VERTICES) vertices, or one side has about 2³⁰ labels
    /// that are not numbers below 10⁹.
    #[error(
        "more than {} vertices, or a billion text labels on one side",
        MAX_VERTICES
    )]
    TooManyVertices,
    /// An edge names a vertex that the given shape does not have.
    #[error("{side} index {index}, but only {vertices} {side} vertices")]
    IndexOutOfRange {
        /// The side of the vertex.
        side: Side,
        /// Its index.
        index: u32,
        /// How many vertices that side has.
        vertices: usize,
    },
    /// An array does not fit the others.
    #[error("{found} {array} where {expected} are needed")]
    WrongLength {
        /// What the array holds.
        array: &'static str,
        /// Its length.
        found: usize,
        /// The length that would fit.
        expected: usize,
    },
    /// The offsets of compressed sparse rows do not rise from 0 to the number of edges.
    #[error("offsets that do not rise from 0 to the number of edges")]
    BadOffsets,
}
