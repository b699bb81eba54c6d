//! What the blocks of a launch share, and how one of them reports a fault.

use crate::fault::{Fault, FaultKind, Thread};
use crate::memory::{Heap, Region, Time};
use crate::profile::Profile;
use crate::program::{Kernel, Pc};

#[derive(Clone, Copy)]
pub struct Shape {
    pub grid: [u32; 3],
    pub block: [u32; 3],
    pub dynamic_shared_bytes: u32,
}

impl Shape {
    pub fn threads_per_block(&self) -> u32 {
        self.block.into_iter().fold(1, u32::saturating_mul)
    }
}

/// The position of item number `linear` in a box whose first axis varies fastest.
pub fn coordinates(linear: u64, extents: [u32; 3]) -> [u32; 3] {
    let [x, y, _] = extents.map(u64::from);
    [linear % x, linear / x % y, linear / x / y].map(|coordinate| coordinate as u32)
}

/// What all the blocks of a launch share.
pub struct Launch<'a> {
    pub kernel: &'a Kernel,
    pub shape: Shape,
    pub multiprocessors: u32,
    pub parameters: Region,
    pub heap: &'a mut Heap,
    pub start: Time,
    pub profile: Profile,
    /// The most instructions that one warp has issued.
    pub longest_warp_instructions: u64,
    /// Whether each step of the kernel has run.
    pub ran: Vec<bool>,
}

/// A fault, as far as its block knows it.
pub struct Stop {
    pub kind: FaultKind,
    pub detail: String,
    pub pc: Pc,
    pub thread: usize,
}

pub type Checked<T = ()> = Result<T, Box<Stop>>;

impl Launch<'_> {
    pub fn line(&self, pc: Pc) -> u32 {
        self.kernel.steps[pc as usize].line
    }

    pub fn fault(&self, block: [u32; 3], stop: Stop) -> Fault {
        let index = coordinates(stop.thread as u64, self.shape.block);
        let thread = Thread {
            kernel: self.kernel.name.clone(),
            block,
            index,
        };
        Fault::new(
            stop.kind,
            stop.detail,
            Some(thread),
            &self.kernel.source,
            self.line(stop.pc),
        )
    }
}
