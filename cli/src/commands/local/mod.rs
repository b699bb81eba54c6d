//! `bbc local`.

use crate::{
    context::Context,
    input::InputArgs,
    report::{Subject, counts_json},
    rows::{self, Cell, RowArgs, RowWriter, SortKey, edge_cells, vertex_cells},
    usage::{side, usage_error},
};
use anyhow::Result;
use bbc::{Counts, Side, analysis};
use clap::ValueEnum;
use serde_json::json;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  bbc local votes.txt --per vertex --side left --top 10 --sort unbalanced-share
  bbc local votes.txt --per edge --output edges.csv
  bbc local votes.txt --per edge --output-format jsonl";

/// Count the balanced and unbalanced butterflies on each vertex or edge
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The graph, or - for stdin
    file: PathBuf,

    /// What a row stands for
    #[arg(long)]
    per: Per,

    /// List the vertices of one side only
    #[arg(long, value_parser = side())]
    side: Option<Side>,

    /// List only the first K rows [sorted by total unless --sort is given]
    #[arg(long, value_name = "K")]
    top: Option<usize>,

    /// Put the highest values first
    #[arg(long, value_name = "KEY")]
    sort: Option<SortKey>,

    #[command(flatten)]
    rows: RowArgs,

    #[command(flatten)]
    input: InputArgs,
}

#[derive(Debug, Clone, Copy, PartialEq, ValueEnum)]
enum Per {
    Vertex,
    Edge,
}

pub fn run(args: &Args, context: Context) -> Result<()> {
    if args.per == Per::Edge && args.side.is_some() {
        return Err(usage_error("--side goes with --per vertex"));
    }
    let destination = args.rows.open(context)?;
    let subject = Subject::read(&args.file, &args.input, context)?;
    let graph = &subject.graph;
    // A butterfly is on four edges, and on two vertices of each side.
    let result = |per: &str, counts: &[Counts], times: u64, seconds| {
        let sum: Counts = counts.iter().copied().sum();
        let total = Counts {
            balanced: sum.balanced / times,
            unbalanced: sum.unbalanced / times,
        };
        let fields = [counts_json(total), json!({"per": per})];
        subject.json(fields, rayon::current_num_threads(), seconds)
    };
    if args.per == Per::Edge {
        let (counts, seconds) =
            context.timed("counting", |progress| analysis::per_edge(graph, progress));
        return destination.write(
            &["left", "right", "sign", "balanced", "unbalanced"],
            |out| {
                out.expect(counts.len());
                let edges = graph.edges().zip(counts.iter().copied());
                write_rows(
                    out,
                    args,
                    edges,
                    |edge| (edge.left, edge.right),
                    |edge| edge_cells(graph, edge),
                )?;
                Ok(result("edge", &counts, 4, seconds))
            },
        );
    }
    let (counts, seconds) =
        context.timed("counting", |progress| analysis::per_vertex(graph, progress));
    let sides = args
        .side
        .map_or(vec![Side::Left, Side::Right], |side| vec![side]);
    destination.write(&["side", "vertex", "balanced", "unbalanced"], |out| {
        out.expect(sides.iter().map(|&side| graph.vertex_count(side)).sum());
        let vertices = sides.iter().flat_map(|&side| {
            (0..)
                .map(move |index| (side, index))
                .zip(counts.side(side).iter().copied())
        });
        write_rows(
            out,
            args,
            vertices,
            |vertex| vertex,
            |(side, index)| vertex_cells(graph, side, index),
        )?;
        Ok(result("vertex", counts.side(Side::Left), 2, seconds))
    })
}

/// Writes `items` as they come, or sorted with ties in the order of their `position`.
fn write_rows<'g, T: Copy + Send, P: Ord, const CELLS: usize>(
    out: &mut RowWriter,
    args: &Args,
    mut items: impl Iterator<Item = (T, Counts)>,
    position: impl Fn(T) -> P + Sync,
    cells: impl Fn(T) -> [Cell<'g>; CELLS],
) -> std::io::Result<()> {
    let write = |(item, counts): (T, Counts)| {
        let counts = [counts.balanced, counts.unbalanced].map(Cell::Count);
        out.row(cells(item).into_iter().chain(counts))
    };
    let Some(key) = args.sort.or(args.top.map(|_| SortKey::Total)) else {
        return items.try_for_each(write);
    };
    let mut items: Vec<_> = items.collect();
    rows::keep_first(&mut items, args.top, |a, b| {
        key.compare(b.1, a.1)
            .then(position(a.0).cmp(&position(b.0)))
    });
    items.into_iter().try_for_each(write)
}
