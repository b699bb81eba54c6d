//! Choosing between the layouts.

use super::{
    adjacency, declared, delimiter, edge_list, heading,
    layout::{Fit, Layout},
    matrix, positions,
    sample::{SAMPLE_ROWS, Sample},
    table::Table,
};
use crate::{
    cells::signs::{SignRule, ValueStyle},
    error::{Error, ErrorKind},
    message::Setting,
    options::{Format, Header, Options},
    remarks::Remarks,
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
    let mut sample = Sample::new(
        &input.head,
        start,
        dialect,
        SAMPLE_ROWS.saturating_add(stated_rows),
    );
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
    let table = Table::new(&sample, positions, heading, &options, &rule)?;
    let format = match options.format {
        Some(format) => format,
        None if options.columns.is_some() => Format::EdgeList,
        None => winner(&table, needs, &mut remarks)?,
    };
    match format {
        Format::Matrix => matrix::layout(&table, remarks),
        _ => edge_list::layout(&table, needs, remarks),
    }
}

/// The layout that fits best. An edge list explains any columns after a fashion, so it wins only
/// where no other layout is possible, or where the header speaks for it.
fn winner(table: &Table, needs: Needs, remarks: &mut Remarks) -> Result<Format, Error> {
    let list = edge_list::claim(table, needs);
    let rivals = [
        ("an adjacency list", adjacency::claim(table)),
        ("a matrix", matrix::claim(table)),
    ];
    let (name, (best, _)) =
        (rivals.iter().max_by_key(|(_, claim)| claim.0)).expect("there are two");
    let problem = match (list.0, *best) {
        (Fit::Likely, _) => return Ok(Format::EdgeList),
        (_, Fit::Likely) => return Ok(Format::Matrix),
        (_, Fit::No | Fit::Remote) => {
            let remote = rivals
                .into_iter()
                .filter(|(_, claim)| claim.0 == Fit::Remote);
            remarks.runners_up.extend(remote.map(|(_, claim)| claim.1));
            return Ok(Format::EdgeList);
        }
        (Fit::Possible, _) => format!("cannot tell an edge list from {name}"),
        _ => format!("found what looks like {name}, and not like an edge list,"),
    };
    let claims = [list].into_iter().chain(rivals.map(|(_, claim)| claim));
    let remedies = claims
        .filter(|claim| claim.0 == Fit::Possible)
        .map(|claim| claim.1);
    Err(table
        .first_row()
        .error(ErrorKind::Ambiguous, &problem)
        .advise_any(remedies))
}
