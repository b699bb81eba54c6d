//! Sorting pairs into the lists of their owners, each list in the order of the pairs.
//!
//! With few owners, each thread writes straight into the lists. With many, that would miss the
//! cache on every pair, so the pairs first go to buckets of neighbouring owners, and each bucket
//! is then sorted where it lies.

use super::{
    counting_sort::{MIN_PART, counting_sort, part_count},
    pairs::{Pair, Pairs},
};
use crate::{
    graph::link::Link,
    runtime::{
        ScratchPool, Work,
        memory::{Buffer, as_atomic, as_atomic_halves, prefetch},
    },
};
use bytemuck::cast_slice_mut;
use std::{ops::Range, sync::atomic::Ordering::Relaxed};

/// The ends of this many lists stay in a core's cache while they are written.
const FEW_OWNERS: usize = 1 << 13;
/// The ends of this many stay in a share of the L3 cache, which will do if the lists are long.
const FEW_LARGE_OWNERS: usize = 1 << 15;
const LARGE_OWNER_PAIRS: usize = 1 << 8;
/// A bucket of this many pairs is sorted within a core's cache.
const BUCKET_PAIRS: usize = 1 << 14;
const BUCKETS: Range<usize> = 64..1024;
/// Up to this many buckets are worth it, if an owner then fits in the spare bits of its link.
const MAX_PACKED_BUCKETS: usize = 2048;
/// How many entries ahead a list is prefetched. More would keep two lines of each in the cache.
const WRITE_AHEAD: usize = 4;

/// Fills `entries` with a list for each of `owners`, and returns the lists' offsets. Every link
/// leads to a vertex below `neighbours`.
pub(crate) fn group(
    pairs: &impl Pairs,
    [owners, neighbours]: [usize; 2],
    entries: &mut [Link],
    work: &Work,
) -> Buffer<u32> {
    debug_assert_eq!(entries.len(), pairs.len());
    let mut offsets = Buffer::zeroed(owners + 1);
    let (ends, words) = (&mut offsets[1..], cast_slice_mut(entries));
    let few_owners = (pairs.len() / LARGE_OWNER_PAIRS).clamp(FEW_OWNERS, FEW_LARGE_OWNERS);
    if owners <= few_owners || pairs.len() < 2 * MIN_PART {
        let words = as_atomic(words);
        counting_sort(
            pairs,
            part_count(pairs.len()),
            0,
            ends,
            work,
            move |slot, pair| {
                prefetch(words, slot + WRITE_AHEAD);
                words[slot].store(pair.link.bits(), Relaxed);
            },
        );
    } else {
        Buckets::fill(pairs, [owners, neighbours], words, work).sort_each(ends, words, work);
    }
    offsets
}

/// Cuts `items` into consecutive pieces of the given lengths.
pub(crate) fn cut<T>(
    mut items: &mut [T],
    lengths: impl IntoIterator<Item = usize>,
) -> Vec<&mut [T]> {
    let piece = |length| items.split_off_mut(..length).expect("the lengths fit");
    lengths.into_iter().map(piece).collect()
}

/// Pairs in the order of `owner >> shift`, each with the rest of its owner.
struct Buckets {
    shift: u32,
    offsets: Vec<u32>,
    /// The rest of each owner, unless that lies below the link in the pair's own word.
    owners: Option<Buffer<u16>>,
}

impl Buckets {
    fn fill(
        pairs: &impl Pairs,
        [owners, neighbours]: [usize; 2],
        words: &mut [u32],
        work: &Work,
    ) -> Self {
        let wanted = (pairs.len() / BUCKET_PAIRS).clamp(BUCKETS.start, BUCKETS.end);
        let spare_bits = (Link::first_to(neighbours as u32).bits() - 1).leading_zeros();
        let is_packed = owners >> spare_bits <= MAX_PACKED_BUCKETS;
        let shift = (owners.div_ceil(wanted).next_power_of_two().ilog2()).min(if is_packed {
            spare_bits
        } else {
            u16::BITS
        });
        let mut buckets = Self {
            shift,
            offsets: vec![0; owners.div_ceil(1 << shift) + 1],
            owners: (!is_packed).then(|| Buffer::zeroed(pairs.len())),
        };
        let (parts, ends) = (part_count(pairs.len()), &mut buckets.offsets[1..]);
        let (words, mask) = (as_atomic(words), (1 << shift) - 1);
        match buckets.owners.as_deref_mut().map(as_atomic_halves) {
            None => counting_sort(pairs, parts, shift, ends, work, move |slot, pair| {
                prefetch(words, slot + WRITE_AHEAD);
                words[slot].store(pair.link.bits() << shift | pair.owner & mask, Relaxed);
            }),
            Some(owners) => counting_sort(pairs, parts, shift, ends, work, move |slot, pair| {
                prefetch(words, slot + WRITE_AHEAD);
                prefetch(owners, slot + WRITE_AHEAD);
                words[slot].store(pair.link.bits(), Relaxed);
                owners[slot].store((pair.owner & mask) as u16, Relaxed);
            }),
        }
        buckets
    }

    fn sort_each(&self, ends: &mut [u32], words: &mut [u32], work: &Work) {
        // A hub's bucket can hold more than one thread's share, and is then split again.
        let share = (words.len() / (2 * rayon::current_num_threads())).max(2 * MIN_PART);
        let lengths = self
            .offsets
            .array_windows()
            .map(|[start, end]| (end - start) as usize);
        let buckets = (cut(words, lengths).into_iter())
            .zip(ends.chunks_mut(1 << self.shift))
            .zip(&self.offsets);
        let scratch = ScratchPool::new(Vec::new);
        work.for_each(buckets, |((words, ends), &start)| {
            scratch.with(|pairs| {
                self.unpack(words, start as usize, pairs);
                let words = as_atomic(words);
                counting_sort(
                    &pairs[..],
                    pairs.len().div_ceil(share),
                    0,
                    ends,
                    work,
                    move |slot, pair| {
                        words[slot].store(pair.link.bits(), Relaxed);
                    },
                );
            });
            ends.iter_mut().for_each(|end| *end += start);
        });
    }

    /// Replaces `pairs` by those of the bucket whose `words` begin at `start`.
    fn unpack(&self, words: &[u32], start: usize, pairs: &mut Vec<Pair>) {
        let pair = |owner, word: u32| Pair {
            owner,
            link: Link::from_slot(word as usize),
        };
        let (shift, mask) = (self.shift, (1 << self.shift) - 1);
        pairs.clear();
        match &self.owners {
            None => pairs.extend(words.iter().map(|word| pair(word & mask, word >> shift))),
            Some(owners) => pairs.extend(
                (owners[start..].iter().zip(words)).map(|(&owner, &word)| pair(owner.into(), word)),
            ),
        }
    }
}
