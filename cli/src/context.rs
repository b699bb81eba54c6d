//! What every command is given, and what it gives back.

use crate::terminal;
use bbc::{Progress, Warning};
use std::time::Instant;

/// How a command ended, when it did not fail.
pub enum Outcome {
    Done,
    Disagreement,
}

/// The options that hold for every command.
#[derive(Clone, Copy)]
pub struct Context {
    pub json: bool,
    pub quiet: bool,
}

impl Context {
    /// Writes a line to stderr, unless `--quiet` was given.
    pub fn note(self, line: &str) {
        if !self.quiet {
            terminal::note(line);
        }
    }

    /// Shows `warnings` with their options as flags, and returns them for the JSON.
    pub fn warn(self, warnings: impl IntoIterator<Item = Warning>) -> Vec<String> {
        let flag = |option: &str, value: Option<&str>| {
            let value = value.map(|value| format!(" {value}")).unwrap_or_default();
            format!("--{}{value}", option.replace('_', "-"))
        };
        let lines = Vec::from_iter(warnings.into_iter().map(|warning| warning.worded(flag)));
        (lines.iter()).for_each(|line| self.note(&format!("warning: {line}")));
        lines
    }

    /// Runs `work` under a progress bar, and returns the seconds it took as well.
    pub fn timed<R>(self, activity: &str, work: impl FnOnce(Progress) -> R) -> (R, f64) {
        let work = |progress: Progress| timed(|| work(progress));
        if self.quiet {
            work(&|_| {})
        } else {
            terminal::with_progress(activity, work)
        }
    }
}

/// Runs `work` and returns the seconds it took as well.
pub fn timed<R>(work: impl FnOnce() -> R) -> (R, f64) {
    let began = Instant::now();
    (work(), began.elapsed().as_secs_f64())
}
