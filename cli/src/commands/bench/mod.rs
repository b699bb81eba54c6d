//! `bbc bench`.

mod results;

use super::{
    generate::{StandIn, stand_in},
    verify::despite_output,
};
use crate::{
    context::{Context, Outcome},
    engine::{self, EngineArgs, named},
    input::InputArgs,
    output::Output,
    report::{Subject, graph_json},
    terminal,
};
use anyhow::Result;
use bbc::{Algorithm, Counter, Device, Graph};
use clap::value_parser;
use results::{Benchmark, Timing, to_json, to_table};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  bbc bench --like mv,nips,bc
  bbc bench votes.txt --algorithms hybrid,m-bbc,bb2k,sbclist++ --runs 9 --json
  bbc bench --like lf --algorithms hybrid,g-hybrid,g-bbc++ --device cuda

The times cover ranking, layout, transfers and counting, but not reading.
Exit status 3 means that two answers differed.";

/// Time algorithms on files or stand-ins, and check every answer
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Graphs to time
    #[arg(required_unless_present = "like")]
    files: Vec<PathBuf>,

    /// Stand-ins for the paper's data sets, generated with --seed
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', value_parser = stand_in())]
    like: Vec<StandIn>,

    /// What to time [default: hybrid and m-bbc, or hybrid and all of a GPU --device]
    #[arg(long, short, alias = "algorithm", value_name = "NAME,...", value_delimiter = ',', value_parser = named(Algorithm::ALL))]
    algorithms: Vec<Algorithm>,

    /// Timed runs of each
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = value_parser!(u32).range(1..))]
    runs: u32,

    /// Untimed runs before them
    #[arg(long, value_name = "N", default_value_t = 1)]
    warmup: u32,

    /// When timing one algorithm alone, do not run a second to check it
    #[arg(long)]
    no_cross_check: bool,

    /// Write here in place of stdout
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    engine: EngineArgs,
}

pub fn run(args: &Args, context: Context) -> Result<Outcome> {
    let counters = counters(args)?;
    let output = Output::open(args.output.as_deref())?;
    let mut benchmarks = Vec::new();
    for path in &args.files {
        let graph = Subject::read(path, &args.input, context)?.graph;
        benchmarks.push(measure(
            path.display().to_string(),
            &graph,
            &counters,
            args,
            context,
        )?);
    }
    for like in &args.like {
        let graph = like.shape.graph(args.input.seed)?;
        benchmarks.push(measure(
            format!("{} (stand-in)", like.name),
            &graph,
            &counters,
            args,
            context,
        )?);
    }
    let text = if context.json {
        format!("{:#}\n", to_json(&benchmarks, args.runs, args.warmup))
    } else {
        to_table(&benchmarks, args.runs, args.warmup)
    };
    let written = output.write(|out| out.write_all(text.as_bytes()));

    let mut outcome = Outcome::Done;
    for (benchmark, timing) in benchmarks.iter().flat_map(|benchmark| {
        benchmark
            .timings
            .iter()
            .map(move |timing| (benchmark, timing))
    }) {
        if let Some(wrong) = timing.wrong {
            terminal::note(&format!(
                "error: on {}, {} gave {} balanced and {} unbalanced, not {} and {}; `bbc verify` narrows it down",
                benchmark.name,
                timing.algorithm,
                wrong.balanced,
                wrong.unbalanced,
                benchmark.expected.balanced,
                benchmark.expected.unbalanced,
            ));
            outcome = Outcome::Disagreement;
        }
    }
    despite_output(Ok(outcome), written)
}

fn counters(args: &Args) -> Result<Vec<Counter<'static>>> {
    let algorithms = match args.engine.device {
        _ if !args.algorithms.is_empty() => args.algorithms.clone(),
        None | Some(Device::Cpu) => vec![Algorithm::Hybrid, Algorithm::MBbc],
        Some(_) => Algorithm::ALL
            .iter()
            .copied()
            .filter(|&a| a == Algorithm::Hybrid || a.is_gpu())
            .collect(),
    };
    let base = args.engine.counter()?;
    // With no GPU algorithm to take it, a GPU device is a mistake to report, not to ignore.
    let any_gpu = algorithms.iter().any(|algorithm| algorithm.is_gpu());
    if !any_gpu {
        args.engine.check_ptx(Device::Cpu)?;
    }
    let counters = algorithms.into_iter().map(|algorithm| {
        let mut counter = base.clone().algorithm(algorithm);
        if let Some(device) = args
            .engine
            .device
            .filter(|_| algorithm.is_gpu() || !any_gpu)
        {
            counter = counter.device(device);
        }
        engine::resolve(&counter).map(|_| counter)
    });
    counters.collect()
}

fn measure(
    name: String,
    graph: &Graph,
    counters: &[Counter],
    args: &Args,
    context: Context,
) -> Result<Benchmark> {
    let mut expected = None;
    let (first, _) = counters[0].resolve()?;
    if !args.no_cross_check
        && counters
            .iter()
            .all(|counter| counter.resolve().is_ok_and(|(a, _)| a == first))
    {
        let referee = Counter::new().algorithm(if first == Algorithm::Hybrid {
            Algorithm::MBbc
        } else {
            Algorithm::Hybrid
        });
        expected = Some(
            context
                .timed("checking", |progress| {
                    referee.progress(progress).count(graph)
                })
                .0?
                .counts,
        );
    }
    let mut timings = Vec::new();
    for counter in counters {
        let (algorithm, device) = counter.resolve()?;
        let mut timing = Timing {
            algorithm,
            device,
            seconds: Vec::new(),
            wrong: None,
        };
        for run in 0..args.warmup.saturating_add(args.runs) {
            let (report, seconds) = context.timed(algorithm.name(), |progress| {
                counter.clone().progress(progress).count(graph)
            });
            let counts = report?.counts;
            if *expected.get_or_insert(counts) != counts {
                timing.wrong.get_or_insert(counts);
            }
            if run >= args.warmup {
                timing.seconds.push(seconds);
            }
        }
        timing.seconds.sort_by(f64::total_cmp);
        timings.push(timing);
    }
    Ok(Benchmark {
        name,
        graph: graph_json(graph),
        expected: expected.unwrap_or_default(),
        timings,
    })
}
