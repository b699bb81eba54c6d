//! `bbc camps`.

use crate::{
    context::Context,
    input::InputArgs,
    report::Subject,
    rows::{Per, Row, RowArgs},
    table::{grouped, percent},
    usage::side,
};
use anyhow::Result;
use bbc::{Side, analysis};
use clap::ValueEnum;
use serde_json::json;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  bbc camps votes.txt --side left
  bbc camps votes.txt --per edge -o frustrated.csv";

/// Split the vertices into two camps that few edges go against
///
/// An edge is frustrated if it is positive between the camps, or negative within one. The split that
/// frustrates the fewest is NP-hard to find, so this is a search under --seed. A note gives the edges
/// that its split frustrates, and a number that no split can go below.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The graph, or - for stdin
    file: PathBuf,

    /// What a row stands for
    #[arg(long, default_value = "vertex")]
    per: Rows,

    /// List the vertices of one side only
    #[arg(long, value_parser = side())]
    side: Option<Side>,

    #[command(flatten)]
    rows: RowArgs,

    #[command(flatten)]
    input: InputArgs,
}

#[derive(Debug, Clone, Copy, PartialEq, ValueEnum)]
enum Rows {
    /// A vertex, with its camp and how many of its edges are frustrated
    Vertex,
    /// An edge, with 1 if it is frustrated and 0 if not
    Edge,
}

pub fn run(args: &Args, context: Context) -> Result<()> {
    let per = Per::new(args.per == Rows::Edge, args.side)?;
    let destination = args.rows.open(context)?;
    let subject = Subject::read(&args.file, &args.input, context)?;
    let graph = &subject.graph;
    let seed = args.input.seed;
    let (camps, seconds) = context.timed("searching", |progress| {
        analysis::camps(graph, seed, progress)
    });
    let share = camps.frustrated_edges as f64 / graph.edge_count().max(1) as f64;
    let is_best = camps.lower_bound == camps.frustrated_edges;
    context.note(&format!(
        "note: this split frustrates {} of {} edges ({}); {}",
        grouped(camps.frustrated_edges),
        grouped(graph.edge_count()),
        percent(share),
        match is_best {
            true => "no split frustrates fewer".into(),
            false => format!(
                "it is the best found, and none can frustrate fewer than {}",
                grouped(camps.lower_bound)
            ),
        }
    ));
    let values: &[&str] = match per {
        Per::Vertex(_) => &["camp", "edges", "frustrated"],
        Per::Edge => &["frustrated"],
    };
    destination.write(&per.columns(values), &mut |out| {
        let row = |_, place| Some(Row { place, ..Row::default() });
        per.write(out, graph, None, row, |row, block| {
            if let Per::Edge = per {
                block.count(camps.frustrates(Per::edge_at(row.place)).into());
                return;
            }
            let (side, index) = Per::vertex_at(row.place);
            block
                .count(camps.camp(side, index).into())
                .count(graph.degree(side, index) as u64)
                .count(camps.frustrated_at(graph, side, index) as u64);
        })?;
        let frustration = json!({"edges": camps.frustrated_edges, "share": share, "lower_bound": camps.lower_bound});
        let fields = json!({"per": per.name(), "seed": seed, "frustration": frustration});
        Ok(subject.json([fields], rayon::current_num_threads(), seconds))
    })
}
