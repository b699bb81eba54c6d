//! Runs a launch: blocks take seats on the device, and their warps take turns by a seeded schedule.

use super::block::Block;
use super::launch::{Launch, Shape, Stop, coordinates};
use super::watchdog::Watchdog;
use crate::config::Config;
use crate::fault::{Fault, FaultKind};
use crate::limits;
use crate::memory::{Heap, Region};
use crate::profile::{Activity, Profile};
use crate::program::Kernel;
use fastrand::Rng;
use std::time::Duration;

/// Runs `kernel` to its end or its first fault, and gives what it did until then. The shape must
/// be within the device's limits.
pub fn run(
    kernel: &Kernel,
    shape: Shape,
    parameters: Region,
    heap: &mut Heap,
    config: &Config,
    time_limit: Option<Duration>,
) -> (Activity, Result<(), Fault>) {
    heap.prepare_for_launch();
    let mut launch = Launch {
        kernel,
        shape,
        multiprocessors: config.multiprocessors,
        parameters,
        start: heap.clock.tick(),
        heap,
        profile: Profile {
            launches: 1,
            ..Profile::default()
        },
        longest_warp_instructions: 0,
        ran: vec![false; kernel.steps.len()],
    };
    let watchdog = Watchdog::new(config.instruction_limit, time_limit);
    let outcome = run_blocks(&mut launch, Rng::with_seed(config.schedule_seed), watchdog);
    let mut activity = Activity {
        profile: launch.profile,
        longest_warp_instructions: launch.longest_warp_instructions,
        ..Activity::default()
    };
    activity
        .coverage
        .include(&kernel.coverage(|pc| launch.ran[pc]));
    (activity, outcome)
}

fn run_blocks(launch: &mut Launch, mut rng: Rng, mut watchdog: Watchdog) -> Result<(), Fault> {
    let shape = launch.shape;
    let mut waiting = block_order(shape.grid, &mut rng);

    let shared_bytes = launch.kernel.static_shared_bytes() + shape.dynamic_shared_bytes;
    let seats = launch.multiprocessors
        * limits::resident_blocks(shape.threads_per_block(), shared_bytes.into());
    let mut resident = Vec::new();
    for (seat, index) in (0..seats).zip(&mut waiting) {
        let mut block = Block::new(launch, seat).map_err(|_| {
            let detail = "the host has no memory left for the resident threads".into();
            launch.fault(
                index,
                Stop {
                    kind: FaultKind::Exhausted,
                    detail,
                    pc: 0,
                    thread: 0,
                },
            )
        })?;
        block.start(launch, index);
        resident.push(block);
    }
    while !resident.is_empty() {
        let chosen = rng.u32(..resident.len() as u32) as usize;
        let block = &mut resident[chosen];
        (block.advance(launch, &mut rng, &mut watchdog))
            .map_err(|stop| launch.fault(block.index, *stop))?;
        if block.is_finished() {
            match waiting.next() {
                Some(index) => block.start(launch, index),
                None => drop(resident.swap_remove(chosen)),
            }
        }
    }
    Ok(())
}

/// Every block once. CUDA promises no order, so the seed chooses where to start and which way to go.
fn block_order(grid: [u32; 3], rng: &mut Rng) -> impl Iterator<Item = [u32; 3]> + use<> {
    let count: u64 = grid.into_iter().map(u64::from).product();
    let (first, backwards) = (rng.u64(..count), rng.bool());
    (0..count).map(move |turn| {
        let step = if backwards { count - turn } else { turn };
        coordinates((first + step) % count, grid)
    })
}
