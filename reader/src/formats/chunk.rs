//! Parsing one chunk of rows into a block.

use super::grammar::{Grammar, comment_looks_like_data};
use crate::{
    collector::Collector,
    error::Error,
    options::Options,
    progress::ProgressMeter,
    signs::SignRule,
    sink::{Needs, Store},
    text::{
        dialect::{Dialect, Unsplit},
        fields::{Splitter, filled_width},
        lines::{Extent, MAX_LINE, lines, long_line},
        waves::Wave,
    },
    wording::shown,
};
use std::ops::Range;

/// What every chunk is parsed by.
#[derive(Clone, Copy)]
pub(crate) struct Parser<'a> {
    pub(crate) dialect: Dialect,
    pub(crate) rule: &'a SignRule,
    pub(crate) options: &'a Options,
    pub(crate) needs: Needs,
    pub(crate) store: Store<'a>,
    pub(crate) meter: &'a ProgressMeter<'a>,
}

impl Parser<'_> {
    pub(super) fn chunks_of(&self, wave: &Wave) -> Vec<Range<usize>> {
        let (text, mut start, mut chunks) = (wave.text(), 0, Vec::new());
        while start < text.len() {
            let end = Extent::of_line(text, text.len().min(start + self.options.chunk_bytes)).next;
            chunks.push(start..end);
            start = end;
        }
        chunks
    }

    /// Takes the rows that start in `range`. Returns where the first row starts that it left.
    pub(super) fn take_rows(
        &self,
        grammar: &mut impl Grammar,
        wave: &Wave,
        range: Range<usize>,
        out: &mut Collector,
    ) -> Result<usize, Error> {
        let text = wave.text();
        let mut splitter = Splitter::new(self.dialect, text, wave.is_last);
        let mut at = range.start;
        // A dropped label's value must not be judged, and the fast path judges every value.
        let has_fast_path = self.options.fast_path && self.options.drop_labels.is_empty();
        while at < range.end {
            if has_fast_path {
                at = grammar.plain_rows(wave, at..range.end, out);
                if at >= range.end {
                    break;
                }
            }
            let (row, outcome) = if self.dialect.starts_comment(text, at) {
                let row = Extent::of_line(text, at);
                if comment_looks_like_data(&text[at..row.next], self.dialect, grammar) {
                    (out.tally.hidden_rows).note(out.line, || shown(&text[at..row.end]));
                }
                (row, Ok(()))
            } else {
                match splitter.split(at, grammar.width()) {
                    Ok(row) if filled_width(&splitter.fields) == 0 => (row, Ok(())),
                    Ok(row) => (row, grammar.row(&splitter.fields, out)),
                    Err(Unsplit::Broken(fault)) => (Extent::of_line(text, at), Err(fault)),
                    Err(Unsplit::Unfinished) if text.len() - at <= MAX_LINE => break,
                    Err(Unsplit::Unfinished) => {
                        return Err(long_line(&text[at..]).after_lines(out.line - 1));
                    }
                }
            };
            let raw = &text[at..row.end];
            if raw.len() > MAX_LINE {
                return Err(long_line(raw).after_lines(out.line - 1));
            }
            if row.lines > 1 && self.are_whole_rows(raw, grammar.width()) {
                out.tally.swallowed_rows.note(out.line, || shown(raw));
            }
            outcome.or_else(|fault| out.bad_row(fault, raw, self.options))?;
            out.line += row.lines;
            at = row.next;
        }
        Ok(at)
    }

    /// Whether the lines of `row`, which quotes hold together, would be rows without the quotes.
    #[cold]
    fn are_whole_rows(&self, row: &[u8], width: Option<usize>) -> bool {
        let unquoted = Dialect {
            quotes: false,
            ..self.dialect
        };
        let is_row = |line: &[u8]| {
            let mut splitter = Splitter::new(unquoted, line, true);
            splitter.split(0, None).is_ok() && Some(splitter.fields.len()) >= width
        };
        width.is_some() && lines(row).filter(|line| !line.is_empty()).all(is_row)
    }
}
