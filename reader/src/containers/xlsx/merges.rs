//! Merged cells. Only the first cell of a range holds its value, which stands for all of them.

use super::{
    rows::{Kind, MAX_COLUMNS, MAX_SHEET, Row, position_of},
    xml::{MAX_TEXT, NAME, attribute, bytes_of, long_text},
};
use crate::{
    containers::{damage::damaged, member_stream::pump, zip::Archive},
    error::{Error, ErrorKind},
};
use memchr::{memmem, memrchr};
use quick_xml::events::BytesStart;
use std::ops::RangeInclusive;

const MAX_RANGES: usize = 1 << 22;

#[derive(Clone)]
pub(super) struct Merged {
    rows: RangeInclusive<u64>,
    columns: RangeInclusive<usize>,
}

/// The merged ranges of the sheet at `path`, from the top down. They stand after all its rows,
/// which a search passes much faster than a parser.
pub(super) fn merged_ranges(archive: &mut Archive, path: &str) -> Result<Vec<Merged>, Error> {
    let mut ranges = Vec::new();
    let mut text = Vec::new();
    pump(NAME, bytes_of(archive, path, MAX_SHEET)?, |more| {
        text.extend(more);
        let whole = memrchr(b'<', &text).unwrap_or(0);
        if memmem::find(&text[..whole], b"mergeCell").is_some() {
            let tags = text[..whole].split(|&byte| byte == b'<').skip(1);
            ranges.extend(tags.filter_map(range_in));
        }
        text.drain(..whole);
        if ranges.len() > MAX_RANGES {
            let problem = format!("the sheet has more than the limit of {MAX_RANGES} merged cells");
            return Err(ErrorKind::Limit.error(problem));
        }
        (text.len() <= MAX_TEXT).then_some(()).ok_or_else(long_text)
    })?;
    ranges.sort_by_key(|range| *range.rows.start());
    Ok(ranges)
}

/// The range in a `tag` like `mergeCell ref="A2:A5"/>`.
fn range_in(tag: &[u8]) -> Option<Merged> {
    let name_length = tag.iter().position(u8::is_ascii_whitespace)?;
    let tag = BytesStart::from_content(str::from_utf8(tag).ok()?, name_length);
    (tag.local_name().as_ref() == "mergeCell").then_some(())?;
    let range = attribute(&tag, "ref")?;
    let (first, last) = range.split_once(':')?;
    let [(top, left), (bottom, right)] = [position_of(first)?, position_of(last)?];
    Some(Merged {
        rows: top..=bottom,
        columns: left..=right.min(MAX_COLUMNS - 1),
    })
}

/// Copies each range's value into its other cells, as the rows come.
pub(super) struct Filler<'m> {
    waiting: &'m [Merged],
    /// The ranges that reach the row at hand, with their values.
    open: Vec<(&'m Merged, Kind, Vec<u8>)>,
}

impl<'m> Filler<'m> {
    pub(super) fn new(ranges: &'m [Merged]) -> Self {
        Self {
            waiting: ranges,
            open: Vec::new(),
        }
    }

    /// Fills the first `width` columns of `row`.
    pub(super) fn fill(&mut self, row: &mut Row, width: usize) -> Result<(), Error> {
        self.open
            .retain(|(range, ..)| range.rows.contains(&row.number));
        let started = (self.waiting).partition_point(|range| *range.rows.start() <= row.number);
        if self.open.is_empty() && started == 0 {
            return Ok(());
        }
        row.cells.sort_by_key(|cell| cell.column);
        let own_cells = row.cells.len();
        let own = |row: &Row, column| {
            row.cells[..own_cells]
                .binary_search_by_key(&column, |cell| cell.column)
                .ok()
        };
        let mut bytes: usize = self.open.iter().map(|(.., text)| text.len()).sum();
        let mut is_title = false;
        for range in self.waiting.split_off(..started).unwrap_or_default() {
            let first = own(row, *range.columns.start());
            if let Some(first) = first.filter(|_| *range.rows.start() == row.number) {
                let first = &row.cells[first];
                is_title = own_cells == 1 && self.open.is_empty();
                bytes += row.text_of(first).len();
                self.open
                    .push((range, first.kind, row.text_of(first).into()));
                if self.open.len() > MAX_COLUMNS || bytes > MAX_COLUMNS << 12 {
                    return Err(damaged(NAME, "its merged cells overlap"));
                }
            }
        }
        // A title that spans the table stays one cell, or it would pass for a row of names.
        for (range, kind, text) in self.open.iter().filter(|_| !is_title) {
            for column in range.columns.clone().take_while(|&column| column < width) {
                if own(row, column).is_none() {
                    row.push(column, *kind, text)?;
                }
            }
        }
        Ok(())
    }
}
