//! Lets short-lived registers share rows.
//!
//! Compilers name a new register for every value, and thousands of rows for each warp would not
//! stay in the host's cache. Most values live within one basic block, where reuse is plainly safe.

use crate::lanes::Reg;
use crate::program::{Condition, Kernel, Op};

#[derive(Clone, Copy, PartialEq)]
enum Life {
    Unused,
    /// Set in full before any use, and never mentioned outside this block or after this step.
    Within {
        block: usize,
        last_step: usize,
    },
    Long,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Source,
    Destination,
}

pub fn recycle_registers(kernel: &mut Kernel) {
    let lives = lives(kernel);
    let mut renamed: Vec<Option<Reg>> = vec![None; lives.len()];
    let (mut count, mut free) = (0, Vec::new());
    let mut fresh = || {
        count += 1;
        Reg(count - 1)
    };
    // The reserved registers come first and are long-lived, so they keep their numbers.
    for (name, _) in renamed
        .iter_mut()
        .zip(&lives)
        .filter(|(_, life)| **life == Life::Long)
    {
        *name = Some(fresh());
    }
    for (index, step) in kernel.steps.iter_mut().enumerate() {
        let mut ending = Vec::new();
        visit(&mut step.op, |reg, _| {
            let ends =
                matches!(lives[reg.index()], Life::Within { last_step, .. } if last_step == index);
            *reg =
                *renamed[reg.index()].get_or_insert_with(|| free.pop().unwrap_or_else(&mut fresh));
            if ends && !ending.contains(reg) {
                ending.push(*reg);
            }
        });
        free.append(&mut ending);
    }
    for reg in presets(kernel) {
        *reg = renamed[reg.index()].unwrap_or(Reg::SINK);
    }
    kernel.registers = count;
}

fn presets(kernel: &mut Kernel) -> impl Iterator<Item = &mut Reg> {
    let constants = kernel.constants.iter_mut().map(|(reg, _)| reg);
    constants.chain(kernel.specials.iter_mut().map(|(reg, _)| reg))
}

fn lives(kernel: &mut Kernel) -> Vec<Life> {
    let mut is_target = vec![false; kernel.steps.len()];
    for step in &kernel.steps {
        if let Op::Branch { target, .. } = step.op {
            is_target[target as usize] = true;
        }
    }
    let mut lives = vec![Life::Unused; kernel.registers as usize];
    lives[..Reg::RESERVED as usize].fill(Life::Long);
    // A branch out of a block does not end it: whoever leaves has no more use for its values.
    let mut block = 0;
    for (index, step) in kernel.steps.iter_mut().enumerate() {
        block += usize::from(is_target[index]);
        let is_certain = step.guard == Condition::ALWAYS;
        visit(&mut step.op, |reg, role| {
            let life = &mut lives[reg.index()];
            let is_short = match *life {
                Life::Unused => role == Role::Destination && is_certain,
                Life::Within { block: home, .. } => home == block,
                Life::Long => false,
            };
            *life = if is_short {
                Life::Within {
                    block,
                    last_step: index,
                }
            } else {
                Life::Long
            };
        });
    }
    lives
}

/// Shows `see` every register of `op`, sources first.
fn visit(op: &mut Op, mut see: impl FnMut(&mut Reg, Role)) {
    use std::slice::from_mut as one;
    let (first, sources, destinations): (Option<&mut Reg>, &mut [Reg], &mut [Reg]) = match op {
        Op::Compute { dst, src, .. } => (None, src, one(dst)),
        Op::Compare { src, .. } => (None, src, &mut []),
        Op::Select { dst, src, .. } => (None, src, one(dst)),
        Op::ActiveMask { dst } => (None, &mut [], one(dst)),
        Op::RequireWindow { address, .. } => (Some(address), &mut [], &mut []),
        Op::Load { access, dst, .. } => (Some(&mut access.base), &mut [], dst),
        Op::Store { access, src } => (Some(&mut access.base), src, &mut []),
        Op::Atomic {
            access, dst, src, ..
        } => (Some(&mut access.base), src, one(dst)),
        Op::Collective(op) => (Some(&mut op.members), &mut op.src, one(&mut op.dst)),
        Op::Barrier(op) => (
            Some(&mut op.id),
            op.threads.as_mut_slice(),
            one(&mut op.dst),
        ),
        Op::Logic { .. }
        | Op::Branch { .. }
        | Op::Nothing
        | Op::Exit
        | Op::Trap
        | Op::Unknown(_) => return,
    };
    first
        .into_iter()
        .chain(sources)
        .for_each(|reg| see(reg, Role::Source));
    destinations
        .iter_mut()
        .for_each(|reg| see(reg, Role::Destination));
}
