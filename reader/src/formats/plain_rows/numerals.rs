//! Two short numbers at the start of a row, converted side by side.

use super::stretch::{BEFORE, Line};
use crate::block::Code;
use wide::{i16x8, u16x8};

/// A number is loaded as the word that ends with it.
const MAX_DIGITS: usize = BEFORE;
/// The numbers are below this.
pub(super) const LIMIT: u32 = 10u32.pow(MAX_DIGITS as u32);

/// For each length, the bits of a word that hold the digits' values. Then the bits of which one
/// must be set: none if the length does not fit, and else those that tell `107` from the text `007`.
static MASKS: [[u64; 32]; 2] = {
    let (mut masks, mut length) = ([[0; 32]; 2], 1);
    while length <= MAX_DIGITS {
        let shift = 8 * (MAX_DIGITS - length);
        masks[0][length] = 0x0f0f_0f0f_0f0f_0f0f << shift;
        masks[1][length] = if length == 1 { u64::MAX } else { 0x0f << shift };
        length += 1;
    }
    masks
};

/// The digits of the two numbers that start a line with one byte between them, and where each ends.
#[inline(always)]
pub(super) fn find(line: Line) -> Option<([u64; 2], [usize; 2])> {
    let others = line.non_digits() | 3 << 30;
    let ends = [others, others & (others - 1)].map(|mask| mask.trailing_zeros() as usize % 32);
    let digits = |end: usize, length: usize| {
        let word = line.word_before(end);
        (word & MASKS[1][length % 32] != 0).then_some(word & MASKS[0][length % 32])
    };
    let first = digits(ends[0], ends[0])?;
    Some(([first, digits(ends[1], ends[1] - ends[0] - 1)?], ends))
}

/// The codes of the numbers whose `digits` were found.
#[inline(always)]
pub(super) fn codes_of(digits: [u64; 2]) -> [Code; 2] {
    let digits: u16x8 = bytemuck::cast(digits);
    let pairs = (digits * (10 << 8 | 1)) >> 8u32;
    let fours =
        bytemuck::cast::<_, i16x8>(pairs).dot(i16x8::from_array([100, 1, 100, 1, 100, 1, 100, 1]));
    let fours = i16x8::from_i32x8_saturate(bytemuck::cast([fours, fours]));
    let [left, right, ..] = fours
        .dot(i16x8::from_array([10_000, 1, 10_000, 1, 0, 0, 0, 0]))
        .to_array();
    [Code::of_small(left as u32), Code::of_small(right as u32)]
}
