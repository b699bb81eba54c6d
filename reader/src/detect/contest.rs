//! Choosing between the layouts.

use super::{
    adjacency, declared, delimiter, edge_list, heading,
    layout::{Fit, Layout},
    matrix, positions,
    sample::{SAMPLE_ROWS, Sample},
    table::Table,
};
use crate::{
    error::{Error, ErrorKind},
    options::{Format, Header, Options},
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
    let (mut list, mut grid) = (edge_list::claim(table, needs), matrix::claim(table));
    let lists = adjacency::claim(table);
    if lists.0 == Fit::Possible && list.0 != Fit::Likely {
        // Only an adjacency list explains rows of many lengths.
        (list.0, grid.0) = (Fit::No, Fit::No);
    }
    let rivals = [("a matrix", grid), ("an adjacency list", lists)];
    let (name, (best, _)) =
        (rivals.iter().max_by_key(|(_, claim)| claim.0)).expect("there are two");
    let problem = match (list.0, *best) {
        (Fit::Likely, _) => return Ok(Format::EdgeList),
        (_, Fit::Likely) => return Ok(Format::Matrix),
        (_, Fit::No | Fit::Remote) => {
            let remote = rivals
                .into_iter()
                .filter(|(_, claim)| claim.0 == Fit::Remote);
            remarks.rivals.extend(remote.map(|(_, claim)| claim.1));
            return Ok(Format::EdgeList);
        }
        (Fit::Possible, _) => format!("cannot tell an edge list from {name}"),
        _ => format!("found what looks like {name}, and not like an edge list,"),
    };
    let [(_, matrix), (_, lists)] = rivals;
    // Where nothing is settled, even lists of equal length are worth offering.
    let offers = [
        (list, Fit::Possible),
        (matrix, Fit::Possible),
        (lists, Fit::Remote),
    ];
    let remedies =
        (offers.into_iter()).filter_map(|((fit, remedy), least)| (fit >= least).then_some(remedy));
    Err(table
        .first_row()
        .error(ErrorKind::Ambiguous, &problem)
        .advise_any(remedies))
}
