//! Taking off a file's wrappings, until a table of text is left.
//!
//! ```text
//! [compression] [archive [compression]] (workbook | Parquet | [encoding] [keyed lines] text)
//! ```

use super::{attributes, foreign, transcode};
use crate::{
    bytes::Bytes,
    compression,
    containers::{Contents, Opener},
    error::{Error, ErrorKind},
    options::Options,
    summary::Wrapping,
    text::{
        head::{Head, peek, read_head},
        keyed::{KeyedLines, Syntax, keys_in},
        lines::Stream,
        waves::Text,
    },
};
use std::io::{Cursor, Read};

/// Unpacked text in UTF-8, or in any encoding that agrees with ASCII.
pub(crate) struct Input<'a> {
    pub(crate) head: Head,
    pub(crate) wrapping: Wrapping,
    /// Whether the first row was written to name the columns, and is no line of the real file.
    pub(crate) has_added_names: bool,
    /// What follows the head's lines.
    rest: Stream<'a>,
}

impl<'a> Input<'a> {
    pub(super) fn open(
        bytes: Bytes<'a>,
        options: &Options,
        opener: &Opener<'a, '_>,
    ) -> Result<Self, Error> {
        let mut wrapping = Wrapping::default();
        let input = Self::unwrap(bytes, options, opener, &mut wrapping);
        let input = input.map_err(|error| error.in_member(wrapping.member.as_deref()))?;
        if options.member.is_some() && wrapping.member.is_none() {
            return Err(ErrorKind::Options
                .error("a member is asked for, but this is no archive or workbook"));
        }
        Ok(Self { wrapping, ..input })
    }

    fn unwrap(
        mut bytes: Bytes<'a>,
        options: &Options,
        opener: &Opener<'a, '_>,
        wrapping: &mut Wrapping,
    ) -> Result<Self, Error> {
        let mut magic;
        (magic, bytes.stream) = peek(bytes.stream)?;
        if let Some(compression) = compression::detect(&magic) {
            wrapping.compression = Some(compression.name());
            (magic, bytes.stream) = peek(compression.unpack(bytes.stream))?;
            bytes.file = None;
        }
        let mut stream = match opener.open(&magic, bytes, wrapping)? {
            Contents::Other(stream) => stream,
            Contents::Member(stream) => {
                return Self::unwrap(Bytes { stream, file: None }, options, opener, wrapping);
            }
            Contents::Table(stream, has_added_names) => {
                return Self::of_text(stream, has_added_names);
            }
        };
        let encoding = transcode::detect(&magic, options.encoding);
        if encoding.is_none_or(|encoding| encoding.is_ascii_compatible()) {
            foreign::refuse_binary(&magic)?;
        }
        if let Some(encoding) = encoding {
            wrapping.encoding = Some(encoding.name());
            stream = transcode::to_utf8(stream, encoding);
        }
        let input = Self::of_text(stream, false)?;
        #[cfg(feature = "json-lines")]
        if let Some(syntax) = crate::containers::json_lines::detect(&input.head) {
            return input.by_keys(syntax, options, wrapping);
        }
        match attributes::detect(&input.head.text, options) {
            Some(syntax) => input.by_keys(syntax, options, wrapping),
            None => Ok(input),
        }
    }

    fn of_text(stream: Stream<'a>, has_added_names: bool) -> Result<Self, Error> {
        let (head, rest) = read_head(stream)?;
        Ok(Self {
            head,
            wrapping: Wrapping::default(),
            has_added_names,
            rest,
        })
    }

    /// The same rows, with a column for each key.
    fn by_keys(
        self,
        syntax: impl Syntax + 'a,
        options: &Options,
        wrapping: &mut Wrapping,
    ) -> Result<Self, Error> {
        wrapping.conversion = Some(syntax.name());
        let keys = keys_in(&self.head.text, &syntax)?;
        let table = KeyedLines::new(self.into_text(0).stream, syntax, keys, options);
        Self::of_text(Box::new(table), true)
    }

    /// The text from the head's byte `start` on.
    pub(crate) fn into_text(self, start: usize) -> Text<'a> {
        let length = self.head.is_whole_file.then_some(self.head.text.len());
        let mut head = Cursor::new(self.head.text);
        head.set_position(start as u64);
        let stream = Box::new(head.chain(self.rest));
        Text { stream, length }
    }
}
