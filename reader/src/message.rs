//! What errors and warnings say: a place, a problem and its remedies.
//!
//! A remedy names settings, not flags or keywords. Each program spells them as its users know them.

use crate::wording::escaped;
use std::fmt;

/// A choice in [`Options`](crate::Options) that a remedy can change.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Setting {
    /// The bound of [`Signs::AtLeast`](crate::Signs::AtLeast).
    PositiveMin,
    /// The positive values of [`Signs::Listed`](crate::Signs::Listed).
    Positive,
    /// Its negative values.
    Negative,
    /// [`Signs::Unsigned`](crate::Signs::Unsigned).
    Unsigned,
    /// What 0 means.
    Zero,
    /// The values that mean no edge.
    Missing,
    /// The columns to use.
    Columns,
    /// The columns to leave out.
    IgnoreColumns,
    /// Which of an edge's rows counts.
    Duplicates,
    /// Whether malformed rows are left out.
    SkipBadRows,
    /// The kind of file.
    Format,
    /// What separates fields.
    Delimiter,
    /// The rows above the data.
    Header,
    /// The text's encoding.
    Encoding,
    /// Whether a comma starts a fraction.
    DecimalComma,
    /// Whether double quotes enclose fields.
    Quotes,
    /// Whether `#` and `%` start comments.
    Comments,
    /// Whether each column keeps to one side.
    Sides,
    /// The file in an archive, or the sheet in a workbook.
    Member,
}

impl Setting {
    /// Its name in snake case, such as `positive_min`.
    pub fn name(self) -> &'static str {
        match self {
            Self::PositiveMin => "positive_min",
            Self::Positive => "positive",
            Self::Negative => "negative",
            Self::Unsigned => "unsigned",
            Self::Zero => "zero",
            Self::Missing => "missing",
            Self::Columns => "columns",
            Self::IgnoreColumns => "ignore_columns",
            Self::Duplicates => "duplicates",
            Self::SkipBadRows => "skip_bad_rows",
            Self::Format => "format",
            Self::Delimiter => "delimiter",
            Self::Header => "header",
            Self::Encoding => "encoding",
            Self::DecimalComma => "decimal_comma",
            Self::Quotes => "quotes",
            Self::Comments => "comments",
            Self::Sides => "sides",
            Self::Member => "member",
        }
    }

    /// The change to `text`, as the setting's type parses it.
    pub fn to(self, text: impl ToString) -> Change {
        self.with(Argument::Text(text.to_string()))
    }

    pub(crate) fn listing(self, items: impl IntoIterator<Item = impl ToString>) -> Change {
        let items = items.into_iter().map(|item| item.to_string());
        self.with(Argument::List(items.collect()))
    }

    pub(crate) fn switched(self, on: bool) -> Change {
        self.with(Argument::Switch(on))
    }

    /// The change to a value that only the user knows, of the form `pattern`.
    pub fn like(self, pattern: impl ToString) -> Change {
        self.with(Argument::Open(pattern.to_string()))
    }

    fn with(self, argument: Argument) -> Change {
        Change {
            setting: self,
            argument,
        }
    }
}

/// What a setting is changed to.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Argument {
    /// On or off.
    Switch(bool),
    /// This text, as the setting's type parses it.
    Text(String),
    /// These values.
    List(Vec<String>),
    /// A value that only the user knows. The text shows its form, such as `LEFT,RIGHT,VALUE`.
    Open(String),
}

/// A setting and its new value.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// What to change.
    pub setting: Setting,
    /// What to change it to.
    pub argument: Argument,
}

impl Change {
    /// The remedy of this change alone. `words` go on from it, as in "reads it as a matrix".
    pub fn which(self, words: impl Into<String>) -> Remedy {
        Remedy::new(vec![self], words)
    }
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} = ", self.setting.name())?;
        match &self.argument {
            Argument::Switch(on) => write!(f, "{on}"),
            Argument::Text(text) => write!(f, "{text:?}"),
            Argument::List(items) => write!(f, "{items:?}"),
            Argument::Open(pattern) => f.write_str(pattern),
        }
    }
}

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
}

impl Message {
    /// A message with no line and no remedy yet.
    pub fn new(problem: impl Into<String>) -> Self {
        Self {
            line: None,
            problem: problem.into(),
            remedies: Vec::new(),
        }
    }

    pub(crate) fn at(line: u64, problem: impl Into<String>) -> Self {
        Self {
            line: Some(line),
            ..Self::new(problem)
        }
    }

    /// Adds a remedy.
    #[must_use]
    pub fn advise(mut self, remedy: Remedy) -> Self {
        self.remedies.push(remedy);
        self
    }

    /// The message as one line that is safe for a terminal, with its settings in `spelling`.
    pub fn worded(&self, spelling: Spelling) -> String {
        let place = self.line.map(|line| format!("line {line}: "));
        let mut text = place.unwrap_or_default() + &self.problem;
        for Remedy { changes, words } in &self.remedies {
            text += &match changes.is_empty() {
                true => format!("; {words}"),
                false => format!("; {} {words}", spelling(changes)),
            };
        }
        escaped(text.chars())
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(&as_settings))
    }
}
