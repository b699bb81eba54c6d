//! The commonest rows of all: two short labels, then a tail such as `\t-1\n` that has come before.
//!
//! A tail is learnt from a row that was parsed in full. Any row of two plain labels with the same
//! tail means the same, so nothing in it needs checking again.

use super::{
    numerals,
    rows::LabelRule,
    stretch::{Line, Stretch},
    window::{Span, Window, bytes_at, word_at},
};
use crate::{
    block::{Code, Effect, End},
    collector::Collector,
    options::Delimiter,
    packed::Packed,
};
use std::ops::Range;
use wide::i8x16;

const PLACES: usize = 256;
/// The most rows that are found before they are added to the block.
const BUNDLE: usize = 256;
/// The pause between tries grows by one row after this many failures.
const FAILURES_PER_PAUSED_ROW: u32 = 8;

/// What has been learnt within one chunk.
#[derive(Debug, Clone)]
pub(crate) struct Tails {
    known: Known,
    stretch: Stretch,
    digits: [[u64; 2]; BUNDLE],
    codes: [[Code; 2]; BUNDLE],
    effects: [Effect; BUNDLE],
    /// The tries in a row that took next to nothing, as where each value is new.
    failures: u32,
    /// The rows to leave alone before the next try.
    pause: u32,
}

#[derive(Debug, Clone)]
struct Known {
    /// Each ends in a line feed, which marks its length. A free place holds a word of another place.
    tails: [u64; PLACES],
    effects: [Effect; PLACES],
    /// The byte between the labels.
    separator: u8,
}

/// The first `length` bytes of `word`, and the place for such a tail. Where there are more than
/// eight, it gives some that lack the line feed.
#[inline(always)]
fn tail_in(word: u64, length: usize) -> (u64, usize) {
    static MASKS: [u64; 16] = {
        let (mut masks, mut length) = ([0; 16], 1);
        while length <= 8 {
            masks[length] = u64::MAX >> (64 - 8 * length);
            length += 1;
        }
        masks
    };
    let tail = word & MASKS[length % 16];
    let place = tail.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56;
    (tail, place as usize % PLACES)
}

impl Known {
    /// The effect of a line whose labels end at these two places.
    #[inline(always)]
    fn effect(&self, line: Line, [between, after]: [usize; 2]) -> Option<Effect> {
        let window = line.window();
        let (tail, place) = tail_in(word_at(window, after), line.length.wrapping_sub(after));
        (window[between] == self.separator && tail == self.tails[place])
            .then(|| self.effects[place])
    }
}

/// The two labels that start `window`, if they are printable ASCII that fits in a [`Packed`], with
/// nothing at either end that could mean more. One byte lies between them.
#[inline(always)]
fn short_labels(window: &Window, delimiter: u8) -> Option<[Span; 2]> {
    let from = |start: usize| {
        let bytes: i8x16 = bytemuck::cast(bytes_at::<16>(window, start));
        let is = |byte: u8| bytes.simd_eq(i8x16::splat(byte as i8));
        let stops = bytes.simd_lt(i8x16::splat(b' ' as i8)) | is(delimiter) | is(b'"');
        let length = (stops.to_bitmask() | 1 << 16).trailing_zeros() as usize;
        // Blanks, quotes and the marks of comments all come before `(`.
        let is_plain = (1..=Packed::MAX_TEXT).contains(&length)
            && window[start] >= b'('
            && window[start + length - 1] != b' ';
        is_plain.then_some(Span {
            start: start as u8,
            end: (start + length) as u8,
        })
    };
    let left = from(0)?;
    Some([left, from(usize::from(left.end) + 1)?])
}

impl Tails {
    pub(crate) fn new() -> Self {
        Self {
            known: Known {
                tails: std::array::from_fn(|place| u64::from(place == 0)),
                effects: [Effect::Positive; PLACES],
                separator: 0,
            },
            stretch: Stretch::new(),
            digits: [[0; 2]; BUNDLE],
            codes: [[Code::of_small(0); 2]; BUNDLE],
            effects: [Effect::Positive; BUNDLE],
            failures: 0,
            pause: 0,
        }
    }

    /// Whether to learn this row's tail and try the faster loop after it. While such tries keep
    /// failing, more and more rows are skipped between them.
    #[inline]
    pub(super) fn is_worth_a_try(&mut self) -> bool {
        if self.pause > 0 {
            self.pause -= 1;
            return false;
        }
        self.failures += 1;
        self.pause = self.failures / FAILURES_PER_PAUSED_ROW;
        true
    }

    /// Learns from the row of `length` bytes that gave an edge of `effect`, if it has the right form.
    #[inline]
    pub(super) fn learn(
        &mut self,
        delimiter: Delimiter,
        window: &Window,
        length: usize,
        effect: Effect,
    ) -> bool {
        let separates =
            |byte| byte == delimiter.byte || (delimiter == Delimiter::BLANKS && byte == b'\t');
        let ends_label = |byte| separates(byte) || byte == b'\n' || byte == b'\r';
        let Some(spans) = short_labels(window, delimiter.byte) else {
            return false;
        };
        let [between, after] = spans.map(|span| usize::from(span.end));
        let fits = separates(window[between])
            && ends_label(window[after])
            && (1..=8).contains(&length.wrapping_sub(after))
            && window[length - 1] == b'\n';
        if fits {
            let (tail, place) = tail_in(word_at(window, after), length - after);
            (self.known.tails[place], self.known.effects[place]) = (tail, effect);
            self.known.separator = window[between];
        }
        fits
    }

    /// Takes the rows in `range` that have a known tail after two numbers of up to eight digits.
    /// Returns where it stopped.
    #[inline(never)]
    pub(super) fn take_numbers(
        &mut self,
        text: &[u8],
        range: Range<usize>,
        out: &mut Collector,
    ) -> usize {
        let mut at = range.start;
        loop {
            let rows;
            (rows, at) =
                (self.stretch).parse(text, at..range.end, &mut self.effects, |row, line| {
                    let ends;
                    (self.digits[row], ends) = numerals::find(line)?;
                    self.known.effect(line, ends)
                });
            let digits = self.digits[..rows].iter().copied();
            out.block.codes.extend(digits.map(numerals::codes_of));
            if !self.finish_bundle(rows, out) {
                return at;
            }
        }
    }

    /// As [`take_numbers`](Self::take_numbers), for any short labels that `rule` takes.
    #[inline(never)]
    pub(super) fn take_labels(
        &mut self,
        rule: &impl LabelRule,
        delimiter: Delimiter,
        text: &[u8],
        range: Range<usize>,
        out: &mut Collector,
    ) -> usize {
        let mut at = range.start;
        loop {
            let rows;
            (rows, at) =
                (self.stretch).parse(text, at..range.end, &mut self.effects, |row, line| {
                    let window = line.window();
                    let spans = short_labels(window, delimiter.byte)?;
                    let effect = self.known.effect(line, spans.map(|span| span.end.into()))?;
                    self.codes[row] = [
                        short_code(End::Left, spans[0], rule, window, out)?,
                        short_code(End::Right, spans[1], rule, window, out)?,
                    ];
                    Some(effect)
                });
            out.block.codes.extend_from_slice(&self.codes[..rows]);
            if !self.finish_bundle(rows, out) {
                return at;
            }
        }
    }

    /// Adds all but the codes of `rows`. Returns whether the next line is worth a try.
    #[inline]
    fn finish_bundle(&mut self, rows: usize, out: &mut Collector) -> bool {
        out.block.effects.extend_from_slice(&self.effects[..rows]);
        out.tally.rows += rows as u64;
        out.line += rows as u64;
        if rows > 1 {
            (self.failures, self.pause) = (0, 0);
        }
        rows == BUNDLE || (rows > 0 && self.stretch.is_used_up())
    }
}

#[inline(always)]
fn short_code(
    end: End,
    span: Span,
    rule: &impl LabelRule,
    window: &Window,
    out: &mut Collector,
) -> Option<Code> {
    let bytes = bytes_at(window, span.start.into());
    if bytes[0].is_ascii_digit()
        && let Some(number) = span.number(window)
    {
        return rule.number(end, number, out);
    }
    (rule.takes_text(end, span.bytes(window)))
        .then(|| out.block.list(end, Packed::of_ascii(bytes, span.len())))
}
