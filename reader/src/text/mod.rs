//! From a stream of text to rows of fields.

pub(crate) mod csv;
pub(crate) mod dialect;
pub(crate) mod fields;
pub(crate) mod head;
pub(crate) mod lines;
mod page_buffer;
mod quoted;
pub(crate) mod waves;
