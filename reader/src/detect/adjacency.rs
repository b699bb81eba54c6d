//! The layout of an adjacency list.

use super::{
    layout::{Claim, Fit, Layout},
    positions,
    sample::{Sample, SampleRow, are_distinct, column, mostly},
    table::Table,
};
use crate::{
    cells::names::{is_number, is_sign, names_labels},
    error::Error,
    formats::{Body, adjacency::Neighbours},
    message::Setting,
    options::{Delimiter, Format, Options},
    remarks::Remarks,
    text::fields::filled_width,
};
use hashbrown::HashSet;

/// Each vertex has one row, no row names a neighbour twice, and the later neighbours are of the
/// same kind as the first. Rows that differ in length then settle it.
pub(super) fn claim(table: &Table) -> Claim {
    let rows = table.data;
    let neighbours = |from: usize| {
        let later =
            move |row: &'_ SampleRow| from.min(filled_width(&row.cells))..filled_width(&row.cells);
        (rows.iter()).flat_map(move |row| row.cells[later(row)].iter().map(String::as_str))
    };
    let is_list = |row: &SampleRow| {
        let cells = row.cells[..filled_width(&row.cells)].iter().skip(1);
        are_distinct(cells.clone().map(String::as_str))
            && cells.clone().all(|cell| !cell.is_empty())
    };
    let firsts = HashSet::<&str>::from_iter(column(rows, 1));
    let laters = HashSet::<&str>::from_iter(neighbours(2));
    let lengths = HashSet::<usize>::from_iter(rows.iter().map(|row| filled_width(&row.cells)));
    let are_kin =
        mostly(neighbours(2), |cell| firsts.contains(cell)) && 2 * laters.len() >= firsts.len();
    let fit = match () {
        () if !table.columns[0].never_repeats() || !rows.iter().all(is_list) => Fit::No,
        () if lists_in_fields(rows, table.sample) => Fit::Remote,
        () if laters.iter().all(|cell| is_sign(cell)) => Fit::No,
        () if table.ragged_rows() > 1 && lengths.len() > 2 => Fit::Possible,
        () if table.is_ragged()
            && (are_kin || laters.len() > 10 || !mostly(neighbours(2), is_number)) =>
        {
            Fit::Possible
        }
        () if are_kin && table.ragged_rows() > 0 && rows.len() < 10 => Fit::Possible,
        () if are_kin && !table.options.reads_values() => Fit::Remote,
        () => Fit::No,
    };
    let format = Setting::Format.to(Format::AdjacencyList);
    (
        fit,
        format.which("reads each row as a vertex and its neighbours"),
    )
}

/// Whether the rows are like `ann<TAB>tea,jam`.
fn lists_in_fields(rows: &[SampleRow], sample: &Sample) -> bool {
    let is_list = |cell: &&str| cell.contains(',') && !cell.contains(", ");
    sample.dialect.delimiter != Delimiter::COMMA
        && rows
            .iter()
            .all(|row| filled_width(&row.cells) <= 2 && row.quoted_cells == 0)
        && 3 * column(rows, 1).filter(is_list).count() >= rows.len()
}

pub(super) fn layout(sample: &Sample, options: &Options) -> Result<Layout, Error> {
    let is_header = |rows: &[SampleRow]| match rows {
        [first, rest @ ..] if !rest.is_empty() && !is_number(first.cell(0)) => {
            column(rest, 0).all(is_number)
                || (first.cell(0).len() > 1 && names_labels(first.cell(0)))
        }
        _ => false,
    };
    let header_rows = (options.header.stated()).unwrap_or(usize::from(is_header(&sample.rows)));
    let data = sample.rows.get(header_rows..).unwrap_or_default();
    let lists = Neighbours {
        ignored: positions::ignored(sample, options)?,
        splits_at_commas: lists_in_fields(data, sample),
        has_colons: column(data, 0).all(|label| label.ends_with(':')),
    };
    Ok(Layout::new(
        Body::AdjacencyList(lists),
        sample,
        header_rows,
        Remarks::default(),
    ))
}
