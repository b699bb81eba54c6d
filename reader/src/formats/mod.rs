//! The grammar of each format, and the scan that runs one over all the rows.

pub(crate) mod adjacency;
mod body;
mod chunk;
pub(crate) mod edge_list;
mod grammar;
pub(crate) mod market;
pub(crate) mod matrix;
pub(crate) mod netflix;
pub(crate) mod pajek;
mod plain_rows;
pub(crate) mod plan;
mod scan;
mod table;

pub(crate) use body::Body;
pub(crate) use chunk::Parser;
pub(crate) use grammar::{Grammar, comment_looks_like_data};
pub(crate) use scan::Scan;
#[cfg(feature = "parquet")]
pub(crate) use table::PieceWriter;
pub(crate) use table::{Table, TableScan, read_table};
