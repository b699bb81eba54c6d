//! Splitting one count between processes.

use super::algorithm::ParseError;
use std::{fmt, str::FromStr};

/// One of several shares of about equal work, written `I/N`.
///
/// The `N` results add up to the whole count when all use the same graph, algorithm and version of
/// this crate, which a [`Fingerprint`](crate::Fingerprint) tells. Their processors, devices and
/// thread counts may differ, and `hybrid` and `g-hybrid` may be mixed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Shard {
    index: u32,
    count: u32,
}

impl Shard {
    /// All of the work: `1/1`.
    pub const WHOLE: Self = Self { index: 1, count: 1 };

    /// Share `index` of `count`, if `index` is between 1 and `count`.
    pub fn new(index: u32, count: u32) -> Option<Self> {
        (1..=count)
            .contains(&index)
            .then_some(Self { index, count })
    }

    /// Which share this is, from 1.
    pub fn index(self) -> u32 {
        self.index
    }

    /// How many shares there are.
    pub fn count(self) -> u32 {
        self.count
    }

    /// Whether this shard takes the task at `position` in a list sorted by cost.
    ///
    /// Tasks are dealt back and forth, so that no shard always gets the heaviest of a round. The
    /// kernels deal alike, in `bbc_kernels::Seat`.
    pub(crate) fn takes(self, position: usize) -> bool {
        let (count, seat) = (self.count as u64, self.index as u64 - 1);
        let turn = position as u64 % (2 * count);
        turn == seat || turn == 2 * count - 1 - seat
    }
}

impl Default for Shard {
    fn default() -> Self {
        Self::WHOLE
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

impl FromStr for Shard {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        text.split_once('/')
            .and_then(|(index, count)| Self::new(index.parse().ok()?, count.parse().ok()?))
            .ok_or_else(|| ParseError {
                expected: "I/N with I from 1 to N, such as 1/4".into(),
            })
    }
}
