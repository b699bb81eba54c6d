//! A resident block: its warps, shared memory and barriers.

use super::barriers::Barriers;
use super::execute::Pause;
use super::launch::{Checked, Launch};
use super::turn::Turn;
use super::warp::{Warp, WarpSet};
use super::watchdog::Watchdog;
use crate::fault::FaultKind;
use crate::lanes;
use crate::limits::WARP_SIZE;
use crate::memory::{HostMemoryExhausted, Region, Time};
use fastrand::Rng;

/// A turn lasts 2^n steps, with n drawn up to this. Short turns shake out orders; long ones are fast.
const LONGEST_TURN_LOG: u32 = 11;

/// One block after another reuses this, as they would a place on a multiprocessor.
pub struct Block {
    pub index: [u32; 3],
    seat: u32,
    start: Time,
    warps: Vec<Warp>,
    shared: Vec<Region>,
    barriers: Barriers,
    live: WarpSet,
}

impl Block {
    pub fn new(launch: &Launch, seat: u32) -> Result<Self, HostMemoryExhausted> {
        let warps = (launch.shape.threads_per_block() as usize).div_ceil(WARP_SIZE);
        let shared = launch.kernel.shared.iter().map(|variable| {
            Region::new(variable.bytes.unwrap_or(launch.shape.dynamic_shared_bytes) as usize)
        });
        Ok(Self {
            index: [0; 3],
            seat,
            start: 0,
            warps: (0..warps)
                .map(|index| Warp::new(launch, index))
                .collect::<Result<_, _>>()?,
            shared: shared.collect::<Result<_, _>>()?,
            barriers: Barriers::default(),
            live: 0,
        })
    }

    pub fn start(&mut self, launch: &mut Launch, index: [u32; 3]) {
        self.index = index;
        self.start = launch.heap.clock.tick();
        self.live = WarpSet::MAX >> (WarpSet::BITS as usize - self.warps.len());
        self.barriers = Barriers::default();
        self.shared.iter_mut().for_each(Region::forget_contents);
        self.warps
            .iter_mut()
            .for_each(|warp| warp.start(launch, index, self.seat));
    }

    pub fn is_finished(&self) -> bool {
        self.live == 0
    }

    /// Gives one warp a turn.
    pub fn advance(
        &mut self,
        launch: &mut Launch,
        rng: &mut Rng,
        watchdog: &mut Watchdog,
    ) -> Checked {
        let runnable = self.live & !self.barriers.waiting;
        let chosen = lanes::each(runnable).nth(rng.u32(..runnable.count_ones()) as usize);
        let index = chosen.unwrap_or_default();
        let warp = &mut self.warps[index];
        let issued_before = launch.profile.warp_instructions;
        let mut turn = Turn {
            launch,
            warp,
            shared: &mut self.shared,
            seat: self.seat,
            block_start: self.start,
        };
        let pause = turn.run(1 << rng.u32(..=LONGEST_TURN_LOG))?;
        warp.issued += launch.profile.warp_instructions - issued_before;
        launch.longest_warp_instructions = launch.longest_warp_instructions.max(warp.issued);
        match pause {
            Pause::TurnOver => return check_limits(launch, warp, watchdog),
            Pause::AtBarrier => self.barriers.arrive(launch, warp)?,
            Pause::Finished => self.live &= !(1 << index),
        }
        self.barriers.settle(launch, &mut self.warps, self.live)
    }
}

/// Stops the launch where `warp` stands, if it has run for too long.
fn check_limits(launch: &Launch, warp: &Warp, watchdog: &mut Watchdog) -> Checked {
    let Some(path) = warp.paths.any_ready() else {
        return Ok(());
    };
    let stop = |kind, detail| Err(warp.stop(kind, path.pc, lanes::first(path.lanes), detail));
    match watchdog.objection(launch.profile.warp_instructions) {
        Some(objection) => stop(FaultKind::Timeout, objection),
        None if launch.heap.clock.is_spent() => {
            let detail = "the launch has more barriers than the race checker can number";
            stop(FaultKind::Exhausted, detail.into())
        }
        None => Ok(()),
    }
}
