//! A field as text.

use std::borrow::Cow;
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

/// Text copied from a web page has it for a space, and nobody can see the difference.
const NO_BREAK_SPACE: char = '\u{a0}';

/// The text of `field`, trimmed and in Unicode's composed form, and whether it was not UTF-8.
///
/// Such a field is read as windows-1252, a superset of Latin-1. Choosing field by field needs no
/// first pass, and a file pasted together from both encodings still spells each label one way.
#[inline]
pub(crate) fn decode(field: &[u8]) -> (Cow<'_, str>, bool) {
    let field = field.trim_ascii();
    match str::from_utf8(field) {
        Ok(text) if text.is_ascii() => (text.into(), false),
        Ok(text) => (tidy(text), false),
        Err(_) => {
            let (text, _) = encoding_rs::WINDOWS_1252.decode_without_bom_handling(field);
            (tidy(&text).into_owned().into(), true)
        }
    }
}

fn tidy(text: &str) -> Cow<'_, str> {
    // Joining files leaves their byte-order marks at the starts of lines.
    let text =
        text.trim_matches(|character: char| character.is_whitespace() || character == '\u{feff}');
    if is_nfc_quick(text.chars()) == IsNormalized::Yes && !text.contains(NO_BREAK_SPACE) {
        return text.into();
    }
    text.nfc()
        .map(|character| {
            if character == NO_BREAK_SPACE {
                ' '
            } else {
                character
            }
        })
        .collect()
}
