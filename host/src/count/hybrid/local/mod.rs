//! The butterflies on each vertex and on each edge.
//!
//! Both rest on one fact. If an anchor and an end are joined by `own` wedges of one class and by
//! `opposite` of the other, then each wedge of the first class lies on `own - 1` balanced
//! butterflies with that pair, and on `opposite` unbalanced ones. So do its centre and its two
//! edges. A local count is therefore a count, followed by a second visit to each wedge that reads
//! the finished counters.

mod byte_sums;
mod centres;
mod costs;
mod edge_pass;
mod edges;
mod keys;
mod pair_sums;
mod table;
#[cfg(test)]
mod tests;
mod totals;
mod vertex_pass;
mod vertices;

pub(crate) use edges::on_edges;
pub(crate) use vertices::on_vertices;
