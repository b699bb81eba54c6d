//! Giving each distinct text label a small number, from many threads at once.

use super::GraphError;
use hashbrown::{HashTable, hash_table::Entry};
use std::sync::{Mutex, PoisonError};

/// Independent tables, so that threads seldom wait for each other.
const SHARDS: usize = 128;
/// Ids stay below this, to fit in a key.
pub(super) const MAX_IDS: usize = 1 << 30;

/// Many strings in one allocation.
#[derive(Default)]
struct Strings {
    text: String,
    ends: Vec<usize>,
}

impl Strings {
    #[inline]
    fn get(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |last| self.ends[last]);
        &self.text[start..self.ends[index]]
    }
}

/// The end of a label, where ids differ most, and its length. For a short label that is all of it,
/// so finding it again costs one cache miss and not three.
type Digest = [u8; DIGEST_TEXT + 1];
const DIGEST_TEXT: usize = 15;

#[inline]
fn digest_of(label: &str) -> Digest {
    let end = &label.as_bytes()[label.len().saturating_sub(DIGEST_TEXT)..];
    let start = label.len().min(DIGEST_TEXT + 1) as u128;
    end.iter()
        .fold(start, |digest, &byte| digest << 8 | u128::from(byte))
        .to_ne_bytes()
}

/// Distinct labels, numbered in order of arrival.
#[derive(Default)]
pub(super) struct Dictionary {
    indices: HashTable<(Digest, u32)>,
    hashes: Vec<u64>,
    strings: Strings,
}

impl Dictionary {
    #[inline]
    pub(super) fn index_of(&mut self, hash: u64, label: &str) -> u32 {
        let (hashes, strings, digest) = (&mut self.hashes, &mut self.strings, digest_of(label));
        let same = |&(known, index): &(Digest, u32)| {
            known == digest && (label.len() <= DIGEST_TEXT || strings.get(index as usize) == label)
        };
        match self
            .indices
            .entry(hash, same, |&(_, index)| hashes[index as usize])
        {
            Entry::Occupied(known) => known.get().1,
            Entry::Vacant(place) => {
                let index = hashes.len() as u32;
                place.insert((digest, index));
                hashes.push(hash);
                strings.text.push_str(label);
                strings.ends.push(strings.text.len());
                index
            }
        }
    }

    pub(super) fn clear(&mut self) {
        self.indices.clear();
        self.hashes.clear();
        self.strings.text.clear();
        self.strings.ends.clear();
    }
}

/// The text labels of one side. Their ids depend on timing, so they never leave the builder.
pub(super) struct SharedDictionary(Vec<Mutex<Dictionary>>);

impl SharedDictionary {
    pub(super) fn new() -> Self {
        Self((0..SHARDS).map(|_| Mutex::default()).collect())
    }

    /// The id of each label of `local`, taking each lock once.
    pub(super) fn ids_of(&self, local: &Dictionary) -> Result<Vec<u32>, GraphError> {
        let mut ids = vec![0; local.hashes.len()];
        if ids.is_empty() {
            return Ok(ids);
        }
        let mut by_shard = vec![Vec::new(); SHARDS];
        for (index, hash) in local.hashes.iter().enumerate() {
            // The tables themselves use a hash's lowest and highest bits.
            by_shard[(hash >> 40) as usize % SHARDS].push(index);
        }
        // Threads start far apart, so that they do not queue at one lock after another.
        let first =
            rayon::current_thread_index().unwrap_or(0) * SHARDS / rayon::current_num_threads();
        for shard in (first..first + SHARDS).map(|turn| turn % SHARDS) {
            let mut shared = self.0[shard].lock().unwrap_or_else(PoisonError::into_inner);
            for &index in &by_shard[shard] {
                let within = shared.index_of(local.hashes[index], local.strings.get(index));
                let id = within as usize * SHARDS + shard;
                if id >= MAX_IDS {
                    return Err(GraphError::TooManyVertices);
                }
                ids[index] = id as u32;
            }
        }
        Ok(ids)
    }

    pub(super) fn into_texts(self) -> Texts {
        let shards = self.0.into_iter().map(Mutex::into_inner);
        Texts(
            shards
                .map(|shard| shard.unwrap_or_else(PoisonError::into_inner).strings)
                .collect(),
        )
    }
}

/// The labels of a finished [`SharedDictionary`], by id.
#[derive(Default)]
pub(super) struct Texts(Vec<Strings>);

impl Texts {
    pub(super) fn get(&self, id: u32) -> &str {
        self.0[id as usize % SHARDS].get(id as usize / SHARDS)
    }

    /// A number above every id. Not every number below it is one.
    pub(super) fn id_bound(&self) -> u32 {
        (self
            .0
            .iter()
            .map(|shard| shard.ends.len())
            .max()
            .unwrap_or(0)
            * SHARDS) as u32
    }

    pub(super) fn contains(&self, id: u32) -> bool {
        id as usize / SHARDS < self.0[id as usize % SHARDS].ends.len()
    }
}
