//! Vertex-priority wedges (Wang et al., VLDB 2019): only wedges whose end outranks both their
//! anchor and their centre, so that a butterfly is found once, opposite its leading vertex.
//!
//! An anchor's wedges are first gathered into one array of keys and then counted in one long loop.
//! Counting list by list would mispredict a branch for every short list.

use super::{
    BY_BALANCE, Plan, Ranked, WedgePairs,
    end_lists::EndLists,
    runs::{Runs, Step},
    sieve::Sieve,
};
use crate::{
    Shard, Side,
    cpu::{
        simd::{Isa, SELECT_SLACK},
        workers::Workers,
    },
    graph::Link,
    memory::Buffer,
};
use bytemuck::Pod;
use rayon::prelude::*;
use std::ops::{Add, Range};

/// Keys are counted in batches of at least this many, which fit the L1 cache.
const MIN_BATCH: usize = 1 << 11;
/// Zeroing this many bytes in a row takes about as long as zeroing one scattered counter.
const BYTES_PER_SCATTERED_STORE: usize = 32;

/// Counters beyond this size miss the L2 cache.
const CACHED_BYTES: usize = 1 << 18;

/// The butterflies that no tile holds and whose leading vertex is on `side`.
pub(super) fn count<I: Isa, const CLASSES: usize>(
    isa: I,
    ranked: &Ranked,
    plan: Plan,
    side: Side,
    shard: Shard,
    step: Step,
) -> WedgePairs<CLASSES> {
    let lists = EndLists::new(ranked, plan, side);
    let (anchors, ranking) = (ranked.graph.adjacency(side), ranked.ranking(side));
    let workers = Workers::new(|| Scratch::<CLASSES>::new(lists.end_count));
    Runs::new(anchors).sum(step, |run| {
        workers.with(|scratch| {
            isa.run(
                #[inline(always)]
                || {
                    let mut pairs = WedgePairs::default();
                    for anchor in run {
                        let rank = ranking.rank[anchor] as usize;
                        if rank <= lists.first_rank || rank >= ranking.len() || !shard.takes(rank) {
                            continue;
                        }
                        let (ends, span) = (rank - lists.first_rank, anchors.span(anchor));
                        // No counter can pass the anchor's degree, and narrow ones miss the cache less.
                        if span.len() <= u8::MAX.into() {
                            scratch.count_anchor::<I, u8>(
                                isa,
                                &lists,
                                ends,
                                &anchors.entries,
                                span,
                                &mut pairs,
                            );
                        } else if span.len() <= u16::MAX.into() {
                            scratch.count_anchor::<I, u16>(
                                isa,
                                &lists,
                                ends,
                                &anchors.entries,
                                span,
                                &mut pairs,
                            );
                        } else {
                            pairs += count_hub(&lists, ends, anchors.list(anchor));
                        }
                    }
                    pairs
                },
            )
        })
    })
}

trait Counter: Pod + Add<Output = Self> + From<u8> + Into<u64> {}

impl Counter for u8 {}
impl Counter for u16 {}

struct Scratch<const CLASSES: usize> {
    /// For each end its wedges by class. All zero between anchors.
    counters: Buffer<u16>,
    keys: Buffer<u32>,
    sieve: Sieve,
}

impl<const CLASSES: usize> Scratch<CLASSES> {
    fn new(end_count: usize) -> Self {
        Self {
            counters: Buffer::zeroed(end_count * CLASSES),
            // A full batch, and the longest list on top of it.
            keys: Buffer::zeroed(end_count.max(MIN_BATCH) + end_count + SELECT_SLACK),
            sieve: Sieve::new(),
        }
    }

    /// Adds the butterflies between the anchor with `edges[span]` and the first `ends` ends.
    #[inline(always)]
    fn count_anchor<I: Isa, C: Counter>(
        &mut self,
        isa: I,
        lists: &EndLists,
        ends: usize,
        edges: &[Link],
        span: Range<usize>,
        pairs: &mut WedgePairs<CLASSES>,
    ) {
        let counters =
            &mut bytemuck::cast_slice_mut::<u16, C>(&mut self.counters)[..ends * CLASSES];
        let keys = &mut *self.keys;
        let (stop, shift) = (
            Link::first_to(ends as u32).bits(),
            WedgePairs::<CLASSES>::KEY_SHIFT,
        );
        let (mut held, mut all_held) = (0, true);
        for position in span {
            lists.prefetch(edges, position);
            let edge = edges[position];
            let ((list, len), flip) = (lists.padded(edge), WedgePairs::<CLASSES>::flip(edge));
            held += isa.select(
                bytemuck::cast_slice(list),
                len,
                stop,
                shift,
                flip,
                &mut keys[held..],
            );
            if held > ends.max(MIN_BATCH) {
                count_keys(&keys[..held], counters, pairs);
                (held, all_held) = (0, false);
            }
        }
        let worth_sieving =
            all_held && held <= Sieve::MAX_KEYS && size_of_val(counters) > CACHED_BYTES;
        if worth_sieving
            && !self
                .sieve
                .may_repeat(keys[..held].iter().map(|&key| key as usize / CLASSES))
        {
            return;
        }
        count_keys(&keys[..held], counters, pairs);
        if all_held && held * BYTES_PER_SCATTERED_STORE < size_of_val(counters) {
            for &key in &keys[..held] {
                counters[key as usize] = C::zeroed();
            }
        } else {
            bytemuck::fill_zeroes(counters);
        }
    }
}

/// Each wedge closes a butterfly with every earlier wedge to its end.
#[inline(always)]
fn count_keys<C: Counter, const CLASSES: usize>(
    keys: &[u32],
    counters: &mut [C],
    pairs: &mut WedgePairs<CLASSES>,
) {
    let mut sums = *pairs;
    for &key in keys {
        let key = key as usize;
        // Balance depends only on how two classes differ, and one row can stay in registers.
        let row = &mut sums.0[if CLASSES == BY_BALANCE {
            0
        } else {
            key % CLASSES
        }];
        for (difference, sum) in row.iter_mut().enumerate() {
            *sum += counters[key ^ difference].into();
        }
        counters[key] = counters[key] + C::from(1);
    }
    *pairs = sums;
}

/// Shares the edges of one anchor between the threads. Few vertices outrank such a hub, so each
/// part can afford counters of its own.
fn count_hub<const CLASSES: usize>(
    lists: &EndLists,
    ends: usize,
    edges: &[Link],
) -> WedgePairs<CLASSES> {
    let part = edges
        .len()
        .div_ceil(2 * rayon::current_num_threads())
        .max(ends)
        .max(MIN_BATCH);
    let parts: Vec<_> = edges
        .par_chunks(part)
        .map(|edges| {
            let mut wedges = vec![[0u32; CLASSES]; ends];
            let counters = wedges.as_flattened_mut();
            for (position, &edge) in edges.iter().enumerate() {
                lists.prefetch(edges, position);
                for &entry in lists.behind(edge) {
                    let key = (entry.bits() << WedgePairs::<CLASSES>::KEY_SHIFT)
                        ^ WedgePairs::<CLASSES>::flip(edge);
                    if let Some(counter) = counters.get_mut(key as usize) {
                        *counter += 1;
                    }
                }
            }
            wedges
        })
        .collect();
    let of_end =
        |end: usize| std::array::from_fn(|class| parts.iter().map(|part| part[end][class]).sum());
    (0..ends)
        .map(|end| WedgePairs::among(of_end(end)))
        .fold(WedgePairs::default(), Add::add)
}
