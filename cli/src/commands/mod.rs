//! The command line, and a module for each command.

mod bench;
mod bicliques;
mod bitruss;
mod camps;
mod caterpillars;
mod census;
mod count;
mod devices;
mod edges;
mod estimate;
mod generate;
#[cfg(feature = "cuda")]
mod gpu_report;
mod list;
mod local;
mod merge;
mod peel;
mod shell;
mod timeline;
mod verify;

use crate::context::{Context, Outcome};
use anyhow::Result;
use clap::{Parser, Subcommand, value_parser};

const EXAMPLES: &str = "\
Examples:
  bbc count votes.txt                       count on all cores
  bbc count ratings.csv --positive-min 4    4 stars and more are positive
  bbc census votes.txt --null both          is there more balance than by chance?
  bbc local votes.txt --per vertex --top 10 --sort unbalanced
  bbc verify --device cuda                  check a GPU against the CPU

`bbc COMMAND --help` lists the options of a command.

Exit status: 0 success, 1 bad input or failure, 2 bad usage, 3 algorithms disagree.";

/// Count balanced butterflies in signed bipartite graphs
///
/// A butterfly is a 4-cycle: two left vertices that share two right neighbours. It is balanced
/// when an even number of its edges are negative. Counts are exact, except those of `estimate`.
#[derive(Debug, Parser)]
#[command(name = "bbc", version, after_help = EXAMPLES, max_term_width = 100)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,

    /// Print one JSON object in place of the table
    #[arg(long, global = true, help_heading = "General")]
    pub json: bool,

    /// Threads to use [default: all cores]
    #[arg(long, short, global = true, help_heading = "General", value_name = "N", value_parser = value_parser!(u16).range(1..=4096))]
    pub threads: Option<u16>,

    /// Print no notes, warnings or progress on stderr
    #[arg(long, global = true, help_heading = "General")]
    pub quiet: bool,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    Count(count::Args),
    Verify(verify::Args),
    Census(census::Args),
    Local(local::Args),
    Bicliques(bicliques::Args),
    Merge(merge::Args),
    Edges(edges::Args),
    List(list::Args),
    Peel(peel::Args),
    Bitruss(bitruss::Args),
    Camps(camps::Args),
    Caterpillars(caterpillars::Args),
    Timeline(timeline::Args),
    Estimate(estimate::Args),
    Generate(generate::Args),
    Bench(bench::Args),
    /// List the processors and GPUs that can count here
    Devices,
    Completions(shell::CompletionsArgs),
    Man(shell::ManArgs),
}

impl Command {
    pub fn run(self, context: Context) -> Result<Outcome> {
        match self {
            Self::Count(args) => count::run(&args, context)?,
            Self::Verify(args) => return verify::run(&args, context),
            Self::Census(args) => census::run(&args, context)?,
            Self::Local(args) => local::run(&args, context)?,
            Self::Bicliques(args) => bicliques::run(&args, context)?,
            Self::Merge(args) => merge::run(&args, context)?,
            Self::Edges(args) => edges::run(&args, context)?,
            Self::List(args) => list::run(&args, context)?,
            Self::Peel(args) => peel::run(&args, context)?,
            Self::Bitruss(args) => bitruss::run(&args, context)?,
            Self::Camps(args) => camps::run(&args, context)?,
            Self::Caterpillars(args) => caterpillars::run(&args, context)?,
            Self::Timeline(args) => timeline::run(&args, context)?,
            Self::Estimate(args) => estimate::run(&args, context)?,
            Self::Generate(args) => generate::run(&args, context)?,
            Self::Bench(args) => return bench::run(&args, context),
            Self::Devices => devices::run(context)?,
            Self::Completions(args) => shell::completions(&args)?,
            Self::Man(args) => shell::man(&args)?,
        }
        Ok(Outcome::Done)
    }
}
