//! A hash table of labels whose slots can be prefetched, which those of a library cannot. With a
//! cache miss for most labels, that makes it several times faster.

use crate::runtime::memory::{Buffer, prefetch};
use bbc_reader::{Label, Packed};
use bytemuck::{Pod, Zeroable};

/// How many labels ahead a slot is prefetched.
const LOOKAHEAD: usize = 48;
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

/// A label in two words: all of it, or the hash of a long text and its place in some [`Strings`].
#[derive(Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Digest(Packed);

impl Digest {
    /// A long text is added to `long_texts`.
    #[inline(always)]
    pub(super) fn new(
        label: Result<Packed, &str>,
        hash: impl FnOnce(&str) -> u64,
        long_texts: &mut Strings,
    ) -> Self {
        Self(label.unwrap_or_else(|text| {
            long_texts.push(text);
            Packed::of_words([hash(text), Packed::UNUSED + long_texts.len() as u64 - 1])
        }))
    }

    /// The bits that are equal for equal labels.
    #[inline]
    pub(super) fn identity(self) -> u128 {
        let [low, high] = self.0.words();
        u128::from(high.min(Packed::UNUSED)) << 64 | u128::from(low)
    }

    #[inline]
    fn long_text(self, long_texts: &Strings) -> Option<&str> {
        let place = self.0.words()[1].checked_sub(Packed::UNUSED)?;
        Some(long_texts.get(place as usize))
    }

    fn spell(self, long_texts: &Strings, to: &mut Strings) {
        let label = self.long_text(long_texts).map(Label::Text);
        match label.or_else(|| self.0.label()).expect("it is a label") {
            Label::Text(text) => to.push(text),
            Label::Number(number) => to.push(&number.to_string()),
        }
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
        self.digest.0.words()[1] == 0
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

    /// Calls `found(turn, number)` for the label of each turn and hash in `wanted`, and adds those
    /// that are new.
    #[inline]
    pub(super) fn look_up(
        &mut self,
        wanted: &[(u32, u32)],
        digests: &[Digest],
        long_texts: &Strings,
        mut found: impl FnMut(usize, u32),
    ) {
        for &(_, hash) in &wanted[..wanted.len().min(LOOKAHEAD)] {
            prefetch_from(&self.slots, hash);
        }
        let mut done = 0;
        loop {
            done = find_packed(&self.slots, wanted, done, digests, &mut found);
            let Some(&(turn, hash)) = wanted.get(done) else {
                return;
            };
            let index = self.index_of(hash, digests[turn as usize], long_texts);
            found(turn as usize, index);
            done += 1;
        }
    }

    /// The number of a label, which is added if it is new.
    #[inline]
    fn index_of(&mut self, hash: u32, digest: Digest, long_texts: &Strings) -> u32 {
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

#[inline(always)]
fn prefetch_from(slots: &[Slot], hash: u32) {
    let home = hash as usize & slots.len().wrapping_sub(1);
    prefetch(slots, home);
    // Between them, these cover all of the first two slots.
    prefetch(slots, home + 2);
}

/// Goes through `wanted` from `start` for as long as the labels are short and known, which most
/// are. Returns where it stopped.
#[inline(never)]
fn find_packed(
    slots: &[Slot],
    wanted: &[(u32, u32)],
    start: usize,
    digests: &[Digest],
    found: &mut impl FnMut(usize, u32),
) -> usize {
    let mask = slots.len().checked_sub(1).expect("there are slots");
    for (position, &(turn, hash)) in wanted.iter().enumerate().skip(start) {
        if let Some(&(_, later)) = wanted.get(position + LOOKAHEAD) {
            prefetch_from(slots, later);
        }
        let (digest, mut place) = (digests[turn as usize], hash as usize);
        if digest.0.words()[1] >= Packed::UNUSED {
            return position;
        }
        while slots[place & mask].digest != digest {
            if slots[place & mask].is_empty() {
                return position;
            }
            place += 1;
        }
        found(turn as usize, slots[place & mask].index);
    }
    wanted.len()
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
