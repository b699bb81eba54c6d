//! The first rows as a table: optional names, and a profile of each column.

use super::{
    heading::Heading,
    positions::Positions,
    profile::Profile,
    sample::{Sample, SampleRow, column},
};
use crate::{
    cells::{
        names::{is_number, is_usual_name, names_labels},
        value::is_missing,
    },
    error::Error,
    options::Options,
    signs::SignRule,
    tally::Tally,
};
use hashbrown::{HashMap, HashSet};

/// No edge list of numbers under unknown names is taken to be this wide.
pub(super) const WIDE: usize = 8;
/// The most words that a matrix is taken to use for its votes.
const MAX_VOCABULARY: usize = 8;

pub(super) struct Table<'a> {
    pub(super) sample: &'a Sample<'a>,
    pub(super) options: &'a Options,
    pub(super) heading: Heading,
    pub(super) names: Option<&'a SampleRow<'a>>,
    /// There is at least one row.
    pub(super) data: &'a [SampleRow<'a>],
    /// Those that are not ignored. There are at least two.
    pub(super) columns: Vec<Profile<'a>>,
    /// The fields of a row in the file.
    pub(super) file_width: usize,
}

impl<'a> Table<'a> {
    pub(super) fn new(
        sample: &'a Sample<'a>,
        positions: Positions,
        heading: Heading,
        options: &'a Options,
        rule: &SignRule,
    ) -> Result<Self, Error> {
        let data = &sample.rows[heading.rows..];
        if data.is_empty() {
            let stated = sample.rows.iter().filter(|row| row.start.line > 0);
            return Err(Tally::default().why_no_edges(stated.count() as u64));
        }
        let names = heading.names.map(|index| &sample.rows[index]);
        let vocabulary = vocabulary(data, positions.kept.len());
        let is_value = |cell: &str| {
            let is_value = || rule.knows(cell) || vocabulary.contains(cell);
            (!is_missing(cell) && !rule.is_missing(cell)).then(is_value)
        };
        let mut columns = Profile::of_columns(data, positions.kept.len(), is_value);
        for (column, position) in columns.iter_mut().zip(positions.kept) {
            column.name = names.map_or("", |names| names.cell(column.position));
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
            names,
            data,
            columns,
            file_width: positions.file_width,
            heading,
        })
    }

    /// The row to show in a message about the layout.
    pub(super) fn first_row(&self) -> &SampleRow<'a> {
        self.names.unwrap_or(&self.data[0])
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

    /// The rows of another width than most.
    fn ragged_rows(&self) -> usize {
        let width = self.columns.len();
        self.data.iter().filter(|row| !row.has_width(width)).count()
    }

    /// Whether so many rows differ in width that they are no accidents.
    pub(super) fn is_ragged(&self) -> bool {
        self.ragged_rows() >= 2.max(self.data.len().div_ceil(5))
    }
}

/// The few words, such as `y` and `n`, that columns share. One must be in most columns, and twice in a row.
fn vocabulary<'a>(data: &'a [SampleRow], width: usize) -> HashSet<&'a str> {
    let mut columns_with = HashMap::<&str, usize>::new();
    for index in (1..width).filter(|_| width > 3) {
        let words = HashSet::<&str>::from_iter(column(data, index));
        for word in words
            .into_iter()
            .filter(|word| !is_number(word) && !is_missing(word))
        {
            *columns_with.entry(word).or_default() += 1;
        }
    }
    columns_with.retain(|_, columns| *columns > 1);
    let is_shared = |(word, columns): (&&str, &usize)| {
        let repeats = |row: &SampleRow| row.cells.iter().filter(|cell| cell == word).count() > 1;
        2 * columns >= width && data.iter().any(repeats)
    };
    match columns_with.len() <= MAX_VOCABULARY && columns_with.iter().any(is_shared) {
        true => columns_with.into_keys().collect(),
        false => HashSet::new(),
    }
}
