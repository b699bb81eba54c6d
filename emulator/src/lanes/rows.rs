//! Registers as rows of lanes, and sets of lanes as masks.

use crate::limits::WARP_SIZE;

/// A set of lanes.
pub type Mask = u32;
pub type Row = [u64; WARP_SIZE];

/// The index of a register's row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reg(pub u32);

impl Reg {
    pub const ZERO: Self = Self(0);
    /// Takes results that nothing reads.
    pub const SINK: Self = Self(1);
    pub const CARRY: Self = Self(2);
    /// These carry values between the steps of one instruction.
    pub const SCRATCH: [Self; 3] = [Self(3), Self(4), Self(5)];
    pub const RESERVED: u32 = 6;

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Sets the masked lanes of a destination from up to four sources.
pub type LaneFn = fn(&mut [Row], Reg, &[Reg; 4], Mask);
pub type CompareFn = fn(&Row, &Row) -> Mask;
/// From the value in memory and two operands to the value that replaces it.
pub type AtomicFn = fn(u64, u64, u64) -> u64;

/// The lanes of `mask`, lowest first.
pub fn each(mut mask: Mask) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (mask != 0).then(|| first(mask))?;
        mask &= mask - 1;
        Some(lane)
    })
}

/// The lowest lane of a mask that is not empty.
pub fn first(mask: Mask) -> usize {
    mask.trailing_zeros() as usize % WARP_SIZE
}

/// The lanes for which `test` holds.
#[inline(always)]
pub fn those(test: impl Fn(usize) -> bool) -> Mask {
    let mut mask = 0;
    for lane in 0..WARP_SIZE {
        mask |= Mask::from(test(lane)) << lane;
    }
    mask
}

/// Copies the masked lanes of `from`.
#[inline(always)]
pub fn blend(into: &mut Row, from: &Row, mask: Mask) {
    if mask == Mask::MAX {
        *into = *from;
        return;
    }
    for lane in 0..WARP_SIZE {
        let chosen = 0u64.wrapping_sub(u64::from(mask) >> lane & 1);
        into[lane] = from[lane] & chosen | into[lane] & !chosen;
    }
}
