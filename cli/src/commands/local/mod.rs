//! `bbc local`.

mod key;
mod sorter;

use crate::{
    context::{Context, timed},
    input::InputArgs,
    report::{Subject, counts_json},
    rows::{Cell, Destination, RowArgs, RowWriter, SortKey, edge_cells, vertex_cells},
    usage::{side, usage_error},
};
use anyhow::Result;
use bbc::{Counts, Edge, Side, Sign, analysis};
use clap::ValueEnum;
use key::Key;
use serde_json::{Value, json};
use sorter::{LocalRow, Sorter};
use std::{cmp::Ordering, path::PathBuf};

const EXAMPLES: &str = "\
Examples:
  bbc local votes.txt --per vertex --side left --top 10 --sort unbalanced-share
  bbc local votes.txt --per edge --output edges.csv
  bbc local votes.txt --per edge --output-format jsonl
  bbc local votes.txt --per pair --side left --min-common 20 --output projection.csv";

const SIDES: [Side; 2] = [Side::Left, Side::Right];
const SIGNS: [Sign; 2] = [Sign::Positive, Sign::Negative];

/// Count the balanced and unbalanced butterflies on each vertex, edge or pair of vertices
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The graph, or - for stdin
    file: PathBuf,

    /// What a row stands for
    #[arg(long)]
    per: Per,

    /// The side whose vertices or pairs to list [default: both for vertices, left for pairs]
    #[arg(long, value_parser = side())]
    side: Option<Side>,

    /// List only the pairs with at least N common neighbours
    #[arg(long, value_name = "N")]
    min_common: Option<u32>,

    /// List only the first K rows [sorted by total unless --sort is given]
    #[arg(long, value_name = "K")]
    top: Option<usize>,

    /// Put the highest values first
    #[arg(long, value_name = "KEY")]
    sort: Option<Key>,

    #[command(flatten)]
    rows: RowArgs,

    #[command(flatten)]
    input: InputArgs,
}

#[derive(Debug, Clone, Copy, PartialEq, ValueEnum)]
enum Per {
    /// A vertex
    Vertex,
    /// An edge
    Edge,
    /// Two vertices of one side, with how many common neighbours they agree and disagree on
    Pair,
}

pub fn run(args: &Args, context: Context) -> Result<()> {
    if args.per == Per::Edge && args.side.is_some() {
        return Err(usage_error("--side goes with --per vertex or --per pair"));
    }
    if args.per != Per::Pair && args.min_common.is_some() {
        return Err(usage_error("--min-common goes with --per pair"));
    }
    if args.per != Per::Pair && matches!(args.sort, Some(Key::Agree | Key::Disagree)) {
        return Err(usage_error(
            "--sort agree and --sort disagree go with --per pair",
        ));
    }
    let destination = args.rows.open(context)?;
    let subject = Subject::read(&args.file, &args.input, context)?;
    let write = match args.per {
        Per::Vertex => write_vertices,
        Per::Edge => write_edges,
        Per::Pair => write_pairs,
    };
    write(args, &subject, destination, context)
}

fn write_vertices(
    args: &Args,
    subject: &Subject,
    destination: Destination,
    context: Context,
) -> Result<()> {
    let graph = &subject.graph;
    let (counts, seconds) =
        context.timed("counting", |progress| analysis::per_vertex(graph, progress));
    let sides = args.side.as_ref().map_or(&SIDES[..], std::slice::from_ref);
    destination.write(&["side", "vertex", "balanced", "unbalanced"], |out| {
        out.expect(sides.iter().map(|&side| graph.vertex_count(side)).sum());
        let mut rows = sides.iter().flat_map(|&side| {
            let vertices = (0..).zip(counts.side(side));
            vertices.map(move |(index, &counts)| counted([side as u32, index], counts))
        });
        let cells = |[side, index]: [u32; 2]| vertex_cells(graph, SIDES[side as usize], index);
        write_rows(
            args,
            out,
            |put| rows.try_for_each(put),
            |row| cells(row.place),
            counts_of,
        )?;
        // A butterfly is on two vertices of each side.
        Ok(result(
            subject,
            whole_of(counts.side(Side::Left), 2),
            json!({"per": "vertex"}),
            seconds,
        ))
    })
}

fn write_edges(
    args: &Args,
    subject: &Subject,
    destination: Destination,
    context: Context,
) -> Result<()> {
    let graph = &subject.graph;
    let (counts, seconds) =
        context.timed("counting", |progress| analysis::per_edge(graph, progress));
    destination.write(
        &["left", "right", "sign", "balanced", "unbalanced"],
        |out| {
            out.expect(counts.len());
            // An index is below 2³⁰, which leaves room for the sign.
            let place = |edge: Edge| [edge.left, 2 * edge.right + edge.sign as u32];
            let cells = |[left, rest]: [u32; 2]| {
                edge_cells(
                    graph,
                    Edge {
                        left,
                        right: rest / 2,
                        sign: SIGNS[rest as usize % 2],
                    },
                )
            };
            let mut rows = graph
                .edges()
                .zip(&counts)
                .map(|(edge, &counts)| counted(place(edge), counts));
            write_rows(
                args,
                out,
                |put| rows.try_for_each(put),
                |row| cells(row.place),
                counts_of,
            )?;
            Ok(result(
                subject,
                whole_of(&counts, 4),
                json!({"per": "edge"}),
                seconds,
            ))
        },
    )
}

fn write_pairs(
    args: &Args,
    subject: &Subject,
    destination: Destination,
    context: Context,
) -> Result<()> {
    let (graph, side) = (&subject.graph, args.side.unwrap_or(Side::Left));
    let min_common = args.min_common.unwrap_or(1);
    let columns = [
        "first",
        "second",
        "agree",
        "disagree",
        "balanced",
        "unbalanced",
    ];
    destination.write(&columns, |out| {
        let (progress, mut total) = (out.progress(), Counts::default());
        let (mut agreeing, mut disagreeing, mut tied) = (0u64, 0u64, 0u64);
        let find = |put: Put| {
            analysis::for_each_pair(graph, side, min_common, progress, |pair| {
                total += pair.counts();
                agreeing += u64::from(pair.agree > pair.disagree);
                disagreeing += u64::from(pair.agree < pair.disagree);
                tied += u64::from(pair.agree == pair.disagree);
                put(LocalRow {
                    place: [pair.first, pair.second],
                    numbers: [pair.agree, pair.disagree].map(u64::from),
                })
            })
        };
        let cells = |row: &LocalRow| {
            let [first, second] = row.place.map(|index| Cell::Label(graph.label(side, index)));
            [
                first,
                second,
                Cell::Count(row.numbers[0]),
                Cell::Count(row.numbers[1]),
            ]
        };
        let counts = |row: &LocalRow| {
            analysis::Pair::butterflies(row.numbers[0] as u32, row.numbers[1] as u32)
        };
        let (written, seconds) = timed(|| write_rows(args, out, find, cells, counts));
        written?;
        // The totals are the graph's, and the pairs that were left out held some of them.
        if context.json && min_common > 2 {
            total = bbc::count(graph);
        }
        let pairs = json!({"mostly_agree": agreeing, "mostly_disagree": disagreeing, "tied": tied});
        let fields = json!({"per": "pair", "side": side.name(), "pairs": pairs});
        Ok(result(subject, total, fields, seconds))
    })
}

type Put<'a> = &'a mut dyn FnMut(LocalRow) -> Result<()>;

/// Writes the rows that `find` puts, as they come or sorted with ties in that order. Each has its
/// `cells` and then its `counts`.
fn write_rows<'g, const CELLS: usize>(
    args: &Args,
    out: &mut RowWriter,
    find: impl FnOnce(Put) -> Result<()>,
    cells: impl Fn(&LocalRow) -> [Cell<'g>; CELLS],
    counts: impl Fn(&LocalRow) -> Counts + Sync,
) -> Result<()> {
    let mut write = |row: LocalRow| {
        let Counts {
            balanced,
            unbalanced,
        } = counts(&row);
        Ok(out.row(
            cells(&row)
                .into_iter()
                .chain([balanced, unbalanced].map(Cell::Count)),
        )?)
    };
    let Some(key) = args
        .sort
        .or(args.top.map(|_| Key::Butterflies(SortKey::Total)))
    else {
        return find(&mut write);
    };
    let order = |a: &LocalRow, b: &LocalRow| -> Ordering {
        let by_key = match key {
            Key::Butterflies(key) => key.compare(counts(b), counts(a)),
            Key::Agree => b.numbers[0].cmp(&a.numbers[0]),
            Key::Disagree => b.numbers[1].cmp(&a.numbers[1]),
        };
        by_key.then_with(|| a.place.cmp(&b.place))
    };
    let mut sorter = Sorter::new(order, args.top);
    find(&mut |row| sorter.push(row))?;
    sorter.finish(write)
}

fn counted(place: [u32; 2], counts: Counts) -> LocalRow {
    LocalRow {
        place,
        numbers: [counts.balanced, counts.unbalanced],
    }
}

fn counts_of(row: &LocalRow) -> Counts {
    let [balanced, unbalanced] = row.numbers;
    Counts {
        balanced,
        unbalanced,
    }
}

/// The graph's counts, from local ones that hold each butterfly so many `times`.
fn whole_of(counts: &[Counts], times: u64) -> Counts {
    let sum: Counts = counts.iter().copied().sum();
    Counts {
        balanced: sum.balanced / times,
        unbalanced: sum.unbalanced / times,
    }
}

fn result(subject: &Subject, total: Counts, fields: Value, seconds: f64) -> Value {
    subject.json(
        [counts_json(total), fields],
        rayon::current_num_threads(),
        seconds,
    )
}
