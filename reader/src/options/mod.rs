//! The choices of how to read a file.

mod all;
mod changes;
mod columns;
mod layout;
mod parse_error;
mod rules;

pub use all::Options;
pub(crate) use columns::{Column, index_in};
pub use columns::{Columns, IgnoredColumns};
pub use layout::{Delimiter, Encoding, Format, Header};
pub use parse_error::ParseError;
pub use rules::{Duplicates, Sides, Signs, Zero};
