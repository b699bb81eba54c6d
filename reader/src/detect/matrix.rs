//! The layout of a dense matrix.

use super::{
    layout::{Claim, Fit, Layout},
    profile::{Content, Profile, usual_greatest},
    sample::{SampleRow, are_distinct, mostly},
    side_columns::{self, as_ranges},
    table::{Table, WIDE},
};
use crate::{
    cells::{
        names::{
            are_alike, is_number, is_usual_name, may_name_values, names_labels, names_totals,
            whole_number,
        },
        number,
    },
    error::{Error, ErrorKind},
    formats::{Body, matrix::Matrix},
    message::{Message, Remedy},
    options::Format,
    remarks::Remarks,
    setting::Setting,
    signs::ValueStyle,
    wording::{listing, shown},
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

pub(super) fn claim(table: &Table) -> Claim {
    let fit = fit(table);
    let mut changes = vec![Setting::Format.to(Format::Matrix)];
    if fit != Fit::No {
        let (first, cells) = (&table.columns[0], cells_of(table, first_column(table)));
        let mut ignored = side_columns::find(table, cells).positions;
        if !first.is_values() && !first.never_repeats() {
            ignored.insert(0, first.position);
        }
        if !ignored.is_empty() {
            changes.insert(0, Setting::IgnoreColumns.to(as_ranges(table, &ignored)));
        }
    }
    (fit, Remedy::new(changes, "reads it as a matrix"))
}

fn fit(table: &Table) -> Fit {
    let (first, cells, width) = (&table.columns[0], &table.columns[1..], table.columns.len());
    let votes = cells.iter().filter(|column| column.is_votes()).count();
    let values = cells.iter().filter(|column| column.is_values()).count();
    let (all_votes, all_values) = (votes == cells.len(), values == cells.len());
    let when = |evidence, fit| if evidence { fit } else { Fit::No };
    // Whether the second column cannot be labels.
    let is_plain = all_votes && (cells[0].has_plain_votes || first.has_plain_votes);

    if table.has_empty_corner() {
        // pandas and R leave the corner empty above an edge list's row numbers too.
        let has_zeros =
            |column: &&Profile| column.content == Content::Numbers && column.least == 0.0;
        let is_sparse = cells.iter().skip(2).any(|column| has_zeros(&column))
            && cells.iter().filter(has_zeros).count() > 1;
        let has_ids = width > 2 && cells[..2].iter().all(Profile::may_be_labels) && !is_sparse;
        let has_text_ids = cells.iter().take(2).any(|column| !column.is_values());
        let has_values = cells
            .get(2)
            .is_some_and(|column| may_name_values(column.name));
        let is_large = cells.iter().take(2).any(|column| column.greatest > 10.0);
        return match width {
            2 => when(all_votes, Fit::Likely),
            _ if all_votes || !first.never_repeats() || first.whole_numbers().is_none() => {
                Fit::Likely
            }
            ..=WIDE if has_ids && (has_text_ids || has_values) && votes < 3 => Fit::Remote,
            ..=5 if has_ids || first.counts_rows() => Fit::Possible,
            ..=WIDE if has_ids && is_large => Fit::Possible,
            _ => Fit::Likely,
        };
    }
    if table.names.is_some() && first.never_repeats() {
        let has_zero = cells.iter().any(|column| column.cells.contains(&"0"));
        let is_sparse =
            has_zero && !cells[0].never_repeats() && !cells.iter().any(Profile::holds_times);
        let is_numbered = mostly(cells.iter(), |column| is_number(column.name));
        // Under an edge list the whole file would have no butterfly, and odd right labels.
        let is_odd_list = table.sample.is_whole_file && !cells[0].may_be_labels();
        return match width {
            2 => Fit::No,
            4.. if is_numbered && !is_number(first.name) && 2 * values > cells.len() => Fit::Likely,
            WIDE.. if all_values => Fit::Likely,
            3 if is_plain || (all_votes && cells[0].cells.contains(&"")) => Fit::Likely,
            _ if table.data.len() < 2 => Fit::No,
            3 => when(
                all_values && !cells.iter().any(|column| is_number(column.name)),
                Fit::Remote,
            ),
            _ if all_votes => Fit::Likely,
            _ if all_values && (width > 4 || is_sparse || is_odd_list) => Fit::Possible,
            _ if values >= 6 && table.sample.is_whole_file => Fit::Possible,
            _ if votes >= 6 || (votes >= 3 && !cells[1].is_votes()) => Fit::Possible,
            _ => when(
                2 * values > cells.len() && !cells.iter().any(Profile::holds_times),
                Fit::Remote,
            ),
        };
    }
    // Without both kinds of label, a matrix is read only when it is asked for.
    let has_lost_labels = table.names.is_some() && first.position > 0 && first.is_values();
    let is_rated = table.names.is_none()
        && table
            .columns
            .iter()
            .all(|column| column.is_values() && column.greatest <= 10.0);
    match width {
        _ if has_lost_labels && (is_plain || (all_values && width >= WIDE)) => Fit::Likely,
        7.. if votes >= 6 || (all_values && !is_usual_name(first.name)) => Fit::Possible,
        7.. if 6 * values >= 5 * width && !is_usual_name(first.name) => Fit::Possible,
        5.. if all_votes || (all_values && (is_rated || !cells[0].may_be_labels())) => {
            Fit::Possible
        }
        3.. if all_values && table.columns.iter().all(|column| column.fractions() > 0) => {
            Fit::Possible
        }
        // Two labels of 0 or 1 give only four edges.
        3.. if is_plain
            || (all_votes && first.is_votes() && (width > 3 || table.data.len() > 8)) =>
        {
            Fit::Possible
        }
        2 => when(is_plain && first.is_votes(), Fit::Possible),
        4.. if all_values && table.data.len() > 2 => {
            when(!cells.iter().any(Profile::holds_times), Fit::Remote)
        }
        _ => Fit::No,
    }
}

fn first_column(table: &Table) -> FirstColumn {
    let (first, others) = (&table.columns[0], &table.columns[1..]);
    let is_rated = |cell: &&String| number::parse(cell).is_some_and(|cell| cell != NOT_RATED);
    let rated = |row: &SampleRow| row.cells.iter().skip(1).filter(is_rated).count();
    let counts_row = |row: &SampleRow| whole_number(row.cell(0)) == Some(rated(row) as u64);
    let are_ids = first.never_repeats()
        && first.whole_numbers().is_some()
        && match table.names {
            Some(_) if first.position == 0 => {
                !first.is_votes()
                    || names_labels(first.name)
                    || (first.counts_rows()
                        && (!others.iter().all(Profile::is_votes)
                            || others.iter().all(|other| {
                                are_alike(other.name, others[0].name)
                                    && !are_alike(other.name, first.name)
                            })))
            }
            Some(_) => {
                table.data.len() > 3 && others.iter().all(|other| other.greatest < first.greatest)
            }
            None => {
                (table.data.len() > 3 && first.rises())
                    || (!first.is_votes() && first.least > 10.0 * usual_greatest(others))
            }
        };
    if table.names.is_none()
        && table.data.iter().all(counts_row)
        && table
            .data
            .iter()
            .any(|row| (2..others.len()).contains(&rated(row)))
    {
        FirstColumn::Counts
    } else if are_ids || !first.is_values() || (table.names.is_some() && first.name.is_empty()) {
        FirstColumn::Labels
    } else {
        FirstColumn::Cells
    }
}

fn cells_of<'t, 'a>(table: &'t Table<'a>, first: FirstColumn) -> &'t [Profile<'a>] {
    &table.columns[usize::from(first != FirstColumn::Cells)..]
}

pub(super) fn layout(table: &Table, mut remarks: Remarks) -> Result<Layout, Error> {
    let first = first_column(table);
    let cells = cells_of(table, first);
    if table.names.is_some() {
        check_names(table, cells, &mut remarks)?;
    }
    check_side_columns(table, cells, &mut remarks)?;
    if first == FirstColumn::Counts {
        let problem = format!(
            "the first column counts the cells other than {NOT_RATED} in each row, so it was left out"
        );
        let remedy = Setting::Missing
            .listing([NOT_RATED])
            .which("keeps those cells from being edges");
        remarks.warnings.push(Message::new(problem).advise(remedy));
    }
    let labelled = (1..)
        .zip(cells)
        .map(|(number, column): (u64, _)| match table.names {
            Some(_) => (column.position, column.name.to_owned()),
            None => (column.position, number.to_string()),
        });
    let label_column = (first == FirstColumn::Labels).then_some(table.columns[0].position);
    let matrix = Matrix::new(table.file_width, label_column, labelled.collect());
    remarks.hidden_rows = table
        .sample
        .hidden_rows(table.heading.rows, &matrix, |_| false);
    Ok(Layout {
        values: ValueStyle::of(
            cells.iter().flat_map(|column| column.cells.iter().copied()),
            true,
        ),
        ..Layout::new(
            Body::Matrix(matrix),
            table.sample,
            table.heading.rows,
            remarks,
        )
    })
}

fn check_names(table: &Table, cells: &[Profile], remarks: &mut Remarks) -> Result<(), Error> {
    let header = table.first_row();
    if cells
        .iter()
        .any(|column| column.name.is_empty() || column.name.contains('\0'))
    {
        let error = header.error(
            ErrorKind::BadRow,
            "a column label is empty or holds a NUL byte",
        );
        return Err(error.advise(
            Setting::Header
                .like("ROWS")
                .which("says which row holds them"),
        ));
    }
    if !are_distinct(cells.iter().map(|column| column.name)) {
        (remarks.warnings)
            .push(header.message("columns with the same label were merged into one vertex"));
    }
    Ok(())
}

fn check_side_columns(
    table: &Table,
    cells: &[Profile],
    remarks: &mut Remarks,
) -> Result<(), Error> {
    let side = side_columns::find(table, cells);
    let found = cells
        .iter()
        .filter(|column| side.positions.binary_search(&column.position).is_ok());
    let title = |column: &Profile| match column.name {
        "" => (column.position + 1).to_string(),
        name => shown(name),
    };
    let all = listing(found.clone().map(title).take(6));
    let subject = match side.positions.len() {
        0 => return Ok(()),
        1 if found.clone().all(|column| names_totals(column.name)) => {
            format!("the column {all} looks like totals")
        }
        1 => format!("the column {all} looks like a fact about each row"),
        _ => format!("the columns {all} look like facts about each row"),
    };
    let remedy = Setting::IgnoreColumns.to(as_ranges(table, &side.positions));
    let message = |verdict| {
        let message = table.first_row().message(format!("{subject}, {verdict}"));
        message.advise(remedy.clone().which(if side.positions.len() == 1 {
            "reads the matrix without it"
        } else {
            "reads the matrix without them"
        }))
    };
    if side.is_certain && table.options.format.is_none() {
        return Err(ErrorKind::Ambiguous.saying(message("and not like the cells of a matrix")));
    }
    remarks
        .warnings
        .push(message("but every column was read as a vertex"));
    Ok(())
}
