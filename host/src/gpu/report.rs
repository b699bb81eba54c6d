//! What a finished GPU run tells about itself.

use bbc_emulator::Coverage;

/// Details of a finished run.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Run {
    /// The name that the driver gives the device.
    pub device_name: String,
    /// How many kernel launches the count took.
    pub launches: u64,
    /// How often the host waited for queued launches.
    pub waits: u64,
    /// The bytes copied to the device.
    pub uploaded_bytes: u64,
    /// The most device memory that the count held at once.
    pub allocated_bytes: u64,
    /// The bytes of device memory that the driver was asked to zero.
    pub cleared_bytes: u64,
    /// Each kernel that was launched, in the order of their first launches.
    pub kernels: Vec<KernelRun>,
    /// The time outside the driver, once the device was open: what the count would take on a GPU
    /// that took no time.
    pub host_seconds: f64,
    /// The time that the device spent on launches and the clearing between them, from CUDA events.
    /// `None` on the emulator, whose time says nothing about a GPU's.
    pub kernel_seconds: Option<f64>,
    /// The operations that the emulator counted. `None` on a CUDA device.
    pub profile: Option<Profile>,
    /// Which instructions of each kernel the emulator ran. `None` on a CUDA device.
    pub coverage: Option<Coverage>,
}

/// All launches of one kernel.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct KernelRun {
    /// Its name in the PTX.
    pub name: &'static str,
    /// How often it was launched.
    pub launches: u64,
    /// Its time on a CUDA device, from events. `None` on the emulator.
    pub seconds: Option<f64>,
    /// The operations that the emulator counted. `None` on a CUDA device.
    pub profile: Option<Profile>,
}

/// Operations counted by the emulator, summed over all launches.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Profile {
    /// PTX instructions issued, each counted once for its warp.
    pub warp_instructions: u64,
    /// The mean share of a warp's 32 lanes that took part in an instruction.
    pub active_lane_fraction: f64,
    /// Distinct 32-byte sectors of global memory in each warp-level load, store or atomic.
    pub global_sectors: u64,
    /// Atomic operations on global memory, one for each thread.
    pub global_atomics: u64,
    /// Atomic operations on shared memory, one for each thread.
    pub shared_atomics: u64,
    /// Barriers, one for each time that a block meets.
    pub barriers: u64,
    /// The most instructions that one warp issued in a launch.
    pub longest_warp_instructions: u64,
    /// The cycles that a model makes of these counts, without the cost of launching. The model was
    /// fitted to a simulator, so this is not a GPU's time.
    pub modelled_cycles: u64,
}
