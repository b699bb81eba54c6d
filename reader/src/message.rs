//! What errors and warnings say: a place, a problem and its remedies.
//!
//! A remedy names settings, not flags or keywords. Each program spells them as its users know them.

use crate::{setting::Change, wording::escaped};
use std::{fmt, ops::Range};

/// One way to settle a problem.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Remedy {
    /// The settings to change together. There are none if the file itself must change.
    pub changes: Vec<Change>,
    /// What the changes do, or else what to do with the file.
    pub words: String,
}

impl Remedy {
    pub(crate) fn new(changes: Vec<Change>, words: impl Into<String>) -> Self {
        let words = words.into();
        Self { changes, words }
    }

    /// A remedy that no setting can give.
    pub(crate) fn by_hand(words: impl Into<String>) -> Self {
        Self::new(Vec::new(), words)
    }
}

impl Change {
    /// The remedy of this change alone. `words` go on from it, as in "reads it as a matrix".
    pub fn which(self, words: impl Into<String>) -> Remedy {
        Remedy::new(vec![self], words)
    }
}

/// Writes changes as a program's users would type them.
pub type Spelling<'a> = &'a dyn Fn(&[Change]) -> String;

/// The library's own spelling, `setting = value`.
pub(crate) fn as_settings(changes: &[Change]) -> String {
    let changes = changes.iter().map(|change| format!("`{change}`"));
    Vec::from_iter(changes).join(" with ")
}

/// A warning, or the text of an error. It displays as one line.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Message {
    /// The line that it is about, from 1.
    pub line: Option<u64>,
    /// What was found.
    pub problem: String,
    /// The ways to settle it that fit what was found. Any one of them is enough.
    pub remedies: Vec<Remedy>,
    /// The parts of `problem` that name a line or a setting.
    pub(crate) mentions: Vec<(Range<usize>, Piece)>,
}

/// Part of a message, for a program that has its own words for lines and settings.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Piece {
    /// Text that is safe for a terminal.
    Text(String),
    /// A line, from 1.
    Line(u64),
    /// Settings with their values.
    Changes(Vec<Change>),
}

impl Piece {
    pub(crate) fn text(text: &str) -> Self {
        Self::Text(escaped(text.chars()))
    }

    /// Its text, with any settings in `spelling`.
    pub fn worded(&self, spelling: Spelling) -> String {
        match self {
            Self::Text(text) => text.clone(),
            Self::Line(line) => format!("line {line}"),
            Self::Changes(changes) => escaped(spelling(changes).chars()),
        }
    }
}

impl Message {
    /// A message with no line and no remedy yet.
    pub fn new(problem: impl Into<String>) -> Self {
        Self {
            line: None,
            problem: problem.into(),
            remedies: Vec::new(),
            mentions: Vec::new(),
        }
    }

    /// A message about `line`.
    pub fn at(line: u64, problem: impl Into<String>) -> Self {
        Self {
            line: Some(line),
            ..Self::new(problem)
        }
    }

    /// Continues the problem with `piece`, and then with `text`.
    #[must_use]
    pub fn mention(mut self, piece: Piece, text: &str) -> Self {
        let start = self.problem.len();
        self.problem += &piece.worded(&as_settings);
        self.mentions.push((start..self.problem.len(), piece));
        self.problem += text;
        self
    }

    /// Adds a remedy.
    #[must_use]
    pub fn advise(mut self, remedy: Remedy) -> Self {
        self.remedies.push(remedy);
        self
    }

    /// The whole message: its place, its problem and its remedies.
    pub fn pieces(&self) -> Vec<Piece> {
        let place = self.line.map(|line| [Piece::Line(line), Piece::text(": ")]);
        let mut pieces = Vec::from_iter(place.into_iter().flatten());
        let problem = |range| Piece::text(self.problem.get(range).unwrap_or_default());
        let mut start = 0;
        for (range, piece) in &self.mentions {
            pieces.extend([problem(start..range.start), piece.clone()]);
            start = range.end;
        }
        pieces.push(problem(start..self.problem.len()));
        for Remedy { changes, words } in &self.remedies {
            pieces.push(Piece::text("; "));
            if !changes.is_empty() {
                pieces.extend([Piece::Changes(changes.clone()), Piece::text(" ")]);
            }
            pieces.push(Piece::text(words));
        }
        pieces
    }

    /// The message as one line that is safe for a terminal, with its settings in `spelling`.
    pub fn worded(&self, spelling: Spelling) -> String {
        String::from_iter(self.pieces().iter().map(|piece| piece.worded(spelling)))
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(&as_settings))
    }
}
