//! One count's use of an open device: its stream, and a record of what went through it.

use super::{
    driver::{self, Backend, BackendSelection, Failure},
    emulation::Emulation,
    error::Error,
    handle::{Gpu, LoadedDevice},
    report::{KernelRun, Run},
    settings::Settings,
    timing::QueuedLaunch,
};
use crate::Device;
use cust::{
    context::legacy::{CurrentContext, UnownedContext},
    error::CudaResult,
    stream::{Stream, StreamFlags},
};
use std::{
    cell::{Cell, RefCell},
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
    /// The most that they have held.
    pub(super) allocated_bytes: Cell<usize>,
    pub(super) uploaded_bytes: Cell<u64>,
    pub(super) cleared_bytes: Cell<u64>,
    /// The work that was queued since the last wait, in wedges for each block.
    pub(super) backlog: Cell<f64>,
    queued: RefCell<Vec<QueuedLaunch>>,
    /// The launches that have been waited for.
    kernels: RefCell<Vec<KernelRun>>,
    waits: Cell<u64>,
    kernel_seconds: Cell<f64>,
    began: (Instant, Duration),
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
        Ok(Self {
            settings,
            loaded,
            held_bytes: Rc::default(),
            allocated_bytes: Cell::new(0),
            uploaded_bytes: Cell::new(0),
            cleared_bytes: Cell::new(0),
            backlog: Cell::new(0.0),
            queued: RefCell::default(),
            kernels: RefCell::default(),
            waits: Cell::new(0),
            kernel_seconds: Cell::new(0.0),
            began,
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
            .map_err(|failure| match self.queued.borrow().last() {
                Some(launch) => failure.in_kernel(launch.kernel),
                None => failure.into(),
            })
    }

    /// Queues the launch of `kernel` that `launch` makes on the stream.
    pub(super) fn queue(
        &self,
        kernel: &'static str,
        launch: impl FnOnce(&Stream) -> CudaResult<()>,
    ) -> Result<(), Error> {
        let queued = self.enter(|| QueuedLaunch::new(kernel, &self.stream, launch));
        let queued = queued.map_err(|failure| failure.in_kernel(kernel))?;
        self.queued.borrow_mut().push(queued);
        if let Some(emulation) = &self.emulation {
            emulation.record(kernel);
        }
        Ok(())
    }

    /// Waits until all queued launches have run, and records their times.
    pub(super) fn wait(&self) -> Result<(), Error> {
        let queued = self.queued.borrow();
        let (Some(first), Some(last)) = (queued.first(), queued.last()) else {
            return Ok(());
        };
        self.call(|| last.wait())?;
        let seconds = self.call(|| last.seconds_since(first))?;
        self.kernel_seconds.update(|sum| sum + seconds);
        let mut kernels = self.kernels.borrow_mut();
        for launch in &*queued {
            let seconds = self.call(|| launch.seconds_since(launch))?;
            let kernel = match kernels.iter().position(|known| known.name == launch.kernel) {
                Some(known) => &mut kernels[known],
                None => kernels.push_mut(KernelRun::default()),
            };
            kernel.name = launch.kernel;
            kernel.launches += 1;
            *kernel.seconds.get_or_insert_default() += seconds;
        }
        drop(queued);
        self.queued.borrow_mut().clear();
        self.backlog.set(0.0);
        self.waits.update(|waits| waits + 1);
        Ok(())
    }

    /// The record of a count, all of whose launches have been waited for.
    pub(super) fn finish(self) -> Run {
        let mut kernels = self.kernels.take();
        if let Some(emulation) = &self.emulation {
            for kernel in &mut kernels {
                kernel.seconds = None;
                kernel.profile = Some(emulation.profile(|name| name == kernel.name));
            }
        }
        let (start, inside_before) = self.began;
        let inside = driver::time_inside() - inside_before;
        Run {
            device_name: self.loaded.device.info.name.clone(),
            launches: kernels.iter().map(|kernel| kernel.launches).sum(),
            waits: self.waits.get(),
            uploaded_bytes: self.uploaded_bytes.get(),
            allocated_bytes: self.allocated_bytes.get() as u64,
            cleared_bytes: self.cleared_bytes.get(),
            kernels,
            host_seconds: start.elapsed().saturating_sub(inside).as_secs_f64(),
            kernel_seconds: self.emulation.is_none().then(|| self.kernel_seconds.get()),
            profile: self
                .emulation
                .as_ref()
                .map(|emulation| emulation.profile(|_| true)),
            coverage: self.emulation.as_ref().map(Emulation::coverage),
        }
    }
}
