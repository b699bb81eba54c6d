//! The layout of an adjacency list.

use super::{
    layout::Layout,
    positions,
    profile::Profile,
    sample::{Sample, SampleRow, are_distinct, column},
    table::{TRIED_COLUMNS, Table},
};
use crate::{
    cells::names::{is_number, is_sign, names_labels, whole_number},
    error::Error,
    formats::{Body, adjacency::Neighbours},
    message::Remedy,
    options::{Delimiter, Format, Options},
    remarks::Remarks,
    setting::Setting,
    text::fields::filled_width,
};
use hashbrown::HashSet;

/// The setting that reads `table` as an adjacency list if it could be one, and whether it plainly is.
///
/// Each vertex has one row, no row names a neighbour twice, and the later neighbours are of the
/// same kind as the first. Rows of many lengths then settle it.
pub(super) fn remedy(table: &Table) -> Option<(Remedy, bool)> {
    // Long lists at the top look like titles.
    let (top, below) = table.sample.rows.split_first()?;
    let recurs = |word: &String| !is_number(word) && column(below, 1).any(|cell| cell == word);
    let mut words = top.cells.iter().skip(1).take(TRIED_COLUMNS);
    let has_top_list = words.any(|word| !word.is_empty() && recurs(word));
    let rows = if has_top_list {
        &table.sample.rows
    } else {
        table.data
    };
    let lists = rows
        .iter()
        .map(|row| row.cells.get(1..filled_width(&row.cells)));
    let lists = Vec::from_iter(lists.map(Option::unwrap_or_default));
    let is_list = |list: &&[String]| are_distinct(list.iter().map(String::as_str).chain([""]));
    if !table.columns[0].never_repeats() || !lists.iter().all(is_list) {
        return None;
    }
    let at = |place| HashSet::<&String>::from_iter(lists.iter().filter_map(|list| list.get(place)));
    let later = HashSet::<&String>::from_iter(lists.iter().flat_map(|list| list.iter().skip(1)));
    // Sorted lists share few first neighbours with the rest, but each column shares with the next.
    // Ratings are among the ids too, but they are far fewer.
    let are_kin =
        3 * at(1).intersection(&at(0)).count() > at(1).len() && 2 * later.len() >= at(0).len();
    let may_be_label = |cell: &&String| whole_number(cell).is_some() || !is_number(cell);
    let are_labels = later.iter().all(may_be_label)
        && !later.iter().all(|cell| is_sign(cell))
        && !table.columns[1..].iter().any(Profile::holds_times);
    let width = table.columns.len();
    let ragged = rows.iter().filter(|row| !row.has_width(width)).count();
    let lengths = HashSet::<usize>::from_iter(lists.iter().map(|list| list.len()));
    // A spreadsheet fills short rows up with empty cells, so they need not be ragged.
    let is_plain = are_labels && lengths.len() > 2 && (ragged > 1 || are_kin);
    let are_alike =
        (table.columns[2..].iter()).all(|column| column.content == table.columns[1].content);
    let is_unsigned = !table.options.reads_values();
    let is_possible = ragged > 0
        || if width > 3 {
            are_kin || (are_alike && is_unsigned)
        } else {
            are_kin && is_unsigned
        };
    let format = Setting::Format.to(Format::AdjacencyList);
    let remedy = format.which("reads each row as a vertex and its neighbours");
    (is_plain || (are_labels && is_possible) || lists_in_fields(rows, table.sample))
        .then_some((remedy, is_plain))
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
    let body = Body::AdjacencyList(lists);
    Ok(Layout::new(body, sample, header_rows, Remarks::default()))
}
