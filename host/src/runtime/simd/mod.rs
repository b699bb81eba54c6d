//! The few vector operations that `hybrid` needs, for each instruction set.
//!
//! A value of an [`Isa`] type is proof that the processor has its instructions: only a checked
//! constructor makes one. Code that is generic over it needs no `unsafe`.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod portable;
mod selection;

pub(crate) use selection::{CallSite, Instructions, Vectorise, vectorised, with_isa};

use bytemuck::{Pod, Zeroable};

/// 512 bits on one cache line.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub(crate) struct BitRow(pub(crate) [u64; 8]);

impl BitRow {
    pub(crate) const BITS: usize = 512;
}

/// How far past its entries [`Isa::select`] may read, and past its keys write.
pub(crate) const SELECT_SLACK: usize = 16;

pub(crate) trait Isa: Vectorise + Send + Sync {
    /// A [`BitRow`] in registers, also used as eight 64-bit sums.
    type Bits: Pod + Send + Sync;

    fn and(self, a: Self::Bits, b: Self::Bits) -> Self::Bits;

    fn xor(self, a: Self::Bits, b: Self::Bits) -> Self::Bits;

    fn is_zero(self, bits: Self::Bits) -> bool;

    /// Adds the 512 one-bit numbers of `a` and `b` to those of `sum`, and returns the carries.
    #[inline(always)]
    fn carry_save(self, sum: &mut Self::Bits, a: Self::Bits, b: Self::Bits) -> Self::Bits {
        let odd = self.xor(a, b);
        let carry = self.xor(self.and(a, b), self.and(odd, *sum));
        *sum = self.xor(odd, *sum);
        carry
    }

    /// Adds to each 64-bit lane of `sums` the ones in that lane of `bits`, times `1 << shift`.
    fn add_ones(self, sums: Self::Bits, bits: Self::Bits, shift: u32) -> Self::Bits;

    /// The bytes of `b` where those of `mask` are all ones, and the bytes of `a` where they are zero.
    #[inline(always)]
    fn blend(self, a: Self::Bits, b: Self::Bits, mask: Self::Bits) -> Self::Bits {
        self.xor(a, self.and(self.xor(a, b), mask))
    }

    /// Shifts each 64-bit lane by fewer than 64 bits.
    fn shift_left(self, bits: Self::Bits, shift: u32) -> Self::Bits;

    /// Shifts each 64-bit lane by fewer than 64 bits.
    fn shift_right(self, bits: Self::Bits, shift: u32) -> Self::Bits;

    /// Adds to each 64-bit lane of `sums` the eight bytes in that lane of `bytes`.
    fn add_bytes(self, sums: Self::Bits, bytes: Self::Bits) -> Self::Bits;

    /// Adds the 64-bit lanes.
    fn add_words(self, a: Self::Bits, b: Self::Bits) -> Self::Bits;

    /// Adds the 16-bit lanes, each wrapping around.
    fn add_halfwords(self, a: Self::Bits, b: Self::Bits) -> Self::Bits;

    /// The more significant byte of each 16-bit lane, as that lane's value.
    fn high_bytes(self, halfwords: Self::Bits) -> Self::Bits;

    /// Writes `entry << shift ^ flip` to `keys` for each of the first `len` entries that is below
    /// `stop`, and returns how many. Both slices must be [`SELECT_SLACK`] longer than `len`.
    fn select<W: Copy + Into<u32>>(
        self,
        entries: &[W],
        len: usize,
        stop: u32,
        shift: u32,
        flip: u32,
        keys: &mut [u32],
    ) -> usize;
}

/// `value`, hidden from the vectoriser. It would compute several addresses in one vector and then
/// take them out one by one, on the very units that the rows need.
#[inline(always)]
pub(crate) fn scalar(value: usize) -> usize {
    #[cfg(target_arch = "x86_64")]
    {
        let mut value = value;
        // SAFETY: there is no instruction, only a comment.
        unsafe {
            std::arch::asm!("/* {} */", inout(reg) value, options(pure, nomem, nostack, preserves_flags));
        }
        value
    }
    #[cfg(not(target_arch = "x86_64"))]
    value
}

/// As [`Isa::select`] where every entry is below the stop, which needs no vector filter.
#[inline(always)]
pub(crate) fn select_all<W: Copy + Into<u32>>(
    entries: &[W],
    len: usize,
    shift: u32,
    flip: u32,
    keys: &mut [u32],
) -> usize {
    let mut done = 0;
    loop {
        let mut lanes = widened::<SELECT_SLACK>(&entries[done..]);
        for lane in &mut lanes {
            *lane = (*lane << shift) ^ flip;
        }
        keys[done..done + SELECT_SLACK].copy_from_slice(&lanes);
        done += SELECT_SLACK;
        if done >= len {
            return len;
        }
    }
}

/// The first `N` entries as 32-bit lanes, which compiles to one load.
#[inline(always)]
fn widened<const N: usize>(entries: &[impl Copy + Into<u32>]) -> [u32; N] {
    let mut lanes = [0; N];
    for (lane, &entry) in lanes.iter_mut().zip(&entries[..N]) {
        *lane = entry.into();
    }
    lanes
}
