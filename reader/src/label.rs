//! The name of a vertex.

use std::fmt;

/// A name. The reader gives a label as a number whenever it is the plain way to write one, so `7`
/// is always `Number(7)`, and `007` is text.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Label<'a> {
    /// Digits with no leading zero.
    Number(u64),
    /// Anything else.
    Text(&'a str),
}

impl<'a> From<&'a str> for Label<'a> {
    #[inline]
    fn from(text: &'a str) -> Self {
        match text.as_bytes() {
            [b'0'] | [b'1'..=b'9', ..] => text.parse().map_or(Self::Text(text), Self::Number),
            _ => Self::Text(text),
        }
    }
}

impl fmt::Display for Label<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => text.fmt(f),
        }
    }
}
