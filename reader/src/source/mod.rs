//! From whatever holds the data to a stream of text.

mod foreign;
mod input;
mod origin;
mod transcode;

pub(crate) use foreign::refuse_other_text;
pub(crate) use input::{Input, Rows};
pub(crate) use origin::Opened;
pub use origin::Source;
