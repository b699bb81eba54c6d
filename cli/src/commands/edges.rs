//! `bbc edges`.

use crate::{
    context::Context,
    input::InputArgs,
    report::Subject,
    rows::{Per, RowArgs},
};
use anyhow::Result;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  bbc edges votes.net | head                       look before you count
  bbc edges ratings.xlsx --positive-min 4 -o signed.csv";

/// Write the graph as it was understood: a row of left, right and sign for each edge
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The graph, or - for stdin
    file: PathBuf,

    #[command(flatten)]
    rows: RowArgs,

    #[command(flatten)]
    input: InputArgs,
}

pub fn run(args: &Args, context: Context) -> Result<()> {
    let destination = args.rows.open(context)?;
    let subject = Subject::read(&args.file, &args.input, context)?;
    let graph = &subject.graph;
    destination.write(&Per::Edge.columns(&[]), &mut |out| {
        out.edges(graph)?;
        Ok(subject.json([], rayon::current_num_threads(), 0.0))
    })
}
