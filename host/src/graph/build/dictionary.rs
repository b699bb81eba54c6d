//! Giving each distinct label a small number, from many threads at once.
//!
//! A batch only notes its labels. It then sorts them by the shard that their hash picks, takes each
//! shard's lock once, and looks them up in one short loop whose cache misses overlap.

use super::label_set::{Digest, LabelSet, Strings};
use crate::graph::{
    sort::keyed::{counts_to_starts, scatter, tally},
    terms::GraphError,
};
use bbc_reader::Packed;
use hashbrown::DefaultHashBuilder;
use std::{
    hash::BuildHasher,
    sync::{Mutex, PoisonError},
};

/// With more, threads would wait less for each other, but fewer tables would be on huge pages.
const SHARDS_PER_THREAD: usize = 2;
const MAX_SHARDS: usize = 256;
/// Ids stay below this, to fit in a key.
pub(super) const MAX_IDS: usize = 1 << 30;

/// The labels that one batch has for one side, repeats included.
pub(super) struct Mentions {
    digests: Vec<Digest>,
    long_texts: Strings,
    hasher: DefaultHashBuilder,
}

impl Mentions {
    /// Returns how many labels were noted before. A number must come as one, never as text.
    #[inline(always)]
    pub(super) fn note<'a>(
        &mut self,
        labels: impl Iterator<Item = Result<Packed, &'a str>>,
    ) -> u32 {
        let (before, hash) = (self.digests.len(), |text: &str| self.hasher.hash_one(text));
        (self.digests).extend(labels.map(|label| Digest::new(label, hash, &mut self.long_texts)));
        before as u32
    }

    pub(super) fn clear(&mut self) {
        self.digests.clear();
        self.long_texts.clear();
    }
}

/// The labels of one side that are not their own keys. An id is a label's number in its shard,
/// followed by the bits of the shard. Ids depend on timing, so they never leave the builder.
pub(super) struct Dictionary {
    /// A power of two in number.
    shards: Vec<Mutex<LabelSet>>,
    hasher: DefaultHashBuilder,
}

impl Dictionary {
    pub(super) fn new() -> Self {
        let shards = (SHARDS_PER_THREAD * rayon::current_num_threads()).next_power_of_two();
        Self {
            shards: (0..shards.min(MAX_SHARDS))
                .map(|_| Mutex::new(LabelSet::new()))
                .collect(),
            hasher: DefaultHashBuilder::default(),
        }
    }

    /// An empty list of labels to look up here.
    pub(super) fn mentions(&self) -> Mentions {
        Mentions {
            digests: Vec::new(),
            long_texts: Strings::default(),
            hasher: self.hasher.clone(),
        }
    }

    /// The id of each label of `batch`, in the order in which they were noted.
    pub(super) fn ids_of(&self, batch: &Mentions) -> Result<Vec<u32>, GraphError> {
        let count = self.shards.len();
        let (sorted, offsets) = self.by_shard(batch);
        let mut ids = vec![0; sorted.len()];
        let mut look_up = |shard: usize, set: &mut LabelSet| {
            let wanted = &sorted[offsets[shard] as usize..offsets[shard + 1] as usize];
            let (ids, bits) = (&mut ids[..], count.ilog2());
            set.look_up(
                wanted,
                &batch.digests,
                &batch.long_texts,
                move |turn, index| {
                    ids[turn] = index << bits | shard as u32;
                },
            );
            let has_room = set.labels.len() * count <= MAX_IDS;
            has_room.then_some(()).ok_or(GraphError::TooManyVertices)
        };
        // Threads start far apart, and pass over a shard that is in use while others remain.
        let first =
            rayon::current_thread_index().unwrap_or(0) * count / rayon::current_num_threads();
        let shards = (first..first + count).map(|turn| turn % count);
        let mut busy = Vec::new();
        for shard in shards.filter(|&shard| offsets[shard] < offsets[shard + 1]) {
            match self.shards[shard].try_lock() {
                Ok(mut set) => look_up(shard, &mut set)?,
                Err(_) => busy.push(shard),
            }
        }
        for shard in busy {
            look_up(
                shard,
                &mut self.shards[shard]
                    .lock()
                    .unwrap_or_else(PoisonError::into_inner),
            )?;
        }
        Ok(ids)
    }

    /// The turn and the hash of each label, sorted by shard, and where each shard's labels start.
    fn by_shard(&self, batch: &Mentions) -> (Vec<(u32, u32)>, Vec<u32>) {
        let hashes = batch
            .digests
            .iter()
            .map(|digest| self.hasher.hash_one(digest.identity()));
        let hashes = Vec::from_iter(hashes);
        let mask = self.shards.len() as u32 - 1;
        let shard_of = move |hash: u64| (hash >> 32) as u32 & mask;
        let mut offsets = vec![0; self.shards.len() + 1];
        tally(&hashes, shard_of, &mut offsets[1..]);
        counts_to_starts(&mut offsets[1..]);
        let mut sorted = vec![(0, 0); hashes.len()];
        scatter(&hashes, shard_of, &mut offsets[1..], |slot, turn, hash| {
            sorted[slot] = (turn as u32, hash as u32)
        });
        (sorted, offsets)
    }

    /// Each label with its id.
    pub(super) fn labels(&mut self) -> impl Iterator<Item = (u32, &str)> {
        let bits = self.shards.len().ilog2();
        (0..).zip(&mut self.shards).flat_map(move |(shard, set)| {
            let labels = &set.get_mut().unwrap_or_else(PoisonError::into_inner).labels;
            (0..labels.len()).map(move |index| ((index as u32) << bits | shard, labels.get(index)))
        })
    }

    pub(super) fn into_texts(self) -> Texts {
        let labels = |shard: Mutex<LabelSet>| {
            shard
                .into_inner()
                .unwrap_or_else(PoisonError::into_inner)
                .labels
        };
        Texts(self.shards.into_iter().map(labels).collect())
    }
}

/// The labels of a finished [`Dictionary`], by id.
#[derive(Default)]
pub(crate) struct Texts(Vec<Strings>);

impl Texts {
    /// The shard of `id`, and the label's number there.
    fn locate(&self, id: u32) -> (&Strings, usize) {
        (
            &self.0[id as usize & (self.0.len() - 1)],
            id as usize >> self.0.len().ilog2(),
        )
    }

    pub(crate) fn get(&self, id: u32) -> &str {
        let (labels, index) = self.locate(id);
        labels.get(index)
    }

    /// A number above every id. Not every number below it is one.
    pub(super) fn id_bound(&self) -> u32 {
        (self.0.iter().map(Strings::len).max().unwrap_or(0) * self.0.len()) as u32
    }

    pub(super) fn contains(&self, id: u32) -> bool {
        let (labels, index) = self.locate(id);
        index < labels.len()
    }
}
