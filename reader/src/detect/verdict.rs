//! Judging one row near the top of a table by the columns below it.

use super::{
    profile::{Profile, are_numbered},
    sample::{SampleRow, column, surely_data},
};
use crate::{
    cells::{
        names::{are_alike, is_number, is_sign, is_usual_name, names_times, names_values},
        value::{is_missing, is_vote_word},
    },
    signs::SignRule,
};

/// The first columns of a wide table show as much as all of them.
const JUDGED_COLUMNS: usize = 32;

pub(super) enum Verdict {
    Data,
    /// Data, for want of any sign that it is not.
    PerhapsData,
    /// Names, with no more header below them.
    LastNames,
    /// Names that cannot be data.
    Names,
    /// Names, unless the row above it is.
    PerhapsNames,
    Title,
    /// A title if column names follow it, and otherwise a broken edge.
    PerhapsTitle,
}
use Verdict::*;

pub(super) struct Judge<'a> {
    pub(super) rule: &'a SignRule,
    pub(super) width: usize,
    pub(super) is_matrix: bool,
    /// Whether blanks separate the cells, so that a title has as many cells as words.
    pub(super) is_blank: bool,
    /// The columns where labels and values are expected.
    pub(super) labels: [usize; 2],
    pub(super) value: Option<usize>,
}

impl Judge<'_> {
    /// Judges `row` by the `rest`. `is_first` says that no names stand above it.
    pub(super) fn judge(&self, row: &SampleRow, rest: &[SampleRow], is_first: bool) -> Verdict {
        if row.cells.is_empty() || self.has_other_delimiter(row) {
            return Data;
        }
        let is_full = row.has_width(self.width) && !rest.is_empty();
        let verdict = is_full.then(|| self.by_all_columns(row, rest, is_first));
        verdict
            .flatten()
            .unwrap_or_else(|| self.by_labels_and_value(row, rest))
    }

    pub(super) fn has_usual_names(&self, row: &SampleRow) -> bool {
        let usual = row.cells.iter().filter(|name| is_usual_name(name));
        let value = self.value.map(|value| row.cell(value));
        value.is_some_and(names_values) || usual.count() >= 2
    }

    /// Finds the headers of matrices and of data frames, whose names may be numbers.
    fn by_all_columns(
        &self,
        row: &SampleRow,
        rest: &[SampleRow],
        is_first: bool,
    ) -> Option<Verdict> {
        let is_vote = |cell: &str| self.width > 3 && is_vote_word(cell);
        let is_value =
            |cell: &str| (!is_missing(cell)).then(|| self.rule.knows(cell) || is_vote(cell));
        let below = Profile::of_columns(rest, self.width.min(JUDGED_COLUMNS), is_value);
        let (corner, names) = (row.cell(0), &row.cells[1..below.len()]);
        let is_word = |index: usize| is_value(row.cell(index)) == Some(false);
        let counts_from = |first: u64| (first..).zip(names).all(|(n, name)| *name == n.to_string());
        let are_labels = || is_first && are_numbered(corner, names, &below, self.is_matrix);

        if names.iter().any(String::is_empty) {
            (self.is_matrix && !(1..below.len()).any(is_word) && row.filled_cells() > 1)
                .then_some(Data)
        } else if corner.is_empty() {
            // It may also be an edge that lacks its left label. A column may well be called `y`.
            let is_word = |index: usize| !self.rule.knows(row.cell(index));
            let is_names = match self.width {
                2 => is_word(1) && below[1].is_votes(),
                3 | 4 if !is_word(2) => {
                    are_labels() || (counts_from(0) && below[0].never_repeats())
                }
                _ => is_first || (1..below.len()).any(is_word),
            };
            is_names.then_some(LastNames)
        } else if corner == "0"
            && counts_from(1)
            && self.width > 2
            && is_first
            && !self.is_blank
            && rest[0].cells.get(1..) != row.cells.get(1..)
        {
            // pandas numbers the columns that have no names.
            let is_digits = |cell: &&str| cell.bytes().all(|byte| byte.is_ascii_digit());
            let is_unlike = |column: &Profile| {
                !column.cells.iter().any(is_digits)
                    || column.holds_times()
                    || (column.position > 1 && column.is_votes() && rest.len() > 2)
            };
            match self.width > 4 || below.iter().any(is_unlike) {
                true => Some(LastNames),
                false => (!below[0].cells.contains(&"0")).then_some(PerhapsData),
            }
        } else if self.width > 3 && !is_number(corner) && are_labels() {
            Some(LastNames)
        } else {
            let clashes =
                (1..below.len()).filter(|&index| is_word(index) && below[index].is_values());
            let dates =
                |column: &Profile| names_times(row.cell(column.position)) && column.holds_times();
            (clashes.count() > 1 || below.iter().any(dates)).then_some(Names)
        }
    }

    /// Judges the row as a first edge.
    fn by_labels_and_value(&self, row: &SampleRow, rest: &[SampleRow]) -> Verdict {
        let labels = self.labels.map(|label| row.cell(label));
        let value = self.value.map(|value| row.cell(value));
        // Files joined with `cat` repeat their header.
        let is_repeated = |other: &SampleRow| other.cells == row.cells && self.has_usual_names(row);
        let resembles = |index: usize| {
            (rest.iter())
                .any(|other| are_alike(row.cell(index), other.cell(index)) && !is_repeated(other))
        };
        let below = |index| column(surely_data(rest), index);
        let is_numeric = |label| !rest.is_empty() && below(label).all(is_number);
        let is_numeric = self.labels.map(is_numeric);
        let is_edge = self.labels.into_iter().any(resembles) || labels.into_iter().all(is_number);
        let has_value = value.is_some_and(|value| self.rule.knows(value));

        if !row.has_width(self.width) || labels.contains(&"") {
            let is_sentence = self.is_blank && is_numeric[0] && !is_number(labels[0]);
            return match () {
                () if is_sentence && !resembles(self.labels[0]) => Title,
                () if is_edge || rest.is_empty() || (has_value && row.has_width(self.width)) => {
                    Data
                }
                () if is_numeric == [false; 2] && self.may_be_broken_edge(row, rest) => {
                    PerhapsTitle
                }
                () => Title,
            };
        }
        let is_damaged = |value: &str| is_missing(value) || value.split_whitespace().any(is_number);
        let has_values = |index| {
            2 * below(index).filter(|cell| self.rule.knows(cell)).count() > below(index).count()
        };
        match self.value.zip(value) {
            Some((_, name)) if names_values(name) && !labels.into_iter().any(is_number) => Names,
            _ if is_edge => Data,
            // As in "Votes of 2024" above rows of numbers.
            Some((_, year)) if is_numeric == [true; 2] && is_number(year) && !is_sign(year) => {
                Title
            }
            _ if has_value => Data,
            _ if is_numeric.contains(&true) || self.has_usual_names(row) => Names,
            Some((_, "")) => PerhapsTitle,
            Some((index, value)) if is_damaged(value) || resembles(index) => Data,
            Some((index, _)) if has_values(index) => PerhapsNames,
            _ => PerhapsData,
        }
    }

    /// Whether the row would be an edge if it were split another way.
    fn has_other_delimiter(&self, row: &SampleRow) -> bool {
        let parts = row.cell(0).split([' ', '\t', ',', ';', '|']);
        let parts = Vec::from_iter(parts.filter(|part| !part.is_empty()).take(self.width + 1));
        let has_sign = parts.get(2).is_some_and(|part| is_sign(part));
        row.cells.len() == 1
            && parts.len() == self.width
            && (has_sign || parts.into_iter().all(is_number))
    }

    /// Whether a row of text with the wrong width could be an edge that lost or gained a field.
    fn may_be_broken_edge(&self, row: &SampleRow, rest: &[SampleRow]) -> bool {
        // A title has any number of words, but is unlike labels such as `u17`.
        let has_digit = |label: &str| label.contains(|character: char| character.is_ascii_digit());
        let are_coded = || column(surely_data(rest), self.labels[0]).all(has_digit);
        let filled = row.filled_cells();
        let is_near = || filled.abs_diff(self.width) == 1 || is_sign(row.cell(filled - 1));
        filled > 1 && (!self.is_blank || (!are_coded() && is_near()))
    }
}
