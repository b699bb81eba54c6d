//! How a file marks off its fields and comments.

use super::lines::is_comment;
use crate::{error::Fault, options::Delimiter};
use memchr::{memchr, memchr2};
use std::borrow::Cow;

/// A field without its quotes and the blanks around it.
pub(crate) type Field<'t> = Cow<'t, [u8]>;

/// Why a row could not be split.
pub(crate) enum Unsplit {
    /// A quoted field goes on past the text at hand.
    Unfinished,
    Broken(Fault),
}

/// Which lines with `#` or `%` are comments.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Comments {
    None,
    AtLineStart,
    /// Also those with blanks before the mark, in formats whose rows start with a number.
    Indented,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Dialect {
    pub(crate) delimiter: Delimiter,
    pub(crate) quotes: bool,
    pub(crate) comments: Comments,
    /// Whether the reader wrote the text itself, a row for each record of the real file.
    pub(crate) is_converted: bool,
}

impl Dialect {
    /// Whether the line at `at` is a comment.
    #[inline]
    pub(crate) fn starts_comment(self, text: &[u8], at: usize) -> bool {
        match self.comments {
            Comments::None => false,
            Comments::AtLineStart => is_comment(&text[at..]),
            Comments::Indented => is_comment(&text[self.skip_padding(text, at)..]),
        }
    }

    /// Whether `byte` may stand around a field.
    fn is_padding(self, byte: u8) -> bool {
        byte == b' ' || (byte == b'\t' && self.delimiter != Delimiter::TAB)
    }

    pub(crate) fn skip_padding(self, text: &[u8], at: usize) -> usize {
        at + text[at..]
            .iter()
            .take_while(|&&byte| self.is_padding(byte))
            .count()
    }

    /// Whether a field can end at `at`.
    pub(crate) fn ends_field(self, text: &[u8], at: usize) -> bool {
        let Delimiter { byte, doubled } = self.delimiter;
        let next = self.skip_padding(text, at);
        match text[next..] {
            [] | [b'\n' | b'\r', ..] => true,
            _ if self.delimiter == Delimiter::BLANKS => next > at,
            [first, second, ..] if doubled => first == byte && second == byte,
            [first, ..] => first == byte && !doubled,
        }
    }

    #[inline]
    pub(crate) fn find_delimiter(self, line: &[u8]) -> Option<usize> {
        match self.delimiter {
            Delimiter::BLANKS => memchr2(b' ', b'\t', line),
            Delimiter {
                byte,
                doubled: true,
            } => line.windows(2).position(|pair| pair == [byte; 2]),
            Delimiter { byte, .. } => memchr(byte, line),
        }
    }
}
