//! The terms in which a graph is described.

use std::fmt;

/// One of the two sets of vertices.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Side {
    /// A file's first column, or a matrix's rows.
    Left,
    /// A file's second column, or a matrix's columns.
    Right,
}

impl Side {
    /// In the order in which `side as usize` indexes a pair.
    pub(crate) const BOTH: [Self; 2] = [Self::Left, Self::Right];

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
