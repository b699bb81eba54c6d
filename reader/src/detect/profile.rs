//! What one column holds, as far as the first rows show.

use crate::cells::{
    names::{is_sign, names_times, whole_number},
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
    /// `is_value` judges the cells that are no numbers, and gives none for a missing one.
    pub(super) fn new(
        position: usize,
        name: &'a str,
        cells: Vec<&'a str>,
        is_value: impl Fn(&str) -> Option<bool>,
    ) -> Self {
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
                only_signs &= is_sign(cell);
            }
        }
        let content = match (values_over_words, only_signs) {
            (..0, _) => Content::Words,
            (_, true) => Content::Votes,
            (_, false) => Content::Numbers,
        };
        Self {
            position,
            name,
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
