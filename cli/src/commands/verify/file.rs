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
    verify::{self, Effort},
};
use serde_json::json;
use std::{path::Path, time::Duration};

pub fn run(path: &Path, args: &Args, mut runner: Runner, context: Context) -> Result<Outcome> {
    let subject = Subject::read(path, &args.input, context)?;
    let trials = runner.trials(Algorithm::ALL.iter().copied(), &subject.graph, None)?;
    let comparison = Comparison::of(&trials, None);
    // Taken before shrinking, which runs the kernels on other graphs.
    let surroundings = Surroundings::of(runner.gpu.as_ref(), trials.iter(), &comparison.verdict);

    let (mut summary, mut mismatch) = (summary(&comparison), None);
    if let Some(suspect) = comparison.dissenters.first().map(|trial| trial.algorithm) {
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
                let file = args.output.display().to_string();
                summary += &format!(
                    " {file} has {} on which {suspect} is still off.",
                    plural(edges, "edge")
                );
                mismatch = Some(json!({"algorithm": suspect.name(), "file": file, "edges": edges}));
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
                .map(|trial| trial.algorithm.name())
                .collect();
            format!(
                "MISMATCH: {} against {}.",
                names.join(", "),
                comparison.referee.algorithm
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
    suspect: Algorithm,
    comparison: &Comparison,
    context: Context,
) -> Result<usize> {
    let output = Output::open(Some(&args.output))?;
    if !context.quiet {
        terminal::note("note: the counts differ; looking for a small subgraph that shows it");
    }
    let effort = Some(Effort::of(graph, comparison.expected));
    let edges = verify::shrink(graph, Duration::from_secs(args.time_limit.into()), |part| {
        let rivals = [suspect, comparison.referee.algorithm];
        let counts = rivals.map(|algorithm| runner.count(algorithm, part, None, effort, &|_| {}));
        matches!(counts, [Ok(first), Ok(second)] if first != second)
    });
    output.write_edges(&edges)?;
    Ok(edges.len())
}
