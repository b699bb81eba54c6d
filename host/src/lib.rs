//! Exact counts of balanced butterflies in signed bipartite graphs.
//!
//! A butterfly is a 4-cycle: two left vertices that share two right neighbours. It is balanced
//! when an even number of its edges are negative.
//!
//! ```
//! use bbc::{Graph, Sign::{Negative, Positive}};
//!
//! let graph = Graph::from_labelled_edges([
//!     ("ann", "tea", Positive), ("ann", "coffee", Negative),
//!     ("bob", "tea", Negative), ("bob", "coffee", Positive),
//! ])?;
//! let counts = bbc::count(&graph);
//! assert_eq!((counts.balanced, counts.unbalanced), (1, 0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Counter`] chooses another algorithm or a GPU, [`read`] loads files, and [`analysis`] goes
//! beyond the total. Parallel work runs on the current [rayon](https://docs.rs/rayon) pool.
//! The library never prints.

#![warn(missing_docs)]

// Lets the unit tests share the helpers of the integration tests.
#[cfg(test)]
extern crate self as bbc;

pub mod analysis;
pub mod dynamic;
pub mod estimate;
pub mod generate;
#[cfg(feature = "cuda")]
pub mod gpu;
pub mod peel;
pub mod plot;
pub mod read;
pub mod timeline;
pub mod verify;

mod count;
mod devices;
mod graph;
mod runtime;
mod warning;
// For the command and the Python module. It is no part of the stable interface.
#[doc(hidden)]
pub mod wording;

pub use count::{
    CountError, Counter, Fingerprint, Report,
    algorithm::{Algorithm, Device, ParseError, Vectors},
    count,
    counts::Counts,
    merge::{MergeError, Share},
    shard::Shard,
};
pub use devices::{ListedDevice, devices};
pub use graph::{Edge, Graph, GraphError, Side, Sign};
#[doc(hidden)]
pub use runtime::in_order;
pub use runtime::{
    Progress,
    cancel::{Cancel, Cancelled},
};
pub use warning::Warning;
