//! Excel workbooks. A sheet is streamed, but the text that all sheets share is held in memory.
//!
//! They are read from their XML, because the crates for workbooks set no limits on memory, and do
//! not tell a formula's result from the 0 that some writers put in its place.

mod dates;
mod merges;
mod rows;
mod table;
mod workbook;
mod xml;

pub(super) use table::open;
pub(super) use workbook::main_part;
