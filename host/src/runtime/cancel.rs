//! Stopping long work from another thread.

use crate::Progress;
use std::{
    panic::{self, AssertUnwindSafe},
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
};

/// A switch that stops any work of this crate that takes a [`Progress`]. Its clones are the same
/// switch.
///
/// ```
/// use bbc::{Cancel, Cancelled, analysis, generate::Shape};
///
/// let graph = Shape::new(200, 300, 5_000).graph(1)?;
/// let cancel = Cancel::new();
/// // Another thread, a signal handler or the progress callback itself may throw the switch.
/// let outcome = cancel.run(&|_| cancel.cancel(), |progress| analysis::per_edge(&graph, progress));
/// assert_eq!(outcome, Err(Cancelled));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Cancel(Arc<AtomicBool>);

/// The work was stopped through a [`Cancel`], and has no result.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("the work was cancelled")]
pub struct Cancelled;

impl Cancel {
    /// A switch that has not been thrown.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops the work that runs under this switch, and any that starts under it later.
    pub fn cancel(&self) {
        self.0.store(true, Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Relaxed)
    }

    /// Runs `work`, which must hand the [`Progress`] that it is given to the long calls it makes.
    /// Their reports go on to `progress`.
    ///
    /// Work stops at its next report, by unwinding to here, which frees its memory and calls no
    /// panic hook. A program built with `panic = "abort"` cannot unwind, so there the work runs to
    /// its end before its result is dropped.
    ///
    /// # Errors
    ///
    /// [`Cancelled`], if the switch was thrown before `work` returned.
    pub fn run<T>(
        &self,
        progress: Progress,
        work: impl FnOnce(Progress) -> T,
    ) -> Result<T, Cancelled> {
        if self.is_cancelled() {
            return Err(Cancelled);
        }
        let watching = |done| {
            progress(done);
            if cfg!(panic = "unwind") && self.is_cancelled() {
                panic::resume_unwind(Box::new(Cancelled));
            }
        };
        match panic::catch_unwind(AssertUnwindSafe(|| work(&watching))) {
            Ok(result) if !self.is_cancelled() => Ok(result),
            // A real panic goes on, and so does the cancellation of an enclosing run.
            Err(cause) if !(cause.is::<Cancelled>() && self.is_cancelled()) => {
                panic::resume_unwind(cause)
            }
            _ => Err(Cancelled),
        }
    }
}
