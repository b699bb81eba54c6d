//! Taking off a file's wrappings, until a table of text is left.
//!
//! ```text
//! [compression] [archive [compression]] (workbook | Parquet | [encoding] [keyed lines] text)
//! ```

use super::{foreign, transcode};
#[cfg(feature = "json-lines")]
use crate::containers::json;
use crate::{
    bytes::Bytes,
    compression,
    containers::{Contents, Opener, Sampled, Syntax, keyed, networkx},
    error::{Error, ErrorKind},
    formats::Table,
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
    path::Path,
};

/// Unpacked text in UTF-8, or in any encoding that agrees with ASCII.
pub(crate) struct Input<'a> {
    pub(crate) head: Head,
    pub(crate) wrapping: Wrapping,
    /// Whether the first row was written to name the columns, and is no line of the real file.
    pub(crate) has_added_names: bool,
    rest: Rest<'a>,
}

enum Rest<'a> {
    /// What follows the head's lines.
    Text(Stream<'a>),
    /// All the rows, of which the head is a sample.
    Table(Box<dyn Table + 'a>),
}

/// The rows that are to be read.
pub(crate) enum Rows<'a> {
    Text(Text<'a>),
    Table(Box<dyn Table + 'a>),
}

impl<'a> Input<'a> {
    pub(super) fn open(bytes: Bytes<'a>, opener: &Opener<'a, '_>) -> Result<Self, Error> {
        Self::wrapped(opener.options, |wrapping| {
            Self::unwrap(bytes, opener, wrapping)
        })
    }

    pub(super) fn open_folder(folder: &Path, opener: &Opener<'a, '_>) -> Result<Self, Error> {
        Self::wrapped(opener.options, |wrapping| {
            opener.open_folder(folder, wrapping).map(Self::of_table)
        })
    }

    /// What `open` gives, with the wrappings that it notes.
    fn wrapped(
        options: &Options,
        open: impl FnOnce(&mut Wrapping) -> Result<Self, Error>,
    ) -> Result<Self, Error> {
        let mut wrapping = Wrapping::default();
        let input = open(&mut wrapping);
        let input = input.map_err(|error| error.in_member(wrapping.member.as_deref()))?;
        if options.member.is_some() && wrapping.member.is_none() {
            return Err(ErrorKind::Options
                .error("a member is asked for, but this is no archive or workbook"));
        }
        Ok(Self { wrapping, ..input })
    }

    fn unwrap(
        mut bytes: Bytes<'a>,
        opener: &Opener<'a, '_>,
        wrapping: &mut Wrapping,
    ) -> Result<Self, Error> {
        let options = opener.options;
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
                return Self::unwrap(Bytes { stream, file: None }, opener, wrapping);
            }
            Contents::Table(sampled) => return Ok(Self::of_table(sampled)),
        };
        let encoding = transcode::detect(&magic, options.encoding);
        if encoding.is_none_or(|encoding| encoding.is_ascii_compatible()) {
            foreign::refuse_binary(&magic)?;
        }
        if let Some(encoding) = encoding {
            wrapping.encoding = Some(encoding.name());
            stream = transcode::to_utf8(stream, encoding);
        }
        #[cfg(feature = "json-lines")]
        {
            (magic, stream) = peek(stream)?;
            if let Some(syntax) = json::detect_array(&magic) {
                let lines = json::array_as_lines(stream);
                return Self::of_keyed_lines(lines, syntax, opener, wrapping);
            }
        }
        let (head, rest) = read_head(stream)?;
        #[cfg(feature = "json-lines")]
        if let Some(syntax) = json::detect_lines(&head.text) {
            let lines = text_from(head, 0, rest).stream;
            return Self::of_keyed_lines(lines, syntax, opener, wrapping);
        }
        if let Some(syntax) = networkx::detect(&head.text, options) {
            let lines = text_from(head, 0, rest).stream;
            return Self::of_keyed_lines(lines, syntax, opener, wrapping);
        }
        Ok(Self {
            head,
            wrapping: Wrapping::default(),
            has_added_names: false,
            rest: Rest::Text(rest),
        })
    }

    fn of_table(sampled: Sampled<'a>) -> Self {
        Self {
            head: sampled.head,
            wrapping: Wrapping::default(),
            has_added_names: sampled.has_added_names,
            rest: Rest::Table(sampled.table),
        }
    }

    fn of_keyed_lines(
        lines: Stream<'a>,
        syntax: impl Syntax + 'a,
        opener: &Opener<'a, '_>,
        wrapping: &mut Wrapping,
    ) -> Result<Self, Error> {
        wrapping.conversion = Some(syntax.name());
        keyed::open(lines, syntax, opener.options, opener.caveats).map(Self::of_table)
    }

    /// The table, or the text from the head's byte `start` on.
    pub(crate) fn into_rows(self, start: usize) -> Rows<'a> {
        match self.rest {
            Rest::Text(rest) => Rows::Text(text_from(self.head, start, rest)),
            Rest::Table(table) => Rows::Table(table),
        }
    }
}

fn text_from(head: Head, start: usize, rest: Stream<'_>) -> Text<'_> {
    let length = head.is_whole_file.then_some(head.text.len());
    let mut head = Cursor::new(head.text);
    head.set_position(start as u64);
    let stream = Box::new(head.chain(rest));
    Text { stream, length }
}
