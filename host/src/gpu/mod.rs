//! Counting on a CUDA device or the emulator.
//!
//! Both run the same embedded PTX through the same driver calls. The CUDA driver is opened only
//! when a [`Device::Cuda`] is asked for, so neither building nor starting needs one.
//!
//! ```
//! use bbc::{Counter, Device, Graph, Sign, gpu::Settings};
//!
//! let complete = (0..4).flat_map(|left| (0..4).map(move |right| (left, right, Sign::Positive)));
//! let graph = Graph::from_edges(complete)?;
//! let mut settings = Settings::default();
//! settings.schedule_seed = 7;
//! let report = Counter::new().device(Device::Emulator).gpu(settings).count(&graph)?;
//! assert_eq!(report.counts.balanced, 36);
//! assert!(report.gpu.is_some_and(|run| run.launches > 0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod anchors;
mod array;
mod devices;
mod driver;
mod emulation;
mod error;
mod hybrid;
mod paper;
mod report;
mod session;
mod settings;

pub use bbc_emulator::{Coverage, KernelCoverage};
pub use devices::{DeviceInfo, devices, emulator};
pub use error::Error;
pub use report::{Profile, Run};
pub use settings::Settings;

use crate::{Algorithm, Counts, Device, Graph, Progress, Shard};
use session::Session;

/// The PTX targets sm_75, and a driver compiles it for that or any later GPU.
const MIN_COMPUTE_CAPABILITY: (u32, u32) = (7, 5);
/// cust calls `cuDevicePrimaryCtxRelease_v2`, which CUDA 11 introduced.
const MIN_DRIVER_MAJOR: i32 = 11;

/// The compiler that made the embedded PTX.
pub fn ptx_compiler() -> &'static str {
    let first_line = bbc_kernels::PTX.lines().next().unwrap_or_default();
    first_line.trim_start_matches(bbc_kernels::COMPILER_PREFIX)
}

/// Counts with a GPU `algorithm` on a GPU `device`.
pub(crate) fn count(
    graph: &Graph,
    algorithm: Algorithm,
    device: Device,
    shard: Shard,
    settings: &Settings,
    progress: Progress,
) -> Result<(Counts, Run), Error> {
    settings.validate()?;
    let gpu = Session::open(device, settings)?;
    match algorithm {
        Algorithm::GBbc => paper::g_bbc(&gpu, graph, shard, progress),
        Algorithm::GBbcPlusPlus => paper::g_bbc_plus_plus(&gpu, graph, shard, progress),
        _ => hybrid::count(&gpu, graph, shard, settings.hub_tiles, progress),
    }?;
    progress(1.0);
    gpu.finish()
}
