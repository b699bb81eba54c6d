//! The layout of an edge list.

use super::{
    columns::Choice,
    doubts,
    layout::Layout,
    profile::Profile,
    sample::{SampleRow, surely_data},
    sizes::Publisher,
    table::{Table, WIDE},
};
use crate::{
    cells::{
        dates::TimeFormat,
        names::{is_number, is_sign, names_labels, names_times},
        value::is_among,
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
    summary::UsedColumn,
    text::{csv::is_own_header, fields::filled_width},
    wording::shown,
};

/// The columns that this project writes after an edge's sign.
const OWN_RESULTS: &str = "balanced unbalanced wing frustrated";

pub(super) fn layout(table: &Table, mut remarks: Remarks) -> Result<Layout, Error> {
    let (options, publisher) = (table.options, table.heading.publisher);
    let is_own = table.names.is_some_and(|names| is_own_header(names.text));
    let mut choice = match &options.columns {
        Some(chosen) => Choice::stated(table, chosen)?,
        None if publisher.is_some() => Choice::in_order(&table.columns),
        None => Choice::detect(table),
    };
    let is_result = |column: &Profile| is_among(column.name, OWN_RESULTS);
    let is_declared =
        publisher.is_some() || (is_own && table.columns.iter().skip(3).all(is_result));
    if options.columns.is_none() && !is_declared {
        doubts::examine(table, &choice, &mut remarks.question)?;
    }
    remarks.question.joined_label = choice.joined(table).as_ref().map(Choice::remedy);

    let reads_times = table.needs.times || (choice.value.is_some() && options.reads_times());
    choice.value.take_if(|_| !options.reads_values());
    let mut plan = Plan::new(table.sample.dialect.delimiter, table.width.fields, [0, 0]);
    let labels = choice.labels.each_ref();
    plan.set_labels(labels.map(|parts| parts.iter().map(|part| part.position)));
    plan.value = choice.value.map(|column| column.position);
    if let Some(column) = choice.time.take().filter(|_| reads_times) {
        plan.time = time_column(table, column, &plan, &mut remarks)?;
        let is_ordered = |time: &TimeColumn| time.format != TimeFormat::Unordered;
        choice.time = plan.time.filter(is_ordered).and(Some(column));
    }
    let mut list = EdgeList::new(plan);
    list.least_width = match publisher {
        _ if options.columns.is_some() && !table.has_names() => Some(plan.needed_width()),
        Some(Publisher::Konect { is_counts }) if is_counts || !options.reads_values() => Some(2),
        Some(Publisher::Konect { .. }) if plan.width > 3 => Some(3),
        _ => None,
    };
    list.padded_width = table.width.padded;
    list.width_remedies = width_remedies(table, &choice, &plan);
    let names = choice.sides().map(|side| side.name.to_owned());
    let are_words = table.has_names() && !names.iter().any(|name| is_number(name));
    list.label_names = are_words.then_some(names);
    list.has_apostrophes = is_own && !table.sample.dialect.is_converted;
    let is_numeric = |column: &&Profile| {
        let mut cells = surely_data(&column.cells).iter();
        cells.all(|cell| is_number(cell) || is_sign(cell))
    };
    let numeric = table.columns.iter().take(WIDE).filter(is_numeric);
    list.numeric_columns = numeric.map(|column| column.position).collect();
    // Above the header, "% 3 2 6" states sizes, and "#user item" names columns.
    let may_hide_edge = |comment: &SampleRow| {
        let is_attached = matches!(comment.text, [_, next, ..] if !next.is_ascii_whitespace());
        let is_names = comment.words().take(2).all(names_labels);
        is_attached && !is_names && table.commented_names.is_none() && publisher.is_none()
    };
    let header_rows = table.heading.rows;
    remarks.hidden_rows = table.sample.hidden_rows(header_rows, &list, may_hide_edge);

    let mut columns = Vec::new();
    for (role, parts) in choice.roles() {
        (remarks.question).assign(role, parts.iter().map(|part| part.position));
        let name = Vec::from_iter(parts.iter().map(|part| part.name)).join("+");
        columns.push(UsedColumn {
            role,
            position: parts[0].position + 1,
            name: table.has_names().then_some(name),
        });
    }
    let body = Body::EdgeList(Box::new(list));
    let mut layout = Layout::new(body, table.sample, header_rows, remarks);
    layout.columns = columns;
    (layout.first_header_row).take_if(|_| table.heading.names == Some(0));
    let values = choice.value.iter().flat_map(|column| &column.cells);
    layout.values = ValueStyle::of(values.copied(), false);
    Ok(layout)
}

/// What to offer for a row of the wrong width. Leaving rows out suits only a few accidents.
fn width_remedies(table: &Table, choice: &Choice, plan: &Plan) -> Vec<Remedy> {
    let is_long_enough = |row: &SampleRow| filled_width(&row.cells) >= plan.needed_width();
    let are_numbers = choice.sides().into_iter().all(Profile::is_whole_numbers);
    let is_title = table.names.is_none() && !table.data[0].has_width(table.columns.len());
    let header = Setting::Header.to(table.heading.rows + 1);
    match table.is_ragged() {
        false if is_title => vec![header.which("skips a title"), skipping_bad_rows()],
        false => vec![skipping_bad_rows()],
        true if table.names.is_none() && are_numbers && table.data.iter().all(is_long_enough) => {
            vec![plan.without_time().which("ignores the rest of each row")]
        }
        true => vec![Remedy::by_hand(
            "many rows differ in width; give each the same fields, with quotes around a label that holds the delimiter",
        )],
    }
}

/// How to read the times in `column`, unless it holds none.
fn time_column(
    table: &Table,
    column: &Profile,
    plan: &Plan,
    remarks: &mut Remarks,
) -> Result<Option<TimeColumn>, Error> {
    let needs = table.needs;
    let is_stated = table.options.columns.is_some();
    let is_named = names_times(column.name);
    let is_evident = is_named || (column.holds_times() && table.columns.len() <= 4);
    let first = column.cells.iter().position(|cell| !cell.is_empty());
    let format = match TimeFormat::detect(&column.cells) {
        // As numbers such dates are in the right order too, and are read faster.
        Some(TimeFormat::Number) if needs.times && column.has_digit_dates() => TimeFormat::Digits,
        Some(format) => format,
        None if first.is_none() && is_stated => TimeFormat::Number,
        None if first.is_some() && (is_stated || is_named) => TimeFormat::Unordered,
        None => return Ok(None),
    };
    if let Some(first) = first
        && let Some(problem) = format.why_unordered()
    {
        let is_fatal = needs.times || (is_stated && !format.is_provisional());
        let mut problem = format!("the time {} {problem}", shown(column.cells[first]));
        if !is_fatal {
            problem += ", and repeated edges disagree,";
        }
        let later_row = plan.without_time().which("lets the later row win");
        let error = (table.data[first].error(ErrorKind::Ambiguous, &problem))
            .advise(Remedy::by_hand("write times as numbers or as 2024-01-31"))
            .advise_any((!needs.times).then_some(later_row));
        if is_fatal && !format.is_provisional() {
            return Err(error);
        }
        remarks.unordered_times = Some(error);
    }
    Ok(Some(TimeColumn {
        index: column.position,
        format,
        is_guess: !is_stated && !needs.times && table.heading.publisher.is_none() && !is_evident,
    }))
}
