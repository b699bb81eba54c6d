//! A row in one AVX-512 register.

use super::{CallSite, Isa, Vectorise, widened};
use bytemuck::cast;
use std::arch::x86_64::*;

/// Proof of AVX-512 F, BW and VPOPCNTDQ, POPCNT, BMI2 and LZCNT.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Avx512(());

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct Register(__m512i);

// SAFETY: a vector is 64 bytes without padding, and any bits are valid.
unsafe impl bytemuck::Zeroable for Register {}
// SAFETY: as above.
unsafe impl bytemuck::Pod for Register {}

/// Truth tables for `vpternlog`.
const MAJORITY: i32 = 0xe8;
const PARITY: i32 = 0x96;

impl Avx512 {
    pub(super) fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512vpopcntdq")
            && is_x86_feature_detected!("popcnt")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt");
        present.then_some(Self(()))
    }
}

impl Vectorise for Avx512 {
    #[inline(always)]
    fn run<S: CallSite, R>(self, task: impl FnOnce() -> R) -> R {
        // SAFETY: `self` proves the features.
        unsafe { S::avx512(task) }
    }
}

impl Isa for Avx512 {
    type Bits = Register;

    #[inline(always)]
    fn and(self, a: Register, b: Register) -> Register {
        // SAFETY: `self` proves the features.
        unsafe { Register(_mm512_and_si512(a.0, b.0)) }
    }

    #[inline(always)]
    fn xor(self, a: Register, b: Register) -> Register {
        // SAFETY: `self` proves the features.
        unsafe { Register(_mm512_xor_si512(a.0, b.0)) }
    }

    #[inline(always)]
    fn is_zero(self, bits: Register) -> bool {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_test_epi64_mask(bits.0, bits.0) == 0 }
    }

    #[inline(always)]
    fn carry_save(self, sum: &mut Register, a: Register, b: Register) -> Register {
        // SAFETY: `self` proves the features.
        unsafe {
            let carry = _mm512_ternarylogic_epi64::<MAJORITY>(sum.0, a.0, b.0);
            sum.0 = _mm512_ternarylogic_epi64::<PARITY>(sum.0, a.0, b.0);
            Register(carry)
        }
    }

    #[inline(always)]
    fn add_ones(self, sums: Register, bits: Register, shift: u32) -> Register {
        // SAFETY: `self` proves the features.
        unsafe {
            let shift = _mm512_set1_epi64(shift.into());
            Register(_mm512_add_epi64(
                sums.0,
                _mm512_sllv_epi64(_mm512_popcnt_epi64(bits.0), shift),
            ))
        }
    }

    #[inline(always)]
    fn shift_left(self, bits: Register, shift: u32) -> Register {
        // SAFETY: `self` proves the features.
        unsafe { Register(_mm512_sllv_epi64(bits.0, _mm512_set1_epi64(shift.into()))) }
    }

    #[inline(always)]
    fn shift_right(self, bits: Register, shift: u32) -> Register {
        // SAFETY: `self` proves the features.
        unsafe { Register(_mm512_srlv_epi64(bits.0, _mm512_set1_epi64(shift.into()))) }
    }

    #[inline(always)]
    fn add_bytes(self, sums: Register, bytes: Register) -> Register {
        // SAFETY: `self` proves the features.
        unsafe {
            Register(_mm512_add_epi64(
                sums.0,
                _mm512_sad_epu8(bytes.0, _mm512_setzero_si512()),
            ))
        }
    }

    #[inline(always)]
    fn add_words(self, a: Register, b: Register) -> Register {
        // SAFETY: `self` proves the features.
        unsafe { Register(_mm512_add_epi64(a.0, b.0)) }
    }

    #[inline(always)]
    fn add_halfwords(self, a: Register, b: Register) -> Register {
        // SAFETY: `self` proves the features.
        unsafe { Register(_mm512_add_epi16(a.0, b.0)) }
    }

    #[inline(always)]
    fn high_bytes(self, halfwords: Register) -> Register {
        // SAFETY: `self` proves the features.
        unsafe { Register(_mm512_srli_epi16::<8>(halfwords.0)) }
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
        let (mut done, mut count) = (0, 0);
        // An empty list takes one round too, which spares short lists any branch on their length.
        loop {
            let loaded = cast::<_, Register>(widened::<16>(&entries[done..])).0;
            // SAFETY: `self` proves the features.
            let (packed, below) = unsafe {
                let present = _bzhi_u32(u32::MAX, (len - done).min(16) as u32) as __mmask16;
                let below =
                    _mm512_mask_cmplt_epu32_mask(present, loaded, _mm512_set1_epi32(stop as i32));
                let shifted = _mm512_sllv_epi32(loaded, _mm512_set1_epi32(shift as i32));
                let flipped = _mm512_xor_si512(shifted, _mm512_set1_epi32(flip as i32));
                // Merging avoids the zeroing form's false dependency on AMD processors.
                (_mm512_mask_compress_epi32(flipped, below, flipped), below)
            };
            keys[count..count + 16].copy_from_slice(&cast::<_, [u32; 16]>(Register(packed)));
            count += below.count_ones() as usize;
            done += 16;
            if done >= len {
                return count;
            }
        }
    }
}
