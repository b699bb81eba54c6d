//! One count's use of an open device: its stream, and a record of what went through it.

use super::{
    driver::{self, Backend, BackendSelection, Failure},
    emulation::Emulation,
    error::Error,
    handle::{Gpu, LoadedDevice},
    report::Run,
    settings::Settings,
};
use crate::Device;
use cust::{
    context::legacy::{CurrentContext, UnownedContext},
    error::CudaResult,
    event::{Event, EventFlags},
    stream::{Stream, StreamFlags},
};
use std::{
    cell::Cell,
    rc::Rc,
    time::{Duration, Instant},
};

/// Binds the calling thread to a device. Every array made through it must be dropped before it.
///
/// Fields drop in order, and each needs the ones below it.
pub(super) struct Session<'g> {
    pub(super) settings: &'g Settings,
    pub(super) loaded: &'g LoadedDevice,
    /// The device memory of the live arrays.
    pub(super) held_bytes: Rc<Cell<usize>>,
    pub(super) uploaded_bytes: Cell<u64>,
    /// The work that was queued since the last wait, in wedges for each block.
    pub(super) backlog: Cell<f64>,
    /// The latest kernel that has not been waited for.
    pending: Cell<Option<&'static str>>,
    launches: Cell<u64>,
    waits: Cell<u64>,
    kernel_seconds: Cell<f64>,
    began: (Instant, Duration),
    events: [Event; 2],
    stream: Stream,
    _previous_context: PreviousContext,
    emulation: Option<Emulation>,
    _selection: BackendSelection,
}

/// Gives the thread back the context that it had, which may be the caller's or an outer count's.
struct PreviousContext(UnownedContext);

impl Drop for PreviousContext {
    fn drop(&mut self) {
        // The count's result stands even if that context has gone.
        let _ = CurrentContext::set_current(&self.0);
    }
}

impl<'g> Session<'g> {
    pub(super) fn new(gpu: &'g Gpu, settings: &'g Settings) -> Result<Self, Error> {
        settings.validate()?;
        let loaded = gpu.loaded()?;
        let began = (Instant::now(), driver::time_inside());
        let selection = Backend::of(gpu.device())?.select()?;
        let emulation = (gpu.device() == Device::Emulator).then(|| {
            let mut emulation = Emulation::new(settings);
            emulation.config.multiprocessors = loaded.device.info.multiprocessors;
            emulation.enter();
            emulation
        });
        let previous_context = PreviousContext(driver::call(CurrentContext::get_current)?);
        driver::call(|| CurrentContext::set_current(&loaded.context))?;
        // Copies and memsets run on the null stream. A blocking stream is ordered against it, so
        // they and the launches take effect in the order in which they were issued.
        let stream = driver::call(|| Stream::new(StreamFlags::DEFAULT, None))?;
        let event = || driver::call(|| Event::new(EventFlags::BLOCKING_SYNC));
        let events = [event()?, event()?];
        Ok(Self {
            settings,
            loaded,
            held_bytes: Rc::default(),
            uploaded_bytes: Cell::new(0),
            backlog: Cell::new(0.0),
            pending: Cell::new(None),
            launches: Cell::new(0),
            waits: Cell::new(0),
            kernel_seconds: Cell::new(0.0),
            began,
            events,
            stream,
            _previous_context: previous_context,
            emulation,
            _selection: selection,
        })
    }

    pub(super) fn is_emulated(&self) -> bool {
        self.emulation.is_some()
    }

    /// Between two calls, rayon or a progress callback may run another count on this thread.
    fn enter<T>(&self, calls: impl FnOnce() -> CudaResult<T>) -> Result<T, Failure> {
        self.emulation.iter().for_each(Emulation::enter);
        driver::call(calls)
    }

    /// Runs cust calls. A kernel's fault may come back from any call after its launch.
    pub(super) fn call<T>(&self, calls: impl FnOnce() -> CudaResult<T>) -> Result<T, Error> {
        self.enter(calls)
            .map_err(|failure| match self.pending.get() {
                Some(kernel) => failure.in_kernel(kernel),
                None => failure.into(),
            })
    }

    /// Queues the launch of `kernel` that `launch` makes on the stream.
    pub(super) fn queue(
        &self,
        kernel: &'static str,
        launch: impl FnOnce(&Stream) -> CudaResult<()>,
    ) -> Result<(), Error> {
        let [start, stop] = &self.events;
        if self.pending.get().is_none() {
            self.call(|| start.record(&self.stream))?;
        }
        self.pending.set(Some(kernel));
        self.call(|| {
            launch(&self.stream)?;
            stop.record(&self.stream)
        })?;
        self.emulation.iter().for_each(Emulation::record);
        self.launches.update(|launches| launches + 1);
        Ok(())
    }

    /// Waits until all queued launches have run.
    pub(super) fn wait(&self) -> Result<(), Error> {
        if self.pending.get().is_none() {
            return Ok(());
        }
        let [start, stop] = &self.events;
        let milliseconds = self.call(|| {
            stop.synchronize()?;
            stop.elapsed_time_f32(start)
        })?;
        self.pending.set(None);
        self.backlog.set(0.0);
        self.waits.update(|waits| waits + 1);
        self.kernel_seconds
            .update(|seconds| seconds + f64::from(milliseconds) / 1e3);
        Ok(())
    }

    pub(super) fn finish(self) -> Run {
        let (start, inside_before) = self.began;
        let inside = driver::time_inside() - inside_before;
        Run {
            device_name: self.loaded.device.info.name.clone(),
            launches: self.launches.get(),
            waits: self.waits.get(),
            uploaded_bytes: self.uploaded_bytes.get(),
            host_seconds: start.elapsed().saturating_sub(inside).as_secs_f64(),
            kernel_seconds: self.emulation.is_none().then(|| self.kernel_seconds.get()),
            profile: self.emulation.as_ref().map(Emulation::profile),
            coverage: self.emulation.as_ref().map(Emulation::coverage),
        }
    }
}
