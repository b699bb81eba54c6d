//! JSON: an object or an array on each line, or one array of objects.
//!
//! It is scanned here because `serde_json` refuses the `NaN` that Python writes, and lone surrogates
//! even in values that are not used. Numbers stay as they are written, so a long id loses no digit.

use super::keys::{PATH_MARK, Syntax, Value};
use crate::{
    error::{ErrorKind, Fault},
    text::lines::{Stream, lines},
};
use std::io::{self, Read};

/// The most levels of nesting.
const MAX_DEPTH: usize = 200;
/// The keys of an object under a longer path are not visited.
const MAX_PATH: usize = 256;

pub(crate) struct Json {
    is_array: bool,
}

/// Whether `head` starts as JSON Lines. A whole JSON document on one line does not.
pub(crate) fn detect_lines(head: &[u8]) -> Option<Json> {
    let syntax = Json { is_array: false };
    let mut rows = (lines(head).map(<[u8]>::trim_ascii)).filter(|line| !line.is_empty());
    let mut values = Vec::new();
    let first = syntax.pairs(rows.next()?, false, &mut |_, value| {
        values.push(matches!(value, Value::List | Value::Object));
        Ok(())
    });
    let is_row = match values[..] {
        [] | [false] => false,
        _ => !values.contains(&true) || rows.next().is_some(),
    };
    (first.is_ok() && is_row).then_some(syntax)
}

/// Whether `magic` starts as an array of objects.
pub(crate) fn detect_array(magic: &[u8]) -> Option<Json> {
    let magic = magic.strip_prefix("\u{feff}".as_bytes()).unwrap_or(magic);
    let mut marks = magic.iter().filter(|byte| !byte.is_ascii_whitespace());
    b"[{\""
        .iter()
        .all(|mark| marks.next() == Some(mark))
        .then_some(Json { is_array: true })
}

impl Syntax for Json {
    fn name(&self) -> &'static str {
        if self.is_array { "json" } else { "json-lines" }
    }

    #[inline]
    fn pairs<'t>(
        &self,
        line: &'t [u8],
        descends: bool,
        take: &mut impl FnMut(&[u8], Value<'t>) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let mut scanner = Scanner { line, at: 0 };
        match scanner.peek() {
            b'{' => scanner.object(&[], descends, 0, take)?,
            _ => scanner.items(b'[', b']', 0, |scanner, index| {
                let value = scanner.value(1)?;
                take(itoa::Buffer::new().format(index + 1).as_bytes(), value)
            })?,
        }
        match scanner.at == line.len() {
            true => Ok(()),
            false => Err(scanner.broken()),
        }
    }

    fn unescape(&self, text: &[u8]) -> Option<Vec<u8>> {
        unescape(text)
    }
}

fn unescape(text: &[u8]) -> Option<Vec<u8>> {
    let text = serde_json::from_slice::<String>(&[b"\"", text, b"\""].concat());
    text.ok().map(String::into_bytes)
}

struct Scanner<'t> {
    line: &'t [u8],
    at: usize,
}

impl<'t> Scanner<'t> {
    #[cold]
    fn broken(&self) -> Fault {
        let column = self.line.len().min(self.at + 1);
        Fault::new(format!(
            "expected a JSON object or array, but it breaks off at column {column}"
        ))
    }

    /// Moves to the next byte that is not blank, and returns it. It is 0 at the end.
    #[inline(always)]
    fn peek(&mut self) -> u8 {
        loop {
            match self.line.get(self.at) {
                Some(b' ' | b'\t') => self.at += 1,
                byte => return byte.copied().unwrap_or(0),
            }
        }
    }

    #[inline(always)]
    fn skips(&mut self, mark: u8) -> bool {
        let is_next = self.peek() == mark;
        self.at += usize::from(is_next);
        is_next
    }

    #[inline(always)]
    fn expect(&mut self, mark: u8) -> Result<(), Fault> {
        match self.skips(mark) {
            true => Ok(()),
            false => Err(self.broken()),
        }
    }

    /// Calls `item` at each item between the brackets `open` and `close`, with its index.
    #[inline(always)]
    fn items(
        &mut self,
        open: u8,
        close: u8,
        depth: usize,
        mut item: impl FnMut(&mut Self, usize) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        if depth > MAX_DEPTH {
            let problem = format!("the JSON is nested past the limit of {MAX_DEPTH} levels");
            return Err(Fault::new(problem).of_kind(ErrorKind::Limit));
        }
        self.expect(open)?;
        if self.skips(close) {
            return Ok(());
        }
        for index in 0.. {
            item(self, index)?;
            if !self.skips(b',') {
                break;
            }
        }
        self.expect(close)
    }

    /// Gives `take` the pairs of the object at hand, each key after `prefix`.
    fn object(
        &mut self,
        prefix: &[u8],
        descends: bool,
        depth: usize,
        take: &mut impl FnMut(&[u8], Value<'t>) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        self.items(
            b'{',
            b'}',
            depth,
            #[inline(always)]
            |scanner, _| {
                let (mut path, has_escapes) = scanner.string()?;
                let joined;
                if has_escapes || !prefix.is_empty() {
                    let key = has_escapes.then(|| unescape(path)).flatten();
                    joined = [prefix, key.as_deref().unwrap_or(path)].concat();
                    path = &joined;
                }
                scanner.expect(b':')?;
                if descends && scanner.peek() == b'{' && path.len() < MAX_PATH {
                    take(path, Value::Object)?;
                    scanner.object(&[path, &[PATH_MARK]].concat(), true, depth + 1, take)
                } else {
                    take(path, scanner.value(depth + 1)?)
                }
            },
        )
    }

    #[inline(always)]
    fn value(&mut self, depth: usize) -> Result<Value<'t>, Fault> {
        match self.peek() {
            b'"' => Ok(match self.string()? {
                (text, false) => Value::Plain(text),
                (text, true) => Value::Escaped(text),
            }),
            b'{' | b'[' => self.skip_nested(depth),
            _ => self.literal().map(Value::Plain),
        }
    }

    #[inline(never)]
    fn skip_nested(&mut self, depth: usize) -> Result<Value<'t>, Fault> {
        let (open, close, value) = match self.peek() {
            b'{' => (b'{', b'}', Value::Object),
            _ => (b'[', b']', Value::List),
        };
        self.items(open, close, depth, |scanner, _| {
            if open == b'{' {
                scanner.string()?;
                scanner.expect(b':')?;
            }
            scanner.value(depth + 1).map(drop)
        })?;
        Ok(value)
    }

    /// What stands between the quotes at hand, and whether it has escapes.
    #[inline(always)]
    fn string(&mut self) -> Result<(&'t [u8], bool), Fault> {
        /// Most strings end before a vector search would have started.
        const SHORT: usize = 16;
        self.expect(b'"')?;
        let start = self.at;
        let mut has_escapes = false;
        loop {
            let rest = self.line.get(self.at..).unwrap_or_default();
            let near = (rest.iter().take(SHORT)).position(|byte| matches!(byte, b'"' | b'\\'));
            let Some(length) = near.or_else(|| memchr::memchr2(b'"', b'\\', rest)) else {
                self.at = self.line.len();
                return Err(self.broken());
            };
            self.at += length + 1;
            if rest[length] == b'"' {
                return Ok((&self.line[start..self.at - 1], has_escapes));
            }
            has_escapes = true;
            self.at += 1;
        }
    }

    /// A number or a bare word. A null is empty.
    #[inline(always)]
    fn literal(&mut self) -> Result<&'t [u8], Fault> {
        let rest = &self.line[self.at..];
        let is_numeric =
            |byte: &&u8| matches!(byte, b'0'..=b'9' | b'-' | b'+' | b'.' | b'e' | b'E');
        let digits = leading_digits(rest);
        let mut text = &rest[..digits + rest[digits..].iter().take_while(is_numeric).count()];
        if !text.last().is_some_and(u8::is_ascii_digit) {
            let words = ["null", "true", "false", "NaN", "Infinity", "-Infinity"];
            let word = words.iter().find(|word| rest.starts_with(word.as_bytes()));
            text = word.ok_or_else(|| self.broken())?.as_bytes();
        }
        self.at += text.len();
        Ok(if text == b"null" { &[] } else { text })
    }
}

/// Up to eight of the digits that start `text`. A loop would mispredict the end of every number.
#[inline(always)]
fn leading_digits(text: &[u8]) -> usize {
    const EACH_BYTE: u64 = u64::MAX / 0xff;
    text.first_chunk().map_or(0, |&bytes| {
        let word = u64::from_le_bytes(bytes) ^ (0x30 * EACH_BYTE);
        let others = (word | word.wrapping_add(0x76 * EACH_BYTE)) & (0x80 * EACH_BYTE);
        others.trailing_zeros() as usize / 8
    })
}

/// The array in `stream` with each of its items on a line of its own.
pub(crate) fn array_as_lines(stream: Stream<'_>) -> Stream<'_> {
    Box::new(ArrayAsLines {
        stream,
        depth: 0,
        is_in_string: false,
        is_escaped: false,
    })
}

struct ArrayAsLines<'a> {
    stream: Stream<'a>,
    depth: usize,
    is_in_string: bool,
    is_escaped: bool,
}

impl Read for ArrayAsLines<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let damaged = |problem| Err(ErrorKind::Damaged.error(problem).into_io());
        let read = self.stream.read(buffer)?;
        if read == 0 && !buffer.is_empty() && self.depth > 0 {
            return damaged("the JSON array is truncated");
        }
        for byte in &mut buffer[..read] {
            if self.is_in_string {
                self.is_in_string = self.is_escaped || *byte != b'"';
                self.is_escaped = !self.is_escaped && *byte == b'\\';
                continue;
            }
            match (*byte, self.depth) {
                (b'[', 0) => (*byte, self.depth) = (b' ', 1),
                // The last three bytes are those of a byte-order mark.
                (b'\n' | b'\r', _) | (b' ' | b'\t' | 0xef | 0xbb | 0xbf, 0) => *byte = b' ',
                (_, 0) => return damaged("something follows the JSON array"),
                (b',', 1) => *byte = b'\n',
                (b']', 1) => (*byte, self.depth) = (b'\n', 0),
                (b'[' | b'{', _) => self.depth += 1,
                (b']' | b'}', _) => self.depth -= 1,
                (b'"', _) => self.is_in_string = true,
                _ => {}
            }
        }
        Ok(read)
    }
}
