//! The text in blocks of whole lines, so that memory does not grow with the file.

use super::lines::{MAX_LINE, Stream, after_last_line, long_line};
use super::page_buffer::PageBuffer;
use crate::error::Error;
use std::io::{ErrorKind, Read};

/// Bytes past a wave's text that may be loaded, though they mean nothing.
pub(crate) const SLACK: usize = 2304;

/// Whole lines, the last with its line end.
pub(crate) struct Wave {
    buffer: PageBuffer,
    len: usize,
    pub(crate) is_last: bool,
}

impl Wave {
    pub(crate) fn empty() -> Self {
        Self {
            buffer: PageBuffer::zeroed(SLACK),
            len: 0,
            is_last: false,
        }
    }

    pub(crate) fn text(&self) -> &[u8] {
        &self.buffer[..self.len]
    }

    /// The text and then [`SLACK`] bytes.
    pub(crate) fn padded(&self) -> &[u8] {
        &self.buffer[..self.len + SLACK]
    }

    /// Puts back the start of a row that the wave before could not finish.
    pub(crate) fn prepend(&mut self, text: &[u8]) {
        if !text.is_empty() {
            self.reserve(self.len + text.len());
            self.buffer.copy_within(..self.len, text.len());
            self.buffer[..text.len()].copy_from_slice(text);
            self.len += text.len();
        }
    }

    /// Makes room for `total` bytes and a line end.
    fn reserve(&mut self, total: usize) {
        if self.buffer.len() <= total + SLACK {
            let mut larger = PageBuffer::zeroed(total + SLACK + 1);
            larger[..self.len].copy_from_slice(self.text());
            self.buffer = larger;
        }
    }
}

/// Text that is still to be read.
pub(crate) struct Text<'a> {
    pub(crate) stream: Stream<'a>,
    /// A bound on its length, if it is short.
    pub(crate) length: Option<usize>,
}

/// Why there is no next wave.
pub(crate) enum Stoppage {
    /// The error counts lines from the wave's start.
    LongLine(Error),
    /// The error knows its own line, if it has one.
    Unreadable(Error),
}

impl Stoppage {
    pub(crate) fn after_lines(self, earlier: u64) -> Error {
        match self {
            Self::LongLine(error) => error.after_lines(earlier),
            Self::Unreadable(error) => error,
        }
    }
}

pub(crate) struct Waves<'a> {
    stream: Stream<'a>,
    /// The start of the line that the last wave cut.
    carried: Vec<u8>,
    bytes: usize,
}

impl<'a> Waves<'a> {
    /// Waves of about `bytes`.
    pub(crate) fn new(text: Text<'a>, bytes: usize) -> Self {
        let bytes = text
            .length
            .map_or(bytes, |length| bytes.min(length + 2 * SLACK));
        // With its slack a large wave then fills whole pages.
        let slack = if bytes > 16 * SLACK { SLACK + 1 } else { 0 };
        Self {
            stream: text.stream,
            carried: Vec::new(),
            bytes: (bytes - slack).max(1),
        }
    }

    /// Replaces the text of `wave` by the next.
    pub(crate) fn refill(&mut self, wave: &mut Wave) -> Result<(), Stoppage> {
        wave.len = 0;
        wave.reserve(self.bytes);
        wave.prepend(&self.carried);
        loop {
            let total = self.bytes.max(2 * wave.len);
            wave.reserve(total);
            while wave.len < total {
                match self.stream.read(&mut wave.buffer[wave.len..total]) {
                    Ok(0) => {
                        if wave.text().last().is_some_and(|&last| last != b'\n') {
                            wave.buffer[wave.len] = b'\n';
                            wave.len += 1;
                        }
                        wave.is_last = true;
                        return Ok(());
                    }
                    Ok(read) => wave.len += read,
                    Err(error) if error.kind() == ErrorKind::Interrupted => {}
                    Err(error) => return Err(Stoppage::Unreadable(error.into())),
                }
            }
            if let Some(end) = after_last_line(wave.text()) {
                self.carried = wave.text()[end..].to_vec();
                wave.len = end;
                return Ok(());
            }
            if wave.len > MAX_LINE + 1 {
                return Err(Stoppage::LongLine(long_line(wave.text())));
            }
        }
    }
}
