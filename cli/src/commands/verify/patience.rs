//! Waiting for a GPU for only so long. The driver has no call that stops a kernel, so a thread that
//! waits for an endless one is left behind, and goes when the process does.

use anyhow::{Context, Result};
use bbc::Progress;
use std::{
    sync::mpsc::{self, RecvTimeoutError},
    time::{Duration, Instant},
};

/// The result of `work`, or `None` if it has not ended after `patience`.
pub fn within<T: Send + 'static>(
    patience: Duration,
    progress: Progress,
    work: impl FnOnce(Progress) -> T + Send + 'static,
) -> Result<Option<T>> {
    // This thread belongs to the global pool, and may be all of it, so the work needs its own.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(rayon::current_num_threads());
    let pool = pool
        .build()
        .context("cannot start the threads; lower --threads")?;
    let (reports, received) = mpsc::channel();
    let worker = std::thread::Builder::new()
        .spawn(move || pool.install(|| work(&|done| _ = reports.send(done))));
    let worker = worker.context("cannot start a thread; lower --threads")?;
    let began = Instant::now();
    loop {
        match received.recv_timeout(patience.saturating_sub(began.elapsed())) {
            Ok(done) => progress(done),
            Err(RecvTimeoutError::Timeout) => return Ok(None),
            // The sender goes when the work ends.
            Err(RecvTimeoutError::Disconnected) => {
                return Ok(Some(
                    worker
                        .join()
                        .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
                ));
            }
        }
    }
}
