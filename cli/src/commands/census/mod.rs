//! `bbc census`.

mod json;
mod text;

use crate::{
    context::Context,
    engine::{EngineArgs, named},
    input::InputArgs,
    output,
    plot::PlotArgs,
    report::{Subject, counts_json},
    usage::usage_error,
};
use anyhow::Result;
use bbc::{
    Device, Progress, Vectors,
    analysis::{Null, NullModel},
    plot,
};
use clap::value_parser;
use serde_json::json;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
    bbc census votes.txt --null both

  bbc census votes.txt --null both --shuffles 999 --seed 1 --plot census.svg
  bbc census votes.txt --null right --shuffles 9999 --device cuda";

/// Count the seven sign classes, and compare them with chance
#[derive(Debug, clap::Args)]
#[command(after_help = format!("Reading the table:\n{}\n\n{EXAMPLES}", text::KEY))]
pub struct Args {
    /// The graph, or - for stdin
    file: PathBuf,

    /// What chance keeps when it draws the signs again
    ///
    /// Use both, which keeps every vertex's number of negative edges. global keeps only their total,
    /// so it takes popular items and generous raters for balance. left and right keep each vertex's
    /// number on that side. degrees keeps every vertex's number on average; it is for comparison with
    /// the literature, and its z and p are no test.
    #[arg(long, value_name = "MODEL", default_value = "global", value_parser = named(Null::ALL))]
    null: Null,

    /// Draw the signs this many times, under --null and --seed, for z-scores and p-values
    /// [default: 199 under --null both, else none]

    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=10_000_000))]
    shuffles: Option<u32>,

    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    #[arg(help = format!("The most steps for the fit of --null degrees [default: {}]", NullModel::FIT_STEPS))]
    fit_steps: Option<u32>,

    #[command(flatten)]
    plot: PlotArgs,

    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    engine: EngineArgs,
}

pub fn run(args: &Args, context: Context) -> Result<()> {
    if args.fit_steps.is_some() && args.null != Null::Degrees {
        return Err(usage_error("--fit-steps goes with --null degrees"));
    }
    let plot_file = args.plot.open()?;
    let device = args.engine.device.unwrap_or(Device::Cpu);
    let gpu = args.engine.open(device)?;
    let subject = Subject::read(&args.file, &args.input, context)?;
    let (model, model_seconds) = context.timed("fitting the null", |progress| {
        let steps = args.fit_steps.unwrap_or(NullModel::FIT_STEPS);
        NullModel::with_fit_steps(&subject.graph, args.null, steps, progress)
    });
    let model = model.vectors(args.engine.vectors.unwrap_or_else(Vectors::best))?;

    let shuffles = args.shuffles.unwrap_or(0);
    let seed = args.input.seed;
    let activity = if shuffles > 0 || args.null == Null::Both {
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
    let comparison = comparison?;
    let seconds = model_seconds + seconds;
    let warnings = context.warn(comparison.warnings());

    if let Some(file) = plot_file {
        file.write(&args.file, |title| plot::census(&comparison, title))?;
    }
    if context.json {
        let fields = [
            counts_json(comparison.census.counts()),
            json!({"device": device.to_string()}),
            json::fields(&comparison, seed),
            json!({"warnings": warnings}),
        ];
        return output::print_json(&subject.json(fields, rayon::current_num_threads(), seconds));
    }
    let place = gpu.map(|_| format!(" on {device}")).unwrap_or_default();
    output::print(&format!(
        "{}\n{}\n{}\n\n{}\n{}{place}\n",
        subject.heading(),
        text::table(&comparison),
        text::KEY,
        text::method(&comparison, seed, &warnings),
        subject.times(seconds),
    ))
}
