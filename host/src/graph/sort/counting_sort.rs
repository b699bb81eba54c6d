//! A stable parallel counting sort, which leaves the placing of each pair to its caller.
//!
//! ```text
//! each part of the pairs counts its keys
//! prefix sums turn the counts into each part's first slot for each key
//! each part hands out its slots, pair by pair
//! ```

use super::{
    keyed::{counts_to_starts, scatter},
    pairs::{Pair, Pairs},
};
use crate::runtime::Work;
use std::ops::Range;

/// Fewer pairs than this are not worth handing to another thread.
pub(super) const MIN_PART: usize = 1 << 14;
/// A few milliseconds of work.
const PAIRS_PER_CHECK: usize = 1 << 20;

/// Enough parts of `pairs` to keep the threads even.
pub(super) fn part_count(pairs: usize) -> usize {
    (pairs / MIN_PART).clamp(1, 2 * rayon::current_num_threads())
}

/// Calls `place(slot, pair)` with each pair's slot in the order of `owner >> shift`.
/// `ends` must start as zeros, and receives where each key's slots end.
pub(super) fn counting_sort(
    pairs: &(impl Pairs + ?Sized),
    parts: usize,
    shift: u32,
    ends: &mut [u32],
    work: &Work,
    place: impl Fn(usize, Pair) + Sync + Copy,
) {
    let size = pairs.len().div_ceil(parts.max(1));
    let stretches = |part: usize| {
        let end = pairs.len().min((part + 1) * size);
        (part * size..end)
            .step_by(PAIRS_PER_CHECK)
            .map(move |start| -> Range<usize> {
                work.check();
                start..end.min(start + PAIRS_PER_CHECK)
            })
    };
    let count = |part, counts: &mut [u32]| {
        stretches(part).for_each(|range| pairs.count(range, shift, counts));
    };
    let hand_out = |part, slots: &mut [u32]| {
        for range in stretches(part) {
            pairs.for_each_block(range, |block| {
                scatter(
                    block,
                    move |pair| pair.owner >> shift,
                    slots,
                    move |slot, _, pair| place(slot, pair),
                )
            });
        }
    };
    if parts <= 1 {
        count(0, ends);
        counts_to_starts(ends);
        return hand_out(0, ends);
    }

    let mut tables = work.map(0..parts, |part| {
        let mut counts = vec![0; ends.len()];
        count(part, &mut counts);
        counts
    });
    // Row by row, so that both loops vectorise.
    for table in &mut tables {
        for (count, total) in table.iter_mut().zip(&mut *ends) {
            (*count, *total) = (*total, *total + *count);
        }
    }
    counts_to_starts(ends);
    work.for_each(tables.iter_mut().enumerate(), |(part, slots)| {
        for (slot, start) in slots.iter_mut().zip(&*ends) {
            *slot += start;
        }
        hand_out(part, slots);
    });
    ends.copy_from_slice(&tables[parts - 1]);
}
