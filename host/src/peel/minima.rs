//! A priority queue for keys that fall far more often than the least is asked for.
//!
//! It keeps only the least key of each block. Lowering a key takes two stores and no branch, and a
//! search reads the blocks with vector instructions.

use std::ops::Range;

/// The keys in a block.
pub(super) const BLOCK: usize = u32::BITS as usize;

pub(super) struct Minima<K> {
    keys: Vec<K>,
    least: Vec<K>,
}

impl<K: Copy + Ord> Minima<K> {
    /// Fills up the last block with `padding`.
    #[inline(always)]
    pub(super) fn new(mut keys: Vec<K>, padding: K) -> Self {
        keys.resize(keys.len().next_multiple_of(BLOCK), padding);
        let least = vec![padding; keys.len() / BLOCK];
        let mut minima = Self { keys, least };
        minima.refresh();
        minima
    }

    pub(super) fn keys(&self) -> &[K] {
        &self.keys
    }

    pub(super) fn blocks(&self) -> Range<usize> {
        0..self.least.len()
    }

    #[inline(always)]
    pub(super) fn least(&self, blocks: Range<usize>) -> Option<K> {
        self.least[blocks].iter().copied().reduce(K::min)
    }

    /// Replaces a key by `lower(key)`, which it returns.
    #[inline(always)]
    pub(super) fn lower(&mut self, place: usize, lower: impl FnOnce(K) -> K) -> K {
        let key = lower(self.keys[place]);
        debug_assert!(key <= self.keys[place]);
        self.keys[place] = key;
        let least = &mut self.least[place / BLOCK];
        *least = key.min(*least);
        key
    }

    pub(super) fn raise(&mut self, place: usize, key: K) {
        self.keys[place] = key;
        self.least[place / BLOCK] = least_of(&self.keys.as_chunks().0[place / BLOCK]);
    }

    /// The keys, for changes in bulk. [`refresh`](Self::refresh) must follow them.
    #[inline(always)]
    pub(super) fn keys_mut(&mut self) -> &mut [K] {
        &mut self.keys
    }

    #[inline(always)]
    pub(super) fn refresh(&mut self) {
        for (block, least) in self.keys.as_chunks().0.iter().zip(&mut self.least) {
            *least = least_of(block);
        }
    }

    /// Replaces each key in `blocks` that is at most `limit` by `replacement(place)`.
    #[inline(always)]
    pub(super) fn replace_up_to(
        &mut self,
        blocks: Range<usize>,
        limit: K,
        mut replacement: impl FnMut(usize) -> K,
    ) {
        for first in blocks.clone().step_by(BLOCK) {
            let leasts = &self.least[first..blocks.end.min(first + BLOCK)];
            for index in up_to(leasts, limit).map(|offset| first + offset) {
                let block = &mut self.keys.as_chunks_mut().0[index];
                for offset in up_to(block, limit) {
                    block[offset] = replacement(index * BLOCK + offset);
                }
                self.least[index] = least_of(block);
            }
        }
    }
}

#[inline(always)]
fn least_of<K: Copy + Ord>(block: &[K; BLOCK]) -> K {
    block.iter().fold(block[0], |least, &key| least.min(key))
}

/// The offsets of the keys that are at most `limit`, among a block of them or fewer.
#[inline(always)]
fn up_to<K: Copy + Ord>(keys: &[K], limit: K) -> impl Iterator<Item = usize> + use<K> {
    let mut found = 0u32;
    for (offset, &key) in keys.iter().enumerate() {
        found |= u32::from(key <= limit) << offset;
    }
    ones(found.into())
}

/// The offsets of the bits that are set, ascending.
#[inline(always)]
pub(super) fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let offset = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(offset)
    })
}
