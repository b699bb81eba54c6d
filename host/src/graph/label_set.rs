//! A hash table of labels whose slots can be prefetched, which those of a library cannot. With a
//! cache miss for most labels, that makes it several times faster.

use crate::memory::{Buffer, prefetch};
use bytemuck::{Pod, Zeroable};

const FIRST_SLOTS: usize = 16;
/// A table below this size is kept nearly empty, since every collision is a mispredicted branch.
const ROOMY_SLOTS: usize = 1 << 13;

/// Many strings in one allocation.
#[derive(Default)]
pub(super) struct Strings {
    text: String,
    ends: Vec<usize>,
}

impl Strings {
    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub(super) fn get(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |last| self.ends[last]);
        &self.text[start..self.ends[index]]
    }

    #[inline]
    fn push(&mut self, text: &str) {
        self.text.push_str(text);
        self.ends.push(self.text.len());
    }

    pub(super) fn clear(&mut self) {
        self.text.clear();
        self.ends.clear();
    }
}

/// A label in two words: all of a number or a short text, or the hash of a long text and its place
/// in some [`Strings`]. The top byte tells the kind, or is one more than a short text's length.
#[derive(Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Digest([u64; 2]);

impl Digest {
    const MAX_SHORT: usize = 15;
    const NUMBER: u64 = 17 << 56;
    const LONG: u64 = 18 << 56;

    #[inline]
    pub(super) fn of_number(number: u64) -> Self {
        Self([number, Self::NUMBER])
    }

    /// A long text is added to `long_texts`.
    #[inline(always)]
    pub(super) fn of_text(
        text: &str,
        hash: impl FnOnce(&str) -> u64,
        long_texts: &mut Strings,
    ) -> Self {
        if text.len() > Self::MAX_SHORT {
            long_texts.push(text);
            return Self([hash(text), Self::LONG + long_texts.len() as u64 - 1]);
        }
        let bytes = text.as_bytes();
        let [low, high] = match (bytes.first_chunk(), bytes.last_chunk()) {
            // Two overlapping loads need no loop.
            (Some(&first), Some(&last)) => [
                u64::from_le_bytes(first),
                u64::from_le_bytes(last).unbounded_shr(8 * (16 - bytes.len() as u32)),
            ],
            _ => [
                bytes
                    .iter()
                    .rev()
                    .fold(0, |word, &byte| word << 8 | u64::from(byte)),
                0,
            ],
        };
        Self([low, high | (bytes.len() as u64 + 1) << 56])
    }

    /// The bits that are equal for equal labels.
    #[inline]
    pub(super) fn identity(self) -> u128 {
        u128::from(self.0[1].min(Self::LONG)) << 64 | u128::from(self.0[0])
    }

    #[inline]
    fn long_text(self, long_texts: &Strings) -> Option<&str> {
        let place = self.0[1].checked_sub(Self::LONG)?;
        Some(long_texts.get(place as usize))
    }

    fn spell(self, long_texts: &Strings, to: &mut Strings) {
        if let Some(text) = self.long_text(long_texts) {
            return to.push(text);
        }
        if self.0[1] == Self::NUMBER {
            return to.push(&self.0[0].to_string());
        }
        let bytes = self.identity().to_le_bytes();
        let text = &bytes[..usize::from(bytes[Self::MAX_SHORT]) - 1];
        to.push(str::from_utf8(text).expect("the bytes are those of a str"));
    }
}

/// All zeros while it is empty, which no digest is.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Slot {
    digest: Digest,
    hash: u32,
    index: u32,
}

impl Slot {
    #[inline]
    fn is_empty(&self) -> bool {
        self.digest.0[1] == 0
    }
}

/// Distinct labels, numbered in order of arrival.
pub(super) struct LabelSet {
    /// A power of two in number, at most half full, and probed linearly.
    slots: Buffer<Slot>,
    pub(super) labels: Strings,
}

impl LabelSet {
    pub(super) fn new() -> Self {
        Self {
            slots: Buffer::zeroed(FIRST_SLOTS),
            labels: Strings::default(),
        }
    }

    #[inline]
    pub(super) fn prefetch(&self, hash: u32) {
        let home = hash as usize & (self.slots.len() - 1);
        prefetch(&self.slots, home);
        prefetch(&self.slots, home + 1);
    }

    /// The number of a label, which is added if it is new.
    #[inline]
    pub(super) fn index_of(&mut self, hash: u32, digest: Digest, long_texts: &Strings) -> u32 {
        let long_text = digest.long_text(long_texts);
        let place = probe(&self.slots, hash, |slot| {
            slot.digest.identity() == digest.identity()
                && long_text.is_none_or(|text| self.labels.get(slot.index as usize) == text)
        });
        match &self.slots[place] {
            slot if slot.is_empty() => self.insert(place, hash, digest, long_texts),
            slot => slot.index,
        }
    }

    #[inline(never)]
    fn insert(&mut self, place: usize, hash: u32, digest: Digest, long_texts: &Strings) -> u32 {
        let index = self.labels.len() as u32;
        digest.spell(long_texts, &mut self.labels);
        self.slots[place] = Slot {
            digest,
            hash,
            index,
        };
        let slots_per_label = if self.slots.len() < ROOMY_SLOTS { 8 } else { 2 };
        if slots_per_label * self.labels.len() > self.slots.len() {
            let mut slots = Buffer::zeroed(2 * self.slots.len());
            for &slot in self.slots.iter().filter(|slot| !slot.is_empty()) {
                let place = probe(&slots, slot.hash, |_| false);
                slots[place] = slot;
            }
            self.slots = slots;
        }
        index
    }
}

/// The first slot from the home of `hash` that is wanted or empty.
#[inline]
fn probe(slots: &[Slot], hash: u32, is_wanted: impl Fn(&Slot) -> bool) -> usize {
    let mask = slots.len() - 1;
    let mut place = hash as usize & mask;
    while !(is_wanted(&slots[place]) || slots[place].is_empty()) {
        place = (place + 1) & mask;
    }
    place
}
