//! Finding the fields of a row from a mask of its delimiters.

use super::window::{Span, WINDOW, Window, mask_of};
use crate::options::Delimiter;

pub(super) const MAX_WIDTH: usize = 8;

/// Defines a function that fills `spans` from masks of one size. It fails unless the line has
/// exactly that many fields, none of them empty.
macro_rules! splitter {
    ($name:ident, $mask:ty) => {
        #[inline(always)]
        fn $name(
            length: usize,
            marks: $mask,
            delimiter: Delimiter,
            spans: &mut [Span],
        ) -> Option<()> {
            let line: $mask = (1 << length) - 1;
            let (marks, content) = (marks & line, !marks & line);
            let (mut starts, mut ends) = (content & !(content << 1), !content & content << 1);
            let after_fields = ends & line;
            let no_empty_field = match delimiter {
                Delimiter::BLANKS => true,
                Delimiter { doubled: true, .. } => marks == after_fields | after_fields << 1,
                _ => marks == after_fields,
            };
            for span in spans {
                if starts == 0 {
                    return None;
                }
                *span = Span {
                    start: starts.trailing_zeros() as u8,
                    end: ends.trailing_zeros() as u8,
                };
                (starts, ends) = (starts & (starts - 1), ends & ends.wrapping_sub(1));
            }
            (no_empty_field && starts == 0).then_some(())
        }
    };
}
splitter!(split_short, u64);
splitter!(split_long, u128);

/// Fills `spans` with the fields of the line that starts `window`, and returns its length. None if
/// the line is too long, holds a quote, or has another number of fields.
#[inline(always)]
pub(super) fn split(window: &Window, delimiter: Delimiter, spans: &mut [Span]) -> Option<usize> {
    let other = if delimiter == Delimiter::BLANKS {
        b'\t'
    } else {
        delimiter.byte
    };
    // The ends of lines and the quotes, and the delimiters, among 32 bytes.
    let masks = |offset| {
        let stops = mask_of(window, offset, |bytes| {
            bytes.simd_eq(b'\n') | bytes.simd_eq(b'\r') | bytes.simd_eq(b'"')
        });
        let marks = mask_of(window, offset, |bytes| {
            bytes.simd_eq(delimiter.byte) | bytes.simd_eq(other)
        });
        [u64::from(stops), u64::from(marks)]
    };
    let [mut stops, mut marks] = masks(0);
    if stops == 0 {
        let rest = masks(32);
        (stops, marks) = (rest[0] << 32, marks | rest[1] << 32);
    }
    let length = if stops != 0 {
        let length = stops.trailing_zeros() as usize;
        split_short(length, marks, delimiter, spans).map(|()| length)
    } else {
        let (third, fourth) = (masks(64), masks(96));
        let length = 64 + (third[0] | fourth[0] << 32).trailing_zeros() as usize;
        let marks = u128::from(marks) | u128::from(third[1] | fourth[1] << 32) << 64;
        (length < WINDOW).then_some(())?;
        split_long(length, marks, delimiter, spans).map(|()| length)
    };
    length.filter(|&length| window[length] != b'"')
}
