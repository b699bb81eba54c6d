//! What went wrong, where, and what to do about it.

use crate::{
    message::{ColumnSample, Message, Remedy, Spelling, as_settings},
    setting::Setting,
    wording::{escaped, shown},
};
use std::{
    fmt, io,
    path::{Path, PathBuf},
};

/// The kinds of [`Error`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The system could not open or read the file.
    Io,
    /// The file is cut short, or breaks the rules of its format or encoding.
    Damaged,
    /// It is a kind of file that is not read.
    Unsupported,
    /// One row is malformed.
    BadRow,
    /// The file could mean several things.
    Ambiguous,
    /// The values need a rule to become signs.
    NotSigns,
    /// No row gives an edge.
    NoEdges,
    /// Times are needed, and the file has none.
    NoTimes,
    /// An edge is repeated, under [`Duplicates::Error`](crate::Duplicates::Error).
    RepeatedEdge,
    /// The labels cannot be split into two sides.
    OddCycle,
    /// Something is larger than a stated limit.
    Limit,
    /// The options contradict each other or the file.
    Options,
}

impl ErrorKind {
    /// An error of this kind, with no line and no remedy yet.
    pub fn error(self, problem: impl Into<String>) -> Error {
        self.saying(Message::new(problem))
    }

    /// An error of this kind on `line`.
    pub fn at(self, line: u64, problem: impl Into<String>) -> Error {
        self.saying(Message::at(line, problem))
    }

    /// An error of this kind with `message`.
    pub fn saying(self, message: Message) -> Error {
        Error(Box::new(ErrorDetails {
            kind: self,
            file: None,
            member: None,
            message,
            io: None,
        }))
    }
}

/// Why a file could not be read. It displays as one line.
#[derive(Debug)]
pub struct Error(Box<ErrorDetails>);

#[derive(Debug)]
struct ErrorDetails {
    kind: ErrorKind,
    file: Option<PathBuf>,
    member: Option<String>,
    message: Message,
    io: Option<io::ErrorKind>,
}

impl Error {
    /// What sort of problem it is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The line at fault, from 1. In a sheet, in Parquet and among records it is the row.
    pub fn line(&self) -> Option<u64> {
        self.0.message.line
    }

    /// What was found, without the place and the remedies.
    pub fn problem(&self) -> &str {
        &self.0.message.problem
    }

    /// The ways to settle it that fit what was found. Any one of them is enough.
    pub fn remedies(&self) -> &[Remedy] {
        &self.0.message.remedies
    }

    /// The kind of failure, if the bytes themselves could not be read or unpacked.
    pub fn io_kind(&self) -> Option<io::ErrorKind> {
        self.0.io
    }

    /// What it says, without the file.
    pub fn message(&self) -> &Message {
        &self.0.message
    }

    /// The file and the member that it is about, each followed by a colon, as its text starts.
    pub fn origin(&self) -> String {
        let file =
            (self.0.file.as_ref()).map(|file| escaped(file.to_string_lossy().chars()) + ": ");
        let member = self.0.member.as_ref().map(|name| format!("in {name}: "));
        file.unwrap_or_default() + &member.unwrap_or_default()
    }

    /// The error as it displays, but with its settings in `spelling`.
    pub fn worded(&self, spelling: Spelling) -> String {
        self.origin() + &self.0.message.worded(spelling)
    }

    /// Adds a remedy.
    #[must_use]
    pub fn advise(self, remedy: Remedy) -> Self {
        self.advise_any([remedy])
    }

    /// Names the file.
    #[must_use]
    pub fn in_file(mut self, path: &Path) -> Self {
        self.0.file = Some(path.to_owned());
        self
    }

    pub(crate) fn advise_any(mut self, remedies: impl IntoIterator<Item = Remedy>) -> Self {
        self.0.message.remedies.extend(remedies);
        self
    }

    /// Replaces its remedies, and lists the `columns` that they choose from.
    pub(crate) fn asking(mut self, remedies: Vec<Remedy>, columns: Vec<ColumnSample>) -> Self {
        self.0.message.remedies = remedies;
        self.0.message.columns = columns;
        self
    }

    pub(crate) fn with_io_kind(mut self, kind: io::ErrorKind) -> Self {
        self.0.io = Some(kind);
        self
    }

    /// Moves a line number that was counted within a chunk to its place in the file.
    pub(crate) fn after_lines(mut self, earlier: u64) -> Self {
        self.0.message.line = self.line().map(|line| line + earlier);
        self
    }

    #[cfg(feature = "parquet")]
    pub(crate) fn on_line(mut self, line: u64) -> Self {
        self.0.message.line = Some(line);
        self
    }

    /// Names the member of an archive, or the sheet, that it is about.
    pub(crate) fn in_member(mut self, member: Option<&str>) -> Self {
        self.0.member = self.0.member.or(member.map(shown));
        self
    }

    /// Wraps it to pass through a [`Read`](io::Read). `From` unwraps it again.
    pub(crate) fn into_io(mut self) -> io::Error {
        let kind = *self.0.io.get_or_insert(io::ErrorKind::InvalidData);
        io::Error::new(kind, self)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(&as_settings))
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(|error: io::Error| {
            (ErrorKind::Io.error(error.to_string())).with_io_kind(error.kind())
        })
    }
}

/// The failure for a `kind` of file that is not read.
pub(crate) fn refusal(kind: &str, advice: &str) -> Result<(), Error> {
    let error = ErrorKind::Unsupported.error(format!("this is {kind}, which bbc does not read"));
    Err(error.advise(Remedy::by_hand(advice)))
}

/// What is wrong with one row. The scan adds its line and its text.
#[derive(Debug)]
pub(crate) struct Fault(Box<FaultDetails>);

#[derive(Debug)]
struct FaultDetails {
    kind: ErrorKind,
    problem: String,
    remedies: Vec<Remedy>,
    /// Whether the rows after it still make sense.
    skippable: bool,
}

pub(crate) fn skipping_bad_rows() -> Remedy {
    Setting::SkipBadRows
        .switched(true)
        .which("leaves such rows out")
}

impl Fault {
    /// A fault of this row alone, so that leaving the row out is a remedy.
    #[cold]
    pub(crate) fn new(problem: impl Into<String>) -> Self {
        Self(Box::new(FaultDetails {
            kind: ErrorKind::BadRow,
            problem: problem.into(),
            remedies: vec![skipping_bad_rows()],
            skippable: true,
        }))
    }

    /// Offers `remedy` before the others.
    pub(crate) fn advise(mut self, remedy: Remedy) -> Self {
        self.0.remedies.insert(0, remedy);
        self
    }

    /// Offers only `remedies`, where the evidence is that leaving rows out would lose good edges.
    pub(crate) fn instead(mut self, remedies: impl IntoIterator<Item = Remedy>) -> Self {
        self.0.remedies = remedies.into_iter().collect();
        self
    }

    pub(crate) fn of_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    pub(crate) fn fatal(mut self) -> Self {
        let skipping = skipping_bad_rows();
        self.0.remedies.retain(|remedy| *remedy != skipping);
        self.0.skippable = false;
        self
    }

    pub(crate) fn is_skippable(&self) -> bool {
        self.0.skippable
    }

    pub(crate) fn describe(&self, row: &[u8]) -> String {
        format!("{} in {}", self.0.problem, shown(row))
    }

    pub(crate) fn into_error(self, line: u64, row: &[u8]) -> Error {
        let error = self.0.kind.at(line, self.describe(row));
        error.advise_any(self.0.remedies)
    }
}
