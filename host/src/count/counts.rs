//! The result of a count.

use std::{
    iter::Sum,
    ops::{Add, AddAssign},
};

/// Butterflies by balance. A [`Graph`](crate::Graph) has under 2^32 edges, so the total fits.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Counts {
    /// Butterflies with zero, two or four negative edges.
    pub balanced: u64,
    /// Butterflies with one or three negative edges.
    pub unbalanced: u64,
}

impl Counts {
    /// All butterflies.
    pub fn total(self) -> u64 {
        self.balanced + self.unbalanced
    }

    /// The balanced share of the total, if there is any butterfly.
    pub fn balanced_fraction(self) -> Option<f64> {
        (self.total() > 0).then(|| self.balanced as f64 / self.total() as f64)
    }

    /// The butterflies on two vertices that reach `same` common neighbours by equal signs and
    /// `differing` ones by different signs.
    pub(crate) fn of_pair(same: u32, differing: u32) -> Self {
        Self {
            balanced: choose_two(same) + choose_two(differing),
            unbalanced: u64::from(same) * u64::from(differing),
        }
    }
}

pub(crate) fn choose_two(n: u32) -> u64 {
    u64::from(n) * u64::from(n.saturating_sub(1)) / 2
}

impl Add for Counts {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            balanced: self.balanced + other.balanced,
            unbalanced: self.unbalanced + other.unbalanced,
        }
    }
}

impl AddAssign for Counts {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sum for Counts {
    fn sum<I: Iterator<Item = Self>>(counts: I) -> Self {
        counts.fold(Self::default(), Add::add)
    }
}
