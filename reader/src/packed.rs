//! Labels that fit in two words, which compare and hash without a loop.

use crate::label::Label;
use bytemuck::{Pod, Zeroable};

/// A number, or a text of up to 15 bytes. Equal labels have equal words.
///
/// The top byte is a text's length plus one, or marks a number. It is never 0, and always below
/// that of `UNUSED`, so the other words are free to stand for something else.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub struct Packed([[u8; 8]; 2]);

impl Packed {
    /// No label has a second word of this or more.
    #[doc(hidden)]
    pub const UNUSED: u64 = 18 << 56;
    pub(crate) const MAX_TEXT: usize = 15;
    const NUMBER: u64 = 17 << 56;

    /// The label's words, or else its text, which is too long.
    #[inline(always)]
    pub fn new(label: Label<'_>) -> Result<Self, &str> {
        let bytes = match label {
            Label::Number(number) => return Ok(Self::of_number(number)),
            Label::Text(text) if text.len() > Self::MAX_TEXT => return Err(text),
            Label::Text(text) => text.as_bytes(),
        };
        let shift_in = |word, &byte| word << 8 | u64::from(byte);
        let [low, high] = match (bytes.first_chunk(), bytes.last_chunk()) {
            // Two overlapping loads need no loop.
            (Some(&first), Some(&last)) => [
                u64::from_le_bytes(first),
                u64::from_le_bytes(last).unbounded_shr(8 * (16 - bytes.len() as u32)),
            ],
            _ => [bytes.iter().rev().fold(0, shift_in), 0],
        };
        Ok(Self::of_words([low, high | (bytes.len() as u64 + 1) << 56]))
    }

    #[inline(always)]
    pub(crate) fn of_number(number: u64) -> Self {
        Self::of_words([number, Self::NUMBER])
    }

    /// The text in the first `length` of `bytes`, which are ASCII.
    #[inline(always)]
    pub(crate) fn of_ascii(bytes: [u8; 16], length: usize) -> Self {
        /// For each length, the bytes to keep and the top byte.
        static FORMS: [[[u8; 16]; 2]; 16] = {
            let (mut forms, mut length) = ([[[0; 16]; 2]; 16], 0);
            while length < 16 {
                forms[length] = [
                    ((1u128 << (8 * length)) - 1).to_le_bytes(),
                    ((length as u128 + 1) << 120).to_le_bytes(),
                ];
                length += 1;
            }
            forms
        };
        debug_assert!(length <= Self::MAX_TEXT && bytes[..length].is_ascii());
        let [keep, top] = FORMS[length % 16].map(wide::u8x16::from_array);
        bytemuck::cast(wide::u8x16::from_array(bytes) & keep | top)
    }

    /// Any two words, which need not be a label's.
    #[inline(always)]
    pub fn of_words(words: [u64; 2]) -> Self {
        Self(words.map(u64::to_le_bytes))
    }

    /// Its two words.
    #[inline(always)]
    pub fn words(self) -> [u64; 2] {
        self.0.map(u64::from_le_bytes)
    }

    /// The label, unless the words stand for something else.
    #[inline]
    pub fn label(&self) -> Option<Label<'_>> {
        let ([first, second], bytes) = (self.words(), self.0.as_flattened());
        if second == Self::NUMBER {
            return Some(Label::Number(first));
        }
        let length = usize::from(bytes[Self::MAX_TEXT]).checked_sub(1)?;
        let text = bytes[..Self::MAX_TEXT].get(..length)?;
        str::from_utf8(text).ok().map(Label::Text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_label_comes_back_and_both_ways_to_pack_agree() {
        let line = "abcdefghijklmnop";
        for length in 0..=Packed::MAX_TEXT {
            let label = Label::Text(&line[..length]);
            let packed = Packed::new(label).unwrap();
            assert_eq!(packed.label(), Some(label));
            assert_eq!(packed, Packed::of_ascii(*b"abcdefghijklmnop", length));
        }
        assert_eq!(Packed::new(Label::Text(line)), Err(line));
        for label in [Label::Number(0), Label::Number(u64::MAX), "çà".into()] {
            assert_eq!(Packed::new(label).unwrap().label(), Some(label));
        }
        assert_eq!(Packed::of_words([7, Packed::UNUSED]).label(), None);
    }
}
