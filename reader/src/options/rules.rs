//! The options that say what rows mean.

use super::parse_error::{ParseError, one_of};
use std::str::FromStr;

/// How values become signs.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub enum Signs {
    /// The values are signs already: `1` and `-1`, `+` and `-`, `1` and `0`, or non-zero numbers
    /// of both signs. With no values, every edge is positive. Anything else is an error.
    #[default]
    AsWritten,
    /// This value or more is positive, and the rest negative.
    AtLeast(f64),
    /// More than this value is positive, and the rest negative.
    Above(f64),
    /// Listed words or numbers. A row with any other value is dropped, and if it has a time it
    /// also withdraws the edge's earlier rows.
    Listed {
        /// The values of positive edges.
        positive: Vec<String>,
        /// The values of negative edges.
        negative: Vec<String>,
    },
    /// Every edge is positive, whatever its value.
    Unsigned,
    /// Each distinct edge draws its sign from the seed and its two labels.
    Random {
        /// The chance of a positive sign, from 0 to 1.
        positive: f64,
        /// The same seed gives the same signs.
        seed: u64,
    },
}

impl Signs {
    pub(crate) fn threshold(&self) -> Option<f64> {
        match self {
            Self::AtLeast(bound) | Self::Above(bound) => Some(*bound),
            _ => None,
        }
    }

    pub(crate) fn depend_on_values(&self) -> bool {
        !matches!(self, Self::Unsigned | Self::Random { .. })
    }
}

/// What a value of 0 means.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Zero {
    /// No edge. A row with a time also withdraws the edge's earlier rows.
    Drop,
    /// A negative edge.
    Negative,
}

/// Which row counts when several give the same edge.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Duplicates {
    /// The one with the greatest time, and the later row on a tie or with no times.
    #[default]
    Latest,
    /// The first row, whatever the times.
    First,
    /// None: a repeated edge is an error.
    Error,
}

/// How the two labels of a row map to the two sides.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sides {
    /// The first is left and the second right, and each side has its own names.
    #[default]
    Columns,
    /// There is one set of names, with either side in either column. The rows are held in memory
    /// and two-coloured. In each component the first label read is left.
    Mixed,
}

impl FromStr for Zero {
    type Err = ParseError;

    fn from_str(name: &str) -> Result<Self, ParseError> {
        one_of(name, &[("drop", Self::Drop), ("negative", Self::Negative)])
    }
}

impl FromStr for Duplicates {
    type Err = ParseError;

    fn from_str(name: &str) -> Result<Self, ParseError> {
        one_of(
            name,
            &[
                ("latest", Self::Latest),
                ("first", Self::First),
                ("error", Self::Error),
            ],
        )
    }
}

impl FromStr for Sides {
    type Err = ParseError;

    fn from_str(name: &str) -> Result<Self, ParseError> {
        one_of(name, &[("columns", Self::Columns), ("mixed", Self::Mixed)])
    }
}
