//! Reporting often enough for a cancellation to be prompt, and seldom enough to cost nothing.

use super::progress::Meter;

/// One step of a long run: a meter, and the units that the whole step adds to it.
#[derive(Clone, Copy)]
pub(crate) struct Stage<'a> {
    pub(crate) meter: &'a Meter<'a>,
    pub(crate) units: f64,
}

impl Stage<'_> {
    /// The part of this stage that is `share` of it.
    pub(crate) fn part(self, share: f64) -> Self {
        Self {
            units: self.units * share,
            ..self
        }
    }

    /// Reports the whole stage as done.
    pub(crate) fn finish(self) {
        self.meter.advance(self.units as u64);
    }
}

/// Checks a meter from inside one task, whenever the task has done enough work.
#[derive(Clone)]
pub(crate) struct Pacer<'a> {
    meter: &'a Meter<'a>,
    steps: usize,
}

impl<'a> Pacer<'a> {
    /// At one to ten nanoseconds a step, the checks are at most 40 ms apart.
    const STEPS_PER_CHECK: usize = 1 << 22;

    pub(crate) fn new(meter: &'a Meter<'a>) -> Self {
        Self { meter, steps: 0 }
    }

    /// Notes that the task has visited `steps` more wedges or edges.
    #[inline(always)]
    pub(crate) fn worked(&mut self, steps: usize) {
        self.steps += steps;
        if self.steps >= Self::STEPS_PER_CHECK {
            self.steps = 0;
            self.meter.check();
        }
    }
}
