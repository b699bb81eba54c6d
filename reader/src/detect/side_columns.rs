//! The columns of a matrix that are about its rows, such as a party or a total, and no vertices.

use super::{
    offers::{self, Offer},
    profile::{Profile, usual_greatest},
    table::Table,
};
use crate::{
    cells::{
        names::{are_alike, is_number, may_name_labels, names_totals, names_traits},
        number,
    },
    error::Error,
    options::Signs,
    question::Question,
    setting::Setting,
    signs::SignRule,
    wording::listing,
};
use std::iter::Sum;

/// Raises a doubt if some of `cells` are unlike the rest, or could be the sides of an edge list.
///
/// # Errors
/// If a matrix was only detected, and has columns of words or several facts about its rows.
pub(super) fn examine(table: &Table, cells: &[Profile], out: &mut Question) -> Result<(), Error> {
    let is_detected = table.options.format.is_none();
    let has_row_names = table.has_empty_corner() && !table.columns[0].is_values();
    let is_id = |column: &Profile| column.may_be_labels() && !is_number(column.name);
    let large = 2.0 * usual_greatest(cells);
    let stands_out = |side: &Profile| may_name_labels(side.name) || side.least > large;
    let has_ids = |offer: &Offer| {
        let sides = offer.0.sides();
        sides.into_iter().all(is_id) && (offer.is_key() || sides.into_iter().any(stands_out))
    };
    if is_detected && !has_row_names && table.data.len() > 8 {
        let lists = offers::find(table).into_iter().filter(has_ids);
        out.offers.extend(lists.map(|offer| offer.remedy()));
    }
    let mut found = find(table, cells);
    // Lists of signs drop the values that they do not name.
    let is_listed = matches!(table.options.signs, Signs::Listed { .. });
    let signs = |column: &Profile| SignRule::try_on(&column.cells, table.options).ok();
    let gives_no_edge = |column| is_listed && signs(column) == Some([false; 2]);
    if found.len() == cells.len() {
        found.clear();
    }
    let are_few = 2 * found.len() < cells.len();
    found
        .retain(|column| !(table.options.drops(column.name) || (are_few && gives_no_edge(column))));
    if out.offers.is_empty() {
        out.columns.clear();
    } else if found.is_empty() {
        out.doubt = Some("it was read as a matrix, but could be a wide edge list".into());
        out.formats = vec![Setting::Format.to("matrix").which("confirms the matrix")];
    }
    if found.is_empty() {
        return Ok(());
    }
    let names = listing(found.iter().map(|column| column.title()));
    let change = match found.iter().all(|column| names_totals(column.name)) {
        true => Setting::DropLabels.listing(found.iter().map(|column| column.name)),
        false => Setting::IgnoreColumns.to(as_ranges(table, &found)),
    };
    out.formats = vec![change.which("reads the matrix without those columns")];
    let subject = format!("some columns look like facts about each row or totals ({names})");
    let has_words = !is_listed && found.iter().any(|column| !column.is_values());
    let has_facts = found.len() > 1 && found.iter().any(|column| names_traits(column.name));
    if is_detected && (has_words || has_facts) {
        return Err(table.refusal(&format!("{subject}, and not like cells,"), out));
    }
    out.doubt = Some(format!("{subject}, but each was read as a vertex"));
    Ok(())
}

/// The columns among `cells` that are unlike most of them, by name or by content.
pub(super) fn find<'t, 'a>(table: &Table, cells: &'t [Profile<'a>]) -> Vec<&'t Profile<'a>> {
    let most = |test: &dyn Fn(&Profile) -> bool| {
        cells.len() > 3 && 2 * cells.iter().filter(|column| test(column)).count() >= cells.len()
    };
    let are_votes =
        most(&|column| column.is_votes()) && cells.iter().any(|column| column.has_plain_votes);
    let are_whole =
        cells.len() > 3 && cells.iter().filter(|column| column.fractions > 0).count() == 1;
    // Names such as `q1,q2,q3` are a series, and the word `region` is no part of it.
    let middle = cells[cells.len() / 2].name;
    let is_series = !middle.is_empty() && most(&|column| are_alike(column.name, middle));
    // Two rows may well be large by chance.
    let large = usual_greatest(cells) * if table.data.len() > 2 { 2.0 } else { 100.0 };
    let is_odd = |column: &&Profile| {
        !column.is_values()
            || names_traits(column.name)
            || (is_series && !column.name.contains(char::is_numeric))
            || (are_votes && !column.is_votes() && column.least >= 0.0)
            || (are_whole && 2 * column.fractions > column.cells.len())
            || (column.least.is_finite() && column.least > large)
            || sums_up(column, cells)
    };
    // Such columns stand before or after the cells, unless they hold words or totals.
    let start = cells.iter().take_while(is_odd).count();
    let end = cells.len() - cells[start..].iter().rev().take_while(is_odd).count();
    let is_side = |(index, column): &(usize, &Profile)| {
        !(start..end).contains(index) || !column.is_values() || names_totals(column.name)
    };
    let found = cells.iter().enumerate().filter(is_side);
    found.map(|(_, column)| column).collect()
}

/// Whether `column` holds the sum of the other `cells` in each row, or their number.
fn sums_up(column: &Profile, cells: &[Profile]) -> bool {
    let value = |column: &Profile, row: usize| number::parse(column.cells[row]).unwrap_or(0.0);
    let adds_up = |term: fn(f64) -> f64| {
        let others = cells.iter().filter(|&other| other != column);
        let sum = |row| f64::sum(others.clone().map(|other| term(value(other, row))));
        (0..column.cells.len()).all(|row| (sum(row) - value(column, row)).abs() < 1e-6)
    };
    let is_telling = cells.len() > 3 && column.cells.len() > 2 && column.greatest > 2.0;
    is_telling && (adds_up(|value| value) || adds_up(|value| f64::from(value != 0.0)))
}

/// `ignored`, with the columns that the table leaves out already, in the form `2-6,9`.
pub(super) fn as_ranges(table: &Table, ignored: &[&Profile]) -> String {
    let mut is_kept = vec![false; table.width.fields];
    (table.columns.iter()).for_each(|column| is_kept[column.position] = true);
    (ignored.iter()).for_each(|column| is_kept[column.position] = false);
    let all = Vec::from_iter((1..=table.width.fields).filter(|position| !is_kept[position - 1]));
    let ranges = all.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    });
    // No table has this many margins, and a message must stay short.
    Vec::from_iter(ranges.take(40)).join(",")
}
