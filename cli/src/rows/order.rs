//! Putting the most balanced or most conflicted rows first.

use bbc::Counts;
use rayon::prelude::*;
use std::cmp::Ordering;

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
pub enum SortKey {
    /// The most balanced butterflies
    Balanced,
    /// The most unbalanced butterflies
    Unbalanced,
    /// The most butterflies
    Total,
    /// The highest balanced share, then the most butterflies
    BalancedShare,
    /// The highest unbalanced share, then the most butterflies
    UnbalancedShare,
}

impl SortKey {
    /// `Greater` if `a` ranks above `b`.
    pub fn compare(self, a: Counts, b: Counts) -> Ordering {
        // Cross-multiplied, to be exact. A row without butterflies has a share of zero.
        let shares = |of_a: u64, of_b: u64| {
            let scaled =
                |part: u64, other: Counts| u128::from(part) * u128::from(other.total().max(1));
            scaled(of_a, b)
                .cmp(&scaled(of_b, a))
                .then(a.total().cmp(&b.total()))
        };
        match self {
            Self::Balanced => a.balanced.cmp(&b.balanced),
            Self::Unbalanced => a.unbalanced.cmp(&b.unbalanced),
            Self::Total => a.total().cmp(&b.total()),
            Self::BalancedShare => shares(a.balanced, b.balanced),
            Self::UnbalancedShare => shares(a.unbalanced, b.unbalanced),
        }
    }
}

/// Sorts `rows` and keeps the `top`. `order` must have no ties, or the threads would decide them.
pub fn keep_first<T: Send>(
    rows: &mut Vec<T>,
    top: Option<usize>,
    order: impl Fn(&T, &T) -> Ordering + Sync,
) {
    if let Some(top) = top.filter(|&top| top < rows.len()) {
        rows.select_nth_unstable_by(top, &order);
        rows.truncate(top);
    }
    rows.par_sort_unstable_by(order);
}
