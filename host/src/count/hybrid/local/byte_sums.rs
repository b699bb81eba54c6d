//! Sums of the table's bytes, 64 at a time: down a column for an end, and along a row for an anchor.

use crate::{
    count::hybrid::tiles::CHUNK_ENDS,
    graph::Link,
    runtime::simd::{BitRow, Isa},
};
use bytemuck::{Zeroable, cast};

/// A 16-bit lane holds the sum of this many bytes.
pub(super) const BYTES_PER_SUM: usize = 257;

/// Adds the anchor's `bytes` to `sums` and returns them: first those of the class that a wedge has
/// if the end's edge is positive, then those of the opposite class.
#[inline(always)]
pub(super) fn add_anchor<I: Isa>(
    isa: I,
    sums: &mut [ByteSums<I>; 2],
    bytes: &[[BitRow; 2]],
    anchor: Link,
) -> [I::Bits; 2] {
    let (bytes, flip) = (&bytes[anchor.index()], anchor.negative_bit() as usize);
    let classes = [cast(bytes[flip]), cast(bytes[1 - flip])];
    sums[0].add(isa, classes[0]);
    sums[1].add(isa, classes[1]);
    classes
}

/// Adds the ends' bytes of their own class to the low halves of `sums`, and the others to the high.
#[inline(always)]
pub(super) fn add_masked<I: Isa>(
    isa: I,
    sums: I::Bits,
    [a, b]: [I::Bits; 2],
    [is_end, is_negative]: [I::Bits; 2],
) -> I::Bits {
    let own = isa.and(isa.blend(a, b, is_negative), is_end);
    let opposite = isa.and(isa.blend(b, a, is_negative), is_end);
    let high = isa.shift_left(isa.add_bytes(I::Bits::zeroed(), opposite), 32);
    isa.add_words(isa.add_bytes(sums, own), high)
}

/// A 16-bit sum for each of 64 bytes, at three instructions for an addition.
pub(super) struct ByteSums<I: Isa> {
    /// Each lane's low byte, plus 256 times its high byte, wrapping around.
    both: I::Bits,
    high: I::Bits,
}

impl<I: Isa> ByteSums<I> {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self {
            both: I::Bits::zeroed(),
            high: I::Bits::zeroed(),
        }
    }

    #[inline(always)]
    fn add(&mut self, isa: I, bytes: I::Bits) {
        self.both = isa.add_halfwords(self.both, bytes);
        self.high = isa.add_halfwords(self.high, isa.high_bytes(bytes));
    }

    /// The sums of the even bytes, and those of the odd ones.
    #[inline(always)]
    pub(super) fn lanes(&self) -> [[u16; CHUNK_ENDS / 2]; 2] {
        let (mut low, high): ([u16; 32], [u16; 32]) = (cast(self.both), cast(self.high));
        for (low, high) in low.iter_mut().zip(high) {
            *low = low.wrapping_sub(high << 8);
        }
        if cfg!(target_endian = "little") {
            [low, high]
        } else {
            [high, low]
        }
    }
}
