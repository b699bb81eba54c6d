//! Turning one side's keys into slots: small numbers in the order of the labels.
//!
//! Slots may go unused. Their lists come out empty and are dropped, so the usual file, whose ids
//! run from 0 or 1 with few gaps, needs no pass over its edges here.

use super::{
    batch::{Key, KeyedEdge},
    dictionary::Texts,
};
use crate::{
    graph::{
        Side,
        labels::{Labels, order_of},
    },
    runtime::{
        Work,
        memory::{Buffer, as_atomic},
    },
};
use std::sync::atomic::Ordering::Relaxed;

/// Numbers are their own slots while that makes at most this many for each edge.
const SLOTS_PER_EDGE: usize = 4;

/// What each slot stands for: first the numbers, then the texts.
pub(super) struct Slots {
    /// The number in each slot, unless every number is its own slot.
    sparse: Option<SparseNumbers>,
    first_text: u32,
    text_ids: Vec<u32>,
    texts: Texts,
}

impl Slots {
    /// Replaces the keys of `side` by slots. Every key that is a number is below `number_bound`.
    pub(super) fn assign(
        runs: &mut [&mut [KeyedEdge]],
        side: Side,
        number_bound: u32,
        texts: Texts,
        work: &Work,
    ) -> Self {
        let edges: usize = runs.iter().map(|run| run.len()).sum();
        let sparse = (number_bound as usize / SLOTS_PER_EDGE > edges)
            .then(|| SparseNumbers::collect(runs, side, number_bound, work));
        let first_text = sparse
            .as_ref()
            .map_or(number_bound, |sparse| sparse.sorted.len() as u32);
        let text_ids = in_label_order(&texts, work);
        if sparse.is_some() || !text_ids.is_empty() {
            let mut slot_of_id = Buffer::zeroed(texts.id_bound() as usize);
            let shared = as_atomic(&mut slot_of_id);
            work.map_ranges(text_ids.len(), |ranks| {
                for rank in ranks {
                    shared[text_ids[rank] as usize].store(first_text + rank as u32, Relaxed);
                }
            });
            work.for_each(runs, |run| {
                let (slot_of_id, sparse) = (&*slot_of_id, sparse.as_ref());
                KeyedEdge::rename(run, side, |key| match key.checked_sub(Key::FIRST_TEXT) {
                    Some(id) => slot_of_id[id as usize],
                    None => sparse.map_or(key, |sparse| sparse.rank(key)),
                });
            });
        }
        Self {
            sparse,
            first_text,
            text_ids,
            texts,
        }
    }

    pub(super) fn count(&self) -> usize {
        self.first_text as usize + self.text_ids.len()
    }

    /// The labels of the slots in `used`, which ascend.
    pub(super) fn into_labels(self, mut used: Buffer<u32>, work: &Work) -> Labels {
        let first_text = used.partition_point(|&slot| slot < self.first_text);
        let (numbers, texts) = used.split_at_mut(first_text);
        if let Some(sparse) = &self.sparse {
            work.update(numbers, |_, slot| *slot = sparse.sorted[*slot as usize]);
        }
        work.update(texts, |_, slot| {
            *slot = self.text_ids[(*slot - self.first_text) as usize]
        });
        Labels {
            codes: used,
            first_text,
            texts: self.texts.into(),
        }
    }
}

/// The ids of `texts`: long numerals by value, then the rest by their bytes.
fn in_label_order(texts: &Texts, work: &Work) -> Vec<u32> {
    // Most comparisons end at this prefix, without a visit to the text.
    let prefix = |label: &str| {
        let digits = order_of(label).0;
        let (mut bytes, shown) = ([0; 16], label.len().min(14));
        bytes[..2].copy_from_slice(&digits.to_be_bytes());
        bytes[2..][..shown].copy_from_slice(&label.as_bytes()[..shown]);
        let prefix = u128::from_be_bytes(bytes);
        [(prefix >> 64) as u64, prefix as u64]
    };
    let parts = work.map_ranges(texts.id_bound() as usize, |ids| {
        let ids = ids.map(|id| id as u32).filter(|&id| texts.contains(id));
        Vec::from_iter(ids.map(|id| (prefix(texts.get(id)), id)))
    });
    let sorted = work.sorted(parts, |a, b| {
        a.0.cmp(&b.0)
            .then_with(|| texts.get(a.1).cmp(texts.get(b.1)))
    });
    work.tabulate(sorted.len(), |rank| sorted[rank].1)
}

/// Numbers too far apart to be slots themselves.
struct SparseNumbers {
    sorted: Vec<u32>,
    /// For each value of `number >> shift`, where such numbers start in `sorted`.
    directory: Vec<u32>,
    shift: u32,
}

impl SparseNumbers {
    fn collect(runs: &[&mut [KeyedEdge]], side: Side, bound: u32, work: &Work) -> Self {
        let distinct_in = |run: &&mut [KeyedEdge]| {
            let keys = run.iter().map(|&row| row.key(side));
            let mut numbers: Vec<u32> = keys.filter(|&key| key < Key::FIRST_TEXT).collect();
            numbers.sort_unstable();
            numbers.dedup();
            numbers
        };
        let mut sorted = work.sorted(work.map(runs, distinct_in), u32::cmp);
        sorted.dedup();
        let shift = (bound / (sorted.len() as u32 + 1) + 1).ilog2();
        let directory = work.tabulate((bound >> shift) as usize + 2, |high| {
            sorted.partition_point(|number| number >> shift < high as u32) as u32
        });
        Self {
            sorted,
            directory,
            shift,
        }
    }

    fn rank(&self, number: u32) -> u32 {
        let high = (number >> self.shift) as usize;
        let (start, end) = (self.directory[high], self.directory[high + 1]);
        let near = &self.sorted[start as usize..end as usize];
        start + near.partition_point(|&other| other < number) as u32
    }
}
