//! Whether a reading of an edge list accounts for every column, and what to ask if it does not.

use super::{
    columns::Choice,
    offers::{self, Offer},
    profile::Profile,
    table::Table,
};
use crate::{
    cells::names::{may_name_labels, may_name_times, may_name_values, names_labels},
    error::Error,
    question::Question,
    setting::Setting,
    wording::listing,
};

/// Fewer rows than this cannot show that other columns would make better sides.
const TELLING_ROWS: usize = 8;

/// Fills in the doubt about `choice` and the offers.
///
/// # Errors
/// If names or row numbers show that `choice` is wrong.
pub(super) fn examine(table: &Table, choice: &Choice, out: &mut Question) -> Result<(), Error> {
    let is_unexplained = |column: &&Profile| !is_accounted_for(table, choice, column);
    let unexplained = Vec::from_iter(table.columns.iter().filter(is_unexplained));
    let is_evident = has_named_sides(choice) || choice.value.is_none_or(Profile::is_plainly_values);
    let is_only_placed = |time: &Profile| time.name.is_empty() && !time.holds_times();
    if is_evident && unexplained.is_empty() && !choice.time.is_some_and(is_only_placed) {
        return Ok(());
    }
    let is_refuted = !is_evident && is_refuted(table, choice);
    let mut offers = offers::find(table);
    if unexplained.is_empty() && !is_refuted {
        offers.retain(|offer| is_rival(table, &offer.0, choice));
    }
    out.offers = offers.iter().map(Offer::remedy).collect();
    // A sound edge list is no matrix, unless it has a label for each row and no odd column.
    if !offers.is_empty() && table.data.len() >= TELLING_ROWS {
        let has_labels = table.columns[0].never_repeats();
        (out.formats).retain(|remedy| has_labels && remedy.sets(Setting::Format));
    }
    if is_refuted {
        let problem = "the first columns do not seem to be the two sides and the values";
        return Err(table.refusal(problem, out));
    }
    if !unexplained.is_empty() {
        let names = listing(unexplained.iter().map(|column| column.title()));
        let risk = "so the wrong ones may have been read";
        out.doubt = Some(format!("some columns are unexplained ({names}), {risk}"));
    } else if !offers.is_empty() {
        out.doubt = Some("other columns seem likelier to be the two sides".into());
    }
    Ok(())
}

fn has_named_sides(choice: &Choice) -> bool {
    choice.sides().iter().all(|side| names_labels(side.name))
}

/// Whether `column` is a side, the values, a time, row numbers or empty.
fn is_accounted_for(table: &Table, choice: &Choice, column: &Profile) -> bool {
    let is_empty = column.gaps == column.cells.len();
    if Some(column) == choice.time {
        let is_placed = table.names.is_none()
            && column.is_values()
            && !(column.may_be_ratings() && 2 * column.distinct <= column.cells.len());
        column.holds_times() || may_name_times(column.name) || is_placed || is_empty
    } else if Some(column) == choice.value {
        // Values that are read must give signs, but any column could be ignored.
        let is_prose = !column.is_values() && !column.may_be_ratings() && !has_named_sides(choice);
        let is_labels = may_name_labels(column.name) || is_prose;
        table.options.reads_values() || !is_labels || column.holds_times()
    } else {
        let is_index = *column == table.columns[0] && *column != table.after_row_numbers()[0];
        // Fractions beside labels that never repeat are the cells of a matrix, and no side.
        let [left, right] = choice.sides();
        let is_cells = column == right && right.fractions > 0 && left.never_repeats();
        (choice.uses(column) && !is_cells) || is_index || column.counts_rows() || is_empty
    }
}

/// Whether a later column is named as the values, or the first one only counts the rows.
fn is_refuted(table: &Table, choice: &Choice) -> bool {
    let Some(third) = choice.value else {
        return false;
    };
    let is_later = |column: &&Profile| column.position > third.position && !column.holds_times();
    let later = || table.columns.iter().filter(is_later);
    let has_named_value = later().any(|column| may_name_values(column.name));
    (has_named_value && !may_name_values(third.name) && third.may_be_labels())
        || (choice.labels[0][0].counts_rows() && table.data.len() > 3 && later().count() > 0)
}

/// Whether `offer` gives a much sounder graph than `choice`, where neither leaves a column out.
fn is_rival(table: &Table, offer: &Choice, choice: &Choice) -> bool {
    let rows = table.data.len();
    let recurs = |choice: &Choice| choice.sides().into_iter().all(Profile::recurs);
    // Repeats are expected where a time decides between them.
    let expected = |choice: &Choice| if choice.time.is_some() { rows / 3 } else { 0 };
    let has_repeats = choice.repeats() > (2 * offer.repeats()).max(expected(choice) + 1);
    let is_sounder = has_repeats || (!recurs(choice) && offer.repeats() <= expected(offer));
    let is_values = |column: &Profile| column.may_be_ratings() || column.fractions > 0;
    let has_values = !table.options.reads_values() || offer.value.is_some_and(is_values);
    rows >= TELLING_ROWS && is_sounder && has_values && recurs(offer)
}
