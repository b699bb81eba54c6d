//! The signed projection of a graph onto one side.
//!
//! ```text
//! for each first vertex, each of its neighbours, and each later neighbour of that:
//!     the pair agrees once more if the two edges have one sign, or else disagrees
//! ```

use super::walk::{Rule, Walk};
use crate::{Counts, Graph, Progress, Side, runtime::Work};

/// Two vertices of one side, and how they see their common neighbours.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Pair {
    /// The lower index.
    pub first: u32,
    /// The higher index.
    pub second: u32,
    /// The common neighbours to which both have the same sign.
    pub agree: u32,
    /// The common neighbours to which their signs differ.
    pub disagree: u32,
}

impl Pair {
    /// The butterflies that hold both vertices. Over one side's pairs they add up to the graph's.
    #[inline]
    pub fn counts(self) -> Counts {
        Self::butterflies(self.agree, self.disagree)
    }

    /// The butterflies of any pair that agrees and disagrees so often.
    #[inline]
    pub fn butterflies(agree: u32, disagree: u32) -> Counts {
        Counts::of_pair(agree, disagree)
    }
}

/// Calls `visit` on the calling thread for each pair of vertices on `side` that has a common
/// neighbour, and at least `min_common` of them. Pairs come by `first` and then by `second`.
///
/// The time grows with the squared degrees of the other side. Memory does not grow with the pairs.
///
/// ```
/// use bbc::{Graph, Side, Sign::{Negative, Positive}, analysis};
/// use std::convert::Infallible;
///
/// let graph = Graph::from_edges([(0, 0, Positive), (1, 0, Negative), (2, 0, Negative)])?;
/// let mut allies = Vec::new();
/// let Ok(()) = analysis::for_each_pair(&graph, Side::Left, 1, &|_| {}, |pair| {
///     if pair.agree > pair.disagree {
///         allies.push((pair.first, pair.second));
///     }
///     Ok::<_, Infallible>(())
/// });
/// assert_eq!(allies, [(1, 2)]);
/// # Ok::<(), bbc::GraphError>(())
/// ```
///
/// # Errors
///
/// The first error of `visit`, which ends the work.
pub fn for_each_pair<E>(
    graph: &Graph,
    side: Side,
    min_common: u32,
    progress: Progress,
    mut visit: impl FnMut(Pair) -> Result<(), E>,
) -> Result<(), E> {
    let walk = Walk::new(graph, side, Rule::LaterEnd);
    let work = Work::new(progress).in_steps(graph.edge_count() as u64);
    walk.stream(
        walk.everything(),
        &work,
        |tally, first, ends, pairs| {
            if graph.degree(side, first) < min_common as usize {
                return;
            }
            walk.tally(tally, first, ends, |_, kinds| {
                kinds.iter().sum::<u32>() >= min_common
            });
            tally.sort();
            pairs.extend(tally.reached().iter().map(|&second| {
                let kinds = tally.to(second as usize);
                Pair {
                    first,
                    second,
                    agree: kinds[0] + kinds[3],
                    disagree: kinds[1] + kinds[2],
                }
            }));
        },
        |pairs| {
            work.check();
            pairs.into_iter().try_for_each(&mut visit)
        },
    )
}
