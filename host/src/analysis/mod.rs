//! The questions that follow a count: which kinds of butterfly, how surprising, where in the
//! graph, which ones exactly, who the camps are, what sign a missing edge would have, and how many
//! larger balanced bicliques.
//!
//! ```
//! use bbc::{Graph, Side, Sign, analysis::{self, Class}};
//!
//! // K(3,3) with one negative edge.
//! let sign = |left, right| if (left, right) == (0, 0) { Sign::Negative } else { Sign::Positive };
//! let graph = Graph::from_edges((0..9).map(|e| (e / 3, e % 3, sign(e / 3, e % 3))))?;
//! let no_progress = &|_| {};
//!
//! assert_eq!(analysis::census(&graph, no_progress).count(Class::OneNegative), 4);
//! assert_eq!(analysis::per_edge(&graph, no_progress)[0].unbalanced, 4);
//! assert_eq!(analysis::per_vertex(&graph, no_progress).side(Side::Left)[1].balanced, 4);
//! assert_eq!(analysis::balanced_bicliques(&graph, 2, 3, no_progress).to_string(), "1");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bicliques;
pub(crate) mod camps;
pub(crate) mod caterpillars;
mod census;
mod class;
mod listing;
mod local;
mod nulls;
mod shuffles;

pub use bicliques::{BigCount, balanced_bicliques, biclique_seconds, biclique_warning};
pub use camps::{Camps, camps};
pub use caterpillars::{Caterpillars, caterpillars};
pub use census::{Census, census};
pub use class::{Class, Coherence};
pub use listing::{Butterfly, Pair, Selection, for_each_butterfly, for_each_pair};
pub use local::{PerVertex, per_edge, per_vertex};
pub use nulls::{Comparison, Fit, Mixing, Null, NullModel, Statistics, shuffle_signs};
pub use shuffles::{Shuffles, Significance};
