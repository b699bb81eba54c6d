//! Tools that know nothing of graphs: running work, memory, vector instructions and random numbers.

pub(crate) mod cancel;
pub(crate) mod in_order;
pub(crate) mod memory;
pub(crate) mod pace;
pub(crate) mod progress;
pub(crate) mod random;
pub(crate) mod simd;
pub(crate) mod tasks;
pub(crate) mod workers;
