//! Lines, which end in LF, CRLF or CR.

use crate::{
    error::{Error, ErrorKind},
    wording::shown,
};
use memchr::{memchr2, memrchr2};
use std::io::Read;

/// The longest line, which leaves room for a matrix with millions of columns.
pub(crate) const MAX_LINE: usize = 16 << 20;

pub(crate) type Stream<'a> = Box<dyn Read + Send + 'a>;

/// The error for a first line that starts with `text` and is too long.
pub(crate) fn long_line(text: &[u8]) -> Error {
    let (start, limit) = (shown(text), MAX_LINE >> 20);
    let problem = format!("the line {start} is longer than the limit of {limit} MiB");
    ErrorKind::Limit.at(1, problem)
}

pub(crate) fn is_comment(line: &[u8]) -> bool {
    matches!(line, [b'#' | b'%', ..])
}

/// Where the line that holds `at` ends, before its LF, CRLF or CR.
#[inline]
pub(crate) fn line_end(text: &[u8], at: usize) -> usize {
    memchr2(b'\n', b'\r', &text[at..]).map_or(text.len(), |length| at + length)
}

/// Where the line starts that follows the one ending at `end`.
#[inline]
pub(crate) fn next_line(text: &[u8], end: usize) -> usize {
    text.len()
        .min(end + 1 + usize::from(text[end..].starts_with(b"\r\n")))
}

/// The lines of `text`, without their ends.
pub(crate) fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    let mut start = 0;
    std::iter::from_fn(move || {
        (start < text.len()).then(|| {
            let end = line_end(text, start);
            &text[std::mem::replace(&mut start, next_line(text, end))..end]
        })
    })
}

/// The line ends in `text`.
pub(crate) fn count_lines(text: &[u8]) -> u64 {
    let ends = memchr::memchr2_iter(b'\n', b'\r', text);
    ends.filter(|&end| !text[end..].starts_with(b"\r\n"))
        .count() as u64
}

/// Where the last whole line of `text` ends, if more may follow: a final CR could be half a CRLF.
pub(crate) fn after_last_line(text: &[u8]) -> Option<usize> {
    let certain = text.strip_suffix(b"\r").unwrap_or(text);
    memrchr2(b'\n', b'\r', certain).map(|end| end + 1)
}

/// Where a row ends.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Extent {
    /// Before its line end.
    pub(crate) end: usize,
    /// Where the next row starts.
    pub(crate) next: usize,
    /// More than one if a quoted field holds line breaks.
    pub(crate) lines: u64,
}

impl Extent {
    pub(crate) fn of_line(text: &[u8], start: usize) -> Self {
        let end = line_end(text, start);
        Self {
            end,
            next: next_line(text, end),
            lines: 1,
        }
    }
}
