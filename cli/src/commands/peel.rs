//! `bbc peel`.

use crate::{
    context::Context,
    input::InputArgs,
    report::Subject,
    rows::{self, Cell, RowArgs, RowWriter, SortKey, edge_cells, vertex_cells},
    usage::{side, usage_error},
};
use anyhow::Result;
use bbc::{
    Counts, Side, analysis,
    peel::{self, Butterflies},
};
use clap::{ValueEnum, builder::PossibleValue};
use serde_json::json;
use std::{io, path::PathBuf, sync::LazyLock};

const EXAMPLES: &str = "\
Examples:
  bbc peel votes.txt --per vertex --side left --top 10     the heart of the most united group
  bbc peel votes.txt --per edge --at-least 100 -o wing.csv
  bbc peel votes.txt --per edge --by all                   with the signs ignored";

/// Find the dense parts: the tip number of each vertex, or the wing number of each edge
///
/// An edge's wing number is the greatest K for which it lies in a set of edges that are each in at
/// least K butterflies within the set. A vertex's tip number is the same for a set of vertices of
/// its side, together with the whole other side.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The graph, or - for stdin
    file: PathBuf,

    /// What a row stands for
    #[arg(long)]
    per: Per,

    /// Peel the vertices of one side only [default: each side in turn]
    #[arg(long, value_parser = side())]
    side: Option<Side>,

    /// The butterflies that count
    #[arg(long, default_value = "balanced")]
    by: By,

    /// List only the K-tip or K-wing: the rows whose number is K or more
    #[arg(long, value_name = "K", default_value_t = 0, hide_default_value = true)]
    at_least: u64,

    /// List only the first K rows [sorted by their number unless --sort is given]
    #[arg(long, value_name = "K")]
    top: Option<usize>,

    /// Put the highest values first; butterflies are those in the whole graph, as in `bbc local`
    #[arg(long, value_name = "KEY")]
    sort: Option<Order>,

    #[command(flatten)]
    rows: RowArgs,

    #[command(flatten)]
    input: InputArgs,
}

#[derive(Debug, Clone, Copy, PartialEq, ValueEnum)]
enum Per {
    /// Tip numbers
    Vertex,
    /// Wing numbers
    Edge,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
enum By {
    Balanced,
    All,
}

#[derive(Debug, Clone, Copy)]
enum Order {
    Number,
    Local(SortKey),
}

impl ValueEnum for Order {
    fn value_variants<'a>() -> &'a [Self] {
        static ALL: LazyLock<Vec<Order>> = LazyLock::new(|| {
            let local = SortKey::value_variants().iter().copied().map(Order::Local);
            [Order::Number].into_iter().chain(local).collect()
        });
        &ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        match self {
            Self::Number => Some(
                PossibleValue::new("number")
                    .aliases(["tip", "wing"])
                    .help("The highest tip or wing number; `tip` and `wing` mean the same"),
            ),
            Self::Local(key) => key.to_possible_value(),
        }
    }
}

pub fn run(args: &Args, context: Context) -> Result<()> {
    if args.per == Per::Edge && args.side.is_some() {
        return Err(usage_error("--side goes with --per vertex"));
    }
    let destination = args.rows.open(context)?;
    let subject = Subject::read(&args.file, &args.input, context)?;
    let graph = &subject.graph;
    let by = match args.by {
        By::Balanced => Butterflies::Balanced,
        By::All => Butterflies::All,
    };
    let sides = (args.side).map_or(vec![Side::Left, Side::Right], |side| vec![side]);

    let (numbers, seconds) = context.timed("peeling", |progress| match args.per {
        Per::Edge => peel::wings(graph, by, progress),
        Per::Vertex => (sides.iter().zip(0..))
            .flat_map(|(&side, turn)| {
                let share = |done| progress((f64::from(turn) + done) / sides.len() as f64);
                peel::tips(graph, side, by, &share)
            })
            .collect(),
    });
    let (counts, _) = context.timed("counting", |progress| match (args.sort, args.per) {
        (None | Some(Order::Number), _) => Vec::new(),
        (_, Per::Edge) => analysis::per_edge(graph, progress),
        (_, Per::Vertex) => {
            let counts = analysis::per_vertex(graph, progress);
            sides
                .iter()
                .flat_map(|&side| counts.side(side))
                .copied()
                .collect()
        }
    });

    let (per, columns) = match args.per {
        Per::Vertex => ("vertex", &["side", "vertex", "tip"][..]),
        Per::Edge => ("edge", &["left", "right", "sign", "wing"][..]),
    };
    let table = Table {
        args,
        numbers: &numbers,
        counts: &counts,
    };
    destination.write(columns, |out| {
        if args.per == Per::Edge {
            table.write(out, graph.edges(), |edge| edge_cells(graph, edge))?;
        } else {
            let indices =
                |side| (0..graph.vertex_count(side) as u32).map(move |index| (side, index));
            let vertices = sides.iter().copied().flat_map(indices);
            table.write(out, vertices, |(side, index)| {
                vertex_cells(graph, side, index)
            })?;
        }
        let fields = json!({"per": per, "by": by.name(), "greatest": numbers.iter().max()});
        Ok(subject.json([fields], rayon::current_num_threads(), seconds))
    })
}

/// The values of the rows, in the graph's order.
struct Table<'a> {
    args: &'a Args,
    numbers: &'a [u64],
    /// Empty unless the rows are sorted by them.
    counts: &'a [Counts],
}

impl Table<'_> {
    /// Writes the chosen `items` as they come, or sorted with ties in that order.
    fn write<'g, T: Copy + Send, const CELLS: usize>(
        &self,
        out: &mut RowWriter,
        items: impl Iterator<Item = T>,
        cells: impl Fn(T) -> [Cell<'g>; CELLS],
    ) -> io::Result<()> {
        let Self {
            args,
            numbers,
            counts,
        } = *self;
        out.expect(
            numbers
                .iter()
                .filter(|&&number| number >= args.at_least)
                .count(),
        );
        let mut items = items
            .enumerate()
            .filter(|&(at, _)| numbers[at] >= args.at_least);
        let write = |(at, item)| out.row(cells(item).into_iter().chain([Cell::Count(numbers[at])]));
        let Some(order) = args.sort.or(args.top.map(|_| Order::Number)) else {
            return items.try_for_each(write);
        };
        let mut items: Vec<_> = items.collect();
        rows::keep_first(&mut items, args.top, |&(a, _), &(b, _)| {
            let by_key = match order {
                Order::Number => numbers[b].cmp(&numbers[a]),
                Order::Local(key) => key.compare(counts[b], counts[a]),
            };
            by_key.then(a.cmp(&b))
        });
        items.into_iter().try_for_each(write)
    }
}
