//! What every long computation is handed: where to report, and which instructions to use.

use super::simd::Instructions;
use std::sync::{
    Arc,
    atomic::{AtomicU64, Ordering::Relaxed},
};

/// Receives the share of the work that is done, from 0 to 1. Any thread may call it, so the
/// values can arrive slightly out of order. Pass `&|_| {}` to ignore them. Long work calls it
/// several times a second, which is also where a [`Cancel`](crate::Cancel) stops it.
pub type Progress<'a> = &'a (dyn Fn(f64) + Sync);

/// Progress is added up as an integer, of which this much is the whole. Every report is rounded
/// up, so that work which reports all its steps ends at exactly 1.
const WHOLE: f64 = (1u64 << 44) as f64;

/// A computation, or a part of one. Its methods in `tasks.rs` run it on the current rayon pool.
#[derive(Clone)]
pub(crate) struct Work<'a> {
    progress: Progress<'a>,
    /// Shared by all parts of the computation.
    done: Arc<AtomicU64>,
    /// How much of [`WHOLE`] this part is, and how much one of its steps is.
    amount: f64,
    step: f64,
    pub(crate) instructions: Instructions,
}

impl<'a> Work<'a> {
    /// A whole computation, on this processor's best instructions.
    pub(crate) fn new(progress: Progress<'a>) -> Self {
        Self {
            progress,
            done: Arc::default(),
            amount: WHOLE,
            step: WHOLE,
            instructions: Instructions::best(),
        }
    }

    /// A computation that has nobody to report to, and so cannot be cancelled.
    pub(crate) fn silent() -> Self {
        Self::new(&|_| {})
    }

    pub(crate) fn with_instructions(self, instructions: Instructions) -> Self {
        Self {
            instructions,
            ..self
        }
    }

    /// The part that is `share` of this work. A part of zero can be cancelled like any other, but
    /// adds no progress.
    pub(crate) fn part(&self, share: f64) -> Self {
        Self {
            amount: self.amount * share,
            step: self.amount * share,
            ..self.clone()
        }
    }

    /// The same work, as `steps` calls' worth of [`advance`](Self::advance).
    pub(crate) fn in_steps(&self, steps: u64) -> Self {
        Self {
            step: self.amount / steps.max(1) as f64,
            ..self.clone()
        }
    }

    pub(crate) fn advance(&self, steps: u64) {
        self.report(self.amount.min(self.step * steps as f64));
    }

    /// Reports all of this work as done, for a part that does not report its steps.
    pub(crate) fn finish(&self) {
        self.report(self.amount);
    }

    /// Repeats the last report, which gives a cancellation its chance.
    pub(crate) fn check(&self) {
        (self.progress)((self.done.load(Relaxed) as f64 / WHOLE).min(1.0));
    }

    fn report(&self, amount: f64) {
        self.done.fetch_add(amount.ceil() as u64, Relaxed);
        self.check();
    }

    pub(crate) fn pacer(&self) -> Pacer<'_> {
        Pacer {
            work: self,
            visited: 0,
        }
    }
}

/// Checks for a cancellation from inside one long task, seldom enough to cost nothing.
#[derive(Clone)]
pub(crate) struct Pacer<'a> {
    pub(crate) work: &'a Work<'a>,
    visited: usize,
}

impl Pacer<'_> {
    /// At one to ten nanoseconds a visit, the checks are at most 40 ms apart.
    const VISITS_PER_CHECK: usize = 1 << 22;

    /// Notes that the task has visited `count` more wedges or edges.
    #[inline(always)]
    pub(crate) fn visited(&mut self, count: usize) {
        self.visited += count;
        if self.visited >= Self::VISITS_PER_CHECK {
            self.visited = 0;
            self.work.check();
        }
    }
}

#[cfg(test)]
impl Work<'static> {
    /// Silent work on each instruction set that this processor has.
    pub(crate) fn on_each_instruction_set() -> impl Iterator<Item = Self> {
        let supported =
            (crate::Vectors::ALL.iter()).filter_map(|&vectors| Instructions::of(vectors));
        supported.map(|instructions| Self::silent().with_instructions(instructions))
    }
}
