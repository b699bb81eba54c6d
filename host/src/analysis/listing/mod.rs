//! Results that are too many to hold, streamed in an order that the threads do not change.

mod butterflies;
mod pairs;
mod selection;
mod walk;

pub use butterflies::{Butterfly, for_each_butterfly};
pub use pairs::{Pair, for_each_pair};
pub use selection::Selection;
