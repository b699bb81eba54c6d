//! The time that a CUDA device spends on launches, from an event before and one after each.

use cust::{
    error::CudaResult,
    event::{Event, EventFlags},
    stream::Stream,
};

/// A launch that the host has not waited for.
pub(super) struct QueuedLaunch {
    pub(super) kernel: &'static str,
    start: Event,
    stop: Event,
}

impl QueuedLaunch {
    pub(super) fn new(
        kernel: &'static str,
        stream: &Stream,
        launch: impl FnOnce(&Stream) -> CudaResult<()>,
    ) -> CudaResult<Self> {
        let start = Event::new(EventFlags::DEFAULT)?;
        // The host sleeps while it waits for this one, where it would otherwise spin.
        let stop = Event::new(EventFlags::BLOCKING_SYNC)?;
        start.record(stream)?;
        launch(stream)?;
        stop.record(stream)?;
        Ok(Self {
            kernel,
            start,
            stop,
        })
    }

    /// Waits until it has run, and so have all launches before it.
    pub(super) fn wait(&self) -> CudaResult<()> {
        self.stop.synchronize()
    }

    /// The seconds from the start of `first`, which may be this launch, to the end of this one.
    pub(super) fn seconds_since(&self, first: &Self) -> CudaResult<f64> {
        Ok(f64::from(self.stop.elapsed_time_f32(&first.start)?) / 1e3)
    }
}
