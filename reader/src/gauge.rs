//! Telling the caller how far the reading has come, which is also its chance to cancel.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

pub(crate) type OnBytes<'a> = Option<&'a (dyn Fn(u64) + Sync)>;

pub(crate) struct Gauge<'a> {
    progress: &'a (dyn Fn(f64) + Sync),
    on_bytes: OnBytes<'a>,
    /// 0 while it is unknown.
    total: AtomicU64,
    done: AtomicU64,
}

impl<'a> Gauge<'a> {
    pub(crate) fn new(progress: &'a (dyn Fn(f64) + Sync), on_bytes: OnBytes<'a>) -> Self {
        Self {
            progress,
            on_bytes,
            total: AtomicU64::new(0),
            done: AtomicU64::new(0),
        }
    }

    /// Starts counting toward `total`.
    pub(crate) fn expect(&self, total: u64) {
        self.total.store(total, Relaxed);
        self.done.store(0, Relaxed);
    }

    pub(crate) fn advance(&self, units: u64) {
        let done = self.done.fetch_add(units, Relaxed) + units;
        match self.total.load(Relaxed) {
            0 => {
                self.on_bytes.inspect(|on_bytes| on_bytes(done));
                (self.progress)(0.0);
            }
            total => (self.progress)((done as f64 / total as f64).min(1.0)),
        }
    }

    /// Gives a cancellation its chance.
    pub(crate) fn check(&self) {
        self.advance(0);
    }
}
