//! The three loops of a counting sort.
//!
//! Some processors hold a load back until the addresses of all earlier stores are known. These
//! loops load several keys before their first store, which nearly doubles their speed there.

pub(crate) const AT_ONCE: usize = 8;

/// Adds one to the count of each item's `key`.
#[inline(never)]
pub(crate) fn tally<T: Copy>(items: &[T], key: impl Fn(T) -> u32, counts: &mut [u32]) {
    let (chunks, rest) = items.as_chunks::<AT_ONCE>();
    for chunk in chunks {
        for key in chunk.map(&key) {
            counts[key as usize] += 1;
        }
    }
    for &item in rest {
        counts[key(item) as usize] += 1;
    }
}

/// Replaces each count by the sum of those before it, and returns the sum of all.
pub(crate) fn counts_to_starts(counts: &mut [u32]) -> u32 {
    let mut total = 0;
    for count in counts {
        total += std::mem::replace(count, total);
    }
    total
}

/// Calls `place(slot, position, item)` for each item, with the next of the `slots` of its `key`.
#[inline(never)]
pub(crate) fn scatter<T: Copy>(
    items: &[T],
    key: impl Fn(T) -> u32,
    slots: &mut [u32],
    mut place: impl FnMut(usize, usize, T),
) {
    let mut take_slot = |key: u32| {
        let next = &mut slots[key as usize];
        std::mem::replace(next, *next + 1) as usize
    };
    let (chunks, rest) = items.as_chunks::<AT_ONCE>();
    for (index, chunk) in chunks.iter().enumerate() {
        let (keys, mut taken) = (chunk.map(&key), [0; AT_ONCE]);
        for turn in 0..AT_ONCE {
            taken[turn] = take_slot(keys[turn]);
        }
        for turn in 0..AT_ONCE {
            place(taken[turn], index * AT_ONCE + turn, chunk[turn]);
        }
    }
    for (position, &item) in (items.len() - rest.len()..).zip(rest) {
        place(take_slot(key(item)), position, item);
    }
}
