//! Choosing between the formats.

use super::{
    adjacency,
    columns::Choice,
    declared, delimiter, edge_list, heading,
    layout::Layout,
    matrix,
    offers::{self, Offer},
    positions,
    sample::{SAMPLE_ROWS, Sample},
    table::Table,
};
use crate::{
    error::{Error, ErrorKind},
    options::{Format, Header, Options},
    question::Question,
    remarks::Remarks,
    setting::Setting,
    signs::{SignRule, ValueStyle},
    sink::Needs,
    source::Input,
};

pub(crate) fn layout(input: &Input, options: &Options, needs: Needs) -> Result<Layout, Error> {
    if input.wrapping.conversion.is_none()
        && let Some(layout) = declared::layout(&input.head, options, needs)?
    {
        return Ok(layout);
    }
    let mut options = options.clone();
    if input.has_added_names {
        options.header = Header::Rows(1);
    }
    let rule = SignRule::new(&options, ValueStyle::default());
    let (start, dialect) = delimiter::detect(input, &options, &rule);
    let stated_rows = options.header.stated().unwrap_or(0);
    let max_rows = SAMPLE_ROWS.saturating_add(stated_rows);
    let mut sample = Sample::new(&input.head, start, dialect, max_rows);
    if sample.rows.len() <= stated_rows && !sample.is_whole_file {
        let error = ErrorKind::NoEdges.error("found no row of data near the start of the file");
        return Err(error.advise(Setting::Header.like("ROWS").which("sets the rows above it")));
    }
    if options.format == Some(Format::AdjacencyList) {
        return adjacency::layout(&sample, &options);
    }
    let mut remarks = Remarks::default();
    let positions = positions::arrange(&mut sample, &options, &rule)?;
    let heading = heading::find(&sample, &positions, &options, &rule, &mut remarks)?;
    let table = Table::new(&sample, positions, heading, &options, &rule, needs)?;
    for column in &table.columns {
        let name = table.has_names().then_some(column.name);
        remarks.question.list(column.position, name, &column.cells);
    }
    let format = match options.format {
        Some(format) => format,
        None if options.columns.is_some() => Format::EdgeList,
        None => choose(&table, &mut remarks.question)?,
    };
    match format {
        Format::Matrix => matrix::layout(&table, remarks),
        _ => edge_list::layout(&table, remarks),
    }
}

/// Any columns can be read as an edge list, so that is chosen unless another format is plain.
fn choose(table: &Table, question: &mut Question) -> Result<Format, Error> {
    let has_list_names = table.has_edge_list_names() && !table.is_ragged();
    if !table.heading.is_pivot && (table.heading.publisher.is_some() || has_list_names) {
        return Ok(Format::EdgeList);
    }
    let lists = adjacency::remedy(table);
    if let Some((remedy, true)) = lists {
        let problem = "found what looks like an adjacency list, and not like an edge list,";
        let error = table.first_row().error(ErrorKind::Ambiguous, problem);
        return Err(error.advise(remedy));
    }
    if matrix::is_evident(table) {
        return Ok(Format::Matrix);
    }
    question.formats.extend(matrix::remedy(table));
    question.formats.extend(lists.map(|(remedy, _)| remedy));
    if !matrix::is_as_likely(table) {
        return Ok(Format::EdgeList);
    }
    let lists = offers::find(table).into_iter().filter(Offer::is_key);
    question.offers.extend(lists.map(|offer| offer.remedy()));
    let usual = Choice::detect(table);
    if question.offers.is_empty() && !usual.labels[1][0].is_votes() {
        question.offers.push(usual.remedy());
    }
    Err(table.refusal("cannot tell an edge list from a matrix", question))
}
