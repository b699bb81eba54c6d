//! Parquet files, a page of each column at a time.

mod cells;
mod pages;
mod rows;

pub(super) use pages::NAME;
pub(super) use rows::send_rows;
