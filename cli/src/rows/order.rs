//! Putting the most balanced or most conflicted rows first.

use super::rows::Row;
use bbc::Counts;
use rayon::prelude::*;
use std::cmp::Ordering;

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
pub enum Key {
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

impl Key {
    fn compare(self, a: Counts, b: Counts) -> Ordering {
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

/// Sorts by falling `key` and keeps the `top`. Ties stay in the graph's order.
pub fn keep_highest(rows: &mut Vec<Row>, key: Key, top: Option<usize>) {
    let order = |a: &Row, b: &Row| {
        key.compare(b.counts, a.counts)
            .then(a.item.position().cmp(&b.item.position()))
    };
    if let Some(top) = top.filter(|&top| top < rows.len()) {
        rows.select_nth_unstable_by(top, order);
        rows.truncate(top);
    }
    rows.par_sort_unstable_by(order);
}
