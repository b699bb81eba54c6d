//! The sixteen barriers of a block.

use super::launch::{Checked, Launch, Stop};
use super::paths::Path;
use super::warp::{Warp, WarpSet};
use crate::fault::FaultKind;
use crate::lanes::{self, Mask};
use crate::limits::{BARRIERS_PER_BLOCK, WARP_SIZE};
use crate::memory::WarpTimes;
use crate::program::{Barrier, BarrierKind, Op, Pc};

#[derive(Default)]
pub struct Barriers {
    /// The barriers at which some warp has arrived.
    meetings: Vec<Meeting>,
    pub waiting: WarpSet,
}

/// What a thread asks of a barrier.
#[derive(Clone, Copy)]
struct Request {
    pc: Pc,
    barrier: Barrier,
    id: u32,
    threads: Option<u32>,
}

struct Meeting {
    /// The request that opened the meeting, and its thread.
    request: Request,
    opener: usize,
    arrived: WarpSet,
    waiting: WarpSet,
    voters: u32,
    votes: u32,
    published: WarpTimes,
}

impl Request {
    fn of(launch: &Launch, warp: &Warp, pc: Pc, lane: usize) -> Option<Self> {
        let Op::Barrier(barrier) = launch.kernel.steps[pc as usize].op else {
            return None;
        };
        let value = |reg| warp.row(reg)[lane] as u32;
        // Only `arrive` needs a count other than zero, which otherwise means the whole block.
        let threads = barrier
            .threads
            .map(value)
            .filter(|&count| count != 0 || barrier.kind == BarrierKind::Arrive);
        Some(Self {
            pc,
            barrier,
            id: value(barrier.id),
            threads,
        })
    }

    /// Why this cannot meet `other`. If `in_step`, an aligned barrier must be the same instruction.
    fn disagreement(&self, other: &Self, in_step: bool) -> Option<&'static str> {
        let reduction = |request: &Self| match request.barrier.kind {
            BarrierKind::Arrive => BarrierKind::Sync,
            kind => kind,
        };
        if in_step && self.pc != other.pc && (self.barrier.aligned || other.barrier.aligned) {
            Some("at a different barrier instruction")
        } else if (self.id, self.threads) != (other.id, other.threads) {
            Some("with a different barrier number or thread count")
        } else if reduction(self) != reduction(other) {
            Some("with a different reduction")
        } else {
            None
        }
    }
}

impl Barriers {
    /// Takes in a warp whose live lanes are all parked at barrier instructions.
    pub fn arrive(&mut self, launch: &mut Launch, warp: &mut Warp) -> Checked {
        let Some((request, votes)) = common_request(launch, warp)? else {
            return Ok(());
        };
        let lane = lanes::first(warp.paths.parked[0].lanes);
        let position = self
            .meetings
            .iter()
            .position(|meeting| meeting.request.id == request.id);
        let meeting = match position {
            Some(position) => &mut self.meetings[position],
            None => self.meetings.push_mut(Meeting {
                request,
                opener: warp.index * WARP_SIZE + lane,
                arrived: 0,
                waiting: 0,
                voters: 0,
                votes: 0,
                published: WarpTimes::default(),
            }),
        };
        // With a thread count, producers and consumers meet from different places by design.
        if let Some(how) = request.disagreement(&meeting.request, request.threads.is_none()) {
            let (opener, line) = (meeting.opener, launch.line(meeting.request.pc));
            let detail = format!("thread {opener} of the block waits {how}, on line {line}");
            return Err(warp.stop(FaultKind::DivergentBarrier, request.pc, lane, detail));
        }
        if meeting.arrived & 1 << warp.index != 0 {
            let detail = "the warp arrives twice before the barrier has opened";
            return Err(warp.stop(FaultKind::DivergentBarrier, request.pc, lane, detail));
        }
        meeting.arrived |= 1 << warp.index;
        meeting.voters += warp.paths.live.count_ones();
        meeting.votes += votes.count_ones();
        warp.knowledge
            .publish(warp.index, launch.heap.clock.tick(), &mut meeting.published);
        if request.barrier.kind == BarrierKind::Arrive {
            warp.paths.wake(Mask::MAX);
        } else {
            meeting.waiting |= 1 << warp.index;
            self.waiting |= 1 << warp.index;
        }
        Ok(())
    }

    /// Opens the barriers that are complete, and faults if the block can never go on.
    pub fn settle(&mut self, launch: &mut Launch, warps: &mut [Warp], live: WarpSet) -> Checked {
        let is_complete = |meeting: &Meeting| match meeting.request.threads {
            Some(threads) => meeting.arrived.count_ones() * WARP_SIZE as u32 >= threads,
            None => meeting.waiting == live,
        };
        while let Some(position) = self.meetings.iter().position(is_complete) {
            let meeting = self.meetings.swap_remove(position);
            self.waiting &= !meeting.waiting;
            meeting.open(launch, warps)?;
        }
        match self.meetings.iter().find(|meeting| meeting.waiting != 0) {
            Some(meeting) if self.waiting == live => Err(meeting.stop(
                "every other thread has exited or waits elsewhere, so this barrier never opens"
                    .into(),
            )),
            _ => Ok(()),
        }
    }
}

impl Meeting {
    fn open(mut self, launch: &mut Launch, warps: &mut [Warp]) -> Checked {
        if self.request.threads.is_none() {
            let missing = launch.shape.threads_per_block() - self.voters;
            if missing != 0 && self.request.barrier.aligned {
                return Err(self.stop(format!(
                    "{missing} of the block's threads exited without reaching this barrier"
                )));
            }
            let now = launch.heap.clock.tick();
            self.published.fill(now);
            warps.iter_mut().for_each(|warp| warp.knowledge.block = now);
        }
        launch.profile.barriers += 1;
        for index in lanes::each(self.waiting) {
            let warp = &mut warps[index];
            warp.knowledge.learn(&self.published);
            for parked in 0..warp.paths.parked.len() {
                self.deliver(launch, warp, warp.paths.parked[parked]);
            }
            warp.paths.wake(Mask::MAX);
        }
        Ok(())
    }

    fn deliver(&self, launch: &Launch, warp: &mut Warp, path: Path) {
        let Op::Barrier(barrier) = launch.kernel.steps[path.pc as usize].op else {
            return;
        };
        let verdict = match barrier.kind {
            BarrierKind::Sync | BarrierKind::Arrive => return,
            BarrierKind::All => self.votes == self.voters,
            BarrierKind::Any | BarrierKind::Count => self.votes != 0,
        };
        lanes::blend(
            warp.row_mut(barrier.dst),
            &[self.votes.into(); WARP_SIZE],
            path.lanes,
        );
        warp.set_predicate(
            barrier.dst_pred,
            if verdict { Mask::MAX } else { 0 },
            path.lanes,
        );
    }

    fn stop(&self, detail: String) -> Box<Stop> {
        let kind = FaultKind::DivergentBarrier;
        Box::new(Stop {
            kind,
            detail,
            pc: self.request.pc,
            thread: self.opener,
        })
    }
}

/// The request on which all of a warp's parked lanes must agree, and the lanes that vote true.
fn common_request(launch: &Launch, warp: &Warp) -> Checked<Option<(Request, Mask)>> {
    let (mut common, mut votes) = (None, 0);
    for path in &warp.paths.parked {
        for lane in lanes::each(path.lanes) {
            let Some(request) = Request::of(launch, warp, path.pc, lane) else {
                continue;
            };
            let first = common.get_or_insert(request);
            let detail = if let Some(how) = request.disagreement(first, true) {
                format!(
                    "part of the warp waits {how}, on line {}",
                    launch.line(first.pc)
                )
            } else if request.id as usize >= BARRIERS_PER_BLOCK {
                format!("a block has no barrier number {}", request.id)
            } else if let Some(threads) = request.threads
                && (threads == 0 || !threads.is_multiple_of(WARP_SIZE as u32))
            {
                format!("the thread count {threads} is not a positive multiple of the warp size")
            } else {
                votes |= warp.test(request.barrier.vote) & 1 << lane;
                continue;
            };
            return Err(warp.stop(FaultKind::DivergentBarrier, path.pc, lane, detail));
        }
    }
    Ok(common.map(|request| (request, votes)))
}
