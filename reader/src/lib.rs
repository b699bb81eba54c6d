//! Reads a file as rows of two labels, a sign and a time, and gives an account of how it did so.
//!
//! This is the reader of the [`bbc`](https://docs.rs/bbc) crate, whose `bbc::read` turns the rows
//! into a graph. To take them elsewhere, implement [`Sink`] and call [`read`]:
//!
//! ```
//! use bbc_reader::{Block, End, Error, Options, Sink, Source};
//!
//! struct LeftLabels;
//!
//! impl Sink for LeftLabels {
//!     type Receipt = Vec<String>;
//!
//!     fn store(&self, block: &Block) -> Result<Vec<String>, Error> {
//!         let labels = block.labels(End::Left);
//!         Ok(block.codes().iter().map(|[left, _]| labels.get(*left).to_string()).collect())
//!     }
//! }
//!
//! let source = Source::stream("who,what,sign\nann,tea,1\nbob,tea,-1\n".as_bytes());
//! let (blocks, _) = bbc_reader::read(source, &Options::default(), &LeftLabels, &|_| {})?;
//! let labels: Vec<String> = blocks.into_iter().flat_map(|block| block.receipt).collect();
//! assert_eq!(labels, ["ann", "bob"]);
//! # Ok::<(), Error>(())
//! ```
//!
//! Inside, `source` turns any input into `text`, `detect` studies the first rows, and one of the
//! `formats` then runs over all of them. It hands `cells` to a `collector`, which fills the blocks.
//!
//! The cargo features `archives` (zip and tar), `xlsx`, `parquet` and `json-lines` add containers.

#![warn(missing_docs)]

mod account;
mod block;
mod bytes;
mod cells;
mod collector;
mod compression;
mod containers;
mod date_order;
mod detect;
mod error;
mod formats;
mod label;
mod message;
mod options;
mod packed;
mod progress;
mod question;
mod reading;
mod records;
mod remarks;
mod setting;
mod sides;
mod signs;
mod sink;
mod source;
mod summary;
mod tally;
mod text;
mod wording;

#[doc(hidden)]
pub use account::{Account, Totals, Twins};
pub use block::{Block, Code, Effect, End, LabelTable};
pub use cells::time::{Time, TimeScale};
pub use error::{Error, ErrorKind};
pub use label::Label;
pub use message::{ColumnRole, ColumnSample, Message, Piece, Remedy, Spelling};
pub use options::{
    Columns, Delimiter, Duplicates, Encoding, Format, Header, IgnoredColumns, Options, ParseError,
    Sides, Signs, Zero,
};
pub use packed::Packed;
pub use reading::read;
#[doc(hidden)]
pub use records::judge_entries;
pub use records::{Record, RecordValue};
pub use setting::{Argument, Change, Setting};
pub use sink::{Needs, Placed, Sink};
pub use source::Source;
pub use summary::{Summary, UsedColumn};
#[doc(hidden)]
pub use text::csv::needs_apostrophe;
pub use wording::shown;
