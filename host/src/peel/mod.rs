//! The dense and balanced parts of a graph: tip numbers, wing numbers and the balanced bitruss.
//!
//! The *support* of a vertex or an edge is the number of butterflies that it lies in. Peeling
//! removes whatever has the least support, again and again, so the densest part goes last.
//!
//! ```
//! use bbc::{Graph, Side, Sign::{Negative, Positive}, peel::{self, Butterflies}};
//!
//! // Voters 0 and 1 agree on all three bills. Voter 2 votes on two, and agrees on one of them.
//! let graph = Graph::from_edges([
//!     (0, 0, Positive), (0, 1, Positive), (0, 2, Negative),
//!     (1, 0, Positive), (1, 1, Positive), (1, 2, Negative),
//!     (2, 0, Positive), (2, 1, Negative),
//! ])?;
//! assert_eq!(peel::tips(&graph, Side::Left, Butterflies::All, &|_| {}), [3, 3, 2]);
//! assert_eq!(peel::tips(&graph, Side::Left, Butterflies::Balanced, &|_| {}), [3, 3, 0]);
//! assert_eq!(peel::wings(&graph, Butterflies::Balanced, &|_| {}), [2, 2, 2, 2, 2, 2, 0, 0]);
//! assert_eq!(peel::bitruss(&graph, 2, 0.0, &|_| {})?.edge_count(), 6);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bitruss;
mod butterflies;
mod cost;
#[cfg(test)]
#[path = "../../tests/peel_definitions/mod.rs"]
mod definitions;
mod minima;
mod remnant;
mod search;
mod tips;

mod wings;

pub use bitruss::{EpsilonError, bitruss};
pub use butterflies::Butterflies;
pub use tips::tips;
pub use wings::wings;
