//! Counting on a CUDA device or the emulator.
//!
//! Both run the same embedded PTX through the same driver calls. The CUDA driver is opened only
//! when a CUDA device is asked for, so neither building nor starting needs one. A [`Gpu`] keeps
//! a device open across counts.
//!
//! ```
//! use bbc::{Counter, Device, Graph, Sign, gpu::Settings};
//!
//! let complete = (0..4).flat_map(|left| (0..4).map(move |right| (left, right, Sign::Positive)));
//! let graph = Graph::from_edges(complete)?;
//! let mut settings = Settings::default();
//! settings.memory_limit = Some(1 << 20);
//! let report = Counter::new().device(Device::Emulator).gpu(settings).count(&graph)?;
//! assert_eq!(report.counts.balanced, 36);
//! assert!(report.gpu.is_some_and(|run| run.launches > 0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod array;
mod cycles;
mod devices;
mod driver;
mod emulation;
mod error;
mod handle;
mod hybrid;
mod kernel;
mod paper;
mod report;
mod session;
mod settings;
mod timing;

pub use bbc_emulator::{Coverage, KernelCoverage};
pub use devices::{DeviceInfo, devices, emulator};
pub use error::Error;
pub use handle::Gpu;
pub(crate) use hybrid::Resident;
pub use report::{KernelRun, Profile, Run};
pub use settings::Settings;

use crate::{Algorithm, Counts, Graph, Progress, Shard};
use session::Session;

/// The compiler that made the embedded PTX.
pub fn ptx_compiler() -> &'static str {
    compiler_of(bbc_kernels::PTX).unwrap_or_default()
}

/// The compiler that made `ptx`, if `cargo xtask ptx` wrote it.
#[doc(hidden)]
pub fn compiler_of(ptx: &str) -> Option<&str> {
    bbc_kernels::header_field(ptx, bbc_kernels::COMPILER_PREFIX)
}

/// Counts with a GPU `algorithm`.
pub(crate) fn count(
    graph: &Graph,
    algorithm: Algorithm,
    gpu: &Gpu,
    shard: Shard,
    settings: &Settings,
    progress: Progress,
) -> Result<(Counts, Run), Error> {
    let session = Session::new(gpu, settings)?;
    let counts = match algorithm {
        Algorithm::GBbc => paper::g_bbc(&session, graph, shard, progress),
        Algorithm::GBbcPlusPlus => paper::g_bbc_plus_plus(&session, graph, shard, progress),
        _ => hybrid::count(&session, graph, shard, progress),
    }?;
    progress(1.0);
    Ok((counts, session.finish()))
}
