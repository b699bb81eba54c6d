//! Spelling out rows, one at a time.

use super::cell::Cell;
use crate::{output::without_controls, terminal::printable};
use bbc::Progress;
use serde_json::Value;
use std::{
    borrow::Cow,
    io::{self, Write},
};

const ROWS_PER_REPORT: u64 = 1 << 12;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Syntax {
    Csv,
    JsonLines,
    /// One JSON object that opens with its `rows`, since its other fields may depend on them.
    JsonArray,
}

pub struct RowWriter<'a> {
    out: &'a mut (dyn Write + Send),
    syntax: Syntax,
    /// What goes before each cell: a comma, and in JSON the column's name.
    leads: Vec<String>,
    on_terminal: bool,
    progress: Progress<'a>,
    expected: Option<u64>,
    written: u64,
    line: String,
}

impl<'a> RowWriter<'a> {
    pub(super) fn start(
        out: &'a mut (dyn Write + Send),
        syntax: Syntax,
        columns: &[&str],
        on_terminal: bool,
        progress: Progress<'a>,
    ) -> io::Result<Self> {
        match syntax {
            Syntax::Csv => writeln!(out, "{}", columns.join(","))?,
            Syntax::JsonLines => {}
            Syntax::JsonArray => write!(out, "{{\n  \"rows\": [")?,
        }
        let lead = |(position, name)| match (syntax, position) {
            (Syntax::Csv, 0) => String::new(),
            (Syntax::Csv, _) => ",".into(),
            (_, 0) => format!("{{\"{name}\":"),
            (_, _) => format!(",\"{name}\":"),
        };
        Ok(Self {
            out,
            syntax,
            leads: columns.iter().enumerate().map(lead).collect(),
            on_terminal,
            progress,
            expected: None,
            written: 0,
            line: String::new(),
        })
    }

    /// Lets the bar follow the rows, of which there will be `count`.
    pub fn expect(&mut self, count: usize) {
        self.expected = Some(count as u64);
    }

    /// The bar, for work that finds the rows as they are written and cannot [`expect`](Self::expect).
    pub fn progress(&self) -> Progress<'a> {
        self.progress
    }

    /// Writes one cell for each column.
    pub fn row<'c>(&mut self, cells: impl IntoIterator<Item = Cell<'c>>) -> io::Result<()> {
        let line = &mut self.line;
        line.clear();
        if self.syntax == Syntax::JsonArray {
            line.push_str(if self.written == 0 {
                "\n    "
            } else {
                ",\n    "
            });
        }
        for (lead, cell) in self.leads.iter().zip(cells) {
            line.push_str(lead);
            match (cell, self.syntax) {
                (Cell::Count(count), _) => line.push_str(itoa::Buffer::new().format(count)),
                (Cell::Integer(number), _) => line.push_str(itoa::Buffer::new().format(number)),
                (Cell::Number(number), _) => line.push_str(&number.to_string()),
                (Cell::Word(word), Syntax::Csv) => push_csv(line, word),
                (Cell::Label(label), Syntax::Csv) if self.on_terminal => {
                    push_csv(line, &printable(&defused(label)))
                }
                (Cell::Label(label), Syntax::Csv) => push_csv(line, &defused(label)),
                (Cell::Word(word), _) => push_json(line, word)?,
                (Cell::Label(label), _) => push_json(line, &label)?,
            }
        }
        line.push_str(match self.syntax {
            Syntax::Csv => "\n",
            Syntax::JsonLines => "}\n",
            Syntax::JsonArray => "}",
        });
        self.written += 1;
        if self.written.is_multiple_of(ROWS_PER_REPORT)
            && let Some(expected) = self.expected
        {
            (self.progress)(self.written as f64 / expected as f64);
        }
        self.out.write_all(line.as_bytes())
    }

    /// Ends the rows, and adds their number to the command's JSON `result`.
    pub(super) fn finish(self, mut result: Value) -> io::Result<Value> {
        result["row_count"] = self.written.into();
        if self.syntax == Syntax::JsonArray {
            let object = format!("{result:#}");
            let fields = without_controls(object.strip_prefix('{').unwrap_or(&object));
            writeln!(self.out, "\n  ],{fields}")?;
        }
        Ok(result)
    }
}

fn push_csv(line: &mut String, text: &str) {
    let would_split = text
        .bytes()
        .any(|byte| matches!(byte, b',' | b'"' | b'\n' | b'\r'));
    // Read back, a bare field loses its outer blanks, and may turn its row into a comment.
    let would_change = text.starts_with(['#', '%']) || text.trim_ascii().len() < text.len();
    if would_split || would_change {
        line.extend(["\"", &text.replace('"', "\"\""), "\""]);
    } else {
        line.push_str(text);
    }
}

fn push_json(line: &mut String, text: &str) -> io::Result<()> {
    line.push_str(&without_controls(&serde_json::to_string(text)?));
    Ok(())
}

/// Marks as text what a spreadsheet would take for a formula.
fn defused(label: Cow<'_, str>) -> Cow<'_, str> {
    if bbc::read::needs_apostrophe(&label) {
        format!("'{label}").into()
    } else {
        label
    }
}
