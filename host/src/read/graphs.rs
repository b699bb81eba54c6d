//! From a source to a graph.

use super::{
    checks,
    intake::{Receipt, after_parsing, graph_limits, merge_twins, read_blocks, tables_of},
    withdrawals,
};
use crate::{
    Graph, Progress, Side,
    graph::{Builder, Built, Repeats},
};
use bbc_reader::{
    Account, Block, Error, ErrorKind, Label, Message, Needs, Options, Piece, Placed, Setting,
    Signs, Source, Summary, Totals, shown,
};
use std::{io::Read, path::Path};

/// Reads the file at `path`.
///
/// # Errors
/// As [`from_source`].
pub fn from_path(
    path: impl AsRef<Path>,
    options: &Options,
    progress: Progress,
) -> Result<(Graph, Summary), Error> {
    from_source(Source::path(&path), options, progress)
}

/// Reads any stream of bytes. It needs no buffering.
///
/// # Errors
/// As [`from_source`].
pub fn from_reader(reader: impl Read + Send, options: &Options) -> Result<(Graph, Summary), Error> {
    from_source(Source::stream(reader), options, &|_| {})
}

/// Reads a file, a stream, standard input or rows in memory.
///
/// # Errors
/// If the source cannot be read, is broken, could mean several things, gives no edge or passes a
/// limit, or if the options contradict each other or the source. [`ErrorKind`] tells which.
pub fn from_source(
    source: Source,
    options: &Options,
    progress: Progress,
) -> Result<(Graph, Summary), Error> {
    build(source, options, progress, Extent::Whole, &Receipt::of_all)
}

/// Reads only the rows whose left and right label pass `keep`. Memory goes with the rows that are
/// kept, unless the sides are mixed. The graph may be empty.
///
/// Every row is still parsed and judged, so `keep` changes neither what a value means nor whether
/// a file is refused. The summary counts all rows, but only the repeats among the kept ones.
///
/// # Errors
/// As [`from_source`].
pub fn filtered(
    source: Source,
    options: &Options,
    progress: Progress,
    keep: impl Fn(Label, Label) -> bool + Sync,
) -> Result<(Graph, Summary), Error> {
    build(
        source,
        options,
        progress,
        Extent::Part,
        &|builder, block| {
            let [left, right] = tables_of(block);
            // Writing every row's number and advancing only past a kept one needs no branch.
            let (mut rows, mut kept) = (vec![0; block.codes().len()], 0);
            for (row, codes) in block.codes().iter().enumerate() {
                rows[kept] = row;
                kept += usize::from(keep(left.get(codes[0]), right.get(codes[1])));
            }
            Receipt::of_rows(builder, block, rows[..kept].iter().copied())
        },
    )
}

/// How much of the file becomes the graph.
#[derive(Clone, Copy, PartialEq)]
enum Extent {
    Whole,
    Part,
}

fn build(
    source: Source,
    options: &Options,
    progress: Progress,
    extent: Extent,
    store: &(dyn Fn(&Builder, &Block) -> Result<Receipt, Error> + Sync),
) -> Result<(Graph, Summary), Error> {
    let builder = Builder::new();
    let file = source.file();
    let needs = match extent {
        Extent::Whole => graph_limits(),
        Extent::Part => Needs::default(),
    };
    let (blocks, account) = read_blocks(source, options, progress, needs, |block| {
        store(&builder, block)
    })?;
    let building = after_parsing(progress);
    let read = merge(builder, blocks, account, options, extent, &building);
    progress(1.0);
    read.map_err(|error| file.into_iter().fold(error, Error::in_file))
}

fn merge(
    mut builder: Builder,
    mut blocks: Vec<Placed<Receipt>>,
    mut account: Account,
    options: &Options,
    extent: Extent,
    progress: Progress,
) -> Result<(Graph, Summary), Error> {
    let mut totals = Totals::default();
    let batches = blocks.iter().flat_map(|Placed { receipt, .. }| {
        let withdrawals = receipt.withdrawals.iter().map(|(stored, _)| stored);
        withdrawals.chain([&receipt.edges]).cloned()
    });
    totals.twins = merge_twins(&mut builder, &Vec::from_iter(batches), &account);
    let has_withdrawals = blocks
        .iter()
        .any(|block| block.receipt.withdrawals.is_some());
    match account.time_scale() {
        Some(_) if has_withdrawals => {
            withdrawals::apply(&mut builder, &mut blocks, &mut totals, progress)
        }
        Some(_) => {}
        None => builder.forget_times(),
    }
    let order = Vec::from_iter(blocks.iter().map(|block| block.receipt.edges.clone()));
    let Built { mut graph, repeats } = builder.finish(&order, options.duplicates, progress)?;
    refuse_repeat(&repeats, &graph, &blocks)?;
    if let Signs::Random { positive, seed } = options.signs {
        graph = graph.with_random_signs(positive, seed);
    }
    totals.merged = repeats.merged;
    totals.disagreeing = repeats.disagreeing;
    if extent == Extent::Whole {
        if graph.edge_count() == 0 {
            return Err(ErrorKind::NoEdges.error("no edges are left: later rows withdraw them all"));
        }
        totals.labels = Some(graph.shape().map(|count| count as u64));
        checks::check(&graph, &mut account, progress);
    }
    Ok((graph, account.conclude(&totals)?))
}

fn refuse_repeat(
    repeats: &Repeats,
    graph: &Graph,
    blocks: &[Placed<Receipt>],
) -> Result<(), Error> {
    let Some(repeat) = &repeats.first else {
        return Ok(());
    };
    let [left, right] =
        Side::BOTH.map(|side| shown(&*graph.label(side, repeat.vertices[side as usize])));
    let [first, again] = repeat.rows.map(|row| line_of(blocks, row));
    let message = Message::at(again, format!("the edge from {left} to {right} repeats "));
    Err(
        (ErrorKind::RepeatedEdge.saying(message.mention(Piece::Line(first), "")))
            .advise(
                Setting::Duplicates
                    .to("latest")
                    .which("keeps the latest of them"),
            )
            .advise(Setting::Duplicates.to("first").which("keeps the first")),
    )
}

/// The line of the edge that has `row` others before it.
fn line_of(blocks: &[Placed<Receipt>], row: u64) -> u64 {
    let mut lines = blocks.iter().flat_map(|block| {
        let lines = block.receipt.lines.iter();
        lines.map(|&line| block.lines_before + u64::from(line))
    });
    (lines.nth(row as usize)).expect("the reader keeps lines where a repeat is an error")
}
