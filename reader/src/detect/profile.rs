//! What one column holds, as far as the first rows show.

use super::sample::{SampleRow, are_distinct, column};
use crate::cells::{
    names::{are_alike, names_times, whole_number},
    number,
    time::{TimeFormat, may_be_unix_time},
};
use hashbrown::HashSet;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Content {
    /// Signs, words that stand for them, or nothing at all.
    Votes,
    Numbers,
    /// Labels, dates or prose.
    Words,
}

pub(super) struct Profile<'a> {
    /// In the file, from 0.
    pub(super) position: usize,
    /// Empty if there is none.
    pub(super) name: &'a str,
    pub(super) cells: Vec<&'a str>,
    /// What most of its cells are.
    pub(super) content: Content,
    /// Whether it has votes that nobody would use as labels, as 0 and 1 are.
    pub(super) has_plain_votes: bool,
    pub(super) distinct: usize,
    pub(super) least: f64,
    pub(super) greatest: f64,
}

impl<'a> Profile<'a> {
    /// The first `width` columns of `rows`, without names. `is_value` judges a cell, and gives
    /// none for a missing one.
    pub(super) fn of_columns(
        rows: &'a [SampleRow],
        width: usize,
        is_value: impl Fn(&str) -> Option<bool>,
    ) -> Vec<Self> {
        Vec::from_iter(
            (0..width).map(|index| Self::new(index, column(rows, index).collect(), &is_value)),
        )
    }

    fn new(position: usize, cells: Vec<&'a str>, is_value: impl Fn(&str) -> Option<bool>) -> Self {
        let (mut values_over_words, mut only_signs, mut has_plain_votes) = (0, true, false);
        let (mut least, mut greatest) = (f64::INFINITY, f64::NEG_INFINITY);
        for &cell in &cells {
            let Some(is_value) = is_value(cell) else {
                continue;
            };
            let number = number::parse(cell);
            values_over_words += if is_value { 1 } else { -1 };
            has_plain_votes |= is_value && number.is_none_or(|number| number < 0.0);
            if let Some(number) = number {
                (least, greatest) = (least.min(number), greatest.max(number));
                only_signs &= matches!(number, -1.0 | 0.0 | 1.0);
            }
        }
        let content = match (values_over_words, only_signs) {
            (..0, _) => Content::Words,
            (_, true) => Content::Votes,
            (_, false) => Content::Numbers,
        };
        Self {
            position,
            name: "",
            content,
            has_plain_votes: has_plain_votes && content == Content::Votes,
            distinct: HashSet::<&str>::from_iter(cells.iter().copied()).len(),
            least,
            greatest,
            cells,
        }
    }

    pub(super) fn is_votes(&self) -> bool {
        self.content == Content::Votes
    }

    /// Whether it could be a column of a matrix.
    pub(super) fn is_values(&self) -> bool {
        self.content != Content::Words
    }

    pub(super) fn never_repeats(&self) -> bool {
        self.distinct == self.cells.len()
    }

    pub(super) fn whole_numbers(&self) -> Option<Vec<u64>> {
        self.cells.iter().map(|cell| whole_number(cell)).collect()
    }

    pub(super) fn rises(&self) -> bool {
        (self.whole_numbers()).is_some_and(|numbers| numbers.is_sorted_by(|a, b| a < b))
    }

    /// Whether it runs 0, 1, 2 or 1, 2, 3.
    pub(super) fn counts_rows(&self) -> bool {
        self.rises()
            && self.least <= 1.0
            && self.greatest - self.least + 1.0 == self.cells.len() as f64
    }

    /// How many of its cells have a fraction.
    pub(super) fn fractions(&self) -> usize {
        let numbers = self.cells.iter().filter_map(|cell| number::parse(cell));
        numbers.filter(|number| number.fract() != 0.0).count()
    }

    /// Whether it could be one side of an edge list: always filled, and seldom with a 0.
    pub(super) fn may_be_labels(&self) -> bool {
        let zeros = self.cells.iter().filter(|&&cell| cell == "0").count();
        match self.content {
            Content::Votes => false,
            Content::Numbers => self.whole_numbers().is_some() && 2 * zeros < self.cells.len(),
            Content::Words => true,
        }
    }

    /// Whether its name, or its dates or Unix times, show that it holds times.
    pub(super) fn holds_times(&self) -> bool {
        names_times(self.name)
            || match self.content {
                Content::Words => {
                    TimeFormat::detect(&self.cells[..self.cells.len().min(8)]).is_some()
                }
                _ => may_be_unix_time(self.least) && may_be_unix_time(self.greatest),
            }
    }
}

/// The greatest number of the median column, and at least 1.
pub(super) fn usual_greatest(columns: &[Profile]) -> f64 {
    let mut maxima = Vec::from_iter(columns.iter().map(|column| column.greatest.max(1.0)));
    maxima.sort_by(f64::total_cmp);
    (maxima.get(maxima.len().saturating_sub(1) / 2)).map_or(1.0, |&median| median)
}

/// Whether numbers label most columns of a matrix: they rise, as years do, or are unlike the cells.
/// The row labels come first in `below`, under `corner`.
pub(super) fn are_numbered(
    corner: &str,
    names: &[String],
    below: &[Profile],
    is_matrix: bool,
) -> bool {
    let (labels, cells) = (&below[0], &below[1..]);
    let numbers = Vec::from_iter(names.iter().filter_map(|name| whole_number(name)));
    let greatest = usual_greatest(cells);
    let is_above = |(name, column): &(&String, &Profile)| {
        whole_number(name).is_some_and(|number| number as f64 > greatest.max(column.greatest))
    };
    let is_wide = (below.len() > 4 && numbers.len() > 3) || is_matrix;
    // Without a corner, small cells are evidence enough. With one, it may be a row's label.
    let small = if corner.is_empty() { 10.0 } else { 1.0 };
    let has_small_cells = cells.iter().all(|column| column.greatest <= small);
    let is_series = numbers.len() > 2 && numbers.is_sorted_by(|a, b| a.checked_add(1) == Some(*b));
    let is_row_label = labels.cells.iter().any(|label| are_alike(corner, label));
    // In an adjacency list every row may rise.
    let rises = |row: usize| {
        let numbers = cells
            .iter()
            .map_while(|column| whole_number(column.cells[row]));
        numbers.clone().count() > 2 && numbers.is_sorted_by(|a, b| a < b)
    };
    labels.never_repeats()
        && (is_matrix || !(0..labels.cells.len()).all(rises))
        && 2 * numbers.len() > names.len()
        && are_distinct(names.iter().map(String::as_str))
        && (2 * names.iter().zip(cells).filter(is_above).count() > names.len()
            || (numbers.is_sorted() && !is_row_label && (is_wide || has_small_cells || is_series))
            || (corner.is_empty() && cells.iter().all(Profile::is_votes))
            || (is_wide && !corner.is_empty() && labels.is_values()))
}
