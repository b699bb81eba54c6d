//! A row in two AVX2 registers.

use super::{CallSite, Isa, Vectorise, widened};
use bytemuck::cast;
use std::arch::x86_64::*;

/// Proof of AVX2 and POPCNT.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Avx2(());

type Halves = [__m256i; 2];

/// For each set of lanes, the permutation that moves them to the front.
static PACK: [[u32; 8]; 256] = {
    let mut table = [[0; 8]; 256];
    let mut set = 0;
    while set < 256 {
        let (mut rest, mut slot) = (set as u32, 0);
        while rest != 0 {
            table[set][slot] = rest.trailing_zeros();
            (rest, slot) = (rest & (rest - 1), slot + 1);
        }
        set += 1;
    }
    table
};

const NIBBLE_ONES: [u8; 16] = [0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4];

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("popcnt")).then_some(Self(()))
    }

    /// The keys of the lanes that are `present` and below `stop`, at the front, and their number.
    #[inline(always)]
    fn packed(
        self,
        lanes: __m256i,
        present: u32,
        [stop, shift, flip]: [u32; 3],
    ) -> ([u32; 8], usize) {
        // SAFETY: `self` proves the features.
        unsafe {
            // AVX2 has no unsigned "less than".
            let reached = _mm256_cmpeq_epi32(
                _mm256_max_epu32(lanes, _mm256_set1_epi32(stop as i32)),
                lanes,
            );
            let below = (present & !_mm256_movemask_ps(cast(reached)) as u32) as u8;
            let shifted = _mm256_sllv_epi32(lanes, _mm256_set1_epi32(shift as i32));
            let flipped = _mm256_xor_si256(shifted, _mm256_set1_epi32(flip as i32));
            let packed = _mm256_permutevar8x32_epi32(flipped, cast(PACK[usize::from(below)]));
            (cast(packed), below.count_ones() as usize)
        }
    }

    #[inline(always)]
    fn add_ones_of_half(self, sums: __m256i, bits: __m256i, shift: u32) -> __m256i {
        let table = cast([NIBBLE_ONES; 2]);
        // SAFETY: `self` proves the features.
        unsafe {
            let nibble = _mm256_set1_epi8(0x0f);
            let low = _mm256_shuffle_epi8(table, _mm256_and_si256(bits, nibble));
            let high = _mm256_shuffle_epi8(
                table,
                _mm256_and_si256(_mm256_srli_epi16::<4>(bits), nibble),
            );
            let ones = _mm256_sad_epu8(_mm256_add_epi8(low, high), _mm256_setzero_si256());
            _mm256_add_epi64(
                sums,
                _mm256_sllv_epi64(ones, _mm256_set1_epi64x(shift.into())),
            )
        }
    }
}

impl Vectorise for Avx2 {
    #[inline(always)]
    fn run<S: CallSite, R>(self, task: impl FnOnce() -> R) -> R {
        // SAFETY: `self` proves the features.
        unsafe { S::avx2(task) }
    }
}

impl Isa for Avx2 {
    type Bits = Halves;

    #[inline(always)]
    fn and(self, a: Halves, b: Halves) -> Halves {
        // SAFETY: `self` proves the features.
        unsafe { [_mm256_and_si256(a[0], b[0]), _mm256_and_si256(a[1], b[1])] }
    }

    #[inline(always)]
    fn xor(self, a: Halves, b: Halves) -> Halves {
        // SAFETY: `self` proves the features.
        unsafe { [_mm256_xor_si256(a[0], b[0]), _mm256_xor_si256(a[1], b[1])] }
    }

    #[inline(always)]
    fn is_zero(self, bits: Halves) -> bool {
        // SAFETY: `self` proves the features.
        unsafe {
            let any = _mm256_or_si256(bits[0], bits[1]);
            _mm256_testz_si256(any, any) == 1
        }
    }

    #[inline(always)]
    fn add_ones(self, sums: Halves, bits: Halves, shift: u32) -> Halves {
        [
            self.add_ones_of_half(sums[0], bits[0], shift),
            self.add_ones_of_half(sums[1], bits[1], shift),
        ]
    }

    #[inline(always)]
    fn blend(self, a: Halves, b: Halves, mask: Halves) -> Halves {
        // SAFETY: `self` proves the features.
        unsafe {
            [
                _mm256_blendv_epi8(a[0], b[0], mask[0]),
                _mm256_blendv_epi8(a[1], b[1], mask[1]),
            ]
        }
    }

    #[inline(always)]
    fn shift_left(self, bits: Halves, shift: u32) -> Halves {
        // SAFETY: `self` proves the features.
        unsafe {
            [
                _mm256_sllv_epi64(bits[0], _mm256_set1_epi64x(shift.into())),
                _mm256_sllv_epi64(bits[1], _mm256_set1_epi64x(shift.into())),
            ]
        }
    }

    #[inline(always)]
    fn shift_right(self, bits: Halves, shift: u32) -> Halves {
        // SAFETY: `self` proves the features.
        unsafe {
            [
                _mm256_srlv_epi64(bits[0], _mm256_set1_epi64x(shift.into())),
                _mm256_srlv_epi64(bits[1], _mm256_set1_epi64x(shift.into())),
            ]
        }
    }

    #[inline(always)]
    fn add_bytes(self, sums: Halves, bytes: Halves) -> Halves {
        // SAFETY: `self` proves the features.
        unsafe {
            [
                _mm256_add_epi64(sums[0], _mm256_sad_epu8(bytes[0], _mm256_setzero_si256())),
                _mm256_add_epi64(sums[1], _mm256_sad_epu8(bytes[1], _mm256_setzero_si256())),
            ]
        }
    }

    #[inline(always)]
    fn add_words(self, a: Halves, b: Halves) -> Halves {
        // SAFETY: `self` proves the features.
        unsafe { [_mm256_add_epi64(a[0], b[0]), _mm256_add_epi64(a[1], b[1])] }
    }

    #[inline(always)]
    fn add_halfwords(self, a: Halves, b: Halves) -> Halves {
        // SAFETY: `self` proves the features.
        unsafe { [_mm256_add_epi16(a[0], b[0]), _mm256_add_epi16(a[1], b[1])] }
    }

    #[inline(always)]
    fn high_bytes(self, halfwords: Halves) -> Halves {
        // SAFETY: `self` proves the features.
        unsafe {
            [
                _mm256_srli_epi16::<8>(halfwords[0]),
                _mm256_srli_epi16::<8>(halfwords[1]),
            ]
        }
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
        // Two vectors a round, which spares short lists any branch on their length.
        loop {
            let loaded: [__m256i; 2] = cast(widened::<16>(&entries[done..]));
            let present: u32 = (1 << (len - done).min(16)) - 1;
            // Both are packed before either is stored, since a load may have to wait for the
            // address of every store before it.
            let (first, first_count) = self.packed(loaded[0], present, [stop, shift, flip]);
            let (second, second_count) = self.packed(loaded[1], present >> 8, [stop, shift, flip]);
            let free = &mut keys[count..count + 16];
            free[..8].copy_from_slice(&first);
            free[first_count.min(8)..][..8].copy_from_slice(&second);
            count += first_count + second_count;
            done += 16;
            if done >= len {
                return count;
            }
        }
    }
}
