//! Loads, stores and atomics, each checked before it takes effect.

use super::diagnosis::Attempt;
use super::launch::Checked;
use super::target::{Target, target, touch};
use super::turn::Turn;
use crate::fault::FaultKind;
use crate::lanes::{self, Mask, Reg, Row};
use crate::limits::WARP_SIZE;
use crate::memory::{Observer, Problem, Region, address};
use crate::program::{Access, Op, Pc, Strength};
use crate::ptx::Space;

const SECTOR_BYTES: u64 = 32;

type LaneResult<T = ()> = Result<T, (usize, Problem)>;

impl Turn<'_, '_> {
    #[inline(always)]
    pub fn access_memory(&mut self, op: &Op, access: &Access, pc: Pc, active: Mask) -> Checked {
        let width = if access.narrow {
            u32::MAX.into()
        } else {
            u64::MAX
        };
        let bases = self.warp.row(access.base);
        let addresses: Row =
            std::array::from_fn(|lane| bases[lane].wrapping_add(access.offset) & width);
        let (mut rest, mut changed) = (active, false);
        while rest != 0 {
            let target = target(access.space, &addresses, rest);
            changed |= self
                .access_target(op, access, &target)
                .map_err(|(lane, problem)| {
                    let attempt = Attempt {
                        op,
                        access,
                        target: &target,
                        lane,
                        address: addresses[lane],
                    };
                    self.diagnose(pc, &attempt, problem)
                })?;
            rest &= !target.lanes;
        }
        if matches!(access.strength, Strength::Strong | Strength::StrongInBlock) {
            let (address, polls) = &mut self.warp.polling;
            let polled = addresses[lanes::first(active)];
            *polls = if changed || polled != *address {
                0
            } else {
                polls.saturating_add(1)
            };
            *address = polled;
        }
        Ok(())
    }

    /// A GPU converts any other address to garbage, which here might by luck be the right address.
    pub fn require_window(&self, reg: Reg, space: Space, pc: Pc, active: Mask) -> Checked {
        let (addresses, window) = (self.warp.row(reg), address::window(space));
        let is_outside = |&lane: &usize| !address::is_in_window(addresses[lane], window);
        let Some(lane) = lanes::each(active).find(is_outside) else {
            return Ok(());
        };
        let detail = format!(
            "{:#x} is not a generic address into the state space that it is converted to",
            addresses[lane]
        );
        Err(self
            .warp
            .stop(FaultKind::WrongAddressSpace, pc, lane, detail))
    }

    /// Returns whether memory may have changed.
    #[inline(always)]
    fn access_target(&mut self, op: &Op, access: &Access, target: &Target) -> LaneResult<bool> {
        let Target {
            space,
            index,
            lanes: mask,
            ref offsets,
        } = *target;
        let (bytes, touch) = (access.bytes(), touch(op, access));
        let fail = |problem| (lanes::first(mask), problem);
        let length = self
            .target_bytes(target)
            .ok_or_else(|| fail(Problem::OutOfBounds))?;
        check_placement(offsets, mask, bytes as u64, length as u64)?;

        let (launch, warp) = (&mut *self.launch, &mut *self.warp);
        let observer = Observer {
            knowledge: &warp.knowledge,
            horizon: if space == Space::Shared {
                self.block_start.max(warp.knowledge.block)
            } else {
                launch.start
            },
            block_start: self.block_start,
            seat: self.seat,
            warp: warp.index,
            now: launch.heap.clock.now(),
            site: access.site,
        };
        let atomics = if matches!(op, Op::Atomic { .. }) {
            u64::from(mask.count_ones())
        } else {
            0
        };
        let placed: Row;
        let (region, offsets) = match space {
            Space::Local | Space::Parameter if atomics != 0 => {
                return Err(fail(Problem::NotAtomic));
            }
            Space::Local => {
                let (start, frame) = (
                    launch.kernel.locals[index].start,
                    launch.kernel.frame_bytes(),
                );
                placed = std::array::from_fn(|lane| offsets[lane] + (lane * frame + start) as u64);
                (&mut warp.local, &placed)
            }
            Space::Parameter => {
                let start = launch.kernel.parameters[index].start as u64;
                placed = offsets.map(|offset| offset + start);
                check_placement(&placed, mask, bytes as u64, u64::MAX)?;
                (&mut launch.parameters, &placed)
            }
            Space::Shared => {
                launch.profile.shared_atomics += atomics;
                (&mut self.shared[index], offsets)
            }
            _ => {
                launch.profile.global_atomics += atomics;
                if space == Space::Global {
                    launch.profile.global_sectors += distinct_sectors(offsets, mask);
                }
                (
                    launch
                        .heap
                        .region(index)
                        .ok_or_else(|| fail(Problem::OutOfBounds))?,
                    offsets,
                )
            }
        };
        if region.read_only && touch.writes() {
            return Err(fail(Problem::ReadOnly));
        }
        if !region.read_only && space != Space::Local {
            let stale = if access.strength == Strength::NonCoherent {
                (region
                    .cached
                    .add(launch.start, length, offsets, mask, bytes))
                .map_err(|_| fail(Problem::Exhausted))?;
                region
                    .history
                    .written_since(launch.start, offsets, mask, bytes)
            } else {
                region
                    .history
                    .record(&observer, touch, offsets, mask, bytes)?;
                region
                    .cached
                    .find(launch.start, offsets, mask, bytes)
                    .filter(|_| touch.writes())
            };
            stale.map_or(Ok(()), |lane| Err((lane, Problem::Stale)))?;
        }
        if !matches!(op, Op::Store { .. }) && access.strength != Strength::Argument {
            check_written(region, space, offsets, mask, bytes)?;
        }
        let rows = &mut warp.rows;
        Ok(match access.element_bytes {
            1 => transfer::<1>(op, space, region, rows, offsets, mask),
            2 => transfer::<2>(op, space, region, rows, offsets, mask),
            4 => transfer::<4>(op, space, region, rows, offsets, mask),
            _ => transfer::<8>(op, space, region, rows, offsets, mask),
        })
    }
}

#[inline(always)]
fn check_placement(offsets: &Row, mask: Mask, bytes: u64, length: u64) -> LaneResult {
    let misaligned = |lane: usize| offsets[lane] & (bytes - 1) != 0;
    match mask & lanes::those(|lane| misaligned(lane) | (offsets[lane] + bytes > length)) {
        0 => Ok(()),
        wrong => {
            let lane = lanes::first(wrong);
            Err((
                lane,
                if misaligned(lane) {
                    Problem::Misaligned
                } else {
                    Problem::OutOfBounds
                },
            ))
        }
    }
}

#[inline(always)]
fn check_written(
    region: &Region,
    space: Space,
    offsets: &Row,
    mask: Mask,
    bytes: usize,
) -> LaneResult {
    if region.is_all_written() {
        return Ok(());
    }
    // Compilers copy local structures in wide pieces, padding and all.
    let is_sound = |lane: usize| match space {
        Space::Local => region.is_partly_written(offsets[lane] as usize, bytes),
        _ => region.is_written(offsets[lane] as usize, bytes),
    };
    lanes::each(mask)
        .find(|&lane| !is_sound(lane))
        .map_or(Ok(()), |lane| Err((lane, Problem::Uninitialised)))
}

/// Moves the data of a checked access. Returns whether memory may have changed.
#[inline(always)]
fn transfer<const BYTES: usize>(
    op: &Op,
    space: Space,
    region: &mut Region,
    rows: &mut [Row],
    offsets: &Row,
    mask: Mask,
) -> bool {
    let spare_bits = 64 - 8 * BYTES;
    match *op {
        Op::Load {
            ref access,
            dst,
            signed,
        } => {
            for (element, reg) in dst[..access.elements.into()].iter().enumerate() {
                let row = &mut rows[reg.index()];
                for lane in lanes::each(mask) {
                    let value = region.load::<BYTES>(offsets[lane] as usize + element * BYTES);
                    let extended =
                        ((value << spare_bits).cast_signed() >> spare_bits).cast_unsigned();
                    row[lane] = if signed { extended } else { value };
                }
            }
            false
        }
        Op::Store { ref access, src } => {
            for (element, reg) in src[..access.elements.into()].iter().enumerate() {
                let row = &rows[reg.index()];
                for lane in lanes::each(mask) {
                    region.store::<BYTES>(offsets[lane] as usize + element * BYTES, row[lane]);
                }
            }
            true
        }
        Op::Atomic {
            in_global,
            in_shared,
            dst,
            src: [b, c],
            ..
        } => {
            let function = if space == Space::Shared {
                in_shared
            } else {
                in_global
            };
            let mut changes = 0;
            for lane in lanes::each(mask) {
                let old = region.load::<BYTES>(offsets[lane] as usize);
                let new = function(old, rows[b.index()][lane], rows[c.index()][lane]);
                region.store::<BYTES>(offsets[lane] as usize, new);
                rows[dst.index()][lane] = old;
                changes |= old ^ new;
            }
            changes << spare_bits != 0
        }
        _ => false,
    }
}

#[inline(always)]
fn distinct_sectors(offsets: &Row, mask: Mask) -> u64 {
    let mut seen = [0; WARP_SIZE];
    let (mut count, mut highest) = (0, 0);
    for lane in lanes::each(mask) {
        // Numbered from one, so that the unused entries match nothing.
        let sector = offsets[lane] / SECTOR_BYTES + 1;
        // Addresses mostly rise with the lane, which makes the search rare.
        if sector > highest || sector < highest && !seen.contains(&sector) {
            seen[count % WARP_SIZE] = sector;
            count += 1;
            highest = highest.max(sector);
        }
    }
    count as u64
}
