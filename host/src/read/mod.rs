//! Reading graphs from files.
//!
//! The container, format, encoding, delimiter and header rows are detected from the content, and
//! the [`Summary`] says what was found. Where a file is broken or could mean two things, the
//! [`Error`] gives its [`kind`](Error::kind), its [`line`](Error::line), and the
//! [`remedies`](Error::remedies): the changes to the [`Options`] that settle it.
//!
//! ```
//! use bbc::read::{self, ErrorKind, Options, Setting, Signs};
//!
//! let ratings = "user,film,stars\nann,Alien,5\nann,Brazil,2\nbob,Alien,4\nbob,Brazil,4\n";
//! let mut options = Options::default();
//! let error = read::from_reader(ratings.as_bytes(), &options).unwrap_err();
//! assert_eq!((error.kind(), error.line()), (ErrorKind::NotSigns, Some(2)));
//! assert_eq!(error.remedies()[0].changes[0].setting, Setting::PositiveMin);
//!
//! options.signs = Signs::AtLeast(4.0);
//! let (graph, summary) = read::from_reader(ratings.as_bytes(), &options)?;
//! assert_eq!((graph.edge_count(), graph.negative_edge_count()), (4, 1));
//! assert_eq!(summary.header_rows, 1);
//! # Ok::<(), read::Error>(())
//! ```
//!
//! All reading runs on the threads of the current rayon pool. The parsing itself is in the
//! `bbc-reader` crate; this module joins it to the graph builder.

mod checks;
mod graphs;
mod intake;
mod matrix;
mod timed;
mod withdrawals;

#[doc(hidden)]
pub use bbc_reader::needs_apostrophe;
pub use bbc_reader::{
    Argument, Change, ColumnRole, ColumnSample, Columns, Delimiter, Duplicates, Encoding, Error,
    ErrorKind, Format, Header, IgnoredColumns, Label, Message, Options, ParseError, Piece, Record,
    RecordValue, Remedy, Setting, Sides, Signs, Source, Spelling, Summary, Time, TimeScale,
    UsedColumn, Zero,
};
pub use graphs::{filtered, from_path, from_reader, from_source};
pub use matrix::from_csr;
pub use timed::{PairRows, TimedRow, TimedRows, pair_rows, timed_rows};
