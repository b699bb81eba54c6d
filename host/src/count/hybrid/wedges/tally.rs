//! The butterflies between one anchor and the ends of a band.
//!
//! ```text
//! for each edge of the anchor:
//!     append to keys the (end, class) of each listed end that outranks the anchor
//! for each key:
//!     the wedge closes a butterfly with every wedge that its end has counted so far
//!     counters[key] += 1
//! clear the counters
//! ```
//!
//! The keys are gathered first and then counted in one long loop. Counting list by list would
//! mispredict a branch for every short list.

use super::{
    end_lists::{EndLists, EndWord},
    sieve::Sieve,
};
use crate::{
    count::hybrid::pairs::{BY_BALANCE, WedgePairs},
    graph::Link,
    runtime::{
        Pacer,
        memory::Buffer,
        simd::{Isa, SELECT_SLACK, select_all},
    },
};
use bytemuck::Pod;
use std::{
    ops::{Add, Range},
    sync::atomic::{Ordering::SeqCst, compiler_fence},
};

/// Keys are counted in batches of at least this many. Short batches let the lists that were
/// prefetched arrive during the counting.
const BATCH: usize = 1 << 8;
const _: () = assert!(
    Sieve::MAX_KEYS < BATCH,
    "the sieve comes before any key is counted"
);
/// Zeroing this many bytes in a row takes about as long as zeroing one scattered counter.
const BYTES_PER_SCATTERED_STORE: usize = 32;
/// Counters beyond this size miss the L2 cache.
const CACHED_BYTES: usize = 1 << 18;
/// A hub is shared between threads only in parts of at least this many edges.
const MIN_PART_EDGES: usize = 1 << 11;

/// A counter of wedges. None can pass the anchor's degree, and narrow ones miss the cache less.
trait WedgeCount: Pod + Add<Output = Self> + From<u8> + Into<u64> {}

impl WedgeCount for u8 {}
impl WedgeCount for u16 {}

/// What one thread needs to count anchors, one after the other.
pub(super) struct WedgeTally<'a, W, const CLASSES: usize> {
    lists: &'a EndLists<W>,
    /// The edges of all anchors.
    edges: &'a [Link],
    /// For each end its wedges by class. All zero between anchors. There is a power of two of
    /// them, so that a mask can take the place of a bounds check.
    counters: Buffer<u16>,
    keys: Buffer<u32>,
    sieve: Sieve,
    /// An anchor with more edges is shared between the threads.
    max_degree: usize,
}

impl<'a, W: EndWord, const CLASSES: usize> WedgeTally<'a, W, CLASSES> {
    pub(super) fn new(lists: &'a EndLists<W>, edges: &'a [Link]) -> Self {
        let ends = lists.ranks.len();
        let per_thread = edges.len() / rayon::current_num_threads();
        Self {
            lists,
            edges,
            counters: Buffer::zeroed((ends * CLASSES).next_power_of_two()),
            // The keys kept for clearing, a full batch, and the longest list on top of them.
            keys: Buffer::zeroed(ends + BATCH + ends + SELECT_SLACK),
            sieve: Sieve::new(),
            max_degree: (per_thread / 4).clamp(2 * MIN_PART_EDGES, u16::MAX.into()),
        }
    }

    /// Adds to `pairs` the butterflies of the anchor `rank`, whose edges lie at `span`.
    #[inline(always)]
    pub(super) fn add_anchor<I: Isa>(
        &mut self,
        isa: I,
        rank: usize,
        span: Range<usize>,
        pairs: &mut WedgePairs<CLASSES>,
        pacer: &mut Pacer,
    ) {
        let ends = rank.min(self.lists.ranks.end) - self.lists.ranks.start;
        if span.len() <= u8::MAX.into() {
            self.count::<I, u8>(isa, ends, span, pairs, pacer);
        } else if span.len() <= self.max_degree {
            self.count::<I, u16>(isa, ends, span, pairs, pacer);
        } else {
            *pairs += count_hub(self.lists, ends, &self.edges[span], pacer);
        }
    }

    /// Adds the butterflies between the anchor with the edges at `span` and the first `ends` ends.
    #[inline(always)]
    fn count<I: Isa, C: WedgeCount>(
        &mut self,
        isa: I,
        ends: usize,
        span: Range<usize>,
        pairs: &mut WedgePairs<CLASSES>,
        pacer: &mut Pacer,
    ) {
        let counters = bytemuck::cast_slice_mut::<u16, C>(&mut self.counters);
        let used_bytes = ends * CLASSES * size_of::<C>();
        let (lists, edges, keys) = (self.lists, self.edges, &mut *self.keys);
        let (stop, takes_all) = (
            Link::first_to(ends as u32).bits(),
            ends == lists.ranks.len(),
        );
        // With more keys than this, clearing every counter beats clearing them key by key.
        let worth_keeping = used_bytes / BYTES_PER_SCATTERED_STORE;
        let (mut counted, mut held, mut holds_all) = (0, 0, true);
        for position in span {
            lists.prefetch(edges, position);
            let edge = edges[position];
            let ((list, len), flip) = (lists.padded(edge), WedgePairs::<CLASSES>::flip(edge));
            let shift = WedgePairs::<CLASSES>::KEY_SHIFT;
            held += if takes_all {
                select_all(list, len, shift, flip, &mut keys[held..])
            } else {
                isa.select(list, len, stop, shift, flip, &mut keys[held..])
            };
            if held - counted >= BATCH {
                count_keys(&keys[counted..held], counters, pairs);
                pacer.visited(held - counted);
                if !holds_all || held > worth_keeping {
                    (held, holds_all) = (0, false);
                }
                counted = held;
            }
        }
        let keys = &keys[..held];
        let worth_sieving = holds_all && held <= Sieve::MAX_KEYS && used_bytes > CACHED_BYTES;
        let key_ends = keys.iter().map(|&key| key as usize / CLASSES);
        if worth_sieving && !self.sieve.may_repeat(key_ends) {
            return;
        }
        count_keys(&keys[counted..], counters, pairs);
        pacer.visited(held - counted);
        if holds_all && held <= worth_keeping {
            for_each_key(keys, |key| counters[key] = C::zeroed());
        } else {
            bytemuck::fill_zeroes(&mut counters[..ends * CLASSES]);
        }
    }
}

/// Visits `keys` four at a time. Some processors let no load pass a store whose address is
/// unknown, and there each key would wait for the one before it.
#[inline(always)]
pub(crate) fn for_each_key(keys: &[u32], mut visit: impl FnMut(usize)) {
    let (fours, rest) = keys.as_chunks::<4>();
    for &four in fours {
        // The fence emits nothing, and keeps the compiler from moving the loads to their uses.
        compiler_fence(SeqCst);
        for key in four {
            visit(key as usize);
        }
    }
    for &key in rest {
        visit(key as usize);
    }
}

/// Each wedge closes a butterfly with every earlier wedge to its end.
#[inline(never)]
fn count_keys<C: WedgeCount, const CLASSES: usize>(
    keys: &[u32],
    counters: &mut [C],
    pairs: &mut WedgePairs<CLASSES>,
) {
    let (mut sums, mask) = (
        *pairs,
        counters.len().checked_sub(1).expect("there is an end"),
    );
    for_each_key(keys, |key| {
        debug_assert!(key <= mask && (mask + 1).is_power_of_two());
        // Balance depends only on how two classes differ, and one row can stay in registers.
        let row = &mut sums.0[if CLASSES == BY_BALANCE {
            0
        } else {
            key % CLASSES
        }];
        for (difference, sum) in row.iter_mut().enumerate() {
            *sum += counters[(key ^ difference) & mask].into();
        }
        counters[key & mask] = counters[key & mask] + C::from(1);
    });
    *pairs = sums;
}

/// Shares the edges of one anchor between the threads. Few vertices outrank such a hub, so each
/// part can afford counters of its own.
fn count_hub<W: EndWord, const CLASSES: usize>(
    lists: &EndLists<W>,
    ends: usize,
    edges: &[Link],
    pacer: &Pacer,
) -> WedgePairs<CLASSES> {
    let part_len = edges.len().div_ceil(2 * rayon::current_num_threads());
    let parts = edges.chunks(part_len.max(ends).max(MIN_PART_EDGES));
    let parts = pacer.work.map(parts, |edges| {
        let (mut wedges, mut pacer) = (vec![[0u32; CLASSES]; ends], pacer.clone());
        let counters = wedges.as_flattened_mut();
        for (position, &edge) in edges.iter().enumerate() {
            lists.prefetch(edges, position);
            let (list, flip) = (lists.behind(edge), WedgePairs::<CLASSES>::flip(edge));
            for &entry in list {
                let key = (entry.into() << WedgePairs::<CLASSES>::KEY_SHIFT) ^ flip;
                // An end that does not outrank the hub has no counter.
                if let Some(counter) = counters.get_mut(key as usize) {
                    *counter += 1;
                }
            }
            pacer.visited(list.len());
        }
        wedges
    });
    let of_end =
        |end: usize| std::array::from_fn(|class| parts.iter().map(|part| part[end][class]).sum());
    (0..ends)
        .map(|end| WedgePairs::among(of_end(end)))
        .fold(WedgePairs::default(), Add::add)
}
