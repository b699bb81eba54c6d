//! The start of the text, from which the layout is detected.

use super::lines::{MAX_LINE, Stream, after_last_line, count_lines, is_comment, lines, long_line};
use crate::error::Error;
use std::io::{self, Cursor, Read};

/// The head is at least this long, and longer until it holds [`HEAD_LINES`] that are no comments.
const HEAD_BYTES: usize = 1 << 15;
const HEAD_LINES: usize = 50;

/// The first lines, from which the layout is detected. The last of them has a line end.
pub(crate) struct Head {
    pub(crate) text: Vec<u8>,
    pub(crate) is_whole_file: bool,
}

/// The head of `stream`, and what follows its lines.
pub(crate) fn read_head(mut stream: Stream<'_>) -> Result<(Head, Stream<'_>), Error> {
    const BOM: &[u8] = "\u{feff}".as_bytes();
    let mut text = Vec::with_capacity(HEAD_BYTES + 1);
    let is_whole_file = loop {
        let wanted = text.len().max(HEAD_BYTES);
        if stream.by_ref().take(wanted as u64).read_to_end(&mut text)? < wanted {
            break true;
        }
        let mut rows = lines(&text).filter(|line| !line.is_empty() && !is_comment(line));
        if text.len() > MAX_LINE || rows.nth(HEAD_LINES).is_some() {
            break false;
        }
    };
    if text.starts_with(BOM) {
        text.drain(..BOM.len());
    }
    if is_whole_file {
        if text.last() != Some(&b'\n') {
            text.push(b'\n');
        }
        stream = Box::new(io::empty());
    } else {
        let end = after_last_line(&text).unwrap_or(0);
        if text.len() - end > MAX_LINE {
            return Err(long_line(&text[end..]).after_lines(count_lines(&text[..end])));
        }
        stream = Box::new(Cursor::new(text.split_off(end)).chain(stream));
    }
    Ok((
        Head {
            text,
            is_whole_file,
        },
        stream,
    ))
}

/// The first bytes of `stream`, and the whole of it still unread.
pub(crate) fn peek(mut stream: Stream<'_>) -> io::Result<(Vec<u8>, Stream<'_>)> {
    /// Enough to tell what kind of file it is.
    const MAGIC_BYTES: usize = 1024;
    let mut magic = Vec::with_capacity(MAGIC_BYTES);
    (stream.by_ref().take(MAGIC_BYTES as u64)).read_to_end(&mut magic)?;
    // A terminal would wait for more if asked again after its end.
    if magic.len() < MAGIC_BYTES {
        stream = Box::new(io::empty());
    }
    Ok((magic.clone(), Box::new(Cursor::new(magic).chain(stream))))
}
