//! Fields in double quotes, with doubled or backslash-escaped quotes inside.
//!
//! `csv-core` decodes them. It accepts any input, so a stray quote would swallow the rows after it
//! unnoticed. Each field that it returns is therefore checked here.

use super::dialect::{Dialect, Field, Unsplit};
use crate::{error::Fault, setting::Setting};
use csv_core::{ReadFieldResult, Reader, ReaderBuilder};
use memchr::{memchr, memchr_iter};
use std::ops::Range;

/// A quote still open after this many bytes of further lines is taken for a stray one.
const MAX_MULTILINE: usize = 1 << 20;

pub(crate) struct Quoted<'t> {
    pub(crate) content: Field<'t>,
    /// Just after the closing quote.
    pub(crate) end: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Escapes {
    Doubled,
    Backslash,
}

enum Attempt {
    Closed(Quoted<'static>),
    Open,
    /// Text follows the closing quote.
    Malformed,
}

pub(crate) struct Unquoter {
    dialect: Dialect,
    /// One for each kind of escape, built when first needed.
    readers: [Option<Box<Reader>>; 2],
    output: Vec<u8>,
}

impl Unquoter {
    pub(crate) fn new(dialect: Dialect) -> Self {
        Self {
            dialect,
            readers: [None, None],
            output: Vec::new(),
        }
    }

    /// The field whose opening quote starts `line`, the rest of a line of `text`. None if the
    /// quotes are just part of a label, as in `"Weird Al" Yankovic`.
    #[inline]
    pub(crate) fn field<'t>(
        &mut self,
        text: &'t [u8],
        line: Range<usize>,
        ends_file: bool,
        backslashes_first: bool,
    ) -> Result<Option<Quoted<'t>>, Unsplit> {
        let inside = line.start + 1;
        let next_quote = memchr(b'"', &text[inside..line.end]).map(|length| inside + length);
        let after_backslash = next_quote.is_some_and(|quote| text[quote - 1] == b'\\');
        if let Some(quote) = next_quote
            && self.dialect.ends_field(text, quote + 1)
            && !(after_backslash && backslashes_first)
        {
            return Ok(Some(Quoted {
                content: text[inside..quote].trim_ascii().into(),
                end: quote + 1,
            }));
        }
        let escapes: &[Escapes] = match (after_backslash, backslashes_first) {
            (false, _) => &[Escapes::Doubled],
            (true, false) => &[Escapes::Doubled, Escapes::Backslash],
            (true, true) => &[Escapes::Backslash],
        };
        self.escaped_field(text, line, ends_file, escapes)
    }

    fn escaped_field(
        &mut self,
        text: &[u8],
        line: Range<usize>,
        ends_file: bool,
        escapes: &[Escapes],
    ) -> Result<Option<Quoted<'static>>, Unsplit> {
        let mut open = None;
        for &escapes in escapes {
            match self.attempt(text, line.start..text.len().min(line.end + 1), escapes) {
                Attempt::Closed(quoted) => return Ok(Some(quoted)),
                Attempt::Open => open = Some(escapes),
                Attempt::Malformed => {}
            }
        }
        let Some(escapes) = open else {
            return Ok(None);
        };
        let limit = line.end + MAX_MULTILINE;
        match self.attempt(text, line.start..text.len().min(limit), escapes) {
            Attempt::Closed(quoted) => Ok(Some(quoted)),
            Attempt::Open if text.len() < limit && !ends_file => Err(Unsplit::Unfinished),
            _ => Err(Unsplit::Broken(
                Fault::new("a quote is opened and not closed").instead([Setting::Quotes
                    .switched(false)
                    .which("reads quotes as ordinary text")]),
            )),
        }
    }

    fn attempt(&mut self, text: &[u8], within: Range<usize>, escapes: Escapes) -> Attempt {
        let reader = self.readers[escapes as usize].get_or_insert_with(|| {
            let mut builder = ReaderBuilder::new();
            builder.delimiter(self.dialect.delimiter.byte);
            if escapes == Escapes::Backslash {
                builder.escape(Some(b'\\')).double_quote(false);
            }
            Box::new(builder.build())
        });
        let input = &text[within.clone()];
        if self.output.len() < input.len() {
            self.output = vec![0; input.len()];
        }
        reader.reset();
        let (ReadFieldResult::Field { .. }, read, written) =
            reader.read_field(input, &mut self.output)
        else {
            return Attempt::Open;
        };
        let (raw, content) = (input[..read - 1].trim_ascii_end(), &self.output[..written]);
        let [b'"', inside @ .., b'"'] = raw else {
            return Attempt::Malformed;
        };
        let quotes = |text| memchr_iter(b'"', text);
        let all_escaped = match escapes {
            Escapes::Doubled => quotes(inside).count() == 2 * quotes(content).count(),
            Escapes::Backslash => quotes(inside).all(|quote| inside[..quote].ends_with(b"\\")),
        };
        let end = within.start + raw.len();
        if !all_escaped || !self.dialect.ends_field(text, end) {
            return Attempt::Malformed;
        }
        Attempt::Closed(Quoted {
            content: content.trim_ascii().to_vec().into(),
            end,
        })
    }
}
