//! The first rows of a file, split into cells.

use crate::{
    cells::{text, value::simplified},
    error::{Error, ErrorKind},
    formats::{Grammar, comment_looks_like_data},
    message::{Message, Remedy},
    options::index_in,
    tally::Occurrences,
    text::{
        dialect::{Dialect, Field, Unsplit},
        fields::{Splitter, filled_width},
        head::Head,
        lines::Extent,
    },
    wording::shown,
};
use std::collections::BTreeMap;

pub(crate) const SAMPLE_ROWS: usize = 400;
/// Titles and headers are looked for in this many rows.
pub(crate) const MAX_HEADER_ROWS: usize = 30;
/// A sample of very wide rows stops after about this many cells.
const SAMPLE_CELLS: usize = 1 << 20;
const SAMPLE_COMMENTS: usize = 1000;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Position {
    pub(crate) byte: usize,
    /// From 1. Names that a conversion added are on line 0.
    pub(crate) line: u64,
}

impl Position {
    pub(crate) const START: Self = Self { byte: 0, line: 1 };
}

pub(crate) struct SampleRow<'h> {
    pub(crate) start: Position,
    pub(crate) text: &'h [u8],
    /// None at all if the row could not be split.
    pub(crate) cells: Vec<String>,
    pub(crate) quoted_cells: usize,
    /// Whether it has a quote that encloses no cell.
    pub(crate) has_stray_quote: bool,
}

impl SampleRow<'_> {
    /// The cell in `column`, which is empty past the row's end.
    pub(crate) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// Whether it has `width` cells, apart from empty ones at its end.
    pub(crate) fn has_width(&self, width: usize) -> bool {
        (filled_width(&self.cells)..=self.cells.len()).contains(&width)
    }

    /// The first words of a comment, after its mark.
    pub(crate) fn words(&self) -> impl Iterator<Item = &str> {
        let chunk = self.text[1..].utf8_chunks().next();
        let text = chunk.map_or("", |chunk| chunk.valid());
        text.split_ascii_whitespace().take(8)
    }

    pub(crate) fn filled_cells(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    pub(crate) fn message(&self, problem: impl Into<String>) -> Message {
        Message {
            line: Some(self.start.line).filter(|&line| line > 0),
            ..Message::new(problem)
        }
    }

    pub(crate) fn error(&self, kind: ErrorKind, problem: &str) -> Error {
        kind.saying(self.message(format!("{problem} in {}", shown(self.text))))
    }

    /// The columns called `name`: exactly, or else apart from case and punctuation.
    fn columns_called(&self, name: &str) -> Vec<usize> {
        let matching = |same: &dyn Fn(&str) -> bool| {
            Vec::from_iter((0..self.cells.len()).filter(|&index| same(self.cell(index))))
        };
        let (exact, simple) = (matching(&|cell| cell == name), simplified(name));
        match exact.is_empty() && !simple.is_empty() {
            true => matching(&|cell| simplified(cell) == simple),
            false => exact,
        }
    }

    /// Whether there are `names`, and it holds them all.
    pub(crate) fn has_columns<'n>(&self, names: impl IntoIterator<Item = &'n str>) -> bool {
        let mut names = names.into_iter().peekable();
        names.peek().is_some()
            && names
                .all(|name| self.parts_of(name).is_some() || !self.columns_called(name).is_empty())
    }

    /// The columns that a name such as `a+b` joins, unless a column has that very name.
    fn parts_of(&self, name: &str) -> Option<Vec<usize>> {
        let part = |part: &str| index_in(part).or_else(|| self.column_called(part.trim()).ok());
        let is_joined = name.contains('+') && !self.cells.iter().any(|cell| cell == name);
        is_joined.then(|| name.split('+').map(part).collect())?
    }

    pub(crate) fn columns_for(&self, name: &str) -> Result<Vec<usize>, Error> {
        (self.parts_of(name)).map_or_else(|| Ok(vec![self.column_called(name)?]), Ok)
    }

    pub(crate) fn column_called(&self, name: &str) -> Result<usize, Error> {
        let problem = match self.columns_called(name)[..] {
            [index] => return Ok(index),
            [] => "no column is called",
            _ => "several columns are called",
        };
        let error = self.error(ErrorKind::Options, &format!("{problem} {}", shown(name)));
        Err(error.advise(Remedy::by_hand("a position from 1 can stand for a name")))
    }
}

pub(crate) struct Sample<'h> {
    pub(crate) dialect: Dialect,
    /// The rows that are neither empty nor comments.
    pub(crate) rows: Vec<SampleRow<'h>>,
    /// Their cells are those after the mark.
    pub(crate) comments: Vec<SampleRow<'h>>,
    pub(crate) end: Position,
    pub(crate) is_whole_file: bool,
}

impl<'h> Sample<'h> {
    pub(crate) fn new(head: &'h Head, start: Position, dialect: Dialect, max_rows: usize) -> Self {
        let text = &head.text[..];
        let mut splitter = Splitter::new(dialect, text, head.is_whole_file);
        let mut rows = Vec::<SampleRow>::new();
        let mut comments = Vec::new();
        let mut at = start;
        let mut cell_count = 0;
        while at.byte < text.len()
            && rows.len() < max_rows
            && (cell_count < SAMPLE_CELLS || rows.len() < 3)
        {
            let mut extent = Extent::of_line(text, at.byte);
            let mut row = SampleRow {
                start: at,
                text: &text[at.byte..extent.end],
                cells: Vec::new(),
                quoted_cells: 0,
                has_stray_quote: true,
            };
            if dialect.starts_comment(text, at.byte) {
                if comments.len() < SAMPLE_COMMENTS {
                    let mut splitter = Splitter::new(dialect, row.text, true);
                    if splitter.split(1, None).is_ok() {
                        row.cells = decoded(&splitter.fields);
                    }
                    comments.push(row);
                }
            } else {
                match splitter.split(at.byte, rows.last().map(|above| above.cells.len())) {
                    Ok(split) => {
                        extent = split;
                        if filled_width(&splitter.fields) > 0 {
                            row.cells = decoded(&splitter.fields);
                            row.quoted_cells = splitter.quoted_fields;
                            row.has_stray_quote = splitter.has_stray_quote();
                            cell_count += row.cells.len();
                            rows.push(row);
                        }
                    }
                    Err(Unsplit::Broken(_) | Unsplit::Unfinished) => rows.push(row),
                }
            }
            at = Position {
                byte: extent.next,
                line: at.line + extent.lines,
            };
        }
        Self {
            dialect,
            rows,
            comments,
            end: at,
            is_whole_file: head.is_whole_file && at.byte == text.len(),
        }
    }

    /// The comments above the data that look like data: those below the header, and those above
    /// it that pass `is_suspect`. The scan finds the later ones.
    pub(crate) fn hidden_rows(
        &self,
        header_rows: usize,
        grammar: &impl Grammar,
        is_suspect: impl Fn(&SampleRow) -> bool,
    ) -> Occurrences {
        let last_header = self.rows[..header_rows].last();
        let last_header_line = last_header.map_or(u64::MAX, |row| row.start.line);
        let mut hidden = Occurrences::default();
        for comment in self.comments_above(header_rows) {
            if (comment.start.line > last_header_line || is_suspect(comment))
                && comment_looks_like_data(comment.text, self.dialect, grammar)
            {
                hidden.note(comment.start.line, || shown(comment.text));
            }
        }
        hidden
    }

    /// The comments above the row at `index`.
    pub(crate) fn comments_above(&self, index: usize) -> &[SampleRow<'h>] {
        let line = self.rows.get(index).map_or(u64::MAX, |row| row.start.line);
        let above = self.comments.partition_point(|row| row.start.line < line);
        &self.comments[..above]
    }
}

fn decoded(fields: &[Field]) -> Vec<String> {
    Vec::from_iter(fields.iter().map(|field| text::decode(field).0.into()))
}

/// The commonest number of cells, less the last columns if they are always empty.
pub(crate) fn usual_width<'a, 'h: 'a>(rows: impl Iterator<Item = &'a SampleRow<'h>>) -> usize {
    // For each number of cells, its rows and their widest filled part.
    let mut widths = BTreeMap::<usize, (usize, usize)>::new();
    for row in rows {
        let (count, filled) = widths.entry(row.cells.len()).or_default();
        (*count, *filled) = (*count + 1, filled_width(&row.cells).max(*filled));
    }
    // A row of one cell is never an edge, however many titles there are.
    let best = (widths.into_values()).max_by_key(|&(count, filled)| (filled > 1, count));
    best.map_or(0, |(_, filled)| filled)
}

/// The cells of `rows` at `index`.
pub(crate) fn column<'a>(rows: &'a [SampleRow], index: usize) -> impl Iterator<Item = &'a str> {
    rows.iter().map(move |row| row.cell(index))
}

/// The rows that are surely data if any are: all but those near the top.
pub(crate) fn surely_data<T>(rows: &[T]) -> &[T] {
    &rows[MAX_HEADER_ROWS.min(rows.len() / 2)..]
}

/// Whether more than half of `cells` pass `test`.
pub(crate) fn mostly<T>(cells: impl Iterator<Item = T>, test: impl Fn(T) -> bool) -> bool {
    let votes = cells.map(|cell| if test(cell) { 1 } else { -1 });
    votes.sum::<i64>() > 0
}

pub(crate) fn are_distinct<'a>(mut cells: impl Iterator<Item = &'a str>) -> bool {
    let mut seen = hashbrown::HashSet::new();
    cells.all(|cell| seen.insert(cell))
}
