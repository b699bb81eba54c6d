//! Bit-sliced counters: each lane keeps 32 of them in registers, one bit of each in a word.

use super::warp;
use crate::PairTotals;
use core::arch::asm;

/// A `for` loop over part of `0..12`, written out, since LLVM may leave a nested one rolled.
macro_rules! unrolled {
    (for $bit:ident in $range:expr => $body:block) => {
        unrolled!($bit, $range, $body, 0 1 2 3 4 5 6 7 8 9 10 11)
    };
    ($bit:ident, $range:expr, $body:block, $($value:literal)*) => {$(
        if let Some($bit) = Some($value).filter(|bit| $range.contains(bit)) $body
    )*};
}

/// 32 counters below `2^BITS`, which is at most 4,096. Word `i` holds bit `i` of each.
///
/// Every index below is a constant, which keeps the words in registers.
pub struct Planes<const BITS: usize>([u32; BITS]);

impl<const BITS: usize> Planes<BITS> {
    #[inline(always)]
    pub fn zero() -> Self {
        Self([0; BITS])
    }

    /// Adds 1 to each counter whose bit is set in `word`.
    #[inline(always)]
    pub fn add(&mut self, word: u32) {
        self.carry_into(0, word);
    }

    /// As [`add`](Self::add) for `word(0)` to `word(7)`, with one carry chain for all of them.
    #[inline(always)]
    pub fn add_8(&mut self, word: impl Fn(u32) -> u32) {
        let eights = self.sum_8(&word, 0);
        self.carry_into(3, eights);
    }

    /// As [`add_8`](Self::add_8) for 32 words.
    #[inline(always)]
    pub fn add_32(&mut self, word: impl Fn(u32) -> u32) {
        let eights = [self.sum_8(&word, 0), self.sum_8(&word, 8)];
        let first = self.carry_save(3, eights[0], eights[1]);
        let eights = [self.sum_8(&word, 16), self.sum_8(&word, 24)];
        let second = self.carry_save(3, eights[0], eights[1]);
        let thirty_twos = self.carry_save(4, first, second);
        self.carry_into(5, thirty_twos);
    }

    /// Adds eight words to the three lowest bits, and returns the carries out of them.
    #[inline(always)]
    fn sum_8(&mut self, word: &impl Fn(u32) -> u32, first: u32) -> u32 {
        let twos = [
            self.carry_save(0, word(first), word(first + 1)),
            self.carry_save(0, word(first + 2), word(first + 3)),
            self.carry_save(0, word(first + 4), word(first + 5)),
            self.carry_save(0, word(first + 6), word(first + 7)),
        ];
        let fours = [
            self.carry_save(1, twos[0], twos[1]),
            self.carry_save(1, twos[2], twos[3]),
        ];
        self.carry_save(2, fours[0], fours[1])
    }

    /// Clears all counters but those that `wanted` marks.
    #[inline(always)]
    pub fn keep(&mut self, wanted: u32) {
        unrolled!(for bit in 0..BITS => {
            self.0[bit] &= wanted;
        });
    }

    /// Adds the butterflies of the counters. An even lane counts wedges of equal signs, and the
    /// next lane the differing ones to the same ends.
    ///
    /// A counter is the sum of its bits' weights, so a sum of products of counters is a weighted
    /// sum of population counts of pairs of words. With 12 bits the sums stay below 2³¹.
    ///
    /// # Safety
    /// The whole warp calls it together.
    #[inline(always)]
    pub unsafe fn tally(&self, totals: &mut PairTotals) {
        let differing = warp::lane() % 2;
        // Both lanes see the product of their bits of equal weight, and only one may add it.
        let (mut alike, mut mixed, mut diagonal) = (0, 0, 0);
        unrolled!(for low in 0..BITS => {
            let (own, weight) = (self.0[low], 1u32 << low);
            let partner = warp::shuffle_xor(own, 1);
            add_ones(&mut alike, own, weight * (weight - 1) / 2);
            add_ones(&mut diagonal, own & partner, weight << low);
            unrolled!(for high in low + 1..BITS => {
                add_ones(&mut alike, own & self.0[high], weight << high);
                add_ones(&mut mixed, partner & self.0[high], weight << high);
            });
        });
        totals.add(differing, alike, mixed + diagonal * differing);
    }

    /// The counter of lane `source` whose number is this lane's.
    ///
    /// # Safety
    /// The whole warp calls it together.
    #[inline(always)]
    pub unsafe fn spread_from(&self, source: u32) -> u32 {
        let mut count = 0;
        unrolled!(for bit in 0..BITS => {
            count |= ((warp::shuffle(self.0[bit], source) >> warp::lane()) & 1) << bit;
        });
        count
    }

    #[inline(always)]
    #[allow(unused_assignments)] // The top word has no carry.
    fn carry_into(&mut self, first_bit: usize, mut carry: u32) {
        unrolled!(for bit in first_bit..BITS => {
            let word = self.0[bit];
            self.0[bit] = word ^ carry;
            carry &= word;
        });
    }

    /// Adds two words of weight `2^bit` and returns the carries: a full adder in two instructions.
    #[inline(always)]
    fn carry_save(&mut self, bit: usize, a: u32, b: u32) -> u32 {
        let (sum, carry);
        // SAFETY: the instructions compute the majority and the parity of registers, nothing else.
        unsafe {
            asm!(
                "lop3.b32 {carry}, {old}, {a}, {b}, 0xe8;",
                "lop3.b32 {sum}, {old}, {a}, {b}, 0x96;",
                carry = out(reg32) carry,
                sum = out(reg32) sum,
                old = in(reg32) self.0[bit],
                a = in(reg32) a,
                b = in(reg32) b,
                options(pure, nomem, nostack),
            );
        }
        self.0[bit] = sum;
        carry
    }
}

/// Adds `weight` to `sum` for each bit that is set in `word`. Written plainly, LLVM regroups a
/// tally's terms by weight and keeps them all in registers at once.
#[inline(always)]
fn add_ones(sum: &mut u32, word: u32, weight: u32) {
    // SAFETY: the instruction multiplies and adds registers, nothing else.
    unsafe {
        asm!(
            "mad.lo.u32 {}, {}, {}, {};",
            out(reg32) *sum,
            in(reg32) word.count_ones(),
            in(reg32) weight,
            in(reg32) *sum,
            options(pure, nomem, nostack),
        );
    }
}
