//! Surveying many lines before any is parsed, so that no row waits for the one before it.

use super::window::Window;
use crate::text::waves::SLACK;
use std::ops::Range;
use wide::i8x16;

/// The bytes that are surveyed at a time.
const LENGTH: usize = 1 << 11;
/// The bytes behind one mask.
const STEP: usize = u64::BITS as usize;
/// This many ends are written for each mask, however many it has, which spares most a branch.
const AT_ONCE: usize = 5;
/// The bytes before a line that may be loaded with it.
pub(super) const BEFORE: usize = 8;

/// The bytes of a stretch, with room for any load from any of its lines.
type Bytes = [u8; BEFORE + LENGTH + size_of::<Window>()];
const _: () = assert!(size_of::<Bytes>() <= SLACK);

/// The survey of one stretch of a text, whose lines are handed out in turn.
#[derive(Debug, Clone)]
pub(super) struct Stretch {
    start: usize,
    /// Where each line ends, after its line feed and counted from `start`.
    ends: [u16; LENGTH + AT_ONCE],
    /// Those that are still ahead.
    ahead: Range<usize>,
    /// A bit for each byte that is no digit.
    non_digits: [[u8; 8]; LENGTH / STEP + 1],
}

/// One whole line.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    bytes: &'a Bytes,
    non_digits: &'a [[u8; 8]; LENGTH / STEP + 1],
    start: usize,
    pub(super) length: usize,
}

impl Line<'_> {
    #[inline(always)]
    pub(super) fn window(&self) -> &Window {
        let bytes = &self.bytes[BEFORE + self.start % LENGTH..];
        bytes.first_chunk().expect("there is room")
    }

    /// The eight bytes before the one at `offset`, the first of them lowest.
    #[inline(always)]
    pub(super) fn word_before(&self, offset: usize) -> u64 {
        let bytes = &self.bytes[self.start % LENGTH + offset..];
        u64::from_le_bytes(*bytes.first_chunk().expect("there is room"))
    }

    /// A bit for each of its first 25 bytes or more that is no digit.
    #[inline(always)]
    pub(super) fn non_digits(&self) -> u32 {
        let bytes = &self.non_digits.as_flattened()[self.start % LENGTH / 8..];
        u32::from_le_bytes(*bytes.first_chunk().expect("there is room")) >> (self.start % 8)
    }
}

impl Stretch {
    pub(super) fn new() -> Self {
        Self {
            start: 0,
            ends: [0; _],
            ahead: 0..0,
            non_digits: [[0; 8]; _],
        }
    }

    /// Fills `results` from the first lines of `range` until `parse` gives none. Returns how many
    /// it filled, and where the next line starts. A line at the very start of `text` is left.
    ///
    /// `text` must be the same each time, and `range` must never start earlier or end elsewhere.
    #[inline(always)]
    pub(super) fn parse<T>(
        &mut self,
        text: &[u8],
        range: Range<usize>,
        results: &mut [T],
        mut parse: impl FnMut(usize, Line) -> Option<T>,
    ) -> (usize, usize) {
        let is_passed = |&&end: &&u16| self.start + usize::from(end) <= range.start;
        let ahead = self.ends[self.ahead.clone()].iter();
        self.ahead.start += ahead.take_while(is_passed).count();
        let is_used_up = self.ahead.is_empty();
        if is_used_up {
            self.start = range.start;
        }
        let from_before = text.get(self.start.wrapping_sub(BEFORE)..);
        let Some(bytes) = from_before.and_then(<[u8]>::first_chunk) else {
            return (0, range.start);
        };
        if is_used_up {
            self.survey(bytes, range.len().min(LENGTH));
        }
        let (mut start, mut rows) = (range.start - self.start, 0);
        for (result, &end) in results.iter_mut().zip(&self.ends[self.ahead.clone()]) {
            let line = Line {
                bytes,
                non_digits: &self.non_digits,
                start,
                length: usize::from(end).wrapping_sub(start),
            };
            let Some(parsed) = parse(rows, line) else {
                break;
            };
            (*result, start, rows) = (parsed, end.into(), rows + 1);
        }
        self.ahead.start += rows;
        (rows, self.start + start)
    }

    /// Whether [`parse`](Self::parse) came to the end of the lines that were surveyed.
    pub(super) fn is_used_up(&self) -> bool {
        self.ahead.is_empty()
    }

    #[inline(never)]
    fn survey(&mut self, bytes: &Bytes, length: usize) {
        let splat = |byte: u8| i8x16::splat(byte as i8);
        let steps = bytes[BEFORE..].as_chunks::<STEP>().0.iter();
        let steps = steps.zip(&mut self.non_digits).take(length.div_ceil(STEP));
        let (mut count, mut first_end) = (0, 1);
        for (&bytes, non_digits) in steps {
            let quarters: [i8x16; 4] = bytemuck::cast(bytes);
            // The sum turns the digits into the ten least values.
            let is_other = |bytes: i8x16| (bytes + splat(0x80 - b'0')).simd_gt(splat(0x80 + 9));
            let bits = quarters.map(|bytes| (is_other(bytes).to_bitmask() as u16).to_le_bytes());
            *non_digits = bytemuck::cast(bits);
            let mut feeds = quarters.iter().rev().fold(0, |feeds, bytes| {
                feeds << 16 | u64::from(bytes.simd_eq(splat(b'\n')).to_bitmask())
            });
            loop {
                for end in &mut self.ends[count..count + AT_ONCE] {
                    *end = first_end + (feeds | 1 << 63).trailing_zeros() as u16;
                    count += usize::from(feeds != 0);
                    feeds &= feeds.wrapping_sub(1);
                }
                if feeds == 0 {
                    break;
                }
            }
            first_end += STEP as u16;
        }
        while count > 0 && usize::from(self.ends[count - 1]) > length {
            count -= 1;
        }
        self.ahead = 0..count;
    }
}
