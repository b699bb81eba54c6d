//! A model of the cycles that a launch takes, from operations that can be counted without a GPU.
//!
//! It was fitted to a cycle-level simulator of an RTX 2060, and never to a physical GPU.
//! `docs/kernels.md` gives the method, the error and what it cannot see.

/// What each launch adds to its kernel's own cycles, as in the simulator's settings.
pub(super) const LAUNCH_CYCLES: f64 = 5000.0;
/// What a kernel takes besides its [`Operations`].
pub(super) const START_CYCLES: f64 = 260.0;

/// A multiprocessor issuing an instruction.
const INSTRUCTION: f64 = 0.11;
/// A warp waiting for its own instruction, before it can issue the next.
const LATENCY: f64 = 8.0;
/// A multiprocessor moving a sector of global memory.
const SECTOR: f64 = 1.65;

/// What a launch does, as the emulator counts it or the planner estimates it.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Operations {
    pub(super) warp_instructions: f64,
    pub(super) longest_warp_instructions: f64,
    pub(super) global_sectors: f64,
}

impl Operations {
    /// The cycles that they add to a launch.
    pub(super) fn cycles(self, multiprocessors: u32) -> f64 {
        let shared_out = INSTRUCTION * self.warp_instructions + SECTOR * self.global_sectors;
        LATENCY * self.longest_warp_instructions + shared_out / f64::from(multiprocessors)
    }
}
