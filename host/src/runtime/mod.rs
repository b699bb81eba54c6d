//! Tools that know nothing of graphs: running work, memory, vector instructions and random numbers.

pub(crate) mod cancel;
pub(crate) mod memory;
pub(crate) mod random;
mod scratch;
pub(crate) mod simd;
mod tasks;
mod work;

pub(crate) use scratch::ScratchPool;
pub use tasks::in_order;
pub(crate) use tasks::{lock, ranges};
pub use work::Progress;
pub(crate) use work::{Pacer, Work};
