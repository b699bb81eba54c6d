//! `bbc count`.

use crate::{
    context::Context,
    engine::{self, EngineArgs},
    input::InputArgs,
    output,
    report::{Subject, counts_json, counts_table},
    table::plural,
    usage::usage_error,
};
use anyhow::Result;
use bbc::{Algorithm, Counter, Device, Graph, Report, Shard};
use clap::builder::PossibleValuesParser;
use serde_json::{Value, json};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  bbc count votes.txt
  bbc count ratings.csv.gz --positive-min 4 --json
  bbc generate --like mv | bbc count -
  bbc count votes.txt --device cuda --algorithm g-bbc++
  bbc count big.txt --shard 2/8 --json > 2.json";

/// Count balanced, unbalanced and total butterflies
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The graph, or - for stdin
    file: PathBuf,

    /// How to count; auto is hybrid on the CPU and g-hybrid on a GPU
    #[arg(long, short, value_name = "NAME", default_value = "auto", value_parser = algorithm_names())]
    algorithm: String,

    /// Count share I of N; `bbc merge` adds up the N results
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,

    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    engine: EngineArgs,

    /// Report each kernel's time on a GPU, or its operations and modelled cycles on the emulator
    #[arg(long, help_heading = "Device")]
    profile: bool,
}

fn algorithm_names() -> PossibleValuesParser {
    PossibleValuesParser::new(
        ["auto"]
            .into_iter()
            .chain(Algorithm::ALL.iter().map(|a| a.name())),
    )
}

pub fn run(args: &Args, context: Context) -> Result<()> {
    let mut counter = args
        .engine
        .plain_counter()
        .shard(args.shard.unwrap_or_default());
    if args.algorithm != "auto" {
        counter = counter.algorithm(args.algorithm.parse()?);
    }
    if let Some(device) = args.engine.device {
        counter = counter.device(device);
    }
    let (algorithm, device) = engine::resolve(&counter)?;
    if args.profile && device == Device::Cpu {
        return Err(usage_error(
            "--profile needs --device cuda or --device emulator",
        ));
    }
    let _gpu = args.engine.open(device)?;
    #[cfg(feature = "cuda")]
    let counter = _gpu.iter().fold(counter, Counter::on);

    let subject = Subject::read(&args.file, &args.input, context)?;
    let (report, seconds) = context.timed("counting", |progress| {
        counter.clone().progress(progress).count(&subject.graph)
    });
    let report = report?;
    let threads = engine::threads_of(algorithm);
    let details = Details::of(&report, args.profile);

    if context.json {
        let fields = [
            Some(counts_json(report.counts)),
            Some(json!({"algorithm": algorithm.name(), "device": device.to_string()})),
            report
                .vectors
                .map(|vectors| json!({"vectors": vectors.to_string()})),
            (args
                .shard
                .map(|shard| shard_json(shard, &counter, &subject.graph)))
            .transpose()?,
        ];
        let fields = fields.into_iter().flatten().chain(details.fields);
        return output::print_json(&subject.json(fields, threads, seconds));
    }
    let shard = args
        .shard
        .map(|shard| format!("shard {shard} only\n"))
        .unwrap_or_default();
    let place = details.place.unwrap_or_else(|| plural(threads, "thread"));
    let vectors = report
        .vectors
        .map(|vectors| format!(", {vectors}"))
        .unwrap_or_default();
    output::print(&format!(
        "{}{shard}\n{}\n{algorithm} on {device} ({place}{vectors}): {}\n{}",
        subject.heading(),
        counts_table(report.counts),
        subject.times(seconds),
        details.text,
    ))
}

fn shard_json(shard: Shard, counter: &Counter, graph: &Graph) -> Result<Value> {
    let fingerprint = counter.fingerprint(graph)?;
    Ok(json!({"shard": {
        "index": shard.index(),
        "count": shard.count(),
        "fingerprint": {
            "graph": format!("{:016x}", fingerprint.graph),
            "plan": fingerprint.plan,
            "version": fingerprint.version,
        },
    }}))
}

/// What a GPU run adds to the output.
#[derive(Default)]
struct Details {
    place: Option<String>,
    fields: Vec<Value>,
    text: String,
}

impl Details {
    #[cfg(not(feature = "cuda"))]
    fn of(_: &Report, _: bool) -> Self {
        Self::default()
    }

    #[cfg(feature = "cuda")]
    fn of(report: &Report, with_profile: bool) -> Self {
        use super::gpu_report::{profile_json, profile_text, run_json};
        use crate::table::duration;

        let Some(run) = &report.gpu else {
            return Self::default();
        };
        let kernels = run
            .kernel_seconds
            .map(|seconds| format!(", kernels {}", duration(seconds)));
        let mut details = Self {
            place: Some(format!(
                "{}{}",
                run.device_name,
                kernels.unwrap_or_default()
            )),
            fields: vec![json!({"gpu": run_json(run)})],
            text: String::new(),
        };
        if with_profile {
            let counters = run.profile.as_ref().map(profile_json);
            (details.fields).extend(counters.map(|counters| json!({"profile": counters})));
            details.text = profile_text(run);
        }
        details
    }
}
