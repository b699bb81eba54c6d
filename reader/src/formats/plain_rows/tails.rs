//! The commonest rows of all: two numbers, then a tail such as `\t-1\n` that has come before.
//!
//! A tail is learnt from a row that was parsed in full. Any row of two numbers with the same tail
//! means the same, so nothing in it needs checking again.

use super::window::{Window, first_bytes, is_short_numeral, mask_of, word_at};
use crate::{
    block::{Code, Effect},
    collector::Collector,
    options::Delimiter,
};
use std::ops::Range;
use wide::{i16x8, u8x16, u16x8};

const PLACES: usize = 256;
/// Rows found before their digits are converted.
const BUNDLE: usize = 64;

#[derive(Debug, Clone)]
pub(crate) struct Tails {
    /// Each ends in a line feed, which marks its length and keeps it from being 0.
    tails: [u64; PLACES],
    effects: [Effect; PLACES],
    /// The byte between the numbers.
    separator: u8,
    bundle_digits: [[u64; 2]; BUNDLE],
    bundle_effects: [Effect; BUNDLE],
}

/// A row of two numbers and a tail of up to eight bytes.
struct Parts {
    digits: [u64; 2],
    separator: u8,
    tail: u64,
    tail_start: usize,
    length: usize,
}

impl Parts {
    #[inline(always)]
    fn of(window: &Window) -> Option<Self> {
        // Bytes above '9' have their top bit set by the sum, and those below '0' by the difference.
        let others = mask_of(window, 0, |bytes| {
            bytes.saturating_add(u8x16::splat(0x7f - b'9')) | (bytes - b'0')
        });
        let line_feeds = mask_of(window, 0, |bytes| bytes.simd_eq(b'\n'));
        let (others, line_feeds) = (u64::from(others) | 3 << 32, u64::from(line_feeds) | 1 << 63);
        let first_end = others.trailing_zeros() as usize;
        let tail_start = (others & (others - 1)).trailing_zeros() as usize;
        let length = line_feeds.trailing_zeros() as usize + 1;

        let (second_length, tail_length) =
            (tail_start - first_end - 1, length.wrapping_sub(tail_start));
        let (first, second) = (word_at(window, 0), word_at(window, first_end + 1));
        let fits = is_short_numeral(first, first_end)
            && is_short_numeral(second, second_length)
            && (1..=8).contains(&tail_length);
        if !fits {
            return None;
        }
        Some(Self {
            digits: [
                first_bytes(first, first_end),
                first_bytes(second, second_length),
            ],
            separator: window[first_end],
            tail: word_at(window, tail_start)
                & u64::MAX.wrapping_shr((8 * tail_length as u32).wrapping_neg()),
            tail_start,
            length,
        })
    }

    #[inline(always)]
    fn place(&self) -> usize {
        (self.tail.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as usize % PLACES
    }
}

impl Tails {
    /// The numbers of its rows are below this.
    pub(crate) const NUMBERS: u32 = 100_000_000;

    pub(crate) fn new() -> Self {
        Self {
            tails: [0; PLACES],
            effects: [Effect::Positive; PLACES],
            separator: 0,
            bundle_digits: [[0; 2]; BUNDLE],
            bundle_effects: [Effect::Positive; BUNDLE],
        }
    }

    /// Learns from the row of `length` bytes that gave an edge of `effect`, if it has the right form.
    #[inline]
    pub(crate) fn learn(
        &mut self,
        delimiter: Delimiter,
        window: &Window,
        length: usize,
        effect: Effect,
    ) -> bool {
        let separates =
            |byte| byte == delimiter.byte || (delimiter == Delimiter::BLANKS && byte == b'\t');
        let ends_label = |byte| separates(byte) || byte == b'\n' || byte == b'\r';
        let Some(parts) = Parts::of(window) else {
            return false;
        };
        let fits = parts.length == length
            && separates(parts.separator)
            && ends_label(window[parts.tail_start]);
        if fits {
            (self.tails[parts.place()], self.effects[parts.place()]) = (parts.tail, effect);
            self.separator = parts.separator;
        }
        fits
    }

    /// Takes the rows of known tails that start in `range`, and returns where it stopped.
    ///
    /// Rows are found first and their digits converted afterwards, several in each instruction.
    #[inline(never)]
    pub(crate) fn take_known(
        &mut self,
        text: &[u8],
        range: Range<usize>,
        out: &mut Collector,
    ) -> usize {
        let mut at = range.start;
        loop {
            let mut rows = 0;
            while rows < BUNDLE
                && at < range.end
                && let Some(parts) = text[at..].first_chunk().and_then(Parts::of)
                && parts.separator == self.separator
                && parts.tail == self.tails[parts.place()]
            {
                (self.bundle_digits[rows], self.bundle_effects[rows]) =
                    (parts.digits, self.effects[parts.place()]);
                (rows, at) = (rows + 1, at + parts.length);
            }
            let digits = self.bundle_digits[..rows].iter();
            out.block
                .codes
                .extend(digits.map(|&digits| codes_in(digits)));
            out.block
                .effects
                .extend_from_slice(&self.bundle_effects[..rows]);
            out.tally.rows += rows as u64;
            out.line += rows as u64;
            if rows < BUNDLE {
                return at;
            }
        }
    }
}

/// The codes of two numbers, each of up to eight digits.
#[inline(always)]
fn codes_in(digits: [u64; 2]) -> [Code; 2] {
    let digits: u16x8 = bytemuck::cast(digits);
    let pairs = ((digits & 0x0f0f) * (10 << 8 | 1)) >> 8u32;
    let fours =
        bytemuck::cast::<_, i16x8>(pairs).dot(i16x8::from_array([100, 1, 100, 1, 100, 1, 100, 1]));
    let fours = i16x8::from_i32x8_saturate(bytemuck::cast([fours, fours]));
    let [left, right, ..] = fours
        .dot(i16x8::from_array([10_000, 1, 10_000, 1, 0, 0, 0, 0]))
        .to_array();
    [Code::of_small(left as u32), Code::of_small(right as u32)]
}
