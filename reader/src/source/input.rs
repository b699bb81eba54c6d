//! Taking off a file's wrappings, until a table of text is left.

use super::{attributes, compression, file::Bytes, foreign, keyed, transcode};
use crate::{
    error::Error,
    gauge::Gauge,
    options::Options,
    summary::Wrapping,
    text::{
        head::{Head, peek, read_head},
        lines::Stream,
        waves::Text,
    },
};
use std::{
    io::{Cursor, Read},
    thread::Scope,
};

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
        options: &'a Options,
        _gauge: &'a Gauge,
        _scope: &'a Scope<'a, '_>,
    ) -> Result<Self, Error> {
        let mut wrapping = Wrapping::default();
        let _ = bytes.file;
        let (mut magic, mut stream) = peek(bytes.stream)?;
        if let Some(compression) = compression::detect(&magic) {
            wrapping.compression = Some(compression.name());
            (magic, stream) = peek(compression.unpack(stream))?;
        }
        let encoding = transcode::detect(&magic, options.encoding);
        if encoding.is_none_or(|encoding| encoding.is_ascii_compatible()) {
            foreign::refuse_binary(&magic)?;
        }
        if let Some(encoding) = encoding {
            wrapping.encoding = Some(encoding.name());
            stream = transcode::to_utf8(stream, encoding);
        }
        let input = Self::of_text(stream, wrapping, false)?;
        match attributes::detect(&input.head.text, options) {
            Some(syntax) => input.by_keys(syntax, options),
            None => Ok(input),
        }
    }

    fn of_text(
        stream: Stream<'a>,
        wrapping: Wrapping,
        has_added_names: bool,
    ) -> Result<Self, Error> {
        let (head, rest) = read_head(stream)?;
        Ok(Self {
            head,
            wrapping,
            has_added_names,
            rest,
        })
    }

    /// The same rows, with a column for each key.
    fn by_keys(self, syntax: impl keyed::Syntax + 'a, options: &Options) -> Result<Self, Error> {
        let wrapping = Wrapping {
            conversion: Some(syntax.name()),
            ..self.wrapping.clone()
        };
        let keys = keyed::keys_in(&self.head.text, &syntax)?;
        let table = keyed::KeyedLines::new(self.into_text(0).stream, syntax, keys, options);
        Self::of_text(Box::new(table), wrapping, true)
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
