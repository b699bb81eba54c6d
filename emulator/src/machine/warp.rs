//! The state of a warp.

use super::launch::{Launch, Stop, coordinates};
use super::paths::Paths;
use crate::fault::FaultKind;
use crate::lanes::{Mask, Reg, Row};
use crate::limits::WARP_SIZE;
use crate::memory::{HostMemoryExhausted, Knowledge, POISON, Region};
use crate::program::{Condition, Pc, Pred, Special};

/// A set of a block's warps.
pub type WarpSet = u32;

pub struct Warp {
    /// Its number within the block.
    pub index: usize,
    /// The lanes that hold a thread: all, except in a block's last warp.
    pub occupied: Mask,
    pub rows: Vec<Row>,
    predicates: Vec<Mask>,
    pub paths: Paths,
    pub knowledge: Knowledge,
    /// The frames of all lanes, one after another.
    pub local: Region,
    /// An address that the warp keeps reading without effect, and how many times it has.
    pub polling: (u64, u32),
    /// The instructions that it has issued since its block started.
    pub issued: u64,
}

impl Warp {
    pub fn new(launch: &Launch, index: usize) -> Result<Self, HostMemoryExhausted> {
        let kernel = launch.kernel;
        let threads = launch.shape.threads_per_block() as usize - index * WARP_SIZE;
        let mut rows = Vec::new();
        rows.try_reserve_exact(kernel.registers as usize)
            .map_err(|_| HostMemoryExhausted)?;
        rows.resize(kernel.registers as usize, [POISON; WARP_SIZE]);
        for &(reg, value) in &kernel.constants {
            rows[reg.index()].fill(value);
        }
        Ok(Self {
            index,
            occupied: Mask::MAX >> WARP_SIZE.saturating_sub(threads),
            rows,
            // This sets `Pred::TRUE`; the others may hold anything.
            predicates: vec![Mask::MAX; kernel.predicates as usize],
            paths: Paths::default(),
            knowledge: Knowledge::default(),
            local: Region::new(kernel.frame_bytes() * WARP_SIZE)?,
            polling: (0, 0),
            issued: 0,
        })
    }

    pub fn start(&mut self, launch: &Launch, block: [u32; 3], seat: u32) {
        self.paths.start(self.occupied);
        self.issued = 0;
        self.local.forget_contents();
        let shape = launch.shape;
        for &(reg, special) in &launch.kernel.specials {
            self.rows[reg.index()] = std::array::from_fn(|lane| {
                let thread = (self.index * WARP_SIZE + lane) as u64;
                u64::from(match special {
                    Special::Thread(axis) => coordinates(thread, shape.block)[axis],
                    Special::BlockSize(axis) => shape.block[axis],
                    Special::Block(axis) => block[axis],
                    Special::GridSize(axis) => shape.grid[axis],
                    Special::Lane => lane as u32,
                    Special::Warp => self.index as u32,
                    Special::Multiprocessor => seat % launch.multiprocessors,
                    Special::Multiprocessors => launch.multiprocessors,
                    Special::DynamicSharedBytes => shape.dynamic_shared_bytes,
                    Special::LanesEqual => 1 << lane,
                    Special::LanesBelow => !(Mask::MAX << lane),
                    Special::LanesUpTo => !(Mask::MAX << lane << 1),
                    Special::LanesAbove => Mask::MAX << lane << 1,
                    Special::LanesFrom => Mask::MAX << lane,
                })
            });
        }
    }

    pub fn row(&self, reg: Reg) -> &Row {
        &self.rows[reg.index()]
    }

    pub fn row_mut(&mut self, reg: Reg) -> &mut Row {
        &mut self.rows[reg.index()]
    }

    /// The lanes in which `condition` holds.
    pub fn test(&self, condition: Condition) -> Mask {
        self.predicates[condition.pred.0 as usize] ^ condition.flip
    }

    pub fn set_predicate(&mut self, pred: Pred, value: Mask, lanes: Mask) {
        let predicate = &mut self.predicates[pred.0 as usize];
        *predicate = value & lanes | *predicate & !lanes;
    }

    #[cold]
    pub fn stop(
        &self,
        kind: FaultKind,
        pc: Pc,
        lane: usize,
        detail: impl Into<String>,
    ) -> Box<Stop> {
        Box::new(Stop {
            kind,
            detail: detail.into(),
            pc,
            thread: self.index * WARP_SIZE + lane,
        })
    }
}
