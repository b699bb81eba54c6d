//! Reading a file under the options that every command shares.

mod flags;
mod load;
mod spelling;

pub use load::{InputArgs, ReadFailure};
