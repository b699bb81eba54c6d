//! Putting the rows with the highest values first.

use super::{Block, RowWriter, sorter::Sorter};
use anyhow::Result;
use bbc::Counts;
use clap::{
    ValueEnum,
    builder::{PossibleValuesParser, TypedValueParser},
};
use std::cmp::Ordering;

/// A row before it has labels.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Row {
    /// Which vertex, edge or pair it is.
    pub place: [u32; 2],
    pub counts: Counts,
    /// A tip or wing number, or a pair's agreements above its disagreements in 32 bits each.
    pub number: u64,
}

#[derive(Debug, Clone, Copy, PartialEq, ValueEnum)]
pub enum SortKey {
    /// The highest tip or wing number; `tip` and `wing` mean the same
    #[value(aliases = ["tip", "wing"])]
    Number,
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
    /// The pairs that agree most often
    Agree,
    /// The pairs that disagree most often
    Disagree,
}

impl SortKey {
    /// Parses any key but those that a command's rows have no value for.
    pub fn parser(unsuited: &[Self]) -> impl TypedValueParser<Value = Self> + use<> {
        let suited = Self::value_variants()
            .iter()
            .filter(|key| !unsuited.contains(key));
        PossibleValuesParser::new(suited.filter_map(Self::to_possible_value))
            .try_map(|name| Self::from_str(&name, false))
    }

    /// `Greater` if `a` ranks above `b`.
    fn compare(self, a: &Row, b: &Row) -> Ordering {
        let totals = a.counts.total().cmp(&b.counts.total());
        // Cross-multiplied, to be exact. A row without butterflies has a share of zero.
        let scaled =
            |part: u64, other: &Row| u128::from(part) * u128::from(other.counts.total().max(1));
        let shares = |of_a, of_b| scaled(of_a, b).cmp(&scaled(of_b, a)).then(totals);
        match self {
            Self::Number => a.number.cmp(&b.number),
            Self::Balanced => a.counts.balanced.cmp(&b.counts.balanced),
            Self::Unbalanced => a.counts.unbalanced.cmp(&b.counts.unbalanced),
            Self::Total => totals,
            Self::BalancedShare => shares(a.counts.balanced, b.counts.balanced),
            Self::UnbalancedShare => shares(a.counts.unbalanced, b.counts.unbalanced),
            Self::Agree => (a.number >> 32).cmp(&(b.number >> 32)),
            Self::Disagree => (a.number as u32).cmp(&(b.number as u32)),
        }
    }
}

/// What `--sort` and `--top` ask for.
#[derive(Clone, Copy)]
pub struct Order {
    key: SortKey,
    top: Option<usize>,
}

/// Calls its argument with each row.
type Find<'a> = &'a mut dyn FnMut(&mut dyn FnMut(Row) -> Result<()>) -> Result<()>;

impl Order {
    /// `None` if the rows keep the graph's order. `--top` alone sorts by the `usual` key.
    pub fn new(key: Option<SortKey>, top: Option<usize>, usual: SortKey) -> Option<Self> {
        let key = key.or(top.map(|_| usual))?;
        Some(Self { key, top })
    }

    /// Writes the first of the rows that `find` puts. Ties keep the order of their places.
    pub fn write(
        self,
        out: &mut RowWriter,
        find: Find,
        spell: &(dyn Fn(&Row, &mut Block) + Sync),
    ) -> Result<()> {
        let order = |a: &Row, b: &Row| self.key.compare(b, a).then(a.place.cmp(&b.place));
        let mut sorter = Sorter::new(order, self.top);
        find(&mut |row| sorter.push(row))?;
        out.each(|put| sorter.finish(put), spell)
    }
}
