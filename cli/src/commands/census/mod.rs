//! `bbc census`.

mod json;
mod text;

use crate::{
    context::Context,
    engine::{EngineArgs, named},
    input::InputArgs,
    output,
    plot::{self, PlotFile},
    report::{Subject, counts_json},
    terminal,
    usage::usage_error,
};
use anyhow::Result;
use bbc::{
    Device, Progress, Vectors,
    analysis::{Null, NullModel},
};
use clap::value_parser;
use serde_json::json;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  bbc census votes.txt
  bbc census votes.txt --null degrees --shuffles 999 --seed 1 --plot census.svg
  bbc census votes.txt --null right --shuffles 9999 --device cuda";

/// Count the seven sign classes, and compare them with chance
#[derive(Debug, clap::Args)]
#[command(after_help = format!("Reading the table:\n{}\n\n{EXAMPLES}", text::KEY))]
pub struct Args {
    /// The graph, or - for stdin
    file: PathBuf,

    /// What chance keeps when it draws the signs again
    ///
    /// global keeps only the total number of negative edges, so it takes popular items and generous
    /// raters for balance. left and right keep each vertex's number on that side. degrees keeps
    /// every vertex's number, on average.
    #[arg(long, value_name = "MODEL", default_value = "global", value_parser = named(Null::ALL))]
    null: Null,

    /// Draw the signs this many times, under --null and --seed, for z-scores and p-values
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=10_000_000))]
    shuffles: Option<u32>,

    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    #[arg(help = format!("The most steps for the fit of --null degrees [default: {}]", NullModel::FIT_STEPS))]
    fit_steps: Option<u32>,

    /// Draw the observed and expected shares
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,

    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    engine: EngineArgs,
}

pub fn run(args: &Args, context: Context) -> Result<()> {
    if args.fit_steps.is_some() && args.null != Null::Degrees {
        return Err(usage_error("--fit-steps goes with --null degrees"));
    }
    let plot_file = args.plot.as_deref().map(PlotFile::open).transpose()?;
    let device = args.engine.device.unwrap_or(Device::Cpu);
    let gpu = args.engine.open(device)?;
    let subject = Subject::read(&args.file, &args.input, context)?;
    let (model, model_seconds) = context.timed("fitting the null", |progress| {
        let steps = args.fit_steps.unwrap_or(NullModel::FIT_STEPS);
        NullModel::with_fit_steps(&subject.graph, args.null, steps, progress)
    });
    let model = model.vectors(args.engine.vectors.unwrap_or_else(Vectors::best))?;
    if let Some(fit) = model.fit().filter(|fit| !fit.converged && !context.quiet) {
        terminal::note(&format!("warning: {}", text::not_converged(fit)));
    }
    let (shuffles, seed) = (args.shuffles.unwrap_or(0), args.input.seed);
    let activity = if shuffles > 0 {
        "shuffling"
    } else {
        "counting"
    };
    let compare = |progress: Progress| match &gpu {
        #[cfg(feature = "cuda")]
        Some(gpu) => Ok(model.compare_on(gpu, shuffles, seed, progress)?.0),
        _ => anyhow::Ok(model.compare(shuffles, seed, progress)),
    };
    let (comparison, seconds) = context.timed(activity, compare);
    let (comparison, seconds) = (comparison?, model_seconds + seconds);

    if let Some(file) = plot_file {
        file.write(&args.file, |out, name| {
            plot::census::draw(out, name, &comparison)
        })?;
    }
    if context.json {
        let fields = [
            counts_json(comparison.census.counts()),
            json!({"device": device.to_string()}),
            json::fields(&comparison, seed),
        ];
        return output::print_json(&subject.json(fields, rayon::current_num_threads(), seconds));
    }
    let place = gpu.map(|_| format!(" on {device}")).unwrap_or_default();
    output::print(&format!(
        "{}\n{}\n{}\n\n{}\n{}{place}\n",
        subject.heading(),
        text::table(&comparison),
        text::KEY,
        text::method(&comparison, seed),
        subject.times(seconds),
    ))
}
