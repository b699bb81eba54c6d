//! What errors and warnings say: a place, a problem and its remedies.
//!
//! A remedy names settings, not flags or keywords. Each program spells them as its users know them.

use crate::{
    setting::{Argument, Change, Setting},
    wording::{escaped, shown},
};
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

    /// Whether it starts by giving `setting` a value.
    pub(crate) fn sets(&self, setting: Setting) -> bool {
        let first = self.changes.first();
        first.is_some_and(|change| {
            change.setting == setting && !matches!(change.argument, Argument::Open(_))
        })
    }

    /// Whether it starts with `setting`, and leaves the value to the user.
    pub(crate) fn is_open(&self, setting: Setting) -> bool {
        !self.sets(setting)
            && self
                .changes
                .first()
                .is_some_and(|change| change.setting == setting)
    }

    fn pieces(&self, before: &str) -> Vec<Piece> {
        let mut pieces = vec![Piece::text(before)];
        if !self.changes.is_empty() {
            pieces.extend([Piece::Changes(self.changes.clone()), Piece::text(" ")]);
        }
        pieces.push(Piece::text(&self.words));
        pieces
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

/// A table lists at most this many columns.
const LISTED_COLUMNS: usize = 24;

/// A column of a table, as its first rows show it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ColumnSample {
    /// Its position, from 1.
    pub position: usize,
    /// Its name in the header.
    pub name: Option<String>,
    /// What it was read as.
    pub role: Option<ColumnRole>,
    /// Its first few different values.
    pub values: Vec<String>,
}

/// What a column holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ColumnRole {
    /// The labels of the left vertices.
    Left,
    /// The labels of the right vertices.
    Right,
    /// What the signs come from.
    Value,
    /// What decides between repeated edges.
    Time,
}

impl fmt::Display for ColumnRole {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["left", "right", "value", "time"][*self as usize])
    }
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
    /// The table's columns, if the question is which of them to read.
    pub columns: Vec<ColumnSample>,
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
            columns: Vec::new(),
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

    /// The lines of the whole message. If it has columns, they are listed below the problem, and
    /// each remedy has a line below them. Otherwise there is one line.
    pub fn lines(&self) -> Vec<Vec<Piece>> {
        if self.columns.is_empty() {
            return vec![self.one_line()];
        }
        let table = self
            .column_table()
            .into_iter()
            .map(|row| vec![Piece::Text(row)]);
        let remedies = self.remedies.iter().map(|remedy| remedy.pieces("  "));
        // The first line names the settings too, for a log that keeps only that line.
        let mut first = self.statement();
        let settings = self
            .remedies
            .iter()
            .filter(|remedy| !remedy.changes.is_empty());
        for (index, remedy) in settings.enumerate() {
            first.push(Piece::text(if index == 0 { "; try " } else { " or " }));
            first.push(Piece::Changes(remedy.changes.clone()));
        }
        [first].into_iter().chain(table).chain(remedies).collect()
    }

    fn column_table(&self) -> Vec<String> {
        let cells = |column: &ColumnSample| {
            let name = column.name.as_ref().map(shown).unwrap_or_default();
            let role = column.role.map(|role| role.to_string()).unwrap_or_default();
            let values = Vec::from_iter(column.values.iter().map(shown)).join(", ");
            [column.position.to_string(), name, role, values]
        };
        let mut rows = vec![["column", "name", "read as", "first values"].map(String::from)];
        rows.extend(self.columns.iter().take(LISTED_COLUMNS).map(cells));
        let width = rows
            .iter()
            .map(|row| row[1].chars().count())
            .max()
            .unwrap_or(0);
        let line = |[position, name, role, values]: &[String; 4]| {
            format!("    {position:<6}  {name:<width$}  {role:<7}  {values}")
        };
        let mut table = Vec::from_iter(rows.iter().map(line));
        if let more @ 1.. = self.columns.len().saturating_sub(LISTED_COLUMNS) {
            table.push(format!("    and {more} more"));
        }
        table
    }

    fn one_line(&self) -> Vec<Piece> {
        let remedies = self.remedies.iter().flat_map(|remedy| remedy.pieces("; "));
        self.statement().into_iter().chain(remedies).collect()
    }

    /// The place and the problem.
    fn statement(&self) -> Vec<Piece> {
        let place = self.line.map(|line| [Piece::Line(line), Piece::text(": ")]);
        let mut pieces = Vec::from_iter(place.into_iter().flatten());
        let problem = |range| Piece::text(self.problem.get(range).unwrap_or_default());
        let mut start = 0;
        for (range, piece) in &self.mentions {
            pieces.extend([problem(start..range.start), piece.clone()]);
            start = range.end;
        }
        pieces.push(problem(start..self.problem.len()));
        pieces
    }

    /// The message as one line that is safe for a terminal, with its settings in `spelling`.
    pub fn worded(&self, spelling: Spelling) -> String {
        String::from_iter(self.one_line().iter().map(|piece| piece.worded(spelling)))
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(&as_settings))
    }
}
