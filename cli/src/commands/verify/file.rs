//! `bbc verify FILE`: every algorithm on the user's graph.

use super::{
    args::Args,
    runner::Runner,
    surroundings::Surroundings,
    trial::{self, Trial},
    verdict::{Comparison, Verdict},
};
use crate::{
    context::{Context, Outcome},
    output::{self, Output},
    report::{Subject, counts_json},
    table::plural,
    terminal,
};
use anyhow::Result;
use bbc::{
    Algorithm, Graph,
    verify::{self, Effort, Job},
};
use serde_json::json;
use std::{path::Path, time::Duration};

pub fn run(path: &Path, args: &Args, mut runner: Runner, context: Context) -> Result<Outcome> {
    let subject = Subject::read(path, &args.input, context)?;
    let trials = runner.trials(
        Algorithm::ALL.iter().copied().map(Job::Count),
        &subject.graph,
        None,
    )?;
    let comparison = Comparison::of(&trials, None);
    // Taken before shrinking, which runs the kernels on other graphs.
    let surroundings =
        Surroundings::of(runner.testbed.as_ref(), trials.iter(), &comparison.verdict);

    let (mut summary, mut mismatch) = (summary(&comparison), None);
    if let Some(suspect) = comparison.dissenters.first().map(|trial| trial.job) {
        // A file that cannot be written must not hide the verdict.
        match write_mismatch(
            args,
            &mut runner,
            &subject.graph,
            suspect,
            &comparison,
            context,
        ) {
            Ok(edges) => {
                let (file, suspect) = (args.output.display().to_string(), suspect.name());
                summary += &format!(
                    " {file} has {} on which {suspect} is still off.",
                    plural(edges, "edge")
                );
                mismatch = Some(json!({"algorithm": suspect, "file": file, "edges": edges}));
            }
            Err(error) => terminal::note(&format!("warning: {error:#}")),
        }
    }

    let printed = if context.json {
        let runs: Vec<_> = trials.iter().map(Trial::json).collect();
        let counts = comparison
            .dissenters
            .is_empty()
            .then(|| counts_json(comparison.expected));
        let fields = [
            surroundings.fields,
            json!({"runs": runs, "mismatch": mismatch}),
        ];
        let seconds = trials.iter().map(Trial::seconds).sum();
        output::print_json(&subject.json(
            counts.into_iter().chain(fields),
            rayon::current_num_threads(),
            seconds,
        ))
    } else {
        output::print(&surroundings.text(&subject.heading(), &trial::table(&trials), &summary))
    };
    comparison.verdict.outcome(printed)
}

fn summary(comparison: &Comparison) -> String {
    match comparison.verdict {
        Verdict::Agree => format!("OK: all {} algorithms that ran agree.", comparison.answers),
        Verdict::Unchecked => "UNCHECKED: only one algorithm ran.".into(),
        Verdict::Failed(_) => "FAILED: an algorithm gave no answer.".into(),
        Verdict::Mismatch => {
            let names: Vec<_> = comparison
                .dissenters
                .iter()
                .map(|trial| trial.job.name())
                .collect();
            format!(
                "MISMATCH: {} against {}.",
                names.join(", "),
                comparison.referee.job.name()
            )
        }
    }
}

/// Writes a small subgraph on which `suspect` still differs from the referee, and returns its
/// number of edges.
fn write_mismatch(
    args: &Args,
    runner: &mut Runner,
    graph: &Graph,
    suspect: Job,
    comparison: &Comparison,
    context: Context,
) -> Result<usize> {
    let output = Output::open(Some(&args.output))?;
    if !context.quiet {
        terminal::note("note: the counts differ; looking for a small subgraph that shows it");
    }
    let effort = Some(Effort::of(graph, comparison.expected));
    let edges = verify::shrink(graph, Duration::from_secs(args.time_limit.into()), |part| {
        let rivals = [suspect, comparison.referee.job];
        let answers = rivals.map(|job| runner.perform(job, part, None, effort, &|_| {}));
        matches!(answers, [Ok(first), Ok(second)] if first.counts != second.counts)
    });
    output.write_edges(&edges)?;
    Ok(edges.len())
}
