//! What the kernels are built from.
//!
//! Every function here is inlined: across a call the compiler would not see the barriers and
//! shuffles that it must keep out of branches.

pub mod block;
mod compiler;
mod global;
pub mod global_counters;
pub mod lists;
mod pair_totals;
pub mod planes;
pub mod segments;
pub mod shared;
pub mod tasks;
pub mod warp;
pub mod wedge_counters;
