//! Runs one warp for one turn.

use super::launch::Checked;
use super::paths::Path;
use super::turn::Turn;
use crate::fault::FaultKind;
use crate::lanes::{self, Mask};
use crate::limits::WARP_SIZE;
use crate::program::{BoolOp, Op};

/// After this many fruitless reads of one address, a path is taken to be waiting for another.
const POLLS_BEFORE_YIELD: u32 = 32;

pub enum Pause {
    TurnOver,
    /// Every live lane is parked at a barrier instruction.
    AtBarrier,
    Finished,
}

impl Turn<'_, '_> {
    pub fn run(&mut self, mut steps: u32) -> Checked<Pause> {
        loop {
            if let Some(path) = self.warp.paths.take_ready() {
                if steps == 0 {
                    self.end_turn(path);
                    return Ok(Pause::TurnOver);
                }
                lanes::vectorised(
                    #[inline(always)]
                    || self.follow(path, &mut steps),
                )?;
            } else if self.warp.paths.live == 0 {
                return Ok(Pause::Finished);
            } else if !self.complete_collectives() && !self.warp.paths.release(self.awaited_lanes())
            {
                self.check_for_stranded_collective()?;
                return Ok(Pause::AtBarrier);
            }
        }
    }

    fn end_turn(&mut self, path: Path) {
        self.warp.paths.suspend(path);
        if self.warp.polling.1 >= POLLS_BEFORE_YIELD {
            // The lock it spins on may be held by a lane that waits for it at a join.
            self.warp.polling.1 = 0;
            self.warp.paths.release(Mask::MAX);
            self.complete_collectives();
        }
    }

    /// Runs a path until it splits, waits or ends, or its `steps` are used up.
    #[inline(always)]
    fn follow(&mut self, mut path: Path, steps: &mut u32) -> Checked {
        let program = &self.launch.kernel.steps[..];
        let join = self.warp.paths.join_pc(path.lanes);
        let width = u64::from(path.lanes.count_ones());
        while path.pc != join {
            if *steps == 0 {
                self.warp.paths.resume_next(path);
                return Ok(());
            }
            *steps -= 1;
            let (pc, step) = (path.pc, &program[path.pc as usize]);
            self.launch.profile.warp_instructions += u64::from(step.counted);
            self.launch.profile.active_lanes += u64::from(step.counted) * width;
            let active = path.lanes & self.warp.test(step.guard);
            path.pc += 1;
            self.launch.ran[pc as usize] |= active != 0 || matches!(step.op, Op::Branch { .. });
            if active == 0 {
                continue;
            }
            let warp = &mut *self.warp;
            let skipping = Path {
                lanes: path.lanes & !active,
                ..path
            };
            match step.op {
                Op::Compute {
                    function,
                    dst,
                    ref src,
                } => function(&mut warp.rows, dst, src, active),
                Op::Compare {
                    function,
                    dst,
                    src: [a, b],
                } => {
                    warp.set_predicate(dst, function(warp.row(a), warp.row(b)), active);
                }
                Op::Logic {
                    op,
                    dst,
                    src: [a, b],
                } => {
                    let value = match op {
                        BoolOp::And => warp.test(a) & warp.test(b),
                        BoolOp::Or => warp.test(a) | warp.test(b),
                        BoolOp::Xor => warp.test(a) ^ warp.test(b),
                    };
                    warp.set_predicate(dst, value, active);
                }
                Op::Select {
                    dst,
                    src: [a, b],
                    first_if,
                } => {
                    let mut chosen = *warp.row(b);
                    lanes::blend(&mut chosen, warp.row(a), warp.test(first_if));
                    lanes::blend(warp.row_mut(dst), &chosen, active);
                }
                Op::ActiveMask { dst } => {
                    lanes::blend(warp.row_mut(dst), &[active.into(); WARP_SIZE], active);
                }
                Op::RequireWindow { address, space } => {
                    self.require_window(address, space, pc, active)?
                }
                Op::Load { ref access, .. }
                | Op::Store { ref access, .. }
                | Op::Atomic { ref access, .. } => {
                    self.access_memory(&step.op, access, pc, active)?;
                }
                Op::Branch { target, .. } if skipping.lanes == 0 => path.pc = target,
                Op::Branch { target, join } => {
                    warp.paths.diverge(
                        [
                            skipping,
                            Path {
                                pc: target,
                                lanes: active,
                            },
                        ],
                        join,
                    );
                    return Ok(());
                }
                Op::Collective(ref collective) => {
                    if !self.try_collective(collective, pc, active)? {
                        self.warp.paths.park(Path { pc, lanes: active }, skipping);
                        return Ok(());
                    }
                }
                Op::Barrier(_) => {
                    warp.paths.park(Path { pc, lanes: active }, skipping);
                    return Ok(());
                }
                Op::Nothing => {}
                Op::Exit => {
                    warp.paths.exit(active);
                    warp.paths.resume_next(skipping);
                    return Ok(());
                }
                Op::Trap => {
                    let detail = "the kernel aborted, as it does on a panic or a failed assertion";
                    return Err(warp.stop(FaultKind::Trap, pc, lanes::first(active), detail));
                }
                Op::Unknown(ref detail) => {
                    return Err(warp.stop(
                        FaultKind::UnknownInstruction,
                        pc,
                        lanes::first(active),
                        &**detail,
                    ));
                }
            }
        }
        self.warp.paths.reach_join(path.lanes);
        Ok(())
    }
}
