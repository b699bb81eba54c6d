//! Device memory, with the shadow state that checks each access.

pub mod address;
mod bitmap;
mod heap;
mod host;
mod order;
mod races;
mod read_only_cache;
mod region;

pub use heap::Heap;
pub use host::{HostMemoryExhausted, POISON};
pub use order::{Knowledge, Observer, Time, WarpTimes};
pub use races::{Conflict, Problem, Touch};
pub use region::Region;
