//! Counts of what kernels did.

use crate::coverage::Coverage;
use crate::limits::WARP_SIZE;
use std::ops::AddAssign;

/// All that the emulator records about launches. Adding two gives that of the launches of both.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Activity {
    /// The operations of all warps.
    pub profile: Profile,
    /// The most instructions that one warp issued in a launch, summed over the launches. No number
    /// of multiprocessors can finish in fewer steps.
    pub longest_warp_instructions: u64,
    /// Which instructions ran.
    pub coverage: Coverage,
}

impl AddAssign for Activity {
    fn add_assign(&mut self, other: Self) {
        let (sum, more) = (&mut self.profile, other.profile);
        sum.warp_instructions += more.warp_instructions;
        sum.active_lanes += more.active_lanes;
        sum.global_sectors += more.global_sectors;
        sum.global_atomics += more.global_atomics;
        sum.shared_atomics += more.shared_atomics;
        sum.barriers += more.barriers;
        sum.launches += more.launches;
        self.longest_warp_instructions += other.longest_warp_instructions;
        self.coverage += &other.coverage;
    }
}

/// Operations counted while kernels ran. They are counts, not times.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Profile {
    /// PTX instructions issued. A diverged warp issues once for each path.
    pub warp_instructions: u64,
    /// Threads on the issuing path, summed over those instructions, whatever their guard says.
    pub active_lanes: u64,
    /// Distinct 32-byte sectors of global memory for each warp-level load, store or atomic.
    pub global_sectors: u64,
    /// Atomic operations on global memory, one for each thread.
    pub global_atomics: u64,
    /// Atomic operations on shared memory, one for each thread.
    pub shared_atomics: u64,
    /// Block barriers completed, one for all the threads that met.
    pub barriers: u64,
    /// Kernels launched.
    pub launches: u64,
}

impl Profile {
    /// The share of a warp's lanes that the average instruction kept busy; 0 if nothing ran.
    pub fn active_lane_fraction(&self) -> f64 {
        self.active_lanes as f64 / (self.warp_instructions.max(1) as f64 * WARP_SIZE as f64)
    }
}
