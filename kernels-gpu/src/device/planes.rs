//! Bit-sliced counters: each lane keeps 32 of them in registers, one bit of each in a word.

use super::warp;
use crate::PairTotals;
use core::arch::asm;

/// A `for` loop over part of `0..16`, written out, since LLVM may leave a nested one rolled.
macro_rules! unrolled {
    (for $bit:ident in $range:expr => $body:block) => {
        unrolled!($bit, $range, $body, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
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
    /// sum of population counts of pairs of words. The sums stay below 2³¹.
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

    /// The same counters as plain numbers, by transposing the bits. The lanes are paired as for
    /// [`tally`](Self::tally).
    ///
    /// # Safety
    /// The whole warp calls it together.
    #[inline(always)]
    pub unsafe fn unslice(&self) -> EndCounts {
        // Each lane of a pair takes 16 of their 32 ends, with a half of each word for either sign.
        let halves = if warp::lane() % 2 == 0 {
            0x5410
        } else {
            0x3276
        };
        let mut words = [0; 16];
        unrolled!(for bit in 0..BITS => {
            words[bit] = pick_bytes(self.0[bit], warp::shuffle_xor(self.0[bit], 1), halves);
        });
        swap_blocks::<8>(&mut words, 0x00ff_00ff);
        swap_blocks::<4>(&mut words, 0x0f0f_0f0f);
        swap_blocks::<2>(&mut words, 0x3333_3333);
        swap_blocks::<1>(&mut words, 0x5555_5555);
        EndCounts(words)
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

/// The wedges to 16 ends, from end `16 * lane` on. Each word has those of equal signs in its low
/// half, and the others in its high half. Neither passes 4,095.
pub struct EndCounts([u32; 16]);

impl EndCounts {
    /// Adds the butterflies among these wedges, and calls `visit(end, same, differing, totals)` on
    /// each end while its numbers are at hand.
    #[inline(always)]
    pub fn tally(&self, totals: &mut PairTotals, visit: impl Fn(u32, u32, u32, &mut PairTotals)) {
        let (mut same_squares, mut differing_squares, mut mixed, mut sums) = (0, 0, 0, 0);
        unrolled!(for end in 0..16 => {
            let (same, differing) = halves(self.0[end]);
            add_product(&mut same_squares, same, same);
            add_product(&mut differing_squares, differing, differing);
            add_product(&mut mixed, same, differing);
            sums += self.0[end];
            visit(end as u32, same, differing, totals);
        });
        let (same, differing) = halves(sums);
        totals.add(0, (same_squares - same) / 2, mixed);
        totals.add(1, (differing_squares - differing) / 2, 0);
    }
}

#[inline(always)]
fn halves(word: u32) -> (u32, u32) {
    (u32::from(word as u16), word >> u16::BITS)
}

/// One step in transposing two 16 by 16 matrices of bits, one in each half of `words`. It swaps
/// the blocks of `SIZE` by `SIZE` bits on either side of the diagonal. `low` marks every other run
/// of `SIZE` columns.
#[inline(always)]
fn swap_blocks<const SIZE: usize>(words: &mut [u32; 16], low: u32) {
    unrolled!(for row in 0..16 => {
        if row & SIZE == 0 {
            let (upper, lower) = (words[row], words[row | SIZE]);
            words[row] = select_bits(low, upper, lower << SIZE);
            words[row | SIZE] = select_bits(low, upper >> SIZE, lower);
        }
    });
}

/// The bits of `first` where `mask` is set, and those of `second` elsewhere.
#[inline(always)]
fn select_bits(mask: u32, first: u32, second: u32) -> u32 {
    let word;
    // SAFETY: the instruction combines registers, nothing else.
    unsafe {
        asm!(
            "lop3.b32 {}, {}, {}, {}, 0xca;",
            out(reg32) word,
            in(reg32) mask,
            in(reg32) first,
            in(reg32) second,
            options(pure, nomem, nostack),
        );
    }
    word
}

/// Four of the eight bytes of `low` and `high`, numbered by the hexadecimal digits of `choice`.
#[inline(always)]
fn pick_bytes(low: u32, high: u32, choice: u32) -> u32 {
    let word;
    // SAFETY: the instruction combines registers, nothing else.
    unsafe {
        asm!(
            "prmt.b32 {}, {}, {}, {};",
            out(reg32) word,
            in(reg32) low,
            in(reg32) high,
            in(reg32) choice,
            options(pure, nomem, nostack),
        );
    }
    word
}

/// Adds `weight` to `sum` for each bit that is set in `word`.
#[inline(always)]
fn add_ones(sum: &mut u32, word: u32, weight: u32) {
    add_product(sum, word.count_ones(), weight);
}

/// Adds `first * second` to `sum`. Written plainly, LLVM regroups a tally's terms and keeps them all
/// in registers at once.
#[inline(always)]
fn add_product(sum: &mut u32, first: u32, second: u32) {
    // SAFETY: the instruction multiplies and adds registers, nothing else.
    unsafe {
        asm!(
            "mad.lo.u32 {}, {}, {}, {};",
            out(reg32) *sum,
            in(reg32) first,
            in(reg32) second,
            in(reg32) *sum,
            options(pure, nomem, nostack),
        );
    }
}
