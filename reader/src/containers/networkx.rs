//! The edge lists that networkx writes: two labels, then a Python dictionary of attributes.

use super::keys::{Syntax, Value};
use crate::{
    error::Fault,
    message::Remedy,
    options::{Delimiter, Options},
    text::lines::{is_comment, lines},
};

pub(crate) struct Attributes {
    has_comments: bool,
}

pub(crate) fn detect(head: &[u8], options: &Options) -> Option<Attributes> {
    let syntax = Attributes {
        has_comments: options.comments,
    };
    let rows = lines(head).map(<[u8]>::trim_ascii);
    let mut rows = rows.filter(|line| !line.is_empty() && !is_comment(line));
    let is_edge = |line| split(line).is_some_and(|(_, _, inside)| items(inside).is_some());
    rows.next().is_some_and(is_edge).then_some(syntax)
}

impl Syntax for Attributes {
    fn name(&self) -> &'static str {
        "networkx"
    }

    fn pairs<'t>(
        &self,
        line: &'t [u8],
        _descends: bool,
        take: &mut impl FnMut(&[u8], Value<'t>) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        if self.has_comments && is_comment(line) {
            return Ok(());
        }
        let fault = || Fault::new("expected two labels and a dictionary of attributes");
        let (labels, delimiter, inside) = split(line).ok_or_else(fault)?;
        let is_blank = delimiter == Delimiter::BLANKS.byte;
        let labels = labels.split(|&byte| byte == delimiter);
        let labels = Vec::from_iter(labels.filter(|label| !is_blank || !label.is_empty()));
        let [left, right] = labels[..] else {
            let remedy = "write the file with a delimiter that no label holds";
            return Err(fault().instead([Remedy::by_hand(remedy)]));
        };
        take(b"source", Value::Plain(left))?;
        take(b"target", Value::Plain(right))?;
        for [key, value] in items(inside).ok_or_else(fault)? {
            let key = match key {
                b"source" => b"edge source",
                b"target" => b"edge target",
                key => key,
            };
            take(key, Value::Plain(value))?;
        }
        Ok(())
    }
}

/// The labels, the delimiter, and what stands between the braces.
fn split(line: &[u8]) -> Option<(&[u8], u8, &[u8])> {
    let line = line.strip_suffix(b"}")?;
    let opens = |&at: &usize| {
        matches!(line[..at], [.., b' ' | b'\t' | b',' | b';' | b'|'])
            && matches!(line[at + 1..], [] | [b'\'' | b'"', ..])
    };
    let brace = memchr::memchr_iter(b'{', line).find(opens)?;
    Some((&line[..brace - 1], line[brace - 1], &line[brace + 1..]))
}

/// The keys and values of a dictionary, without their quotes.
fn items(mut inside: &[u8]) -> Option<Vec<[&[u8]; 2]>> {
    let mut items = Vec::new();
    while !inside.trim_ascii().is_empty() {
        let (key, rest) = literal(inside, b':')?;
        let (value, rest) = literal(rest?, b',')?;
        items.push([key, value]);
        inside = rest.unwrap_or_default();
    }
    Some(items)
}

/// The literal that starts `text`, and what follows the `end` after it if there is one.
fn literal(text: &[u8], end: u8) -> Option<(&[u8], Option<&[u8]>)> {
    let (mut quote, mut depth, mut at) = (None, 0u32, 0);
    while let Some(&byte) = text.get(at) {
        match (quote, byte) {
            (Some(_), b'\\') => at += 1,
            (Some(mark), _) if byte == mark => quote = None,
            (Some(_), _) => {}
            (None, b'\'' | b'"') => quote = Some(byte),
            (None, b'(' | b'[' | b'{') => depth += 1,
            (None, b')' | b']' | b'}') => depth = depth.checked_sub(1)?,
            (None, _) if byte == end && depth == 0 => break,
            (None, _) => {}
        }
        at += 1;
    }
    let whole = text.get(..at).filter(|_| quote.is_none() && depth == 0)?;
    Some((plain(whole.trim_ascii()), text.get(at + 1..)))
}

/// A value without its quotes, or the call around it in `np.float64(1.5)` and `Timestamp('...')`.
fn plain(literal: &[u8]) -> &[u8] {
    let is_call = literal.starts_with(b"np.") || literal.starts_with(b"Timestamp(");
    let argument = memchr::memchr(b'(', literal)
        .filter(|_| is_call)
        .and_then(|open| literal[open + 1..].strip_suffix(b")"));
    match argument.unwrap_or(literal) {
        [b'\'', inside @ .., b'\''] | [b'"', inside @ .., b'"'] => inside,
        b"None" => b"",
        other => other,
    }
}
