//! The layout of an adjacency list.

use super::{
    layout::{Claim, Fit, Layout},
    positions,
    sample::{Sample, SampleRow, are_distinct, column, mostly},
    table::Table,
};
use crate::{
    cells::names::{is_number, is_sign, names_labels, whole_number},
    error::Error,
    formats::{Body, adjacency::Neighbours},
    options::{Delimiter, Format, Options},
    remarks::Remarks,
    setting::Setting,
    text::fields::filled_width,
};
use hashbrown::{HashMap, HashSet};

/// Each vertex has one row, no row names a neighbour twice, and the later neighbours are of the
/// same kind as the first. Rows that differ in length then settle it.
pub(super) fn claim(table: &Table) -> Claim {
    // Long lists at the top look like titles, but their words come again in other rows.
    let mut uses = HashMap::<&String, usize>::new();
    for word in table.sample.rows.iter().flat_map(|row| &row.cells) {
        *uses.entry(word).or_default() += 1;
    }
    let top = &table.sample.rows[..table.heading.rows];
    let top_words = top
        .iter()
        .flat_map(|row| row.cells.iter().skip(1))
        .filter(|word| !is_number(word));
    let rows = match 3 * top_words.clone().filter(|word| uses[word] > 1).count() > top_words.count()
    {
        true => &table.sample.rows,
        false => table.data,
    };
    let lists = Vec::from_iter(rows.iter().map(|row| {
        row.cells
            .get(1..filled_width(&row.cells))
            .unwrap_or_default()
    }));
    let is_list = |list: &&[String]| {
        are_distinct(list.iter().map(String::as_str)) && !list.contains(&String::new())
    };
    let later = || lists.iter().flat_map(|list| list.iter().skip(1));
    let firsts = HashSet::<&String>::from_iter(lists.iter().filter_map(|list| list.first()));
    let lengths = HashSet::<usize>::from_iter(lists.iter().map(|list| list.len()));
    // Sorted lists share few first neighbours with the rest, but each column shares with the next.
    // Ratings are among the ids too, but they are far fewer.
    let seconds = HashSet::<&String>::from_iter(lists.iter().filter_map(|list| list.get(1)));
    let are_kin = 3 * seconds.intersection(&firsts).count() > seconds.len()
        && 2 * HashSet::<_>::from_iter(later()).len() >= firsts.len();
    let may_be_labels = later().all(|cell| whole_number(cell).is_some() || !is_number(cell))
        && !table.columns[1..].iter().any(|column| column.holds_times());
    let is_long = lengths.iter().any(|&length| length > 2) && may_be_labels;
    let width = table.columns.len();
    let ragged_rows = rows.iter().filter(|row| !row.has_width(width)).count();
    let fit = match () {
        () if !table.columns[0].never_repeats() || !lists.iter().all(is_list) => Fit::No,
        () if lists_in_fields(rows, table.sample) => Fit::Remote,
        () if later().all(|cell| is_sign(cell)) => Fit::No,
        () if ragged_rows > 1 && (lengths.len() > 2 || (table.is_ragged() && may_be_labels)) => {
            Fit::Possible
        }
        // A spreadsheet fills short rows up with empty cells.
        () if lengths.len() > 2 && are_kin && may_be_labels => Fit::Possible,
        () if ragged_rows > 0
            && ((is_long && are_kin) || (rows.len() < 10 && (are_kin || is_long))) =>
        {
            Fit::Possible
        }
        () if !may_be_labels || rows.len() < 2 => Fit::No,
        () if (is_long && are_kin) || lists.iter().all(|list| *list == lists[0]) => Fit::Remote,
        () if table.options.reads_values() => Fit::No,
        () if are_kin || width > 3 || !mostly(later(), |cell| is_number(cell)) => Fit::Remote,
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
