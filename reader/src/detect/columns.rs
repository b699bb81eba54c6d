//! Choosing the columns of an edge list.

use super::{
    profile::{Profile, distinct_rows},
    table::{TRIED_COLUMNS, Table},
};
use crate::{
    cells::names::{
        are_alike, may_name_times, may_name_values, names_labels, names_times, names_values,
    },
    error::{Error, ErrorKind},
    formats::plan::MAX_JOINED,
    message::{ColumnRole, Remedy},
    options::{Column, Columns},
    setting::Setting,
    wording::counted,
};

#[derive(Clone)]
pub(super) struct Choice<'t> {
    /// The columns that make up each label. Most labels have one.
    pub(super) labels: [Vec<&'t Profile<'t>>; 2],
    pub(super) value: Option<&'t Profile<'t>>,
    /// It may turn out not to hold times, unless the user chose it.
    pub(super) time: Option<&'t Profile<'t>>,
}

impl<'t> Choice<'t> {
    pub(super) fn new(
        sides: [&'t Profile<'t>; 2],
        value: Option<&'t Profile<'t>>,
        time: Option<&'t Profile<'t>>,
    ) -> Self {
        let labels = sides.map(|side| vec![side]);
        Self {
            labels,
            value,
            time,
        }
    }

    /// The user's choice.
    pub(super) fn stated(table: &'t Table, columns: &Columns) -> Result<Self, Error> {
        let header = table.commented_names.unwrap_or(table.first_row());
        let mut chosen: [Vec<&Profile>; 4] = Default::default();
        for (role, column) in columns.0.iter().enumerate() {
            let indices = match column {
                None => continue,
                Some(Column::Index(index)) => vec![*index],
                Some(Column::Name(name)) => header.columns_for(name)?,
            };
            for index in indices {
                let position = index + 1;
                let problem = match table.columns.get(index) {
                    None => {
                        let fields = counted(table.columns.len() as u64, "field");
                        format!("column {position} is chosen, but there are {fields}")
                    }
                    // Both labels may start with the same column, as with a congress.
                    Some(column) if chosen.iter().any(|parts| parts == &[column]) => {
                        format!("the chosen columns give column {position} twice")
                    }
                    Some(_) if chosen[role].len() == if role < 2 { MAX_JOINED } else { 1 } => {
                        format!("only a label can join columns, and at most {MAX_JOINED},")
                    }
                    Some(column) => {
                        chosen[role].push(column);
                        continue;
                    }
                };
                return Err(table.data[0].error(ErrorKind::Options, &problem));
            }
        }
        let [left, right, value, time] = chosen;
        Ok(Self {
            labels: [left, right],
            value: value.first().copied(),
            time: time.first().copied(),
        })
    }

    /// The columns of KONECT and SNAP.
    pub(super) fn in_order(columns: &'t [Profile<'t>]) -> Self {
        let time = columns.get(3).filter(|_| columns.len() == 4);
        Self::new([&columns[0], &columns[1]], columns.get(2), time)
    }

    /// The first three columns after any row numbers and time, unless their names say otherwise.
    pub(super) fn detect(table: &'t Table) -> Self {
        let mut columns = Vec::from_iter(table.after_row_numbers());
        let early_time = early_time(table, &columns).map(|index| columns.remove(index));
        let time = early_time.or_else(|| late_time(&columns, table.needs.times));
        let usual = Self::new([columns[0], columns[1]], columns.get(2).copied(), time);
        let Some(third) = usual.value.filter(|third| !third.is_plainly_values()) else {
            return usual;
        };
        let all = || columns.iter().copied();
        let value = all().find(|column| names_values(column.name) && column.is_values());
        let time = (early_time.or(all().find(|column| names_times(column.name))))
            .or(time.filter(|time| time.holds_times()));
        let rest = Vec::from_iter(all().filter(|&column| ![value, time].contains(&Some(column))));
        let named = Vec::from_iter(all().filter(|column| names_labels(column.name)));
        match (&rest[..], &named[..]) {
            (&[left, right], _) | (_, &[left, right]) if value.is_some() => {
                Self::new([left, right], value, time)
            }
            (_, &[left, right]) if names_labels(third.name) => {
                let others = || rest.iter().copied().filter(|other| !named.contains(other));
                let has_threshold = table.options.signs.threshold().is_some();
                let has_signs = |column: &&Profile| column.has_plain_votes && !has_threshold;
                let value = (others().filter(|column| column.position > third.position))
                    .find(|column| may_name_values(column.name) || has_signs(column))
                    .or(others().find(|column| column.position > right.position))
                    .or(others().find(|column| has_signs(column) || has_threshold));
                Self::new([left, right], value, time)
            }
            _ => usual,
        }
    }

    /// Its columns, each with its role.
    pub(super) fn roles(&self) -> impl Iterator<Item = (ColumnRole, &[&'t Profile<'t>])> {
        let roles = [
            (ColumnRole::Left, &self.labels[0][..]),
            (ColumnRole::Right, &self.labels[1]),
            (ColumnRole::Value, self.value.as_slice()),
            (ColumnRole::Time, self.time.as_slice()),
        ];
        roles.into_iter().filter(|(_, parts)| !parts.is_empty())
    }

    /// The first column of each label.
    pub(super) fn sides(&self) -> [&'t Profile<'t>; 2] {
        [self.labels[0][0], self.labels[1][0]]
    }

    pub(super) fn uses(&self, column: &Profile) -> bool {
        self.roles().any(|(_, parts)| parts.contains(&column))
    }

    /// The first rows that repeat an earlier pair of labels.
    pub(super) fn repeats(&self) -> usize {
        self.labels[0][0].cells.len() - distinct_rows(&self.labels.concat())
    }

    /// The choice with a column before one label, if the rows are grouped by it and no edge then repeats. Roll
    /// calls need this, since their numbers start again from 1 in each congress.
    pub(super) fn joined(&self, table: &'t Table) -> Option<Self> {
        let [left, right] = self.sides();
        let is_key = |columns: &[&Profile]| distinct_rows(columns) == table.data.len();
        let separates = |group: &&Profile| {
            // With one side alone it would be a side itself, unless the first rows show one group.
            let is_side = group.distinct > 1 && (is_key(&[group, left]) || is_key(&[group, right]));
            !self.uses(group) && group.groups_rows() && is_key(&[group, left, right]) && !is_side
        };
        let group = table.columns.iter().take(TRIED_COLUMNS).find(separates)?;
        let distance = |side: &Profile| (side.least > 1.0, side.position.abs_diff(group.position));
        let mut joined = self.clone();
        joined.labels[usize::from(distance(right) < distance(left))].insert(0, group);
        Some(joined)
    }

    /// The setting that makes this choice.
    pub(super) fn remedy(&self) -> Remedy {
        let mut positions: [String; 4] = Default::default();
        let mut words = Vec::new();
        for (role, parts) in self.roles() {
            let numbers = parts.iter().map(|part| (part.position + 1).to_string());
            let titles = Vec::from_iter(parts.iter().map(|part| part.title()));
            positions[role as usize] = Vec::from_iter(numbers).join("+");
            words.push(format!("{role} {}", titles.join("+")));
        }
        let change = Setting::Columns.to(positions.join(",").trim_end_matches(','));
        change.which(format!("reads {}", words.join(", ")))
    }
}

/// The place of a column of times among the first three, where the edge does not need it.
fn early_time(table: &Table, columns: &[&Profile]) -> Option<usize> {
    let [_, _, third, later @ ..] = columns else {
        return None;
    };
    // Large numbers under some other name are amounts or ids.
    let is_dated =
        |time: &Profile| names_times(time.name) || (!time.is_values() && time.holds_times());
    let is_stamped = third.holds_times()
        && (third.name.is_empty() || third.name.to_lowercase().contains("time"));
    if is_dated(third) || is_stamped {
        let has_other_value = later.first().is_some_and(|next| {
            !next.holds_times() && (next.is_values() || !is_stamped || table.names.is_some())
        });
        return (has_other_value || (later.is_empty() && !table.options.reads_values()))
            .then_some(2);
    }
    let is_value =
        |next: &&Profile| next.is_plainly_values() || (third.may_be_labels() && next.is_values());
    let has_two_more = names_labels(third.name)
        || later
            .first()
            .is_some_and(|next| !third.is_values() || is_value(next));
    (columns[..2].iter().position(|column| is_dated(column)))
        .filter(|_| has_two_more && !third.is_plainly_values())
}

/// A column after the first three with a time's name or with dates. The last of four needs neither
/// if its name says nothing, since KONECT and SNAP put the time there.
fn late_time<'t>(columns: &[&'t Profile<'t>], needs_times: bool) -> Option<&'t Profile<'t>> {
    // Large numbers may be ids, so they count only where times are asked for.
    let has_dates = |time: &&&Profile| (needs_times || !time.is_values()) && time.holds_times();
    let is_bare = |name: &str| name.len() < 2 || are_alike(name, columns[2].name);
    match columns.get(3..)? {
        [last] => Some(*last)
            .filter(|last| last.holds_times() || may_name_times(last.name) || is_bare(last.name)),
        later => (later.iter().find(|column| names_times(column.name)))
            .or_else(|| later.iter().find(has_dates))
            .copied(),
    }
}
