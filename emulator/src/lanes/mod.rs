//! Arithmetic on all the lanes of a warp at once.
//!
//! Every register is a row of 64-bit lanes. A narrower value leaves the upper bits unspecified, so
//! each operation reads only the width of its type.

// Declared before the modules that use its macros.
#[macro_use]
mod lanewise;

pub mod atomic;
pub mod bits;
pub mod compare;
pub mod convert;
pub mod float;
pub mod integer;
mod rows;
mod vectors;

pub use rows::{AtomicFn, CompareFn, LaneFn, Mask, Reg, Row, blend, each, first, those};
pub use vectors::vectorised;
