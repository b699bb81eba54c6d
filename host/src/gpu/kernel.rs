//! Launching a kernel, and cutting long work into several launches.
//!
//! Launches are queued. The host waits only when it has queued as much as one launch may hold, so
//! that progress stays true and a cancellation takes effect soon.

use super::{error::Error, session::Session};
use crate::runtime::Work;
use bbc_kernels::{DEFAULT_TILE_SIZE, Parameters, Stride, WARP_SIZE};
use cust::{
    function::{Function, FunctionAttribute},
    memory::DeviceCopy,
};
use std::{marker::PhantomData, ops::Range};

/// A block's wedges in one launch. A watchdog allows about two seconds, which a block misses only
/// if it falls under two million wedges a second.
const WATCHDOG_LAUNCH_WEDGES: u64 = 1 << 22;
/// Longer launches lose less to the blocks that idle at their end.
const LONG_LAUNCH_WEDGES: u64 = 1 << 26;
/// The emulator's default device takes a fraction of a second for this.
const EMULATOR_LAUNCH_WEDGES: u64 = 1 << 18;

/// A loaded kernel that takes `P`, and the shape of its launches.
pub(super) struct LoadedKernel<'g, P> {
    function: Function<'g>,
    pub(super) block_size: u32,
    /// The pairs of counters that a block has in shared memory.
    pub(super) tile_size: u32,
    /// The most blocks in a launch.
    pub(super) blocks: u32,
    parameters: PhantomData<P>,
}

#[derive(Clone, Copy)]
#[repr(transparent)]
struct KernelArgument<P>(P);

// SAFETY: parameters hold only integers and device addresses.
unsafe impl<P: Parameters> DeviceCopy for KernelArgument<P> {}

impl<'g, P: Parameters> LoadedKernel<'g, P> {
    /// The kernel for `P`, with as many blocks as the device runs at once.
    pub(super) fn new(session: &Session<'g>) -> Result<Self, Error> {
        let (settings, loaded, entry) = (session.settings, session.loaded, P::ENTRY);
        let function = session.call(|| loaded.module.get_function(entry.name))?;
        let block_size = settings.block_size.unwrap_or(entry.block_size);
        // The driver's compiler decides the kernel's registers, and so how many threads fit.
        let most =
            session.call(|| function.get_attribute(FunctionAttribute::MaxThreadsPerBlock))?;
        let most = (most.unsigned_abs() / WARP_SIZE).max(1) * WARP_SIZE;
        let block_size = block_size.min(entry.max_block_size).min(most);
        let tile_size = settings.tile_size.unwrap_or(DEFAULT_TILE_SIZE);
        let shared_bytes = entry.shared_bytes(tile_size) as usize;
        let resident = session.call(|| {
            function.max_active_blocks_per_multiprocessor(block_size.into(), shared_bytes)
        })?;
        // A block that fits nowhere is still launched, so that the driver says why.
        let blocks = (resident * loaded.device.info.multiprocessors).max(1);
        Ok(Self {
            function,
            block_size,
            tile_size: tile_size.min(entry.max_tile_size),
            blocks: blocks.min(settings.max_blocks.unwrap_or(u32::MAX)),
            parameters: PhantomData,
        })
    }

    /// The warps of a full grid.
    pub(super) fn warps(&self) -> u32 {
        self.blocks * (self.block_size / WARP_SIZE)
    }

    /// The blocks that give each of `tasks` a warp, as far as the device has them.
    pub(super) fn blocks_for_warps(&self, tasks: u32) -> u32 {
        self.blocks.min(tasks.div_ceil(self.block_size / WARP_SIZE))
    }

    /// Queues a launch, unless it has no blocks.
    ///
    /// # Safety
    /// `parameters` meets the kernel's conditions for a grid of `blocks`. Its arrays were made
    /// through `session`; freeing one waits for the launch.
    pub(super) unsafe fn launch(
        &self,
        session: &Session,
        blocks: u32,
        parameters: P,
    ) -> Result<(), Error> {
        if blocks == 0 {
            return Ok(());
        }
        let (function, threads) = (&self.function, self.block_size);
        let (shared_bytes, argument) = (
            P::ENTRY.shared_bytes(self.tile_size),
            KernelArgument(parameters),
        );
        session.queue(P::ENTRY.name, |stream| {
            // SAFETY: the kernel's one parameter has type `P`, and the caller vouches for its value.
            unsafe { cust::launch!(function<<<blocks, threads, shared_bytes, stream>>>(argument)) }
        })
    }
}

/// Tasks whose cost is known only in sum.
#[derive(Clone, Copy)]
pub(super) struct Workload {
    pub(super) tasks: u32,
    /// The warps or blocks that each take a task at a time.
    pub(super) workers: u32,
    pub(super) blocks: u32,
    /// The cost of all tasks, in wedges.
    pub(super) wedges: f64,
}

/// Calls `launch` on interleaved shares of `work` that each take a bounded time, and advances
/// `meter` by their wedges. A share has a task for every worker, however heavy.
pub(super) fn in_strides(
    session: &Session,
    work: Workload,
    meter: &Work,
    mut launch: impl FnMut(Stride) -> Result<(), Error>,
) -> Result<(), Error> {
    let wanted = (work.wedges / f64::from(work.blocks) / launch_wedges(session) as f64).ceil();
    let step = (wanted as u32).min(work.tasks / work.workers.max(1)).max(1);
    for first in 0..step {
        launch(Stride { first, step })?;
        pace(session, work.wedges / f64::from(step), work.blocks, meter)?;
    }
    Ok(())
}

/// Calls `launch` on consecutive runs of tasks that each keep `blocks` busy for a bounded time,
/// given each task's cost in wedges. A run has a task for every block, however heavy.
pub(super) fn in_runs(
    session: &Session,
    costs: &[u64],
    blocks: u32,
    meter: &Work,
    mut launch: impl FnMut(Range<u32>) -> Result<(), Error>,
) -> Result<(), Error> {
    let budget = launch_wedges(session).saturating_mul(blocks.into());
    let (mut first, mut spent) = (0, 0);
    for (stop, cost) in (1..).zip(costs) {
        spent += cost;
        if (spent >= budget && stop - first >= blocks) || stop as usize == costs.len() {
            launch(first..stop)?;
            pace(session, spent as f64, blocks, meter)?;
            (first, spent) = (stop, 0);
        }
    }
    Ok(())
}

/// About how many wedges a block visits in one launch.
fn launch_wedges(session: &Session) -> u64 {
    let usual = if session.is_emulated() {
        EMULATOR_LAUNCH_WEDGES
    } else if session.loaded.device.has_watchdog {
        WATCHDOG_LAUNCH_WEDGES
    } else {
        LONG_LAUNCH_WEDGES
    };
    session.settings.launch_wedges.unwrap_or(usual)
}

/// Accounts for a launch of `wedges` on `blocks`, and waits if a full launch's work is queued.
fn pace(session: &Session, wedges: f64, blocks: u32, meter: &Work) -> Result<(), Error> {
    (session.backlog).update(|backlog| backlog + wedges / f64::from(blocks.max(1)));
    if session.backlog.get() >= launch_wedges(session) as f64 {
        session.wait()?;
    }
    meter.advance(wedges as u64);
    Ok(())
}
