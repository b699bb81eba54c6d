//! The history of accesses to a region, from which data races are found.
//!
//! Each cell remembers two accesses of each kind: the latest, and the farthest from it that it is
//! not ordered after. Whoever is ordered after both is ordered after the rest, except where only
//! part of a warp or block has synchronised. So whether a race is found hardly depends on the
//! schedule.

use super::host::{HostMemoryExhausted, zeroed};
use super::order::{self, Distance, Observer, Stamp, Time};
use crate::lanes::{self, Mask, Row};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Touch {
    Read,
    Write,
    StrongRead,
    /// An atomic operation, or a volatile or relaxed store.
    StrongWrite,
    /// These two are strong only towards their own block.
    BlockRead,
    BlockWrite,
}

impl Touch {
    const ALL: [Self; 6] = [
        Self::Read,
        Self::Write,
        Self::StrongRead,
        Self::StrongWrite,
        Self::BlockRead,
        Self::BlockWrite,
    ];

    pub fn writes(self) -> bool {
        matches!(self, Self::Write | Self::StrongWrite | Self::BlockWrite)
    }

    /// The farthest that an unordered `other` may be without a race.
    fn tolerance(self, other: Self) -> Distance {
        let reach = |touch| match touch {
            Self::Read | Self::Write => Distance::Ordered,
            Self::BlockRead | Self::BlockWrite => Distance::OtherWarp,
            Self::StrongRead | Self::StrongWrite => Distance::OtherBlock,
        };
        if self.writes() || other.writes() {
            reach(self).min(reach(other))
        } else {
            Distance::OtherBlock
        }
    }
}

/// What is wrong with an access to a region.
pub enum Problem {
    OutOfBounds,
    ReadOnly,
    Misaligned,
    Uninitialised,
    Race(Conflict),
    /// One launch both wrote these bytes and read them through the read-only cache.
    Stale,
    NotAtomic,
    Exhausted,
}

/// The earlier of two accesses that race.
pub struct Conflict {
    pub touch: Touch,
    pub thread: usize,
    pub same_block: bool,
    pub site: Option<usize>,
}

/// The accesses of one kind. It is empty until the region gets one.
#[derive(Default)]
struct Plane {
    cells: Vec<[Stamp; 2]>,
    last_used: Time,
}

pub struct History {
    region_bytes: usize,
    /// Cells are as wide as the narrowest access so far.
    cell_shift: u32,
    planes: [Plane; Touch::ALL.len()],
}

impl History {
    pub fn new(region_bytes: usize) -> Self {
        Self {
            region_bytes,
            cell_shift: 4,
            planes: Default::default(),
        }
    }

    /// Checks and records a warp's access of `bytes` at each masked lane's offset.
    #[inline(always)]
    pub fn record(
        &mut self,
        observer: &Observer,
        touch: Touch,
        offsets: &Row,
        mask: Mask,
        bytes: usize,
    ) -> Result<(), (usize, Problem)> {
        self.prepare(touch, bytes)
            .map_err(|_| (lanes::first(mask), Problem::Exhausted))?;
        for part in 0..bytes >> self.cell_shift {
            let shift = self.cell_shift;
            let cell = |lane: usize| (offsets[lane] >> shift) as usize + part;
            for earlier in Touch::ALL {
                if earlier != touch {
                    self.check(observer, earlier, touch.tolerance(earlier), mask, cell)?;
                }
            }
            let plane = &mut self.planes[touch as usize];
            plane.last_used = observer.now;
            for lane in lanes::each(mask) {
                let [latest, rival] = &mut plane.cells[cell(lane)];
                let distance = observer.distance(lane, *latest);
                if distance != Distance::Ordered {
                    if distance > touch.tolerance(touch) {
                        return Err((lane, race(touch, *latest, distance)));
                    }
                    if distance >= observer.distance(lane, *rival) {
                        *rival = *latest;
                    }
                }
                *latest = observer.stamp(lane);
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn check(
        &self,
        observer: &Observer,
        earlier: Touch,
        tolerance: Distance,
        mask: Mask,
        cell: impl Fn(usize) -> usize,
    ) -> Result<(), (usize, Problem)> {
        let plane = &self.planes[earlier as usize];
        if plane.last_used < observer.horizon || tolerance == Distance::OtherBlock {
            return Ok(());
        }
        for lane in lanes::each(mask) {
            for stamp in plane.cells[cell(lane)] {
                let distance = observer.distance(lane, stamp);
                if distance > tolerance {
                    return Err((lane, race(earlier, stamp, distance)));
                }
            }
        }
        Ok(())
    }

    /// A masked lane whose bytes have been written at or after `since`, in whatever order.
    pub fn written_since(
        &self,
        since: Time,
        offsets: &Row,
        mask: Mask,
        bytes: usize,
    ) -> Option<usize> {
        let planes = Touch::ALL
            .into_iter()
            .filter(|touch| touch.writes())
            .map(|touch| &self.planes[touch as usize]);
        planes
            .filter(|plane| plane.last_used >= since)
            .find_map(|plane| {
                lanes::each(mask).find(|&lane| {
                    let [first, last] = [0, bytes - 1]
                        .map(|byte| (offsets[lane] as usize + byte) >> self.cell_shift);
                    let cells = &plane.cells[first..=last];
                    cells
                        .iter()
                        .any(|&[latest, _]| order::time_of(latest) >= since)
                })
            })
    }

    #[inline]
    fn prepare(&mut self, touch: Touch, bytes: usize) -> Result<(), HostMemoryExhausted> {
        if bytes.ilog2() < self.cell_shift {
            self.narrow_cells(bytes.ilog2())?;
        }
        let plane = &mut self.planes[touch as usize];
        if plane.cells.is_empty() {
            plane.cells = zeroed(self.region_bytes.div_ceil(1 << self.cell_shift))?;
        }
        Ok(())
    }

    #[cold]
    fn narrow_cells(&mut self, shift: u32) -> Result<(), HostMemoryExhausted> {
        let parts = 1 << (self.cell_shift - shift);
        for plane in &mut self.planes {
            let mut cells = zeroed(plane.cells.len() * parts)?;
            for (narrow, &wide) in cells.chunks_mut(parts).zip(&plane.cells) {
                if wide != [0; 2] {
                    narrow.fill(wide);
                }
            }
            plane.cells = cells;
        }
        self.cell_shift = shift;
        Ok(())
    }
}

#[cold]
fn race(touch: Touch, stamp: Stamp, distance: Distance) -> Problem {
    Problem::Race(Conflict {
        touch,
        thread: order::thread_of(stamp),
        same_block: distance != Distance::OtherBlock,
        site: order::site_of(stamp),
    })
}
