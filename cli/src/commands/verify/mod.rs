//! `bbc verify`.

mod args;
mod built_in;
#[cfg(feature = "cuda")]
mod coverage;
mod file;
#[cfg(feature = "cuda")]
mod patience;
mod runner;
mod surroundings;
#[cfg_attr(not(feature = "cuda"), path = "no_testbed.rs")]
mod testbed;
mod trial;
mod verdict;

pub use args::Args;
pub use verdict::despite_output;

use crate::context::{Context, Outcome};
use anyhow::Result;
use runner::Runner;

pub fn run(args: &Args, context: Context) -> Result<Outcome> {
    let runner = Runner::new(args, context)?;
    match &args.file {
        Some(path) => file::run(path, args, runner, context),
        None => built_in::run(args, runner, context),
    }
}
