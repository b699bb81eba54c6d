//! `bbc generate`.

use crate::{
    context::Context,
    output::{self, Output},
    usage::usage_error,
};
use anyhow::Result;
use bbc::generate::Shape;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde_json::json;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  bbc generate --like mv --output mv.txt
  bbc generate --left 1000 --right 5000 --edges 200000 --skew 1.5 --positive 0.9 --seed 7";

/// Write a seeded random graph as tab-separated left, right and sign
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A stand-in for one of the paper's data sets; the other options override its values
    #[arg(long, value_name = "NAME", value_parser = stand_in())]
    like: Option<StandIn>,

    /// Left vertices to draw from
    #[arg(long, value_name = "N", required_unless_present = "like")]
    left: Option<u32>,

    /// Right vertices to draw from
    #[arg(long, value_name = "N", required_unless_present = "like")]
    right: Option<u32>,

    /// Distinct edges
    #[arg(long, value_name = "N", required_unless_present = "like")]
    edges: Option<u32>,

    /// Sigma of the lognormal degrees on the smaller side; 0 is uniform [default: 1]
    #[arg(
        long,
        visible_alias = "sigma",
        value_name = "SIGMA",
        allow_negative_numbers = true
    )]
    skew: Option<f64>,

    /// Chance that an edge is positive [default: 0.7]
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    positive: Option<f64>,

    /// The same seed gives the same graph, on any number of threads
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,

    /// Write here in place of stdout
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(Debug, Clone)]
pub struct StandIn {
    pub name: String,
    pub shape: Shape,
}

pub fn stand_in() -> impl TypedValueParser<Value = StandIn> {
    PossibleValuesParser::new(Shape::stand_in_names()).try_map(|name| {
        Shape::like(&name)
            .map(|shape| StandIn { name, shape })
            .ok_or("no such stand-in")
    })
}

pub fn run(args: &Args, context: Context) -> Result<()> {
    let mut shape = args
        .like
        .as_ref()
        .map_or(Shape::new(0, 0, 0), |like| like.shape);
    shape.left = args.left.unwrap_or(shape.left);
    shape.right = args.right.unwrap_or(shape.right);
    shape.edges = args.edges.unwrap_or(shape.edges);
    shape.skew = args.skew.unwrap_or(shape.skew);
    shape.positive = args.positive.unwrap_or(shape.positive);

    let output = Output::open(args.output.as_deref())?;
    if context.json && matches!(output, Output::Stdout) {
        return Err(usage_error(
            "--json needs --output FILE, since the graph would go to stdout too",
        ));
    }
    let (edges, _) = context.timed("generating", |progress| shape.generate(args.seed, progress));
    let edges = edges.map_err(usage_error)?;
    output.write_edges(&edges)?;
    if context.json {
        output::print_json(&json!({
            "left": shape.left, "right": shape.right, "edges": shape.edges,
            "skew": shape.skew, "positive": shape.positive, "seed": args.seed,
        }))?;
    }
    Ok(())
}
