//! `bbc local`.

use crate::{
    context::{Context, timed},
    input::InputArgs,
    report::{Subject, counts_json},
    rows::{Block, Destination, Order, Per, Row, RowArgs, SortKey},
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
  bbc local ratings.txt --per edge --min-butterflies 10 --top 100 --sort unbalanced-share
  bbc local votes.txt --per edge --output edges.csv
  bbc local votes.txt --per edge --output-format jsonl
  bbc local votes.txt --per pair --side left --min-common 20 --output projection.csv";

/// Count the balanced and unbalanced butterflies on each vertex, edge or pair of vertices
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The graph, or - for stdin
    file: PathBuf,

    /// What a row stands for
    #[arg(long)]
    per: Rows,

    /// The side whose vertices or pairs to list [default: both for vertices, left for pairs]
    #[arg(long, value_parser = side())]
    side: Option<Side>,

    /// List only the pairs with at least N common neighbours
    #[arg(long, value_name = "N")]
    min_common: Option<u32>,

    /// List only the rows with at least N butterflies, so that a share rests on more than one or two
    #[arg(long, value_name = "N", default_value_t = 0, hide_default_value = true)]
    min_butterflies: u64,

    /// List only the first K rows [sorted by total unless --sort is given]
    #[arg(long, value_name = "K")]
    top: Option<usize>,

    /// Put the highest values first
    #[arg(long, value_name = "KEY", value_parser = SortKey::parser(&[SortKey::Number]))]
    sort: Option<SortKey>,

    #[command(flatten)]
    rows: RowArgs,

    #[command(flatten)]
    input: InputArgs,
}

#[derive(Debug, Clone, Copy, PartialEq, ValueEnum)]
enum Rows {
    /// A vertex
    Vertex,
    /// An edge
    Edge,
    /// Two vertices of one side, with how many common neighbours they agree and disagree on
    Pair,
}

pub fn run(args: &Args, context: Context) -> Result<()> {
    if args.per != Rows::Pair && args.min_common.is_some() {
        return Err(usage_error("--min-common goes with --per pair"));
    }
    if args.per != Rows::Pair && matches!(args.sort, Some(SortKey::Agree | SortKey::Disagree)) {
        return Err(usage_error(
            "--sort agree and --sort disagree go with --per pair",
        ));
    }
    let per = Per::new(args.per == Rows::Edge, args.side)?;
    let order = Order::new(args.sort, args.top, SortKey::Total);
    let destination = args.rows.open(context)?;
    let subject = Subject::read(&args.file, &args.input, context)?;
    if args.per == Rows::Pair {
        return write_pairs(args, order, &subject, destination, context);
    }

    let graph = &subject.graph;
    let (counts, seconds) = context.timed("counting", |progress| per.butterflies(graph, progress));
    destination.write(&per.columns(&["balanced", "unbalanced"]), &mut |out| {
        let row = |position: usize, place| {
            let counts = counts[position];
            (counts.total() >= args.min_butterflies).then_some(Row {
                place,
                counts,
                number: 0,
            })
        };
        per.write(out, graph, order, row, spell_counts)?;
        // A butterfly is on four edges, and on two vertices of each side.
        let times = if args.side.is_some() { 2 } else { 4 };
        let sum: Counts = counts.iter().copied().take_while(|_| context.json).sum();
        let whole = Counts {
            balanced: sum.balanced / times,
            unbalanced: sum.unbalanced / times,
        };
        let fields = [counts_json(whole), json!({"per": per.name()})];
        Ok(subject.json(fields, rayon::current_num_threads(), seconds))
    })
}

#[inline(always)]
fn spell_counts(row: &Row, block: &mut Block) {
    block
        .count(row.counts.balanced)
        .count(row.counts.unbalanced);
}

fn write_pairs(
    args: &Args,
    order: Option<Order>,
    subject: &Subject,
    destination: Destination,
    context: Context,
) -> Result<()> {
    let graph = &subject.graph;
    let side = args.side.unwrap_or(Side::Left);
    let min_common = args.min_common.unwrap_or(1);
    let columns = [
        "first",
        "second",
        "agree",
        "disagree",
        "balanced",
        "unbalanced",
    ];
    destination.write(&columns, &mut |out| {
        let progress = out.progress;
        let mut total = Counts::default();
        let (mut agreeing, mut disagreeing, mut tied) = (0u64, 0u64, 0u64);
        let mut find = |put: &mut dyn FnMut(Row) -> Result<()>| {
            analysis::for_each_pair(graph, side, min_common, progress, |pair| {
                let counts = pair.counts();
                total += counts;
                if counts.total() < args.min_butterflies {
                    return Ok(());
                }
                agreeing += u64::from(pair.agree > pair.disagree);
                disagreeing += u64::from(pair.agree < pair.disagree);
                tied += u64::from(pair.agree == pair.disagree);
                let number = u64::from(pair.agree) << 32 | u64::from(pair.disagree);
                put(Row {
                    place: [pair.first, pair.second],
                    counts,
                    number,
                })
            })
        };
        let spell = |row: &Row, block: &mut Block| {
            block
                .label(graph, side, row.place[0])
                .label(graph, side, row.place[1]);
            spell_counts(
                row,
                block
                    .count(row.number >> 32)
                    .count((row.number as u32).into()),
            );
        };
        let (written, seconds) = timed(|| match order {
            Some(order) => order.write(out, &mut find, &spell),
            None => out.each(find, &spell),
        });
        written?;
        // The totals are the graph's, and the pairs that were left out held some of them.
        if context.json && min_common > 2 {
            total = bbc::count(graph);
        }
        let pairs = json!({"mostly_agree": agreeing, "mostly_disagree": disagreeing, "tied": tied});
        let fields = json!({"per": "pair", "side": side.name(), "pairs": pairs});
        Ok(subject.json(
            [counts_json(total), fields],
            rayon::current_num_threads(),
            seconds,
        ))
    })
}
