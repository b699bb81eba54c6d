//! Reading the XML of one part of a workbook, within limits.

use crate::{
    containers::{
        damage::{damaged, unreadable},
        zip::{Archive, failure},
    },
    error::{Error, ErrorKind},
    message::Remedy,
    wording::shown,
};
use quick_xml::{
    Reader, XmlVersion, escape,
    events::{BytesStart, Event},
};
use std::{
    borrow::Cow,
    io::{self, BufReader, Read, Take},
    sync::Arc,
};

pub(super) const NAME: &str = "workbook";
/// The longest text or tag. Excel's own limit for a cell is 32,767 characters.
pub(super) const MAX_TEXT: usize = 1 << 20;
const MAX_DEPTH: usize = 100;

/// The error for something that is past a limit of `bytes`.
pub(super) fn too_large(what: &str, bytes: u64) -> Error {
    let problem = format!("{what} is past the limit of {} MiB", bytes >> 20);
    (ErrorKind::Limit.error(problem)).advise(Remedy::by_hand("save the sheet as CSV"))
}

pub(super) fn long_text() -> Error {
    too_large("a text in the workbook", MAX_TEXT as u64)
}

/// The index of the part at `path`. Paths in a workbook ignore case.
pub(super) fn index_of(archive: &Archive, path: &str) -> Option<usize> {
    let plain = |byte: &u8| {
        if *byte == b'\\' {
            b'/'
        } else {
            byte.to_ascii_lowercase()
        }
    };
    let is_same = |name: &[u8]| name.iter().map(plain).eq(path.as_bytes().iter().map(plain));
    (archive.index_for_name(path)).or_else(|| archive.file_names_raw().position(is_same))
}

/// The bytes of the part at `path`, which may unpack to `limit`.
pub(super) fn bytes_of<'z>(
    archive: &'z mut Archive,
    path: &str,
    limit: u64,
) -> Result<Box<dyn Read + Send + 'z>, Error> {
    let missing = || damaged(NAME, format!("its part {} is missing", shown(path)));
    let index = index_of(archive, path).ok_or_else(missing)?;
    let part = archive.by_index(index).map_err(failure)?;
    match part.size() {
        // A part that is longer than it states is cut, and then its checksum is never reached.
        size if size <= limit => Ok(Box::new(Stated(part.take(size + 1)))),
        _ => Err(too_large(
            &format!("the workbook's part {}", shown(path)),
            limit,
        )),
    }
}

/// It fails on reaching the byte after a part's stated size.
struct Stated<R>(Take<R>);

impl<R: Read> Read for Stated<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.0.read(buffer)? {
            _ if self.0.limit() == 0 => Err(io::Error::other("a part is longer than it states")),
            read => Ok(read),
        }
    }
}

/// What the XML holds next.
pub(super) enum Node<'x> {
    Start(BytesStart<'x>),
    Text(Cow<'x, str>),
    /// The end of the element that was last started and is still open.
    End,
    Other,
}

pub(super) struct Xml<'z> {
    reader: Reader<BufReader<Take<Box<dyn Read + Send + 'z>>>>,
    buffer: Vec<u8>,
    /// The elements that are open.
    pub(super) depth: usize,
}

impl<'z> Xml<'z> {
    pub(super) fn open(archive: &'z mut Archive, path: &str, limit: u64) -> Result<Self, Error> {
        let bytes = bytes_of(archive, path, limit)?.take(0);
        let mut reader = Reader::from_reader(BufReader::with_capacity(1 << 15, bytes));
        reader.config_mut().expand_empty_elements = true;
        Ok(Self {
            reader,
            buffer: Vec::new(),
            depth: 0,
        })
    }

    /// The next node, or none at the end of the part, by when its checksum has been checked.
    #[inline]
    pub(super) fn next(&mut self) -> Result<Option<Node<'_>>, Error> {
        self.buffer.clear();
        self.reader.get_mut().get_mut().set_limit(MAX_TEXT as u64);
        let event = self.reader.read_event_into(&mut self.buffer);
        if self.reader.get_ref().get_ref().limit() == 0 {
            return Err(long_text());
        }
        Ok(Some(match event.map_err(malformed)? {
            Event::Start(_) if self.depth == MAX_DEPTH => {
                return Err(damaged(NAME, "its XML is nested too deeply"));
            }
            Event::Start(tag) => {
                self.depth += 1;
                Node::Start(tag)
            }
            Event::End(_) => {
                self.depth -= 1;
                Node::End
            }
            Event::Text(text) => Node::Text(text.xml10_content()),
            Event::CData(text) => Node::Text(text.xml10_content()),
            Event::GeneralRef(name) => {
                let entity = format!("&{};", &*name);
                let text = escape::unescape(&entity).map_err(|error| damaged(NAME, error))?;
                Node::Text(text.into_owned().into())
            }
            Event::Eof if self.depth > 0 => return Err(damaged(NAME, "its XML is cut short")),
            Event::Eof => return Ok(None),
            _ => Node::Other,
        }))
    }

    /// Gives `visit` each remaining element's name and tag.
    pub(super) fn each_element(
        mut self,
        mut visit: impl FnMut(&str, &BytesStart),
    ) -> Result<(), Error> {
        while let Some(node) = self.next()? {
            if let Node::Start(tag) = node {
                visit(tag.local_name().as_ref(), &tag);
            }
        }
        Ok(())
    }

    /// Adds the text of the element that has just started to `text`, and moves past its end. In a
    /// string with runs, only the elements `t` hold text, and not those of its phonetic guide.
    pub(super) fn text(&mut self, has_runs: bool, text: &mut Vec<u8>) -> Result<(), Error> {
        let (depth, start) = (self.depth, text.len());
        let mut is_text = !has_runs;
        let mut guide_depth = usize::MAX;
        while self.depth >= depth {
            let parent = self.depth;
            match self.next()? {
                Some(Node::Text(more)) if is_text => text.extend(more.as_bytes()),
                Some(Node::Start(tag)) => match tag.local_name().as_ref() {
                    "rPh" => guide_depth = parent + 1,
                    name => is_text = name == "t" && parent < guide_depth,
                },
                Some(Node::End) => {
                    is_text = false;
                    if parent == guide_depth {
                        guide_depth = usize::MAX;
                    }
                }
                _ => {}
            }
            if text.len() - start > MAX_TEXT {
                return Err(long_text());
            }
        }
        if text[start..].windows(2).any(|pair| pair == b"_x") {
            let plain = without_escapes(&String::from_utf8_lossy(&text[start..]));
            text.splice(start.., plain.into_bytes());
        }
        Ok(())
    }
}

#[cold]
fn malformed(error: quick_xml::Error) -> Error {
    match error {
        quick_xml::Error::Io(shared) => match Arc::try_unwrap(shared) {
            Ok(error) => unreadable(NAME, error),
            Err(shared) => damaged(NAME, shared),
        },
        other => damaged(NAME, other),
    }
}

/// `text` without escapes like `_x000D_`, each of which is a unit of UTF-16.
fn without_escapes(mut text: &str) -> String {
    let mut units = Vec::new();
    while let Some(first) = text.chars().next() {
        let digits = text
            .get(..7)
            .and_then(|escape| escape.strip_prefix("_x")?.strip_suffix('_'));
        let unit = digits.and_then(|digits| u16::from_str_radix(digits, 16).ok());
        match unit {
            Some(unit) => units.push(unit),
            None => units.extend_from_slice(first.encode_utf16(&mut [0; 2])),
        }
        text = &text[unit.map_or(first.len_utf8(), |_| 7)..];
    }
    String::from_utf16_lossy(&units)
}

/// The attribute of `tag` that is called `name`, apart from any prefix.
pub(super) fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let mut attributes = tag.attributes();
    let mut attributes = attributes.with_checks(false).map_while(Result::ok);
    let found = attributes.find(|attribute| attribute.key.local_name().as_ref() == name)?;
    Some(
        found
            .normalized_value(XmlVersion::Implicit1_0)
            .ok()?
            .into_owned(),
    )
}
