//! What one column holds, as far as the first rows show.

use super::sample::{SampleRow, are_distinct, column};
use crate::{
    cells::{
        dates::{TimeFormat, may_be_unix_time},
        names::{are_alike, names_labels, names_times, names_values, whole_number},
        number,
    },
    wording::{cut, shown},
};
use hashbrown::HashSet;
use std::hash::BuildHasher;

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
    /// Its empty cells.
    pub(super) gaps: usize,
    /// Its numbers that are not whole.
    pub(super) fractions: usize,
    pub(super) least: f64,
    pub(super) greatest: f64,
}

impl PartialEq for Profile<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.position == other.position
    }
}

impl<'a> Profile<'a> {
    /// The first `width` columns of `rows`, without names. `is_value` judges a cell, and gives
    /// none for a missing one.
    pub(super) fn of_columns(
        rows: &'a [SampleRow],
        width: usize,
        is_value: impl Fn(&str) -> Option<bool>,
    ) -> Vec<Self> {
        let profile = |index| Self::new(index, column(rows, index).collect(), &is_value);
        (0..width).map(profile).collect()
    }

    fn new(position: usize, cells: Vec<&'a str>, is_value: impl Fn(&str) -> Option<bool>) -> Self {
        let mut values_over_words = 0;

        let mut has_plain_votes = false;
        let mut numbers = Vec::new();
        for &cell in &cells {
            let Some(is_value) = is_value(cell) else {
                continue;
            };
            let number = number::parse(cell);
            values_over_words += if is_value { 1 } else { -1 };
            has_plain_votes |= is_value && number.is_none_or(|number| number < 0.0);
            numbers.extend(number);
        }
        let numbers = || numbers.iter().copied();
        let only_signs = numbers().all(|number| matches!(number, -1.0 | 0.0 | 1.0));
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
            gaps: cells.iter().filter(|cell| cell.is_empty()).count(),
            fractions: numbers().filter(|number| number.fract() != 0.0).count(),
            least: numbers().fold(f64::INFINITY, f64::min),
            greatest: numbers().fold(f64::NEG_INFINITY, f64::max),
            cells,
        }
    }

    /// Its name in quotes, or else its position.
    pub(super) fn title(&self) -> String {
        match self.name {
            "" => (self.position + 1).to_string(),
            name => shown(cut(name, 24)),
        }
    }

    /// Whether it has the name of values, or holds signs.
    pub(super) fn is_plainly_values(&self) -> bool {
        let has_signs =
            self.has_plain_votes || (self.is_votes() && self.distinct > 1 && self.cells.len() > 2);
        names_values(self.name) || (has_signs && !names_labels(self.name))
    }

    /// Whether it holds a few small numbers or a few words, as ratings and votes do.
    pub(super) fn may_be_ratings(&self) -> bool {
        match self.content {
            Content::Words => self.distinct <= 4,
            _ => self.distinct <= 21 && self.least >= -10.0 && self.greatest <= 10.0,
        }
    }

    /// Whether it holds labels in runs, with no label in two runs.
    pub(super) fn groups_rows(&self) -> bool {
        let runs = self.cells.chunk_by(|a, b| a == b).count();
        runs == self.distinct && 2 * runs <= self.cells.len() && self.gaps == 0
    }

    pub(super) fn is_votes(&self) -> bool {
        self.content == Content::Votes
    }

    /// Whether it could be a column of a matrix.
    pub(super) fn is_values(&self) -> bool {
        self.content != Content::Words
    }

    /// Whether a good share of its cells repeat others, as the labels of a side do.
    pub(super) fn recurs(&self) -> bool {
        5 * self.distinct <= 4 * self.cells.len()
    }

    pub(super) fn never_repeats(&self) -> bool {
        self.distinct == self.cells.len()
    }

    pub(super) fn is_whole_numbers(&self) -> bool {
        self.cells.iter().all(|cell| whole_number(cell).is_some())
    }

    pub(super) fn rises(&self) -> bool {
        let numbers = self.cells.iter().map(|cell| whole_number(cell));
        self.is_whole_numbers() && numbers.is_sorted_by(|a, b| a < b)
    }

    /// Whether it runs 0, 1, 2 or 1, 2, 3.
    pub(super) fn counts_rows(&self) -> bool {
        let span = self.greatest - self.least + 1.0;
        self.least <= 1.0 && span == self.cells.len() as f64 && self.rises()
    }

    /// Whether it could be one side of an edge list: always filled, and seldom with a 0.
    pub(super) fn may_be_labels(&self) -> bool {
        let zeros = self.cells.iter().filter(|&&cell| cell == "0").count();
        match self.content {
            Content::Votes => false,
            Content::Numbers => self.is_whole_numbers() && 2 * zeros < self.cells.len(),
            Content::Words => true,
        }
    }

    /// Whether its name, or its dates or Unix times, show that it holds times.
    pub(super) fn holds_times(&self) -> bool {
        let is_stamped = may_be_unix_time(self.least) && may_be_unix_time(self.greatest);
        let first_cells = &self.cells[..self.cells.len().min(8)];
        match self.content {
            _ if names_times(self.name) => true,
            Content::Words => TimeFormat::detect(first_cells).is_some(),
            _ => is_stamped || self.has_digit_dates(),
        }
    }

    pub(super) fn has_digit_dates(&self) -> bool {
        self.greatest > 1e7 && TimeFormat::Digits.reads_all(&self.cells)
    }
}

/// The number of different rows that `columns` make together.
pub(super) fn distinct_rows(columns: &[&Profile]) -> usize {
    let hasher = hashbrown::DefaultHashBuilder::default();
    let digest = |row: usize| {
        (columns.iter()).fold(0, |hash, column| hasher.hash_one((hash, column.cells[row])))
    };
    HashSet::<u64>::from_iter((0..columns[0].cells.len()).map(digest)).len()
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
        let numbers = cells.iter().map_while(|next| whole_number(next.cells[row]));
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
