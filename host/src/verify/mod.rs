//! Help for cross-checking: built-in cases that reach all of the kernels, which algorithms will
//! finish in time, and a small graph on which a faulty one still fails.
//!
//! ```
//! use bbc::{generate::Shape, verify};
//! use std::time::Duration;
//!
//! // A "fault" that shows on any graph with an unbalanced butterfly shrinks to just that.
//! let graph = Shape::new(30, 40, 500).graph(1)?;
//! let edges = verify::shrink(&graph, Duration::MAX, |part| bbc::count(part).unbalanced > 0);
//! assert_eq!(edges.len(), 4);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// This is the test harness of the command, and of little use to other programs.
#![doc(hidden)]

mod case;
mod cases;
#[cfg(feature = "cuda")]
mod census;
mod effort;
mod recipe;
mod shrink;

#[cfg(feature = "cuda")]
pub use crate::gpu::compiler_of;
pub use case::{Case, Job};
pub use cases::CASES;
#[cfg(feature = "cuda")]
pub use census::{CensusCheck, check_census};
pub use effort::Effort;
pub use shrink::shrink;

/// The names of the kernels, as the PTX has them.
#[cfg(feature = "cuda")]
pub fn kernel_names() -> impl Iterator<Item = &'static str> {
    bbc_kernels::ENTRIES.iter().map(|entry| entry.name)
}
