//! The 32 lanes of a warp working together. Blocks are one-dimensional and made of whole warps.

use super::compiler;
use crate::WARP_SIZE;
use cuda_std::thread;

pub use compiler::{ballot, shuffle, shuffle_xor};

/// The ballot in which every lane voted yes.
pub const ALL_LANES: u32 = u32::MAX;

#[inline(always)]
pub fn lane() -> u32 {
    thread::thread_idx_x() % WARP_SIZE
}

/// This warp's place in its block.
#[inline(always)]
pub fn index() -> u32 {
    thread::thread_idx_x() / WARP_SIZE
}

/// How many warps a block has.
#[inline(always)]
pub fn count() -> u32 {
    (thread::block_dim_x() / WARP_SIZE).max(1)
}

/// This warp's place in the grid.
#[inline(always)]
pub fn index_in_grid() -> u32 {
    thread::block_idx_x() * count() + index()
}

/// How many warps the grid has.
#[inline(always)]
pub fn count_in_grid() -> u32 {
    thread::grid_dim_x() * count()
}

/// As [`shuffle_xor`], for two words.
///
/// # Safety
/// The whole warp calls it together.
#[inline(always)]
pub unsafe fn shuffle_xor_wide(value: u64, flip: u32) -> u64 {
    let low = shuffle_xor(value as u32, flip);
    let high = shuffle_xor((value >> 32) as u32, flip);
    u64::from(high) << 32 | u64::from(low)
}

/// The sum of all lanes' values.
///
/// # Safety
/// The whole warp calls it together.
#[inline(always)]
pub unsafe fn sum(mut value: u64) -> u64 {
    for step in 0..WARP_SIZE.trailing_zeros() {
        value += shuffle_xor_wide(value, 1 << step);
    }
    value
}

/// The sum of the values of this lane and all before it.
///
/// # Safety
/// The whole warp calls it together.
#[inline(always)]
pub unsafe fn running_sum(mut value: u32) -> u32 {
    for step in 0..WARP_SIZE.trailing_zeros() {
        let earlier = compiler::shuffle_up(value, 1 << step);
        if lane() >= 1 << step {
            value += earlier;
        }
    }
    value
}

/// How many lanes vote yes.
///
/// # Safety
/// The whole warp calls it together.
#[inline(always)]
pub unsafe fn votes(vote: bool) -> u32 {
    ballot(vote).count_ones()
}

/// The last lane whose `bound` is at most `value`, by binary search.
///
/// # Safety
/// The whole warp calls it together. Bounds must ascend from one that is at most any value.
#[inline(always)]
pub unsafe fn last_lane_at_most(bound: u32, value: u32) -> u32 {
    let mut found = 0;
    for step in 0..WARP_SIZE.trailing_zeros() {
        let candidate = found | (WARP_SIZE / 2) >> step;
        if shuffle(bound, candidate) <= value {
            found = candidate;
        }
    }
    found
}
