//! The options of `bbc verify`.

use crate::{engine::EngineArgs, input::InputArgs};
use bbc::verify::{CASES, Case};
use clap::builder::PossibleValuesParser;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  bbc verify --device cuda              test a GPU; the output serves as a bug report
  bbc verify votes.txt --device cuda    compare all algorithms on a graph of your own
  bbc verify --device emulator --ptx target/kernels.ptx

Exit status: 0 all agree, 3 they disagree, 1 one failed or the device cannot be used.";

/// Run the CPU algorithms, and a device's, side by side and compare their counts
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The graph, or - for stdin [default: built-in graphs that reach all of the kernels]
    pub file: Option<PathBuf>,

    /// Run only these built-in cases
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', conflicts_with = "file", hide_possible_values = true,
        value_parser = PossibleValuesParser::new(CASES.iter().map(Case::name)))]
    pub case: Vec<String>,

    /// Skip an algorithm that would take longer; stop a stuck kernel, and the shrinking of a
    /// mismatch, after as long
    #[arg(long, value_name = "SECONDS", default_value_t = 60)]
    pub time_limit: u32,

    /// Where to write a small subgraph of the file that shows a mismatch
    #[arg(long, short, value_name = "FILE", default_value = "bbc-mismatch.tsv")]
    pub output: PathBuf,

    #[command(flatten)]
    pub input: InputArgs,

    #[command(flatten)]
    pub engine: EngineArgs,
}
