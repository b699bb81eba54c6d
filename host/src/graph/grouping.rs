//! A stable parallel counting sort of `(owner, entry)` pairs into adjacency lists.
//!
//! With few owners, each thread writes straight into the lists. With many, that would miss the
//! cache on every pair, so the pairs first go to buckets of neighbouring owners, and each bucket
//! is then sorted where it lies.

use super::{Adjacency, Link};
use crate::memory::{Buffer, as_atomic, as_atomic_halves, prefetch};
use bytemuck::cast_slice_mut;
use rayon::prelude::*;
use std::{ops::Range, sync::atomic::Ordering::Relaxed};

/// Fewer pairs than this are not worth handing to another thread.
const MIN_PART: usize = 1 << 14;
/// The ends of this many lists stay in a core's cache while they are written.
const FEW_OWNERS: usize = 1 << 13;
/// A bucket of this many pairs is sorted within a core's cache.
const BUCKET_PAIRS: usize = 1 << 15;
const BUCKETS: Range<usize> = 64..1024;
/// Two cache lines of entries.
const WRITE_AHEAD: usize = 32;

/// A sequence of pairs that can be visited from any position.
pub(super) trait Pairs: Sync {
    fn len(&self) -> usize;

    fn for_each(&self, range: Range<usize>, visit: impl FnMut(u32, Link));

    fn for_each_owner(&self, range: Range<usize>, mut visit: impl FnMut(u32)) {
        self.for_each(range, |owner, _| visit(owner));
    }
}

/// A list for each of `owners`, holding its entries in the order of `pairs`.
pub(super) fn group(pairs: &impl Pairs, owners: usize) -> Adjacency {
    let mut offsets = Buffer::zeroed(owners + 1);
    let mut entries = Buffer::zeroed(pairs.len());
    if owners <= FEW_OWNERS || pairs.len() < 2 * MIN_PART {
        sort_directly(pairs, part_count(pairs), &mut offsets[1..], &mut entries);
    } else {
        sort_by_buckets(pairs, &mut offsets[1..], &mut entries);
    }
    Adjacency { offsets, entries }
}

/// Cuts `items` into consecutive pieces of the given lengths.
pub(super) fn cut<T>(
    mut items: &mut [T],
    lengths: impl IntoIterator<Item = usize>,
) -> Vec<&mut [T]> {
    let piece = |length| items.split_off_mut(..length).expect("the lengths fit");
    lengths.into_iter().map(piece).collect()
}

fn part_count(pairs: &impl Pairs) -> usize {
    (pairs.len() / MIN_PART).clamp(1, 2 * rayon::current_num_threads())
}

fn sort_directly(pairs: &impl Pairs, parts: usize, ends: &mut [u32], entries: &mut [Link]) {
    let entries = as_atomic(cast_slice_mut(entries));
    counting_sort(pairs, parts, 0, ends, move |slot, _, entry| {
        prefetch(entries, slot + WRITE_AHEAD / 2);
        entries[slot].store(entry.bits(), Relaxed);
    });
}

fn sort_by_buckets(pairs: &impl Pairs, ends: &mut [u32], entries: &mut [Link]) {
    let wanted = (pairs.len() / BUCKET_PAIRS).clamp(BUCKETS.start, BUCKETS.end);
    let shift = (ends.len().div_ceil(wanted).next_power_of_two().ilog2()).min(u16::BITS);
    let mut bucket_ends = vec![0; ends.len().div_ceil(1 << shift)];
    let mut owners = Buffer::<u16>::zeroed(pairs.len());
    {
        let (entries, owners) = (
            as_atomic(cast_slice_mut(entries)),
            as_atomic_halves(&mut owners),
        );
        let place = move |slot: usize, owner: u32, entry: Link| {
            prefetch(entries, slot + WRITE_AHEAD);
            prefetch(owners, slot + 2 * WRITE_AHEAD);
            entries[slot].store(entry.bits(), Relaxed);
            owners[slot].store((owner & ((1 << shift) - 1)) as u16, Relaxed);
        };
        counting_sort(pairs, part_count(pairs), shift, &mut bucket_ends, place);
    }

    let start_of = |bucket: usize| bucket.checked_sub(1).map_or(0, |last| bucket_ends[last]);
    let lengths = (0..bucket_ends.len()).map(|b| (bucket_ends[b] - start_of(b)) as usize);
    // A hub's bucket can hold more than one thread's share, and is then split again.
    let share = (pairs.len() / (2 * rayon::current_num_threads())).max(BUCKET_PAIRS);
    cut(entries, lengths)
        .into_par_iter()
        .zip(ends.par_chunks_mut(1 << shift))
        .enumerate()
        .for_each_init(Vec::new, |copy, (index, (entries, ends))| {
            let start = start_of(index);
            copy.clear();
            copy.extend_from_slice(entries);
            let bucket = Bucket {
                owners: &owners[start as usize..][..entries.len()],
                entries: copy,
            };
            sort_directly(&bucket, bucket.len().div_ceil(share), ends, entries);
            ends.iter_mut().for_each(|end| *end += start);
        });
}

/// Calls `place(slot, owner, entry)` with each pair's slot in the order of `owner >> shift`.
/// `ends` must start as zeros, and receives where each key's slots end.
fn counting_sort(
    pairs: &impl Pairs,
    parts: usize,
    shift: u32,
    ends: &mut [u32],
    place: impl Fn(usize, u32, Link) + Sync + Copy,
) {
    let count = move |range, counts: &mut [u32]| {
        pairs.for_each_owner(range, move |owner| counts[(owner >> shift) as usize] += 1);
    };
    let scatter = move |range, slots: &mut [u32]| {
        pairs.for_each(range, move |owner, entry| {
            let next = &mut slots[(owner >> shift) as usize];
            let slot = *next;
            *next += 1;
            place(slot as usize, owner, entry);
        });
    };
    if parts <= 1 {
        count(0..pairs.len(), ends);
        counts_to_starts(ends);
        return scatter(0..pairs.len(), ends);
    }

    let size = pairs.len().div_ceil(parts);
    let range = |part: usize| (part * size).min(pairs.len())..((part + 1) * size).min(pairs.len());
    let mut tables: Vec<Vec<u32>> = (0..parts)
        .into_par_iter()
        .map(|part| {
            let mut counts = vec![0; ends.len()];
            count(range(part), &mut counts);
            counts
        })
        .collect();
    // Row by row, so that both loops vectorise.
    for table in &mut tables {
        for (count, total) in table.iter_mut().zip(&mut *ends) {
            (*count, *total) = (*total, *total + *count);
        }
    }
    counts_to_starts(ends);
    tables.par_iter_mut().enumerate().for_each(|(part, slots)| {
        for (slot, start) in slots.iter_mut().zip(&*ends) {
            *slot += start;
        }
        scatter(range(part), slots);
    });
    ends.copy_from_slice(&tables[parts - 1]);
}

fn counts_to_starts(counts: &mut [u32]) {
    let mut total = 0;
    for count in counts {
        (*count, total) = (total, total + *count);
    }
}

struct Bucket<'a> {
    owners: &'a [u16],
    entries: &'a [Link],
}

impl Pairs for Bucket<'_> {
    fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    fn for_each(&self, range: Range<usize>, mut visit: impl FnMut(u32, Link)) {
        for (&owner, &entry) in self.owners[range.clone()].iter().zip(&self.entries[range]) {
            visit(owner.into(), entry);
        }
    }
}
