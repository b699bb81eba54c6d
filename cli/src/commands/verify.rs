//! `bbc verify`.

use crate::{
    context::{Context, Outcome},
    engine::{self, EngineArgs},
    input::InputArgs,
    output::{self, Output},
    report::{Subject, counts_json, merged},
    table::{Align, Table, duration, grouped, plural},
    terminal,
};
use anyhow::{Result, bail};
use bbc::{
    Algorithm, Counter, Counts, Device, Graph,
    verify::{self, Effort},
};
use serde_json::{Value, json};
use std::{path::PathBuf, time::Duration};

const EXAMPLES: &str = "\
Examples:
  bbc verify votes.txt --device cuda
  bbc verify votes.txt --device emulator --ptx target/kernels.ptx

Exit status: 0 all agree, 3 they disagree, 1 one failed or the device cannot be used.";

/// Run the CPU algorithms, and a device's, side by side and compare their counts
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The graph, or - for stdin
    file: PathBuf,

    /// Skip an algorithm that would take longer, and stop shrinking a mismatch after as long
    #[arg(long, value_name = "SECONDS", default_value_t = 60)]
    time_limit: u32,

    /// Where to write a small subgraph that shows a mismatch
    #[arg(long, short, value_name = "FILE", default_value = "bbc-mismatch.tsv")]
    output: PathBuf,

    #[command(flatten)]
    engine: EngineArgs,

    #[command(flatten)]
    input: InputArgs,
}

struct Trial {
    algorithm: Algorithm,
    device: Device,
    status: Status,
}

enum Status {
    Ran { counts: Counts, seconds: f64 },
    Skipped(String),
    Failed(String),
}

impl Trial {
    fn counts(&self) -> Option<Counts> {
        match self.status {
            Status::Ran { counts, .. } => Some(counts),
            _ => None,
        }
    }

    fn seconds(&self) -> f64 {
        match self.status {
            Status::Ran { seconds, .. } => seconds,
            _ => 0.0,
        }
    }

    fn counter<'a>(&self, base: &Counter<'a>) -> Counter<'a> {
        base.clone().algorithm(self.algorithm).device(self.device)
    }

    fn json(&self) -> Value {
        let status = match &self.status {
            Status::Ran { counts, seconds } => merged([
                json!({"status": "ran", "seconds": seconds}),
                counts_json(*counts),
            ]),
            Status::Skipped(reason) => json!({"status": "skipped", "reason": reason}),
            Status::Failed(reason) => json!({"status": "failed", "reason": reason}),
        };
        merged([
            json!({"algorithm": self.algorithm.name(), "device": self.device.to_string()}),
            status,
        ])
    }
}

pub fn run(args: &Args, context: Context) -> Result<Outcome> {
    let base = args.engine.counter()?;
    args.engine
        .check_ptx(args.engine.device.unwrap_or(Device::Cpu))?;
    let subject = Subject::read(&args.file, &args.input, context)?;
    let trials = run_trials(args, &base, &subject.graph, context)?;

    let ran: Vec<&Trial> = trials
        .iter()
        .filter(|trial| trial.counts().is_some())
        .collect();
    // The CPU algorithms alone vote: the GPU ones share code, and so can share a fault.
    let votes = |counts| {
        ran.iter()
            .filter(|trial| trial.device == Device::Cpu && trial.counts() == counts)
            .count()
    };
    let referee = *ran
        .iter()
        .rev()
        .max_by_key(|trial| votes(trial.counts()))
        .expect("hybrid always runs");
    let dissenters: Vec<&Trial> = ran
        .iter()
        .copied()
        .filter(|trial| trial.counts() != referee.counts())
        .collect();
    let failed = trials.iter().find_map(|trial| match &trial.status {
        Status::Failed(reason) => Some(format!("{} failed: {reason}", trial.algorithm)),
        _ => None,
    });

    let mut mismatch = None;
    let (verdict, summary) = if let Some(suspect) = dissenters.first() {
        let names: Vec<_> = dissenters
            .iter()
            .map(|trial| trial.algorithm.name())
            .collect();
        let mut summary = format!(
            "MISMATCH: {} against {}.",
            names.join(", "),
            referee.algorithm
        );
        // A file that cannot be written must not hide the verdict.
        match write_mismatch(args, &base, &subject.graph, [suspect, referee], context) {
            Ok(edges) => {
                summary += &format!(
                    " {} has {} on which {} is still off.",
                    args.output.display(),
                    plural(edges, "edge"),
                    suspect.algorithm
                );
                mismatch = Some(
                    json!({"algorithm": suspect.algorithm.name(), "file": args.output.display().to_string(), "edges": edges}),
                );
            }
            Err(error) => terminal::note(&format!("warning: {error:#}")),
        }
        ("mismatch", summary)
    } else if failed.is_some() {
        ("failed", "FAILED: an algorithm gave no answer.".into())
    } else if ran.len() < 2 {
        ("unchecked", "UNCHECKED: only one algorithm ran.".into())
    } else {
        (
            "agree",
            format!("OK: all {} algorithms that ran agree.", ran.len()),
        )
    };

    if context.json {
        let fields = json!({"verdict": verdict, "runs": trials.iter().map(Trial::json).collect::<Vec<_>>(), "mismatch": mismatch});
        let counts = referee
            .counts()
            .filter(|_| dissenters.is_empty())
            .map(counts_json);
        let seconds = trials.iter().map(Trial::seconds).sum();
        output::print_json(&subject.json(
            counts.into_iter().chain([fields]),
            rayon::current_num_threads(),
            seconds,
        ))?;
    } else {
        output::print(&format!(
            "{}\n{}\n{}\n",
            subject.heading(),
            table(&trials),
            terminal::printable(&summary)
        ))?;
    }
    match failed {
        _ if !dissenters.is_empty() => Ok(Outcome::Disagreement),
        Some(failure) => bail!(failure),
        None if ran.len() < 2 => bail!("nothing to compare with; raise --time-limit"),
        None => Ok(Outcome::Done),
    }
}

fn run_trials(args: &Args, base: &Counter, graph: &Graph, context: Context) -> Result<Vec<Trial>> {
    let gpu = args.engine.device.filter(|&device| device != Device::Cpu);
    if let Some(device) = gpu {
        // A device that was asked for and cannot run is an error, however slow its algorithms.
        let probe =
            base.clone()
                .device(device)
                .count(&Graph::from_edges([(0, 0, bbc::Sign::Positive)])?);
        if let Some(error) = probe.err().filter(engine::is_unavailable) {
            return Err(error.into());
        }
    }
    let mut effort: Option<Effort> = None;
    let mut trials = Vec::new();
    for &algorithm in Algorithm::ALL {
        let device = if algorithm.is_gpu() {
            gpu.unwrap_or(Device::Cuda(0))
        } else {
            Device::Cpu
        };
        let guess = effort.map_or(0.0, |effort| effort.seconds(algorithm, device));
        let status = if algorithm.is_gpu() && gpu.is_none() {
            Status::Skipped("unavailable on the CPU; add --device cuda or --device emulator".into())
        } else if guess > args.time_limit.into() {
            Status::Skipped(format!(
                "too slow, at roughly {}; raise --time-limit to run it",
                duration(guess)
            ))
        } else {
            let counter = base.clone().algorithm(algorithm).device(device);
            match context.timed(algorithm.name(), |progress| {
                counter.progress(progress).count(graph)
            }) {
                (Ok(report), seconds) => {
                    effort.get_or_insert_with(|| Effort::of(graph, report.counts));
                    Status::Ran {
                        counts: report.counts,
                        seconds,
                    }
                }
                (Err(error), _) if engine::is_unavailable(&error) => return Err(error.into()),
                (Err(error), _) => Status::Failed(format!("{:#}", anyhow::Error::from(error))),
            }
        };
        trials.push(Trial {
            algorithm,
            device,
            status,
        });
    }
    Ok(trials)
}

/// Writes a small subgraph on which the two still differ, and returns its number of edges.
fn write_mismatch(
    args: &Args,
    base: &Counter,
    graph: &Graph,
    rivals: [&Trial; 2],
    context: Context,
) -> Result<usize> {
    let output = Output::open(Some(&args.output))?;
    if !context.quiet {
        terminal::note("note: the counts differ; looking for a small subgraph that shows it");
    }
    let counters = rivals.map(|trial| trial.counter(base));
    let edges =
        verify::shrink(
            graph,
            Duration::from_secs(args.time_limit.into()),
            |part| match counters.each_ref().map(|counter| counter.count(part)) {
                [Ok(first), Ok(second)] => first.counts != second.counts,
                _ => false,
            },
        );
    output.write_edges(&edges)?;
    Ok(edges.len())
}

fn table(trials: &[Trial]) -> String {
    let mut table = Table::new(&[
        Align::Left,
        Align::Left,
        Align::Right,
        Align::Right,
        Align::Right,
    ]);
    table.row(&[&"algorithm", &"device", &"balanced", &"unbalanced", &"time"]);
    let mut remarks = Table::new(&[Align::Left; 3]);
    for trial in trials {
        match &trial.status {
            Status::Ran { counts, seconds } => table.row(&[
                &trial.algorithm,
                &trial.device,
                &grouped(counts.balanced),
                &grouped(counts.unbalanced),
                &duration(*seconds),
            ]),
            Status::Skipped(reason) => remarks.row(&[&"skipped", &trial.algorithm, reason]),
            Status::Failed(reason) => remarks.row(&[&"failed", &trial.algorithm, reason]),
        }
    }
    let remarks = remarks.to_string();
    if remarks.is_empty() {
        table.to_string()
    } else {
        format!("{table}\n{remarks}")
    }
}
