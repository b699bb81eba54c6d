//! `bbc peel`.

use crate::{
    context::Context,
    input::InputArgs,
    report::Subject,
    rows::{Block, Order, Per, Row, RowArgs, SortKey},
    usage::side,
};
use anyhow::Result;
use bbc::{
    Side,
    peel::{self, Butterflies},
};
use clap::ValueEnum;
use serde_json::json;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  bbc peel votes.txt --per vertex --side left --top 10     the voters of the densest part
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
    per: Rows,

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
    #[arg(long, value_name = "KEY", value_parser = SortKey::parser(&[SortKey::Agree, SortKey::Disagree]))]
    sort: Option<SortKey>,

    #[command(flatten)]
    rows: RowArgs,

    #[command(flatten)]
    input: InputArgs,
}

#[derive(Debug, Clone, Copy, PartialEq, ValueEnum)]
enum Rows {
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

pub fn run(args: &Args, context: Context) -> Result<()> {
    let per = Per::new(args.per == Rows::Edge, args.side)?;
    let destination = args.rows.open(context)?;
    let subject = Subject::read(&args.file, &args.input, context)?;
    let graph = &subject.graph;
    let by = match args.by {
        By::Balanced => Butterflies::Balanced,
        By::All => Butterflies::All,
    };
    let sides = per.sides();
    let (numbers, seconds) = context.timed("peeling", |progress| match per {
        Per::Edge => peel::wings(graph, by, progress),
        Per::Vertex(_) => (sides.iter().zip(0..))
            .flat_map(|(&side, turn)| {
                let share = |done| progress((f64::from(turn) + done) / sides.len() as f64);
                peel::tips(graph, side, by, &share)
            })
            .collect(),
    });
    let (counts, _) = context.timed("counting", |progress| match args.sort {
        None | Some(SortKey::Number) => Vec::new(),
        _ => per.butterflies(graph, progress),
    });

    let column = if args.per == Rows::Edge {
        "wing"
    } else {
        "tip"
    };
    destination.write(&per.columns(&[column]), &mut |out| {
        let row = |position: usize, place| {
            let (number, counts) = (
                numbers[position],
                counts.get(position).copied().unwrap_or_default(),
            );
            (number >= args.at_least).then_some(Row {
                place,
                counts,
                number,
            })
        };
        let order = Order::new(args.sort, args.top, SortKey::Number);
        per.write(out, graph, order, row, |row, block: &mut Block| {
            _ = block.count(row.number)
        })?;
        let fields = json!({"per": per.name(), "by": by.name(), "greatest": numbers.iter().max()});
        Ok(subject.json([fields], rayon::current_num_threads(), seconds))
    })
}
