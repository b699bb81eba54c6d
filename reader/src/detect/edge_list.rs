//! The layout of an edge list.

use super::{
    columns::{Choice, is_plainly_values},
    layout::{Claim, Fit, Layout},
    profile::Profile,
    sample::{SampleRow, column, surely_data},
    sizes::Publisher,
    table::{Table, WIDE},
};
use crate::{
    cells::{
        names::{is_number, is_sign, names_labels, names_times},
        time::TimeFormat,
    },
    error::{Error, ErrorKind, skipping_bad_rows},
    formats::{
        Body,
        edge_list::EdgeList,
        plan::{Plan, TimeColumn},
    },
    message::Remedy,
    remarks::Remarks,
    setting::Setting,
    signs::ValueStyle,
    sink::Needs,
    summary::{ColumnRole, UsedColumn},
    text::{csv::is_own_header, fields::filled_width},
    wording::shown,
};

pub(super) fn claim(table: &Table, needs: Needs) -> Claim {
    let choice = Choice::detect(table, needs);
    let has_votes_as_labels =
        |choice: &Choice| choice.labels.iter().any(|column| column.has_plain_votes);
    let fit = match () {
        () if table.heading.publisher.is_some() => Fit::Likely,
        () if table.is_ragged() => Fit::Remote,
        () if table.has_edge_list_names() => Fit::Likely,
        () if choice.as_ref().is_ok_and(has_votes_as_labels) => Fit::Remote,
        () => Fit::Possible,
    };
    let change = choice.map_or_else(|change| change, |choice| choice.as_change());
    (fit, change.which("reads it as an edge list"))
}

/// The edge list that starts in the second column, if the first may number the rows.
fn after_row_numbers(table: &Table) -> Option<Remedy> {
    let [first, left, right, rest @ ..] = &table.columns[..] else {
        return None;
    };
    let choice = Choice {
        labels: [left, right],
        value: rest.first(),
        time: None,
    };
    let has_room = rest.first().map_or(
        !table.options.reads_values() && table.data.len() > 9,
        |value| !value.holds_times(),
    );
    let is_possible =
        first.rises() && table.data.len() > 3 && right.may_be_labels() && !right.holds_times();
    (is_possible && has_room && !table.has_edge_list_names())
        .then(|| choice.as_change().which("skips row numbers"))
}

pub(super) fn layout(table: &Table, needs: Needs, mut remarks: Remarks) -> Result<Layout, Error> {
    let (sample, options, heading) = (table.sample, table.options, &table.heading);
    // SNAP names its columns in a comment.
    let commented = (sample.names_in_comment(heading.rows)).filter(|comment| {
        options
            .columns
            .as_ref()
            .is_some_and(|columns| comment.has_columns(columns.names()))
    });
    let names = table.names.or(commented.as_ref());
    let choice = match &options.columns {
        Some(columns) => Choice::stated(table, columns, names.unwrap_or(&table.data[0]))?,
        None if heading.publisher.is_some() => Choice::in_order(table),
        None => Choice::detect(table, needs).map_err(|change| {
            let problem = "the first columns do not seem to be the two sides and the values";
            let error = table.first_row().error(ErrorKind::Ambiguous, problem);
            (error.advise(change.which("chooses the columns"))).advise_any(remarks.rivals.clone())
        })?,
    };
    if options.columns.is_none() && options.format.is_none() && heading.publisher.is_none() {
        remarks.rivals.splice(..0, after_row_numbers(table));
    }
    let value = choice.value.filter(|_| options.reads_values());
    let mut plan = Plan {
        delimiter: sample.dialect.delimiter,
        width: table.file_width,
        labels: choice.labels.map(|column| column.position),
        value: value.map(|column| column.position),
        time: None,
    };
    if let Some(column) = choice
        .time
        .filter(|_| needs.times || (value.is_some() && options.reads_times()))
    {
        plan.time = time_column(table, column, &plan, needs, &mut remarks)?;
    }
    let time = choice.time.filter(|_| {
        plan.time
            .is_some_and(|time| time.format != TimeFormat::Unordered)
    });
    let name_of = |column: &Profile| match &commented {
        Some(comment) if table.names.is_none() => comment.cell(column.position).to_owned(),
        _ => column.name.to_owned(),
    };

    let mut list = EdgeList::new(plan);
    list.least_width = match heading.publisher {
        _ if options.columns.is_some() && names.is_none() => Some(plan.needed_width()),
        Some(Publisher::Konect { is_counts }) if is_counts || !options.reads_values() => Some(2),
        Some(Publisher::Konect { .. }) if plan.width > 3 => Some(3),
        _ => None,
    };
    list.width_remedies = width_remedies(table, &choice, &plan);
    list.label_names = (names.map(|_| choice.labels.map(name_of)))
        .filter(|names| names.iter().all(|name| !is_number(name)));
    list.has_apostrophes =
        !sample.dialect.is_converted && table.names.is_some_and(|names| is_own_header(names.text));
    let is_numeric = |&index: &usize| {
        column(surely_data(table.data), index).all(|cell| is_number(cell) || is_sign(cell))
    };
    let numeric = (0..table.columns.len().min(WIDE)).filter(is_numeric);
    list.numeric_columns = numeric.map(|index| table.columns[index].position).collect();
    // Above the header, "% 3 2 6" states sizes, and "#user item" names columns.
    let may_hide_edge = |comment: &SampleRow| {
        let is_attached = comment
            .text
            .get(1)
            .is_some_and(|next| !next.is_ascii_whitespace());
        let is_names =
            commented.is_some() || comment.cells.iter().take(2).all(|word| names_labels(word));
        is_attached && !is_names && heading.publisher.is_none()
    };
    remarks.hidden_rows = sample.hidden_rows(heading.rows, &list, may_hide_edge);
    remarks.guessed_labels = options.columns.is_none()
        && heading.publisher.is_none()
        && table.columns.len() > 3
        && !choice.value.is_some_and(is_plainly_values)
        && !choice.labels.iter().all(|column| names_labels(column.name));

    let mut layout = Layout::new(
        Body::EdgeList(Box::new(list)),
        sample,
        heading.rows,
        remarks,
    );
    let roles = [
        ColumnRole::Left,
        ColumnRole::Right,
        ColumnRole::Value,
        ColumnRole::Time,
    ];
    let used = roles
        .into_iter()
        .zip([Some(choice.labels[0]), Some(choice.labels[1]), value, time]);
    layout.columns = Vec::from_iter(used.filter_map(|(role, column)| {
        Some(UsedColumn {
            role,
            position: column?.position + 1,
            name: names.and(column.map(name_of)),
        })
    }));
    layout
        .first_header_row
        .take_if(|_| heading.names == Some(0));
    layout.values = ValueStyle::of(
        value.iter().flat_map(|column| column.cells.iter().copied()),
        false,
    );
    Ok(layout)
}

/// What to offer for a row of the wrong width. Leaving rows out suits only a few accidents.
fn width_remedies(table: &Table, choice: &Choice, plan: &Plan) -> Vec<Remedy> {
    let are_long_enough = table
        .data
        .iter()
        .all(|row| filled_width(&row.cells) >= plan.needed_width());
    let are_numbers = choice
        .labels
        .iter()
        .all(|column| column.whole_numbers().is_some());
    if !table.is_ragged() {
        let is_top = table.names.is_none() && !table.data[0].has_width(table.columns.len());
        let header = Setting::Header
            .to(table.heading.rows + 1)
            .which("skips a title");
        Vec::from_iter(
            is_top
                .then_some(header)
                .into_iter()
                .chain([skipping_bad_rows()]),
        )
    } else if table.names.is_none() && are_long_enough && are_numbers {
        vec![
            Setting::Columns
                .to(plan.without_time())
                .which("ignores the rest of each row"),
        ]
    } else {
        vec![Remedy::by_hand(
            "many rows differ in width; give each the same fields, with quotes around a label that holds the delimiter",
        )]
    }
}

fn time_column(
    table: &Table,
    column: &Profile,
    plan: &Plan,
    needs: Needs,
    remarks: &mut Remarks,
) -> Result<Option<TimeColumn>, Error> {
    let is_stated = table.options.columns.is_some();
    let found = |format| {
        let is_plain =
            names_times(column.name) || (column.holds_times() && table.columns.len() <= 4);
        let is_guess = !is_stated && !needs.times && table.heading.publisher.is_none() && !is_plain;
        Ok(Some(TimeColumn {
            index: column.position,
            format,
            is_guess,
        }))
    };
    let Some((row, cell)) = table
        .data
        .iter()
        .zip(&column.cells)
        .find(|(_, cell)| !cell.is_empty())
    else {
        return if is_stated {
            found(TimeFormat::Number)
        } else {
            Ok(None)
        };
    };
    let (problem, is_fatal) = match TimeFormat::detect(&column.cells) {
        Some(TimeFormat::Unordered) => ("could have the day or the month first", needs.times),
        Some(format) => return found(format),
        None if is_stated || names_times(column.name) => {
            ("is neither a number nor a date", needs.times || is_stated)
        }
        None => return Ok(None),
    };
    let reason = if is_fatal {
        ""
    } else {
        "repeated edges disagree, and "
    };
    let later_row = Setting::Columns
        .to(plan.without_time())
        .which("lets the later row win");
    let error = (row.error(
        ErrorKind::Ambiguous,
        &format!("{reason}the time {} {problem}", shown(cell)),
    ))
    .advise(Remedy::by_hand("write times as numbers or as 2024-01-31"))
    .advise_any((!needs.times).then_some(later_row));
    if is_fatal {
        return Err(error);
    }
    remarks.unordered_times = Some(error);
    found(TimeFormat::Unordered)
}
