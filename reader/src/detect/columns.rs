//! Choosing the columns of an edge list.

use super::{
    profile::{Content, Profile},
    sample::SampleRow,
    table::Table,
};
use crate::{
    cells::names::{may_name_values, names_labels, names_row_numbers, names_times, names_values},
    error::{Error, ErrorKind},
    options::{Column, Columns, Signs},
    setting::{Change, Setting},
    sink::Needs,
    wording::{counted, shown},
};

#[derive(Clone, Copy)]
pub(super) struct Choice<'t> {
    pub(super) labels: [&'t Profile<'t>; 2],
    pub(super) value: Option<&'t Profile<'t>>,
    /// It may turn out not to hold times, unless the user chose it.
    pub(super) time: Option<&'t Profile<'t>>,
}

impl<'t> Choice<'t> {
    /// The user's choice, with names looked up in `header`.
    pub(super) fn stated(
        table: &'t Table,
        columns: &Columns,
        header: &SampleRow,
    ) -> Result<Self, Error> {
        let mut chosen = [None::<&Profile>; 4];
        for (role, column) in columns.0.iter().enumerate() {
            let index = match column {
                None => continue,
                Some(Column::Index(index)) => *index,
                Some(Column::Name(name)) => header.column_called(name)?,
            };
            let fields = counted(table.columns.len() as u64, "field");
            let problem = match (table.columns.get(index), column) {
                (Some(_), _) if chosen.iter().flatten().any(|other| other.position == index) => {
                    format!("the chosen columns give column {} twice", index + 1)
                }
                (None, Some(Column::Name(name))) => {
                    format!("the rows are too short for the column {}", shown(name))
                }
                (None, _) => format!("column {} is chosen, but there are {fields}", index + 1),
                (profile, _) => {
                    chosen[role] = profile;
                    continue;
                }
            };
            return Err(table.data[0].error(ErrorKind::Options, &problem));
        }
        let [Some(left), Some(right), value, time] = chosen else {
            unreachable!("`Columns` always has both labels");
        };
        Ok(Self {
            labels: [left, right],
            value,
            time,
        })
    }

    /// The columns of KONECT and SNAP.
    pub(super) fn in_order(table: &'t Table) -> Self {
        let columns = &table.columns;
        Self {
            labels: [&columns[0], &columns[1]],
            value: columns.get(2),
            time: columns.get(3).filter(|_| columns.len() == 4),
        }
    }

    /// The first three columns, unless names or contents show that the parts stand elsewhere. Fails
    /// with the setting to offer where they show only that the first three are wrong.
    pub(super) fn detect(table: &'t Table, needs: Needs) -> Result<Self, Change> {
        let mut columns = Vec::from_iter(&table.columns[usize::from(has_row_numbers(table))..]);
        let early_time = early_time(table, &columns).map(|index| columns.remove(index));
        let usual = Self {
            labels: [columns[0], columns[1]],
            value: columns.get(2).copied(),
            time: early_time.or_else(|| late_time(&columns, needs)),
        };
        let Some(third) = usual.value.filter(|third| !is_plainly_values(third)) else {
            return Ok(usual);
        };
        if let Some(change) = past_constant_columns(table, &columns, usual.time) {
            return Err(change);
        }
        let named_value = (columns.iter().copied())
            .find(|column| names_values(column.name) && column.is_values());
        let time = early_time.or(columns
            .iter()
            .copied()
            .find(|column| names_times(column.name)));
        let is_other = |column: &Profile, taken: Option<&Profile>| {
            taken.is_none_or(|taken| taken.position != column.position)
        };
        let named_labels = Vec::from_iter(
            columns
                .iter()
                .copied()
                .filter(|column| names_labels(column.name)),
        );
        let rival = named_value.or_else(|| {
            columns[3..]
                .iter()
                .copied()
                .find(|column| is_other(column, time) && may_be_values(table, column, third))
        });
        columns.retain(|column| is_other(column, rival) && is_other(column, time));
        let moved = |labels, value| {
            Ok(Self {
                labels,
                value,
                time,
            })
        };
        match (&columns[..], &named_labels[..]) {
            (&[left, right], _) | (_, &[left, right]) if named_value.is_some() => {
                moved([left, right], rival)
            }
            (_, &[left, right]) if names_labels(third.name) => {
                let after = columns
                    .iter()
                    .copied()
                    .find(|column| column.position > right.position);
                moved([left, right], rival.or(after))
            }
            _ if named_value.is_none()
                && usual.labels.iter().all(|column| names_labels(column.name)) =>
            {
                Ok(usual)
            }
            _ if let Some(value) = rival => {
                columns.retain(|column| {
                    column.position < value.position && column.distinct > 1 && !column.counts_rows()
                });
                Err(match columns[..] {
                    [left, right] => Self {
                        labels: [left, right],
                        value: rival,
                        time,
                    }
                    .as_change(),
                    _ => Setting::Columns.like(format!("LEFT,RIGHT,{}", value.position + 1)),
                })
            }
            (&[first, left, right, value, ..], _)
                if first.counts_rows() && table.data.len() > 3 && !value.holds_times() =>
            {
                Err(Self {
                    labels: [left, right],
                    value: Some(value),
                    time,
                }
                .as_change())
            }
            _ => Ok(usual),
        }
    }

    /// The setting that makes this choice.
    pub(super) fn as_change(&self) -> Change {
        let position = |column: Option<&Profile>| {
            column.map_or(String::new(), |column| (column.position + 1).to_string())
        };
        let time = self.time.filter(|time| time.holds_times());
        let parts = [Some(self.labels[0]), Some(self.labels[1]), self.value, time].map(position);
        Setting::Columns.to(parts.join(",").trim_end_matches(','))
    }
}

/// The setting to offer if a first column always holds the same label, as a congress's number does.
fn past_constant_columns(
    table: &Table,
    columns: &[&Profile],
    time: Option<&Profile>,
) -> Option<Change> {
    let constant = columns[..2]
        .iter()
        .filter(|column| column.distinct == 1)
        .count();
    let is_named = |column: &&Profile| names_labels(column.name) || may_name_values(column.name);
    // The first rows of a sorted file may well share one label.
    let is_suspect = constant == 2 || (constant == 1 && table.sample.is_whole_file);
    let is_explained = table.names.is_none()
        || time.is_some_and(Profile::holds_times)
        || columns.iter().any(is_named);
    match Vec::from_iter(columns.iter().copied().filter(|column| column.distinct > 1))[..] {
        [left, right, ref rest @ ..]
            if is_suspect && !is_explained && columns.len() > 3 && table.data.len() > 3 =>
        {
            let value = rest.first().copied();
            Some(
                Choice {
                    labels: [left, right],
                    value,
                    time: None,
                }
                .as_change(),
            )
        }
        _ => None,
    }
}

/// Whether the first column numbers the rows, as pandas, R and databases do.
fn has_row_numbers(table: &Table) -> bool {
    match &table.columns[..] {
        [_, _, _, ..] if table.has_empty_corner() => true,
        [first, _, third, _, ..] if table.names.is_some() && names_row_numbers(first.name) => {
            let is_index = first.name.starts_with("Unnamed") || first.rises();
            is_index && table.data.len() > 1 && !is_plainly_values(third)
        }
        _ => false,
    }
}

pub(super) fn is_plainly_values(column: &Profile) -> bool {
    let has_signs = column.has_plain_votes
        || (column.is_votes() && column.distinct > 1 && column.cells.len() > 2);
    names_values(column.name) || (has_signs && !names_labels(column.name))
}

/// Whether a later `column` has a better claim to be the values than the `third`.
fn may_be_values(table: &Table, column: &Profile, third: &Profile) -> bool {
    let is_listed = matches!(table.options.signs, Signs::Listed { .. });
    let needs_votes = is_listed || (table.options.signs == Signs::AsWritten && third.least >= 0.0);
    let third_is_labels = third.may_be_labels() || (third.distinct == 1 && is_listed);
    (may_name_values(column.name) && !may_name_values(third.name) && third_is_labels)
        || (column.has_plain_votes && needs_votes && !third.is_votes())
}

/// The place of a column of times among the first three, where the edge does not need it.
fn early_time(table: &Table, columns: &[&Profile]) -> Option<usize> {
    let [_, _, third, later @ ..] = columns else {
        return None;
    };
    // Large numbers under some other name are amounts or ids.
    let is_dated = |column: &Profile| {
        names_times(column.name) || (column.content == Content::Words && column.holds_times())
    };
    let is_stamped = third.holds_times()
        && (third.name.is_empty() || third.name.to_lowercase().contains("time"));
    if is_dated(third) || is_stamped {
        let has_other_value = later.first().is_some_and(|next| {
            !next.holds_times() && (next.is_values() || !is_stamped || table.names.is_some())
        });
        return (has_other_value || (later.is_empty() && !table.options.reads_values()))
            .then_some(2);
    }
    let has_two_more = names_labels(third.name)
        || (!later.is_empty()
            && (third.content == Content::Words
                || (third.may_be_labels() && later[0].is_values())
                || is_plainly_values(later[0])));
    (columns[..2].iter().position(|column| is_dated(column)))
        .filter(|_| has_two_more && !is_plainly_values(third))
}

/// The fourth of four columns, or a later one with the name of a time, or else with dates.
fn late_time<'t>(columns: &[&'t Profile<'t>], needs: Needs) -> Option<&'t Profile<'t>> {
    // Large numbers may be ids, so they count only where times are asked for.
    let holds_times =
        |column: &&&Profile| (needs.times || !column.is_values()) && column.holds_times();
    match columns.get(3..)? {
        [fourth] => Some(fourth),
        later => (later.iter().find(|column| names_times(column.name)))
            .or_else(|| later.iter().find(holds_times))
            .copied(),
    }
}
