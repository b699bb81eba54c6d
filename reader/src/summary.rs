//! How a file was understood.

use crate::{
    message::{ColumnRole, Message, Piece},
    options::{Delimiter, Format},
    wording::{counted, shown},
};
use std::fmt;

/// What was taken off a file to reach its table.
#[derive(Debug, Clone, Default)]
pub(crate) struct Wrapping {
    pub(crate) compression: Option<&'static str>,
    pub(crate) archive: Option<&'static str>,
    pub(crate) member: Option<String>,
    pub(crate) conversion: Option<&'static str>,
    /// None for UTF-8.
    pub(crate) encoding: Option<&'static str>,
}

/// How a file was understood. It displays as one line, without the warnings.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The kind of file.
    pub format: Format,
    /// `gzip`, `bzip2`, `xz` or `zstd`.
    pub compression: Option<&'static str>,
    /// `zip` or `tar`.
    pub archive: Option<&'static str>,
    /// The file that was read in an archive, or the sheet in a workbook.
    pub member: Option<String>,
    /// What held the table, unless it was delimited text: `xlsx`, `parquet`, `json-lines`,
    /// `networkx` or `records`. The delimiter then means nothing.
    pub container: Option<&'static str>,
    /// The name of the text's encoding.
    pub encoding: &'static str,
    /// What separates its fields.
    pub delimiter: Delimiter,
    /// The columns used, if the format leaves a choice.
    pub columns: Vec<UsedColumn>,
    /// How values became signs, in words.
    pub sign_rule: String,
    /// Titles, column names and sizes above the data. Comments and empty rows do not count.
    pub header_rows: u64,
    /// Well-formed rows of data.
    pub rows: u64,
    /// Those among them whose value gave no edge.
    pub dropped_rows: u64,
    /// Rows whose edge a dropped row withdrew, at their time or later.
    pub withdrawn_rows: u64,
    /// Malformed rows that were left out.
    pub bad_rows: u64,
    /// Rows that gave way to another for the same edge.
    pub duplicates: u64,
    /// Those among them whose sign differs from the one kept.
    pub disagreeing_duplicates: u64,
    /// The text of each of [`messages`](Self::messages).
    #[doc(hidden)]
    pub warnings: Vec<String>,
    pub(crate) messages: Vec<Message>,
    pub(crate) skipped_title: Option<String>,
    pub(crate) first_dropped: Option<(u64, String)>,
    /// Rows or cells that were left out for their labels.
    pub(crate) unwanted_rows: u64,
    /// A number that was written both as `7` and as `7.0`, and is one vertex.
    pub(crate) merged_label: Option<u64>,
}

/// A column of an edge list that was read.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct UsedColumn {
    /// What it was read as.
    pub role: ColumnRole,
    /// Its position, from 1. For a label that joins several columns, it is that of the first.
    pub position: usize,
    /// Its name in the header.
    pub name: Option<String>,
}

impl fmt::Display for UsedColumn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.position)?;
        self.name
            .iter()
            .try_for_each(|name| write!(f, " ({})", shown(name)))
    }
}

impl Summary {
    pub(crate) fn new(format: Format, delimiter: Delimiter, wrapping: Wrapping) -> Self {
        Self {
            format,
            compression: wrapping.compression,
            archive: wrapping.archive,
            member: wrapping.member,
            container: wrapping.conversion,
            encoding: wrapping.encoding.unwrap_or(encoding_rs::UTF_8.name()),
            delimiter,
            columns: Vec::new(),
            sign_rule: String::new(),
            header_rows: 0,
            rows: 0,
            dropped_rows: 0,
            withdrawn_rows: 0,
            bad_rows: 0,
            duplicates: 0,
            disagreeing_duplicates: 0,
            warnings: Vec::new(),
            messages: Vec::new(),
            skipped_title: None,
            first_dropped: None,
            unwanted_rows: 0,
            merged_label: None,
        }
    }

    /// The warnings: reasons to doubt that the graph is the one meant, each with its remedies.
    pub fn messages(&self) -> &[Message] {
        &self.messages
    }

    /// The line that it displays, for a program that has its own words for lines.
    pub fn note(&self) -> Message {
        let mut note = Message::new(self.layout() + "; " + &self.sign_rule);
        if self.header_rows > 0 {
            note.problem += &format!("; skipped {}", counted(self.header_rows, "header row"));
            (note.problem).extend(self.skipped_title.iter().map(|title| format!(" ({title})")));
        }
        if let (1.., Some((line, value))) = (self.dropped_rows, &self.first_dropped) {
            let rows = counted(self.dropped_rows, "row");
            note.problem += &format!("; dropped {rows} by value (first {value} on ");
            note = note.mention(Piece::Line(*line), ")");
        }
        if self.withdrawn_rows > 0 {
            let rows = counted(self.withdrawn_rows, "earlier row");
            note.problem += &format!(", which withdrew {rows}");
        }
        if self.unwanted_rows > 0 {
            note.problem += &format!("; dropped {} by label", counted(self.unwanted_rows, "row"));
        }
        if let Some(number) = self.merged_label {
            note.problem += &format!("; read labels such as {number} and {number}.0 as one vertex");
        }
        if self.duplicates > 0 {
            let merged = counted(self.duplicates, "duplicate");
            let disagreeing = self.disagreeing_duplicates;
            note.problem += &format!("; merged {merged}, of which {disagreeing} disagreed");
        }
        note
    }

    /// The rows, what held them, and the columns that were used.
    fn layout(&self) -> String {
        let table = |article, name| match self.container {
            Some("records") => String::new(),
            Some(container) => format!(" of {article} {name} in {container}"),
            None => format!(" of a {}-separated {name}", self.delimiter),
        };
        let mut text = counted(self.rows, "row");
        text += &match self.format {
            Format::EdgeList => table("an", "edge list"),
            Format::Matrix => table("a", "matrix"),
            Format::AdjacencyList => table("an", "adjacency list"),
            Format::MatrixMarket => " of Matrix Market".into(),
            Format::Pajek => " of a Pajek network".into(),
            Format::Netflix => " of Netflix prize blocks".into(),
        };
        let encoding = Some(self.encoding).filter(|&name| name != encoding_rs::UTF_8.name());
        let wrappings = [self.compression, self.archive, encoding].into_iter();
        text.extend(wrappings.flatten().map(|name| format!(", {name}")));
        text.extend(
            self.member
                .iter()
                .map(|name| format!(", member {}", shown(name))),
        );
        for (index, column) in self.columns.iter().enumerate() {
            let before = if index == 0 { "; columns" } else { "," };
            text += &format!("{before} {} {column}", column.role);
        }
        text
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.note().fmt(f)
    }
}
