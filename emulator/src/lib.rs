//! Executes PTX behind the CUDA driver API, and stops at the first mistake a kernel makes.
//!
//! Look up driver functions with [`symbol`] and call them as you would call those of
//! `libcuda.so.1`. Each host thread has a virtual sm_75 device of its own, which [`configure`]
//! shapes and on which [`take_activity`] and [`take_fault`] report.
//!
//! ```
//! use bbc_emulator::{Config, configure, symbol};
//!
//! configure(Config { driver_version: 12_040, ..Config::default() });
//! let entry = symbol("cuDriverGetVersion").unwrap();
//! let mut version = 0;
//! // SAFETY: this is the signature of cuDriverGetVersion.
//! let status = unsafe {
//!     std::mem::transmute::<_, unsafe extern "C" fn(*mut i32) -> u32>(entry)(&mut version)
//! };
//! assert_eq!((status, version), (0, 12_040));
//! ```
#![deny(missing_docs, missing_debug_implementations)]

// Text flows through `ptx` (syntax), `decode` (into a `program`) and `machine` (execution).
mod config;
mod coverage;
mod decode;
mod driver;
mod fault;
mod lanes;
mod limits;
mod machine;
mod memory;
mod origin;
mod profile;
mod program;
mod ptx;

pub use config::Config;
pub use coverage::{Coverage, KernelCoverage};
#[doc(hidden)]
pub use driver::abi;
pub use driver::{configure, limit_launch_time, symbol, take_activity, take_fault, take_profile};
pub use fault::{Fault, FaultKind};
pub use profile::{Activity, Profile};
