//! What the trials add up to. The text, the JSON and the exit status all come from one `Verdict`.

use super::trial::Trial;
use crate::{context::Outcome, terminal};
use anyhow::{Result, anyhow};
use bbc::{Counts, Device};
use std::io;

/// From the best to the worst, so that the verdict on several graphs is the greatest.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Agree,
    Unchecked,
    /// An algorithm gave no answer, for this reason.
    Failed(String),
    Mismatch,
}

impl Verdict {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Agree => "agree",
            Self::Unchecked => "unchecked",
            Self::Failed(_) => "failed",
            Self::Mismatch => "mismatch",
        }
    }

    /// How the command ends, given how printing its report went.
    pub fn outcome(self, printed: Result<()>) -> Result<Outcome> {
        let outcome = match self {
            Self::Agree => Ok(Outcome::Done),
            Self::Unchecked => Err(anyhow!("nothing to compare with; raise --time-limit")),
            Self::Failed(reason) => Err(anyhow!(reason)),
            Self::Mismatch => Ok(Outcome::Disagreement),
        };
        despite_output(outcome, printed)
    }
}

/// Lets a bad `outcome` win over an error in printing. A closed pipe would else make it a success.
pub fn despite_output(outcome: Result<Outcome>, printed: Result<()>) -> Result<Outcome> {
    match (outcome, printed) {
        (Ok(Outcome::Done), Err(error)) => Err(error),
        (outcome, Err(error)) => {
            let kind = error.downcast_ref().map(io::Error::kind);
            if kind != Some(io::ErrorKind::BrokenPipe) {
                terminal::note(&format!("warning: {error:#}"));
            }
            outcome
        }
        (outcome, Ok(())) => outcome,
    }
}

/// The trials on one graph, compared.
pub struct Comparison<'t> {
    pub verdict: Verdict,
    /// The first CPU algorithm with the answer that most of them gave.
    pub referee: &'t Trial,
    /// The closed form if there is one, and else the referee's answer.
    pub expected: Counts,
    pub dissenters: Vec<&'t Trial>,
    pub answers: usize,
}

impl<'t> Comparison<'t> {
    pub fn of(trials: &'t [Trial], closed_form: Option<Counts>) -> Self {
        let answers = || {
            trials
                .iter()
                .filter_map(|trial| Some((trial, trial.counts()?)))
        };
        // The CPU algorithms alone vote: the GPU ones share code, and so can share a fault.
        let voters = || answers().filter(|(trial, _)| trial.device == Device::Cpu);
        let (referee, majority) = voters()
            .rev()
            .max_by_key(|(_, counts)| voters().filter(|(_, other)| other == counts).count())
            .expect("hybrid always runs");
        let expected = closed_form.unwrap_or(majority);
        let dissenters = Vec::from_iter(
            trials
                .iter()
                .filter(|trial| trial.dissent(expected).is_some()),
        );
        let answers = answers().count();
        let verdict = match trials.iter().find_map(Trial::failure) {
            _ if !dissenters.is_empty() => Verdict::Mismatch,
            Some(failure) => Verdict::Failed(failure),
            None if answers < 2 && closed_form.is_none() => Verdict::Unchecked,
            None => Verdict::Agree,
        };
        Self {
            verdict,
            referee,
            expected,
            dissenters,
            answers,
        }
    }
}
