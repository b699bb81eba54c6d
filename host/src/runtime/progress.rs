//! Telling the caller how far a long run has come.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Receives the share of the work that is done, from 0 to 1. Any thread may call it, so the
/// values can arrive slightly out of order. Pass `&|_| {}` to ignore them. Long work calls it
/// several times a second, which is also where a [`Cancel`](crate::Cancel) stops it.
pub type Progress<'a> = &'a (dyn Fn(f64) + Sync);

/// Turns units of work, finished on any thread, into [`Progress`] calls.
pub(crate) struct Meter<'a> {
    progress: Progress<'a>,
    total: u64,
    done: AtomicU64,
}

impl<'a> Meter<'a> {
    pub(crate) fn new(progress: Progress<'a>, total: u64) -> Self {
        Self {
            progress,
            total: total.max(1),
            done: AtomicU64::new(0),
        }
    }

    /// For work that has nobody to report to.
    pub(crate) fn silent() -> Self {
        Self::new(&|_| {}, 1)
    }

    /// Gives a cancellation its chance. Rayon starts every task of a loop even while one unwinds,
    /// so each task calls this or [`advance`](Self::advance) before its work.
    pub(crate) fn check(&self) {
        self.advance(0);
    }

    pub(crate) fn advance(&self, units: u64) {
        let done = self.done.fetch_add(units, Relaxed) + units;
        (self.progress)((done as f64 / self.total as f64).min(1.0));
    }
}
