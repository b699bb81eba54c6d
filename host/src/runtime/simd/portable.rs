//! Plain loops over eight words, which the compiler turns into the target's baseline vectors.

use super::{CallSite, Isa, Vectorise};
use bytemuck::cast;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Portable;

type Words = [u64; 8];

/// The less significant byte of each 16-bit lane.
const LOW_BYTES: u64 = 0x00ff_00ff_00ff_00ff;

#[inline(always)]
fn zip(mut a: Words, b: Words, combine: impl Fn(u64, u64) -> u64) -> Words {
    for (a, b) in a.iter_mut().zip(b) {
        *a = combine(*a, b);
    }
    a
}

impl Vectorise for Portable {
    #[inline(always)]
    fn run<S: CallSite, R>(self, task: impl FnOnce() -> R) -> R {
        task()
    }
}

impl Isa for Portable {
    type Bits = Words;

    #[inline(always)]
    fn and(self, a: Words, b: Words) -> Words {
        zip(a, b, |a, b| a & b)
    }

    #[inline(always)]
    fn xor(self, a: Words, b: Words) -> Words {
        zip(a, b, |a, b| a ^ b)
    }

    #[inline(always)]
    fn is_zero(self, bits: Words) -> bool {
        bits.iter().fold(0, |any, word| any | word) == 0
    }

    #[inline(always)]
    fn add_ones(self, sums: Words, bits: Words, shift: u32) -> Words {
        zip(sums, bits, |sum, word| {
            sum + (u64::from(word.count_ones()) << shift)
        })
    }

    #[inline(always)]
    fn shift_left(self, bits: Words, shift: u32) -> Words {
        bits.map(|word| word << shift)
    }

    #[inline(always)]
    fn shift_right(self, bits: Words, shift: u32) -> Words {
        bits.map(|word| word >> shift)
    }

    #[inline(always)]
    fn add_bytes(self, sums: Words, bytes: Words) -> Words {
        zip(sums, bytes, |sum, word| {
            // Neighbouring bytes, then neighbouring pairs, then the two halves.
            let pairs = (word & LOW_BYTES) + (word >> 8 & LOW_BYTES);
            let fours = pairs + (pairs >> 16);
            sum + ((fours + (fours >> 32)) & 0xffff)
        })
    }

    #[inline(always)]
    fn add_words(self, a: Words, b: Words) -> Words {
        zip(a, b, u64::wrapping_add)
    }

    #[inline(always)]
    fn add_halfwords(self, a: Words, b: Words) -> Words {
        let (mut sums, b): ([u16; 32], [u16; 32]) = (cast(a), cast(b));
        for (sum, b) in sums.iter_mut().zip(b) {
            *sum = sum.wrapping_add(b);
        }
        cast(sums)
    }

    #[inline(always)]
    fn high_bytes(self, halfwords: Words) -> Words {
        halfwords.map(|word| word >> 8 & LOW_BYTES)
    }

    #[inline(always)]
    fn select<W: Copy + Into<u32>>(
        self,
        entries: &[W],
        len: usize,
        stop: u32,
        shift: u32,
        flip: u32,
        keys: &mut [u32],
    ) -> usize {
        let mut count = 0;
        for &entry in &entries[..len] {
            let entry: u32 = entry.into();
            keys[count] = (entry << shift) ^ flip;
            count += usize::from(entry < stop);
        }
        count
    }
}
