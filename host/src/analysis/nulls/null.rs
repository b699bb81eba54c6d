//! The null models, by name.

use crate::{ParseError, count::algorithm::by_name};
use std::{fmt, str::FromStr};

/// What stays the same when a graph's signs are drawn again. The edges always do.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Null {
    /// The number of negative edges. All signs are permuted.
    #[default]
    Global,
    /// Each left vertex's number of negative edges. The signs are permuted within each.
    Left,
    /// Each right vertex's number of negative edges. The signs are permuted within each.
    Right,
    /// Every vertex's number of negative edges, on average. Its draws add noise to degrees that are
    /// noisy already, so its z-scores and p-values are no test; [`Both`](Self::Both) gives one. Each edge draws its sign on its own,
    /// with odds that are the product of a fitted number for each of its vertices.
    Degrees,
    /// Every vertex's number of negative edges, exactly. This is the one to test with. A Markov
    /// chain draws the signs, and the expected shares are the means of its draws.
    Both,
}

impl Null {
    /// Every null model.
    pub const ALL: &'static [Self] = &[
        Self::Global,
        Self::Left,
        Self::Right,
        Self::Both,
        Self::Degrees,
    ];

    /// What it keeps, as a phrase for people.
    pub fn keeps(self) -> &'static str {
        match self {
            Self::Global => "only the total number of negative edges",
            Self::Left => "each left vertex's number of negative edges",
            Self::Right => "each right vertex's number of negative edges",
            Self::Both => "every vertex's number of negative edges, exactly",
            Self::Degrees => "every vertex's number of negative edges, on average",
        }
    }
}

impl fmt::Display for Null {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Global => "global",
            Self::Left => "left",
            Self::Right => "right",
            Self::Both => "both",
            Self::Degrees => "degrees",
        })
    }
}

impl FromStr for Null {
    type Err = ParseError;

    fn from_str(name: &str) -> Result<Self, ParseError> {
        by_name(Self::ALL, name)
    }
}
