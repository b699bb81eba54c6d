//! Telling the caller how far the reading has come, which is also its chance to cancel.

use std::io;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

pub(crate) type OnBytes<'a> = Option<&'a (dyn Fn(u64) + Sync)>;

pub(crate) struct ProgressMeter<'a> {
    progress: &'a (dyn Fn(f64) + Sync),
    on_bytes: OnBytes<'a>,
    /// 0 while it is unknown.
    total: AtomicU64,
    done: AtomicU64,
    /// The calls of `progress` that have not returned.
    open_calls: AtomicU64,
    is_abandoned: AtomicBool,
}

impl<'a> ProgressMeter<'a> {
    pub(crate) fn new(progress: &'a (dyn Fn(f64) + Sync), on_bytes: OnBytes<'a>) -> Self {
        Self {
            progress,
            on_bytes,
            total: AtomicU64::new(0),
            done: AtomicU64::new(0),
            open_calls: AtomicU64::new(0),
            is_abandoned: AtomicBool::new(false),
        }
    }

    /// Starts counting toward `total`.
    pub(crate) fn expect(&self, total: u64) {
        self.total.store(total, Relaxed);
        self.done.store(0, Relaxed);
    }

    pub(crate) fn advance(&self, units: u64) {
        let done = self.done.fetch_add(units, Relaxed) + units;
        self.open_calls.fetch_add(1, Relaxed);
        match self.total.load(Relaxed) {
            0 => {
                self.on_bytes.inspect(|on_bytes| on_bytes(done));
                (self.progress)(0.0);
            }
            total => (self.progress)((done as f64 / total as f64).min(1.0)),
        }
        self.open_calls.fetch_sub(1, Relaxed);
    }

    /// Whether an unwinding may have come out of `progress`.
    pub(crate) fn was_cancelled(&self) -> bool {
        self.open_calls.load(Relaxed) > 0
    }

    /// Makes every further read of the source fail, on any thread.
    pub(crate) fn abandon(&self) {
        self.is_abandoned.store(true, Relaxed);
    }

    /// Counts `bytes` of the source, unless it was abandoned.
    pub(crate) fn count_bytes(&self, bytes: usize) -> io::Result<()> {
        if self.is_abandoned.load(Relaxed) {
            return Err(io::Error::other("the reading has stopped"));
        }
        self.advance(bytes as u64);
        Ok(())
    }

    /// Gives a cancellation its chance.
    pub(crate) fn check(&self) {
        self.advance(0);
    }
}
