//! `bbc verify` with no file: the built-in cases.

use super::{
    args::Args,
    runner::Runner,
    surroundings::Surroundings,
    testbed::Testbed,
    trial::Trial,
    verdict::{Comparison, Verdict},
};
use crate::{
    context::{Context, Outcome},
    output,
    report::{counts_json, graph_json, merged},
    table::{Align, Table, duration, grouped, plural},
};
use anyhow::Result;
use bbc::{
    Algorithm, Device,
    verify::{CASES, Case, Job},
};
use serde_json::{Value, json};

/// How one case went.
struct Finding {
    name: &'static str,
    edges: usize,
    answer_from: &'static str,
    trials: Vec<Trial>,
    verdict: Verdict,
    /// A sentence for each wrong answer and each failure.
    problems: Vec<String>,
    json: Value,
}

pub fn run(args: &Args, mut runner: Runner, context: Context) -> Result<Outcome> {
    let is_chosen =
        |case: &&Case| args.case.is_empty() || args.case.iter().any(|name| name == case.name());
    let mut findings = Vec::new();
    for case in CASES.iter().filter(is_chosen) {
        findings.push(examine(case, &mut runner, &findings)?);
    }
    let verdicts = findings.iter().map(|finding| finding.verdict.clone());
    let verdict = verdicts.max().unwrap_or(Verdict::Unchecked);
    let surroundings = Surroundings::of(runner.testbed.as_ref(), all_trials(&findings), &verdict);
    let printed = if context.json {
        let cases: Vec<_> = findings.iter().map(|finding| &finding.json).collect();
        let own = json!({"cases": cases, "threads": rayon::current_num_threads()});
        output::print_json(&merged([surroundings.fields, own]))
    } else {
        let (os, arch) = (std::env::consts::OS, std::env::consts::ARCH);
        let heading = format!(
            "bbc {} on {arch} {os}, with built-in graphs\n",
            env!("CARGO_PKG_VERSION")
        );
        let summary = summary(&verdict, &findings, runner.testbed.is_some());
        output::print(&surroundings.text(&heading, &table(&findings), &summary))
    };
    verdict.outcome(printed)
}

fn all_trials(findings: &[Finding]) -> impl Iterator<Item = &Trial> {
    findings.iter().flat_map(|finding| &finding.trials)
}

fn examine(case: &Case, runner: &mut Runner, earlier: &[Finding]) -> Result<Finding> {
    // An algorithm that has failed would mostly fail again in the same way, and a stuck one slowly.
    let has_failed =
        |job| all_trials(earlier).any(|trial| trial.job == job && trial.failure().is_some());
    let on_cpu = Algorithm::ALL
        .iter()
        .filter(|algorithm| !algorithm.is_gpu());
    let mut jobs: Vec<_> = on_cpu.copied().map(Job::Count).collect();
    if let Some(testbed) = &runner.testbed {
        // On a device that can do no more, every job is listed as skipped.
        let is_listed = |job: &&Job| testbed.obstacle().is_some() || !has_failed(**job);
        jobs.extend(case.jobs().iter().filter(is_listed));
    }
    let (name, graph, closed_form) = (case.name(), case.graph(), case.closed_form());
    let trials = runner.trials(jobs, &graph, Some(case))?;
    let Comparison {
        mut verdict,
        expected,
        dissenters,
        ..
    } = Comparison::of(&trials, closed_form);
    if let Verdict::Failed(reason) = &mut verdict {
        *reason = format!("on case {name}, {reason}");
    }
    if trials.iter().any(|trial| trial.skipped_on_gpu().is_some()) {
        verdict = verdict.max(Verdict::Unchecked);
    }
    let wrong = dissenters
        .iter()
        .filter_map(|trial| trial.dissent(expected));
    let problems = wrong
        .chain(trials.iter().filter_map(Trial::failure))
        .collect();
    let answer_from = if closed_form.is_some() {
        "closed form"
    } else {
        "cpu"
    };
    let runs: Vec<_> = trials.iter().map(Trial::json).collect();
    let json = merged([
        json!({"name": name, "verdict": verdict.name(), "graph": graph_json(&graph), "answer_from": answer_from}),
        counts_json(expected),
        json!({"runs": runs}),
        runner
            .testbed
            .as_mut()
            .map(Testbed::take_recent_work)
            .unwrap_or_default(),
    ]);
    Ok(Finding {
        name,
        edges: graph.edge_count(),
        answer_from,
        trials,
        verdict,
        problems,
        json,
    })
}

fn table(findings: &[Finding]) -> String {
    use Align::{Left, Right};
    let mut table = Table::new(&[Left, Right, Left, Left, Right, Left]);
    table.row(&[
        &"case",
        &"edges",
        &"answer from",
        &"verdict",
        &"time",
        &"besides the CPU",
    ]);
    let mut problems = Table::new(&[Left; 2]);
    for finding in findings {
        let trials = || finding.trials.iter();
        let on_gpu =
            trials().filter(|trial| trial.device != Device::Cpu && trial.counts().is_some());
        let names: Vec<_> = on_gpu.map(|trial| trial.job.name()).collect();
        table.row(&[
            &finding.name,
            &grouped(finding.edges),
            &finding.answer_from,
            &finding.verdict.name(),
            &duration(trials().map(Trial::seconds).sum()),
            &names.join(", "),
        ]);
        finding
            .problems
            .iter()
            .for_each(|problem| problems.row(&[&finding.name, problem]));
    }
    let skipped = Vec::from_iter(all_trials(findings).filter_map(Trial::skipped_on_gpu));
    if let Some(reason) = skipped.first() {
        let jobs = plural(skipped.len(), "later job");
        problems.row(&[&"skipped", &format!("{jobs}: {reason}")]);
    }
    format!("{table}\n{problems}").trim_end().to_owned() + "\n"
}

fn summary(verdict: &Verdict, findings: &[Finding], has_gpu: bool) -> String {
    const AGAIN: &str = "`--case NAME` runs one again.";
    let cases_that = |verdict| {
        findings
            .iter()
            .filter(|finding| finding.verdict.name() == verdict)
            .count()
    };
    let cases = plural(cases_that(verdict.name()), "case");
    match verdict {
        Verdict::Agree if has_gpu => format!("OK: all answers agree on {cases}."),
        Verdict::Agree => format!(
            "OK: all answers agree on {cases}. No kernel ran; add --device cuda or --device emulator."
        ),
        Verdict::Unchecked => format!("UNCHECKED: there was too little to compare on {cases}."),
        Verdict::Failed(_) => format!(
            "FAILED: an algorithm gave no answer on {cases}, and was not tried after that. {AGAIN}"
        ),
        Verdict::Mismatch => format!("MISMATCH: wrong answers on {cases}. {AGAIN}"),
    }
}
