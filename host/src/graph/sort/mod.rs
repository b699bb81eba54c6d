//! The counting sorts that turn pairs of vertices into adjacency lists.

mod counting_sort;
pub(crate) mod grouping;
pub(crate) mod keyed;
pub(super) mod pairs;
