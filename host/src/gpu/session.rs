//! One count's use of a device: its context, the loaded kernels and their launches.

use super::{
    Error, Run, Settings,
    array::{Array, DeviceWorkspace},
    devices::Found,
    driver::{self, Backend, Selection},
    emulation::Emulation,
};
use crate::{Counts, Device, Progress, progress::Meter};
use bbc_kernels::{DEFAULT_TILE_SIZE, Global, Parameters, Totals};
use bytemuck::Pod;
use cust::{
    context::{
        Context,
        legacy::{CurrentContext, UnownedContext},
    },
    error::CudaResult,
    event::{Event, EventFlags},
    function::Function,
    memory::DeviceCopy,
    module::Module,
    stream::{Stream, StreamFlags},
};
use std::{cell::Cell, marker::PhantomData, ops::Range};

/// A block's wedges in one launch. A watchdog allows about two seconds, which a block misses only
/// if it falls under two million wedges a second.
const SHORT_LAUNCH_WEDGES: u64 = 1 << 22;
/// Longer launches lose less to the blocks that idle at their end.
const LONG_LAUNCH_WEDGES: u64 = 1 << 26;

/// Fields drop in order, and each needs the ones below it.
pub(super) struct Session<'s> {
    settings: &'s Settings,
    launches: Cell<u64>,
    kernel_seconds: Cell<f64>,
    totals: Array<Totals>,
    next_task: Array<u32>,
    events: [Event; 2],
    stream: Stream,
    module: Module,
    _context: Context,
    _previous_context: PreviousContext,
    device: Found,
    emulation: Option<Emulation>,
    _selection: Selection,
}

/// Gives the thread back the context that it had, which may be the caller's or an outer count's.
struct PreviousContext(UnownedContext);

impl Drop for PreviousContext {
    fn drop(&mut self) {
        // The count's result stands even if that context has gone.
        let _ = CurrentContext::set_current(&self.0);
    }
}

/// A loaded kernel that takes `P`, and the shape of its launches.
pub(super) struct Kernel<'m, P> {
    function: Function<'m>,
    shared_bytes: u32,
    pub(super) block_size: u32,
    /// The most blocks in a launch.
    pub(super) blocks: u32,
    parameters: PhantomData<P>,
}

#[derive(Clone, Copy)]
#[repr(transparent)]
struct Argument<P>(P);

// SAFETY: parameters hold only integers and device addresses.
unsafe impl<P: Parameters> DeviceCopy for Argument<P> {}

impl<'s> Session<'s> {
    pub(super) fn open(device: Device, settings: &'s Settings) -> Result<Self, Error> {
        let (backend, ordinal, emulation) = match device {
            Device::Cuda(ordinal) => (Backend::Nvidia, ordinal, None),
            _ => (Backend::Emulator, 0, Some(Emulation::new(settings))),
        };
        let selection = backend.select()?;
        emulation.iter().for_each(Emulation::enter);
        let mut device = Found::at(ordinal, device)?;
        device.problem.take().map_or(Ok(()), Err)?;
        let previous_context = PreviousContext(driver::call(CurrentContext::get_current)?);
        let context = driver::call(|| Context::new(device.handle))?;
        let ptx = settings.ptx.as_deref().unwrap_or(bbc_kernels::PTX);
        let module = driver::call(|| Module::from_ptx(ptx, &[]))?;
        // Copies and memsets run on the null stream. A blocking stream is ordered against it, so a
        // launch sees every one that was issued before it.
        let stream = driver::call(|| Stream::new(StreamFlags::DEFAULT, None))?;
        let event = || driver::call(|| Event::new(EventFlags::BLOCKING_SYNC));
        let events = [event()?, event()?];
        let totals = driver::call(|| Array::zeroed(1))?;
        let next_task = driver::call(|| Array::zeroed(1))?;
        Ok(Self {
            settings,
            launches: Cell::new(0),
            kernel_seconds: Cell::new(0.0),
            totals,
            next_task,
            events,
            stream,
            module,
            _context: context,
            _previous_context: previous_context,
            device,
            emulation,
            _selection: selection,
        })
    }

    /// Between two calls, rayon or a progress callback may run another count on this thread.
    fn call<T>(&self, calls: impl FnOnce() -> CudaResult<T>) -> Result<T, driver::Failure> {
        self.emulation.iter().for_each(Emulation::enter);
        driver::call(calls)
    }

    pub(super) fn tile_size(&self) -> u32 {
        self.settings.tile_size.unwrap_or(DEFAULT_TILE_SIZE)
    }

    pub(super) fn totals(&self) -> Global<Totals> {
        self.totals.global()
    }

    /// The counter from which persistent blocks claim tasks, reset for the next launch.
    pub(super) fn fresh_task_counter(&self) -> Result<Global<u32>, Error> {
        self.call(|| self.next_task.clear())?;
        Ok(self.next_task.global())
    }

    pub(super) fn upload<T: Pod>(&self, items: &[T]) -> Result<Array<T>, Error> {
        Ok(self.call(|| Array::from_slice(items))?)
    }

    pub(super) fn free_bytes(&self) -> Result<usize, Error> {
        Ok(self.call(cust::memory::mem_get_info)?.0)
    }

    /// Global counters of `ends` ranks for as many of `blocks` as free memory allows.
    pub(super) fn workspace(&self, ends: u32, blocks: u32) -> Result<DeviceWorkspace, Error> {
        let mut blocks =
            DeviceWorkspace::blocks_that_fit(ends, self.free_bytes()?).clamp(1, blocks);
        loop {
            match self
                .call(|| DeviceWorkspace::new(ends, blocks))
                .map_err(Error::from)
            {
                // Free memory may be fragmented, or taken by another process meanwhile.
                Err(Error::OutOfMemory(_)) if blocks > 1 => blocks /= 2,
                result => return result,
            }
        }
    }

    /// The kernel for `P`, with as many blocks as the device runs at once.
    pub(super) fn kernel<P: Parameters>(&self) -> Result<Kernel<'_, P>, Error> {
        let function = self.call(|| self.module.get_function(P::ENTRY.name))?;
        let block_size = self.settings.block_size.unwrap_or(P::ENTRY.block_size);
        let shared_bytes = P::ENTRY.shared_bytes(self.tile_size());
        let resident = self.call(|| {
            function.max_active_blocks_per_multiprocessor(block_size.into(), shared_bytes as usize)
        })?;
        // A block that fits nowhere is still launched, so that the driver says why.
        let blocks = (resident * self.device.info.multiprocessors).max(1);
        Ok(Kernel {
            function,
            shared_bytes,
            block_size,
            blocks: blocks.min(self.settings.max_blocks.unwrap_or(u32::MAX)),
            parameters: PhantomData,
        })
    }

    /// Calls `launch` on consecutive runs of tasks that each keep `workers` busy for a bounded
    /// time, given each task's cost in wedges. A run has a task for every worker, however heavy.
    pub(super) fn in_bounded_launches(
        &self,
        costs: &[u64],
        workers: u32,
        progress: Progress,
        mut launch: impl FnMut(Range<u32>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let is_slow = self.device.has_watchdog || self.emulation.is_some();
        let usual = if is_slow {
            SHORT_LAUNCH_WEDGES
        } else {
            LONG_LAUNCH_WEDGES
        };
        let budget = self
            .settings
            .launch_wedges
            .unwrap_or(usual)
            .saturating_mul(workers.into());
        let meter = Meter::new(progress, costs.iter().sum());
        let (mut first, mut spent) = (0, 0);
        for (stop, cost) in (1..).zip(costs) {
            spent += cost;
            if (spent >= budget && stop - first >= workers) || stop as usize == costs.len() {
                launch(first..stop)?;
                meter.advance(spent);
                (first, spent) = (stop, 0);
            }
        }
        Ok(())
    }

    /// Runs `kernel` and waits for it.
    ///
    /// # Safety
    /// `parameters` meets the kernel's conditions for a grid of `blocks`, and its arrays are alive.
    pub(super) unsafe fn launch<P: Parameters>(
        &self,
        kernel: &Kernel<P>,
        blocks: u32,
        parameters: P,
    ) -> Result<(), Error> {
        let Kernel {
            function,
            block_size,
            shared_bytes,
            ..
        } = kernel;
        let (stream, [start, stop]) = (&self.stream, &self.events);
        let argument = Argument(parameters);
        let milliseconds = self.call(|| {
            start.record(stream)?;
            // SAFETY: the kernel's one parameter has type `P`, and the caller vouches for its value.
            unsafe {
                cust::launch!(function<<<blocks, *block_size, *shared_bytes, stream>>>(argument))
            }?;
            stop.record(stream)?;
            // A kernel's fault is reported here, and not by its launch.
            stop.synchronize()?;
            stop.elapsed_time_f32(start)
        });
        let milliseconds = milliseconds.map_err(|failure| failure.in_kernel(P::ENTRY.name))?;
        self.emulation.iter().for_each(Emulation::record);
        self.launches.update(|launches| launches + 1);
        self.kernel_seconds
            .update(|seconds| seconds + f64::from(milliseconds) / 1e3);
        Ok(())
    }

    pub(super) fn finish(self) -> Result<(Counts, Run), Error> {
        let Totals {
            balanced,
            unbalanced,
        } = self.call(|| self.totals.first())?;

        let run = Run {
            device_name: self.device.info.name.clone(),
            launches: self.launches.get(),
            kernel_seconds: self.emulation.is_none().then(|| self.kernel_seconds.get()),
            profile: self.emulation.as_ref().map(Emulation::profile),
            coverage: self.emulation.as_ref().map(Emulation::coverage),
        };
        Ok((
            Counts {
                balanced,
                unbalanced,
            },
            run,
        ))
    }
}
