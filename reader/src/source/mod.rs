//! From whatever holds the data to a stream of text.

mod attributes;
mod foreign;
mod input;
mod origin;
mod transcode;

pub(crate) use foreign::refuse_other_text;
pub(crate) use input::Input;
pub(crate) use origin::Opened;
pub use origin::Source;
