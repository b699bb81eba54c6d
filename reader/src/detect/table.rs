//! The first rows as a table: optional names, and a profile of each column.

use super::{
    heading::Heading,
    positions::{Positions, Width},
    profile::Profile,
    sample::{Sample, SampleRow, column},
};
use crate::{
    cells::{
        names::{is_number, is_usual_name, names_labels, names_row_numbers},
        value::is_missing,
    },
    error::{Error, ErrorKind},
    options::Options,
    question::Question,
    signs::SignRule,
    sink::Needs,
    tally::Tally,
    text::csv::is_own_header,
};
use hashbrown::{HashMap, HashSet};

/// No edge list of numbers under unknown names is taken to be this wide.
pub(super) const WIDE: usize = 8;
/// Offers are made from this many columns, since every pair of them is tried.
pub(super) const TRIED_COLUMNS: usize = 24;
/// The most words that a matrix is taken to use for its votes.
const MAX_VOCABULARY: usize = 8;

pub(super) struct Table<'a> {
    pub(super) sample: &'a Sample<'a>,
    pub(super) options: &'a Options,
    pub(super) needs: Needs,
    pub(super) heading: Heading,
    pub(super) names: Option<&'a SampleRow<'a>>,
    /// The comment that has the names of the chosen columns, as in SNAP's files.
    pub(super) commented_names: Option<&'a SampleRow<'a>>,
    /// There is at least one row.
    pub(super) data: &'a [SampleRow<'a>],
    /// Those that are not ignored. There are at least two.
    pub(super) columns: Vec<Profile<'a>>,
    pub(super) width: Width,
}

impl<'a> Table<'a> {
    pub(super) fn new(
        sample: &'a Sample<'a>,
        positions: Positions,
        heading: Heading,
        options: &'a Options,
        rule: &SignRule,
        needs: Needs,
    ) -> Result<Self, Error> {
        let data = &sample.rows[heading.rows..];
        if data.is_empty() {
            // This project's own header needs no advice on finding the header.
            let is_doubtful = |row: &&SampleRow| row.start.line > 0 && !is_own_header(row.text);
            let header_rows = sample.rows.iter().filter(is_doubtful).count();
            return Err(Tally::default().why_no_edges(header_rows as u64));
        }
        let names = heading.names.map(|index| &sample.rows[index]);
        let chosen = || options.columns.iter().flat_map(|chosen| chosen.names());
        let comment = sample.comments_above(heading.rows).last();
        let commented_names = comment.filter(|row| names.is_none() && row.has_columns(chosen()));
        let vocabulary = vocabulary(data, positions.kept.len());
        let is_value = |cell: &str| {
            let is_filled = !is_missing(cell) && !rule.is_missing(cell);
            is_filled.then(|| rule.knows(cell) || vocabulary.contains(cell))
        };
        let mut columns = Profile::of_columns(data, positions.kept.len(), is_value);
        for (column, position) in columns.iter_mut().zip(positions.kept) {
            let header = names.or(commented_names);
            column.name = header.map_or("", |header| header.cell(column.position));
            column.position = position;
        }
        // The row labels of a matrix of votes may stand in any column, and come first here.
        let others = Vec::from_iter((0..columns.len()).filter(|&index| !columns[index].is_votes()));
        if let [labels] = others[..]
            && names.is_some()
            && options.columns.is_none()
            && columns.len() > 3
            && columns[labels].name.is_empty()
            && !columns[labels].is_values()
        {
            columns[..=labels].rotate_right(1);
        }
        Ok(Self {
            sample,
            options,
            needs,
            names,
            commented_names,
            data,
            columns,
            width: positions.width,
            heading,
        })
    }

    pub(super) fn has_names(&self) -> bool {
        self.names.or(self.commented_names).is_some()
    }

    /// The row to show in a message about the layout.
    pub(super) fn first_row(&self) -> &SampleRow<'a> {
        self.names.unwrap_or(&self.data[0])
    }

    /// The error that asks `question`.
    pub(super) fn refusal(&self, problem: &str, question: &Question) -> Error {
        let asked = question.ask("");
        let error = self.first_row().error(ErrorKind::Ambiguous, problem);
        error.asking(asked.remedies, asked.columns)
    }

    /// The columns after the first if that numbers the rows, as in pandas, R and databases.
    pub(super) fn after_row_numbers(&self) -> &[Profile<'a>] {
        let has_row_numbers = match &self.columns[..] {
            [_, _, _, ..] if self.has_empty_corner() => true,
            [first, _, third, _, ..] if self.names.is_some() && names_row_numbers(first.name) => {
                let is_index = first.name.starts_with("Unnamed") || first.rises();
                is_index && self.data.len() > 1 && !third.is_plainly_values()
            }
            _ => false,
        };
        &self.columns[usize::from(has_row_numbers)..]
    }

    /// Whether the first column alone has no name, as row labels and row numbers have none.
    pub(super) fn has_empty_corner(&self) -> bool {
        let mut names = self.columns.iter().map(|column| column.name);
        self.names.is_some() && names.next() == Some("") && names.all(|name| !name.is_empty())
    }

    /// Whether the header is an edge list's. A wide matrix may have any word among its labels.
    pub(super) fn has_edge_list_names(&self) -> bool {
        // Single letters name the columns of small matrices as well.
        let is_usual = |column: &&Profile| column.name.len() > 1 && is_usual_name(column.name);
        let usual = self.columns[1..].iter().filter(is_usual).count();
        let width = self.columns.len();
        (usual > 0 && width <= WIDE)
            || (usual > 1 && width < 2 * WIDE)
            || (self.columns.iter().take(2))
                .all(|column| column.name.len() > 1 && names_labels(column.name))
    }

    /// Whether so many rows differ in width that they are no accidents.
    pub(super) fn is_ragged(&self) -> bool {
        let width = self.columns.len();
        let ragged = self.data.iter().filter(|row| !row.has_width(width));
        ragged.count() >= 2.max(self.data.len().div_ceil(5))
    }
}

/// The few words, such as `y` and `n`, that columns share. One must be in most columns, and twice in a row.
fn vocabulary<'a>(data: &'a [SampleRow], width: usize) -> HashSet<&'a str> {
    let mut columns_with = HashMap::<&str, usize>::new();
    for index in (1..width).filter(|_| width > 3) {
        let words = column(data, index).filter(|cell| !is_number(cell) && !is_missing(cell));
        for word in HashSet::<&str>::from_iter(words) {
            *columns_with.entry(word).or_default() += 1;
        }
    }
    columns_with.retain(|_, columns| *columns > 1);
    let is_shared = |(word, columns): (&&str, &usize)| {
        let repeats = |row: &SampleRow| row.cells.iter().filter(|cell| cell == word).count() > 1;
        2 * columns >= width && data.iter().any(repeats)
    };
    let are_votes = columns_with.len() <= MAX_VOCABULARY && columns_with.iter().any(is_shared);
    columns_with.into_keys().filter(|_| are_votes).collect()
}
