//! Trying choices of columns on the first rows, to offer those that give a sound graph.
//!
//! Each choice gets a cost from its columns' names and contents. The costs only order the offers,
//! and never choose the reading, so a poor one cannot cause a misread.

use super::{
    columns::Choice,
    profile::{Profile, distinct_rows},
    table::{TRIED_COLUMNS, Table},
};
use crate::{
    cells::{
        dates::TimeFormat,
        names::{hints_at_values, may_name_labels, may_name_times, names_labels},
    },
    message::Remedy,
    options::Signs,
    setting::{Change, Setting},
    signs::SignRule,
};

const MAX_OFFERS: usize = 3;
/// A choice that costs this much more than the best is not offered.
const COST_MARGIN: f64 = 1.0;

/// A choice, and the lists of signs that its values need.
pub(super) struct Offer<'t>(pub(super) Choice<'t>, Vec<Change>);

/// The likeliest choices.
pub(super) fn find<'t>(table: &'t Table) -> Vec<Offer<'t>> {
    // Ids can be as large as Unix times, but they recur.
    let is_time = |column: &&Profile| {
        let may_be_ids = column.is_values() && column.recurs() && !may_name_times(column.name);
        column.holds_times() && !may_be_ids && TimeFormat::detect(&column.cells).is_some()
    };
    let time = table.columns.iter().find(is_time);
    let mut columns = Vec::from_iter(table.after_row_numbers().iter().take(TRIED_COLUMNS));
    columns.retain(|&column| Some(column) != time);
    let tried = |&column: &&'t Profile<'t>| Some((Some(column), try_values(table, column)?));
    let mut values = Vec::from_iter(columns.iter().filter_map(tried));
    if !table.options.reads_values() || table.options.signs == Signs::AsWritten {
        values.push((None, (2.5, Vec::new())));
    }
    let costed = |&column: &&'t Profile<'t>| Some((column, side_cost(table, column)?));
    let sides = Vec::from_iter(columns.iter().filter_map(costed));
    let mut offers = Vec::new();
    for (index, &(right, right_cost)) in sides.iter().enumerate() {
        for &(left, left_cost) in &sides[..index] {
            let mut pair = Choice::new([left, right], None, time);
            if time.is_none() && 5 * pair.repeats() > table.data.len() {
                pair = pair.joined(table).unwrap_or(pair);
            }
            let Some(pair_cost) = pair_cost(table, &pair) else {
                continue;
            };
            for (value, (value_cost, signs)) in &values {
                let mut choice = pair.clone();
                choice.value = *value;
                let cost = left_cost + right_cost + pair_cost + value_cost;
                let is_free = value.is_none_or(|value| !pair.uses(value));
                offers.extend(is_free.then(|| (cost, Offer(choice, signs.clone()))));
            }
        }
    }
    offers.sort_by(|a, b| a.0.total_cmp(&b.0));
    let limit = offers.first().map_or(0.0, |best| best.0 + COST_MARGIN);
    offers.retain(|offer| offer.0 < limit);
    Vec::from_iter(offers.into_iter().take(MAX_OFFERS).map(|offer| offer.1))
}

/// The sum of the costs whose conditions hold.
fn cost_of<const N: usize>(terms: [(bool, f64); N]) -> f64 {
    terms.iter().filter(|term| term.0).map(|term| term.1).sum()
}

/// None if `column` cannot hold labels.
fn side_cost(table: &Table, column: &Profile) -> Option<f64> {
    let is_filled = 10 * column.gaps <= column.cells.len();
    let is_possible = is_filled && !column.has_plain_votes && column.fractions == 0;
    let cost = cost_of([
        (names_labels(column.name), -2.0),
        (may_name_labels(column.name), -1.0),
        (hints_at_values(column.name), 3.0),
        (column.holds_times(), 1.0),
        (column.distinct <= 2 && column.cells.len() > 8, 2.0),
        (column.never_repeats(), 1.0),
        (!column.recurs() && table.sample.is_whole_file, 3.0),
    ]);
    (is_possible && !column.counts_rows()).then_some(cost + 0.1 * column.position as f64)
}

/// None if most rows repeat an edge, or if no butterfly is possible since one label fixes the other.
fn pair_cost(table: &Table, choice: &Choice) -> Option<f64> {
    let rows = table.data.len();
    let repeats = choice.repeats();
    let [left, right] = choice.labels.each_ref().map(|parts| distinct_rows(parts));
    let is_forest = rows - repeats == left.max(right);
    let is_sound = (2 * repeats <= rows || choice.time.is_some())
        && !(is_forest && table.sample.is_whole_file);
    // Of two pairs that both tell the rows apart, the one with fewer labels does so by design.
    let size = 0.5 * (left as f64 * right as f64).ln();
    let is_joined = choice.labels.iter().any(|parts| parts.len() > 1);
    let is_undecided = repeats > 0 && choice.time.is_none();
    let flaws = cost_of([(is_forest, 1.0), (is_undecided, 1.0), (is_joined, 2.0)]);
    is_sound.then_some(size + flaws + 10.0 * repeats as f64 / rows as f64)
}

/// The cost of `column` as the values and the settings that it needs, or none if it gives no signs.
fn try_values(table: &Table, column: &Profile) -> Option<(f64, Vec<Change>)> {
    if !table.options.reads_values() || column.holds_times() {
        return None;
    }
    let cost = cost_of([
        (hints_at_values(column.name), -2.5),
        (may_name_labels(column.name), 3.0),
        (column.has_plain_votes, -0.5),
        (!column.may_be_ratings(), 2.0),
    ]);
    let has_no_rule = table.options.signs == Signs::AsWritten;
    match SignRule::try_on(&column.cells, table.options) {
        Ok([true, true]) => Some((cost, Vec::new())),
        Ok([false, false]) => None,
        Ok(_) => Some((cost + 3.0, Vec::new())),
        Err(error) => match error.remedies().first() {
            Some(lists) if has_no_rule && lists.sets(Setting::Positive) => {
                Some((cost - 1.0, lists.changes.clone()))
            }
            // Reading it says what else it needs, such as a threshold.
            _ => (column.is_values() || (has_no_rule && column.may_be_ratings()))
                .then_some((cost + 2.0, Vec::new())),
        },
    }
}

impl Offer<'_> {
    /// Whether its labels tell nearly all rows apart, which two columns of a matrix seldom do.
    pub(super) fn is_key(&self) -> bool {
        self.0.time.is_some() || 10 * self.0.repeats() <= self.0.labels[0][0].cells.len()
    }

    pub(super) fn remedy(&self) -> Remedy {
        let mut remedy = self.0.remedy();
        remedy.changes.extend_from_slice(&self.1);
        remedy
    }
}
