//! The layout of a dense matrix.

use super::{
    layout::Layout,
    profile::{Content, Profile, usual_greatest},
    sample::{SampleRow, are_distinct, mostly},
    side_columns::{self, as_ranges},
    table::{Table, WIDE},
};
use crate::{
    cells::{
        names::{are_alike, is_number, may_name_values, names_labels, whole_number},
        number,
    },
    error::{Error, ErrorKind},
    formats::{Body, matrix::Matrix},
    message::{Message, Remedy},
    options::Format,
    remarks::Remarks,
    setting::Setting,
    signs::ValueStyle,
};

/// Jester's mark for a joke that was not rated.
const NOT_RATED: f64 = 99.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum FirstColumn {
    Labels,
    /// Cells like the others. Rows are then numbered from 1.
    Cells,
    /// How many cells of the row are filled, as in the Jester files. Rows are numbered too.
    Counts,
}

/// Whether `table` has a matrix's labels, and cells that no edge list would have.
pub(super) fn is_evident(table: &Table) -> bool {
    let (first, cells) = (&table.columns[0], &table.columns[1..]);
    let all_votes = cells.iter().all(Profile::is_votes);
    let is_wide = cells.len() + 1 >= WIDE && cells.iter().all(Profile::is_values);
    if table.heading.is_pivot || table.has_empty_corner() {
        return table.heading.is_pivot
            || all_votes
            || (cells.len() > 1 && !may_follow_row_numbers(table));
    }
    let is_numbered = mostly(cells.iter(), |column| is_number(column.name))
        && mostly(cells.iter(), Profile::is_values)
        && !is_number(first.name);
    match cells.len() {
        _ if table.names.is_none() => false,
        // The column of labels may have been ignored.
        _ if !first.never_repeats() => {
            first.position > 0 && first.is_values() && (starts_with_votes(table) || is_wide)
        }
        1 => false,
        2 => starts_with_votes(table) || (all_votes && cells[0].gaps > 0),
        _ => is_numbered || is_wide || (all_votes && table.data.len() > 1),
    }
}

/// An empty corner marks a matrix, but pandas and R leave it above an edge list's row numbers too.
fn may_follow_row_numbers(table: &Table) -> bool {
    let (first, cells) = (&table.columns[0], &table.columns[1..]);
    let has_zeros = |column: &&Profile| column.content == Content::Numbers && column.least == 0.0;
    let zeros = |from: usize| cells[from..].iter().filter(has_zeros).count();
    let has_ids = cells[..2].iter().all(Profile::may_be_labels) && (zeros(2) == 0 || zeros(0) < 2);
    let is_unlike_cells = |column: &Profile| !column.is_values() || column.greatest > 10.0;
    let is_list = cells[..2].iter().any(is_unlike_cells) || has_named_values(table);
    let has_row_numbers = first.never_repeats() && first.is_whole_numbers();
    match cells.len() {
        ..5 => has_row_numbers && (has_ids || first.counts_rows()),
        width => has_row_numbers && has_ids && is_list && width < WIDE,
    }
}

fn has_named_values(table: &Table) -> bool {
    (table.columns.get(3)).is_some_and(|column| may_name_values(column.name))
}

/// Whether all cells are votes, and one of the first two columns cannot be labels.
fn starts_with_votes(table: &Table) -> bool {
    let columns = &table.columns;
    columns[1..].iter().all(Profile::is_votes)
        && columns[..2].iter().any(|side| side.has_plain_votes)
}

/// Whether a table that is no evident matrix is still too like one to be read as an edge list.
pub(super) fn is_as_likely(table: &Table) -> bool {
    let columns = &table.columns;
    let all = |test: fn(&Profile) -> bool| columns.iter().all(test);
    let values = columns[1..].iter().filter(|column| column.is_values());
    let is_bare = table.names.is_none();
    let has_labels = columns[0].never_repeats() && table.data.len() > 1;
    match columns.len() {
        2 => starts_with_votes(table) && columns[0].is_votes(),
        _ if table.has_empty_corner() => {
            all(|column| column.is_values()) && !has_named_values(table)
        }
        width @ 7.. if is_bare && 6 * values.count() >= 5 * width => true,
        5.. if is_bare && all(|column| column.is_values() && column.greatest <= 10.0) => true,
        5.. if !is_bare && has_labels && columns[1..].iter().all(Profile::is_values) => true,
        4.. if all(|column| column.is_votes()) => true,
        _ => starts_with_votes(table) || all(|column| column.fractions > 0),
    }
}

/// The settings that read `table` as a matrix, if most of its columns are alike enough for cells.
pub(super) fn remedy(table: &Table) -> Option<Remedy> {
    let (first, cells) = (&table.columns[0], &table.columns[1..]);
    let has_labels = table.names.is_some() && first.never_repeats() && !is_number(cells[0].name);
    let mut beside = side_columns::find(table, cells);
    let is_beside = |column: &Profile| {
        beside
            .binary_search_by_key(&column.position, |other| other.position)
            .is_ok()
    };
    let kept = || cells.iter().filter(|column| !is_beside(column));
    let is_possible = (cells.len() > 2 || (has_labels && cells.len() > 1))
        && 2 * beside.len() < cells.len()
        && (kept().all(Profile::is_votes) || !kept().any(|column| column.has_plain_votes))
        && !cells.iter().any(Profile::holds_times);
    beside.extend((!first.is_values() && !first.never_repeats()).then_some(first));
    let mut changes = vec![Setting::Format.to(Format::Matrix)];
    if !beside.is_empty() {
        changes.insert(0, Setting::IgnoreColumns.to(as_ranges(table, &beside)));
    }
    (is_possible || is_as_likely(table)).then(|| Remedy::new(changes, "reads it as a matrix"))
}

fn first_column(table: &Table) -> FirstColumn {
    let (first, others) = (&table.columns[0], &table.columns[1..]);
    let is_rated = |cell: &&String| number::parse(cell).is_some_and(|cell| cell != NOT_RATED);
    let rated = |row: &SampleRow| row.cells.iter().skip(1).filter(is_rated).count();
    let counts_row = |row: &SampleRow| whole_number(row.cell(0)) == Some(rated(row) as u64);
    let has_gap = |row: &SampleRow| (2..others.len()).contains(&rated(row));
    let is_in_series = |other: &Profile| {
        are_alike(other.name, others[0].name) && !are_alike(other.name, first.name)
    };
    let is_apart = !others.iter().all(Profile::is_votes) || others.iter().all(is_in_series);
    let is_long = table.data.len() > 3;
    let are_ids = match table.names {
        Some(_) if first.position == 0 => {
            !first.is_votes() || names_labels(first.name) || (first.counts_rows() && is_apart)
        }
        Some(_) => is_long && others.iter().all(|other| other.greatest < first.greatest),
        None => (is_long && first.rises()) || first.least > 10.0 * usual_greatest(others),
    };
    let are_ids = are_ids && first.never_repeats() && first.is_whole_numbers();
    if table.names.is_none() && table.data.iter().all(counts_row) && table.data.iter().any(has_gap)
    {
        FirstColumn::Counts
    } else if are_ids || !first.is_values() || (table.names.is_some() && first.name.is_empty()) {
        FirstColumn::Labels
    } else {
        FirstColumn::Cells
    }
}

pub(super) fn layout(table: &Table, mut remarks: Remarks) -> Result<Layout, Error> {
    let first = first_column(table);
    let cells = &table.columns[usize::from(first != FirstColumn::Cells)..];
    side_columns::examine(table, cells, &mut remarks.question)?;
    if let Some(header) = table.names {
        let names = || cells.iter().map(|column| column.name);
        if names().any(|name| name.is_empty() || name.contains('\0')) {
            let problem = "a column label is empty or holds a NUL byte";
            let remedy = Setting::Header.like("ROWS");
            let error = header.error(ErrorKind::BadRow, problem);
            return Err(error.advise(remedy.which("says which row holds them")));
        } else if !are_distinct(names()) {
            let problem = "columns with the same label were merged into one vertex";
            remarks.warnings.push(header.message(problem));
        }
    }
    if first == FirstColumn::Counts {
        let problem = format!(
            "the first column counts the cells other than {NOT_RATED} in each row, so it was left out"
        );
        let missing = Setting::Missing.listing([NOT_RATED]);
        let remedy = missing.which("keeps those cells from being edges");
        remarks.warnings.push(Message::new(problem).advise(remedy));
    }
    let label = |(index, column): (usize, &Profile)| match table.names {
        Some(_) => (column.position, column.name.to_owned()),
        None => (column.position, (index + 1).to_string()),
    };
    let mut labelled = Vec::from_iter(cells.iter().enumerate().map(label));
    labelled.retain(|(_, label)| !table.options.drops(label));
    let label_column = (first == FirstColumn::Labels).then_some(table.columns[0].position);
    let mut matrix = Matrix::new(table.width.fields, label_column, labelled);
    matrix.padded_width = table.width.padded;
    let (sample, header_rows) = (table.sample, table.heading.rows);
    remarks.hidden_rows = sample.hidden_rows(header_rows, &matrix, |_| false);
    let values = cells.iter().flat_map(|column| &column.cells);
    Ok(Layout {
        values: ValueStyle::of(values.copied(), true),
        ..Layout::new(Body::Matrix(matrix), sample, header_rows, remarks)
    })
}
