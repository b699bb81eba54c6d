//! `bbc bitruss`.

use crate::{
    context::Context,
    input::InputArgs,
    report::{Subject, graph_json},
    rows::{Per, RowArgs},
    table::grouped,
};
use anyhow::Result;
use bbc::peel;
use serde_json::json;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  bbc bitruss votes.txt -k 20 --epsilon 0.3 -o core.csv
  bbc bitruss votes.txt -k 20 --epsilon 0 | bbc count -";

/// Find a large balanced (K,E)-bitruss, by a heuristic
///
/// In the edges that are written, each is in at least K butterflies, of which at most the share E
/// are unbalanced. That always holds. A larger such set may exist: the largest is NP-hard to find.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The graph, or - for stdin
    file: PathBuf,

    /// The fewest butterflies that an edge may be in
    #[arg(short)]
    k: u64,

    /// The greatest share of an edge's butterflies that may be unbalanced, from 0 to 1
    #[arg(long, value_name = "E", value_parser = share, allow_negative_numbers = true)]
    epsilon: f64,

    #[command(flatten)]
    rows: RowArgs,

    #[command(flatten)]
    input: InputArgs,
}

fn share(text: &str) -> Result<f64, &'static str> {
    let share = text
        .parse()
        .ok()
        .filter(|share| (0.0..=1.0).contains(share));
    share.ok_or("expected a share from 0 to 1, such as 0.3")
}

pub fn run(args: &Args, context: Context) -> Result<()> {
    let Args { k, epsilon, .. } = *args;
    let destination = args.rows.open(context)?;
    let subject = Subject::read(&args.file, &args.input, context)?;
    let (found, seconds) = context.timed("peeling", |progress| {
        peel::bitruss(&subject.graph, k, epsilon, progress)
    });
    let found = found?.without_isolated_vertices();
    context.note(&format!(
            "kept {} of {} edges; the search is a heuristic, so a larger balanced ({k},{epsilon})-bitruss may exist",
            grouped(found.edge_count()),
            grouped(subject.graph.edge_count()),
));
    destination.write(&Per::Edge.columns(&[]), &mut |out| {
        out.edges(&found)?;
        let fields =
            json!({"k": k, "epsilon": epsilon, "heuristic": true, "bitruss": graph_json(&found)});
        Ok(subject.json([fields], rayon::current_num_threads(), seconds))
    })
}
