//! The first rows of a table as CSV, which is how detection sees every file.

use crate::{
    error::Fault,
    formats::Table,
    options::Options,
    text::{csv::push_row, head::Head},
};

/// A sample has this many rows below the stated header, unless they are very wide or long.
pub(super) const SAMPLE_ROWS: usize = 512;
pub(super) const SAMPLE_BYTES: usize = 4 << 20;
/// A longer cell is no label, value or time.
pub(super) const MAX_CELL: usize = 1 << 19;

/// A table, and the sample of it that detection sees.
pub(crate) struct Sampled<'a> {
    pub(crate) head: Head,
    /// Whether the sample's first row was written to name the columns, and is no row of the table.
    pub(crate) has_added_names: bool,
    pub(crate) table: Box<dyn Table + 'a>,
}

pub(super) struct SampleWriter {
    text: Vec<u8>,
    rows_left: usize,
}

impl SampleWriter {
    pub(super) fn new(options: &Options) -> Self {
        Self {
            text: Vec::new(),
            rows_left: SAMPLE_ROWS.saturating_add(options.header.stated().unwrap_or(0)),
        }
    }

    /// Adds a row. One with no cells only takes up its line.
    pub(super) fn push<'c>(&mut self, cells: impl IntoIterator<Item = &'c [u8]>) {
        let start = self.text.len();
        let cut = |cell: &'c [u8]| &cell[..cell.len().min(MAX_CELL)];
        push_row(&mut self.text, cells.into_iter().map(cut));
        let is_filled = self.text.len() > start + 1;
        self.rows_left = self.rows_left.saturating_sub(is_filled.into());
    }

    pub(super) fn rows_left(&self) -> usize {
        self.rows_left
    }

    pub(super) fn is_full(&self) -> bool {
        self.rows_left == 0 || self.text.len() > SAMPLE_BYTES
    }

    pub(super) fn finish(self, is_whole_file: bool) -> Head {
        Head {
            text: self.text,
            is_whole_file,
        }
    }
}

pub(super) fn long_cell() -> Fault {
    Fault::new(format!(
        "a cell is past the limit of {} KiB",
        MAX_CELL >> 10
    ))
}

/// A row as messages show it.
pub(super) fn row_text(cells: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Vec<u8> {
    let mut text = Vec::new();
    push_row(&mut text, cells);
    text.pop();
    text
}
