//! Building a graph from rows of labels: numbering the labels, and merging repeated edges.

pub(super) mod batch;
pub(super) mod builder;
mod chained;
pub(super) mod dictionary;
pub(super) mod duplicates;
mod label_set;
mod numbering;
mod twins;
