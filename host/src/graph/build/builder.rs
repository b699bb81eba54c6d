//! From batches of edges, stored by any thread, to a [`Graph`].
//!
//! Three stable counting sorts do the work:
//!
//! ```text
//! group the rows by their end on the side with fewer vertices: lists in file order
//! transpose: the other side's lists ascend, and repeats lie side by side; merge those
//! transpose again: the first side's lists ascend
//! ```
//!
//! Sorting into fewer lists is cheaper, which is why that side gets two of the three.

use super::{
    batch::{Batch, Key, KeyedEdge},
    chained::ChainedBatches,
    dictionary::Dictionary,
    duplicates::{self, BatchRows, Duplicates, Repeats},
    numbering::Slots,
    twins::Decimals,
};
use crate::{
    graph::{
        Adjacency, Graph, GraphError, Side,
        sort::{grouping::cut, pairs::Pairs},
    },
    runtime::{Progress, Work, memory::Buffer},
};
use bbc_reader::Twins;
use std::{
    ops::Range,
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicU32, Ordering::Relaxed},
    },
};

/// Batches are copied into slabs this long, which huge pages can back.
const SLAB_ROWS: usize = 1 << 21;
/// A first batch below this may be all there is, so it gets no more buffer than it needs.
const FEW_ROWS: usize = 1 << 13;
/// The units of progress in building.
const SORTS: u64 = 3;

pub(crate) struct Builder {
    /// The slabs of each thread.
    shelves: Vec<Mutex<Vec<Slab>>>,
    /// One for each thread. Writing to memory that another core last held is several times slower.
    spare_batches: Vec<Mutex<Option<Batch>>>,
    dictionaries: [Dictionary; 2],
    number_bounds: [AtomicU32; 2],
}

struct Slab {
    rows: Buffer<KeyedEdge>,
    /// Empty, or as long as `rows`.
    times: Buffer<i64>,
    /// The length of each batch in it.
    runs: Vec<usize>,
    filled: usize,
}

/// The receipt for a batch. A batch whose receipt is not handed back is left out of the graph.
#[derive(Clone)]
pub(crate) struct Stored {
    shelf: usize,
    slab: usize,
    rows: Range<usize>,
}

impl Stored {
    pub(crate) fn edge_count(&self) -> u64 {
        self.rows.len() as u64
    }
}

/// A look at the stored batches, before the graph is built.
pub(crate) struct StoredRows<'a>(Vec<&'a [Slab]>);

impl StoredRows<'_> {
    /// For each row of a batch with times, a number that stands for its two labels, and its time.
    pub(crate) fn timed_pairs(&self, at: &Stored) -> impl Iterator<Item = (u64, i64)> {
        let BatchRows { rows, times } = self.0[at.shelf][at.slab].batch(at);
        let pair = |row: &KeyedEdge| u64::from(row.left) << 32 | u64::from(row.right.vertex());
        rows.iter().map(pair).zip(times.iter().copied())
    }
}

impl Slab {
    fn batch(&self, at: &Stored) -> BatchRows<'_> {
        BatchRows {
            rows: &self.rows[at.rows.clone()],
            times: self.times.get(at.rows.clone()).unwrap_or_default(),
        }
    }
}

pub(crate) struct Built {
    pub(crate) graph: Graph,
    pub(crate) repeats: Repeats,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Builder {
    pub(crate) fn new() -> Self {
        Self {
            shelves: (0..rayon::current_num_threads())
                .map(|_| Mutex::default())
                .collect(),
            spare_batches: (0..rayon::current_num_threads())
                .map(|_| Mutex::default())
                .collect(),
            dictionaries: Side::BOTH.map(|_| Dictionary::new()),
            number_bounds: Default::default(),
        }
    }

    fn own_shelf(&self) -> usize {
        rayon::current_thread_index().unwrap_or(0) % self.shelves.len()
    }

    /// An empty batch.
    pub(crate) fn batch(&self) -> Batch {
        let spare = lock(&self.spare_batches[self.own_shelf()]).take();
        spare.unwrap_or_else(|| Batch::new(self.dictionaries.each_ref().map(Dictionary::mentions)))
    }

    pub(crate) fn store(&self, mut batch: Batch) -> Result<Stored, GraphError> {
        self.share_keys(&mut batch, Side::Left)?;
        self.share_keys(&mut batch, Side::Right)?;
        let shelf = self.own_shelf();
        let mut slabs = lock(&self.shelves[shelf]);
        let (length, timed) = (batch.rows.len(), !batch.times.is_empty());
        let has_room = |slab: &Slab| {
            slab.filled + length <= slab.rows.len() && !(timed && slab.times.is_empty())
        };
        if !slabs.last().is_some_and(has_room) {
            let small = slabs.is_empty() && length < FEW_ROWS;
            let buffer = if small { length } else { length.max(SLAB_ROWS) };
            slabs.push(Slab {
                rows: Buffer::zeroed(buffer),
                times: Buffer::zeroed(if timed { buffer } else { 0 }),
                runs: Vec::new(),
                filled: 0,
            });
        }
        let index = slabs.len() - 1;
        let slab = &mut slabs[index];
        let rows = slab.filled..slab.filled + length;
        slab.rows[rows.clone()].copy_from_slice(&batch.rows);
        if timed {
            slab.times[rows.clone()].copy_from_slice(&batch.times);
        }
        slab.runs.push(length);
        slab.filled += length;
        batch.clear();
        *lock(&self.spare_batches[shelf]) = Some(batch);
        Ok(Stored {
            shelf,
            slab: index,
            rows,
        })
    }

    /// Makes the batch's text keys valid for the whole graph, and notes its largest number.
    #[inline(always)]
    fn share_keys(&self, batch: &mut Batch, side: Side) -> Result<(), GraphError> {
        let ids = self.dictionaries[side as usize].ids_of(&batch.mentions[side as usize])?;
        let mut bound = 0;
        if ids.is_empty() {
            // Keys fit in an i32, whose maximum vectorises on every processor.
            let keys = batch.rows.iter().map(|&row| row.key(side) as i32);
            bound = (keys.fold(-1, i32::max) + 1) as u32;
        } else {
            KeyedEdge::rename(&mut batch.rows, side, |key| {
                let Some(local) = key.checked_sub(Key::FIRST_TEXT) else {
                    bound = bound.max(key + 1);
                    return key;
                };
                Key::FIRST_TEXT + ids[local as usize]
            });
        }
        self.number_bounds[side as usize].fetch_max(bound, Relaxed);
        Ok(())
    }

    fn shelves_mut(&mut self) -> impl Iterator<Item = &mut Vec<Slab>> {
        let shelves = self.shelves.iter_mut();
        shelves.map(|shelf| shelf.get_mut().unwrap_or_else(PoisonError::into_inner))
    }

    pub(crate) fn stored_rows(&mut self) -> StoredRows<'_> {
        StoredRows(self.shelves_mut().map(|slabs| &**slabs).collect())
    }

    /// Takes the ascending `rows` out of a stored batch with times.
    pub(crate) fn remove(&mut self, at: &mut Stored, rows: &[u32]) {
        let slab = &mut lock(&self.shelves[at.shelf])[at.slab];
        let gaps = rows.iter().map(|&row| at.rows.start + row as usize);
        let ends = gaps.clone().skip(1).chain([at.rows.end]);
        for (removed, (gap, end)) in gaps.zip(ends).enumerate() {
            slab.rows.copy_within(gap + 1..end, gap - removed);
            slab.times.copy_within(gap + 1..end, gap - removed);
        }
        at.rows.end -= rows.len();
    }

    /// Finds labels such as `7` and `7.0` on `side` of `batches`. With `may_merge`, they become one
    /// vertex if that side has only whole numbers.
    pub(crate) fn find_twins(
        &mut self,
        side: Side,
        batches: &[Stored],
        may_merge: bool,
    ) -> Option<Twins> {
        let decimals = Decimals::find(&mut self.dictionaries[side as usize])?;
        let StoredRows(shelves) = self.stored_rows();
        let rows = (batches.iter()).flat_map(|at| shelves[at.shelf][at.slab].batch(at).rows);
        let mut twins = decimals.twins(rows, side)?;
        twins.are_merged &= may_merge;
        if twins.are_merged {
            let plain = decimals.plain_keys();
            let numbers = plain.values().filter(|&&key| key < Key::FIRST_TEXT);
            let bound = numbers.max().map_or(0, |greatest| greatest + 1);
            self.number_bounds[side as usize].fetch_max(bound, Relaxed);
            for slab in self.shelves_mut().flatten() {
                let rows = &mut slab.rows[..slab.filled];
                KeyedEdge::rename(rows, side, |key| *plain.get(&key).unwrap_or(&key));
            }
        }
        Some(twins)
    }

    /// Leaves repeated edges to the order of their rows.
    pub(crate) fn forget_times(&mut self) {
        (self.shelves_mut().flatten()).for_each(|slab| slab.times = Buffer::zeroed(0));
    }

    /// Builds the graph of the batches in `order`.
    pub(crate) fn finish(
        self,
        order: &[Stored],
        keep: Duplicates,
        progress: Progress,
    ) -> Result<Built, GraphError> {
        self.build(order, keep, None, progress)
    }

    /// Builds the graph, and gives the left and right vertex of each row in `order` as well.
    pub(crate) fn finish_with_rows(
        self,
        order: &[Stored],
        progress: Progress,
    ) -> Result<(Graph, Vec<[u32; 2]>), GraphError> {
        let mut ends = Vec::new();
        let built = self.build(order, Duplicates::First, Some(&mut ends), progress)?;
        Ok((built.graph, ends))
    }

    fn build(
        self,
        order: &[Stored],
        keep: Duplicates,
        row_ends: Option<&mut Vec<[u32; 2]>>,
        progress: Progress,
    ) -> Result<Built, GraphError> {
        if order.iter().map(Stored::edge_count).sum::<u64>() > Graph::MAX_EDGES {
            return Err(GraphError::TooManyEdges);
        }
        let mut shelves: Vec<_> = self
            .shelves
            .iter()
            .map(|shelf| std::mem::take(&mut *lock(shelf)))
            .collect();
        let mut runs: Vec<_> = (shelves.iter_mut().flatten())
            .flat_map(|slab| cut(&mut slab.rows, slab.runs.iter().copied()))
            .collect();
        let [left_texts, right_texts] = self.dictionaries.map(Dictionary::into_texts);
        let [left_bound, right_bound] = self.number_bounds.map(AtomicU32::into_inner);
        let work = Work::new(progress).in_steps(SORTS);
        let slots = [
            Slots::assign(&mut runs, Side::Left, left_bound, left_texts, &work),
            Slots::assign(&mut runs, Side::Right, right_bound, right_texts, &work),
        ];
        let narrow = if slots[1].count() < slots[0].count() {
            Side::Right
        } else {
            Side::Left
        };
        let [narrow_slots, wide_slots] = narrow.first_of(slots.each_ref().map(Slots::count));

        let rows = order
            .iter()
            .map(|at| &shelves[at.shelf][at.slab].rows[at.rows.clone()]);
        let rows = ChainedBatches::new(rows, narrow);
        let mut unsorted = Adjacency::of_pairs(
            &rows,
            [narrow_slots, wide_slots],
            Buffer::zeroed(rows.len()),
            &work,
        );
        work.advance(1);
        let has_times = shelves.iter().flatten().any(|slab| !slab.times.is_empty());
        let needs_rows = has_times || keep == Duplicates::Error || row_ends.is_some();
        if !needs_rows {
            shelves.clear();
        }
        let narrow_used = unsorted.drop_empty_lists();
        let buffer = Buffer::zeroed(unsorted.entries.len());
        let mut wide_lists =
            Adjacency::of_pairs(&unsorted, [wide_slots, narrow_used.len()], buffer, &work);
        work.advance(1);
        let used = narrow.first_of([narrow_used, wide_lists.drop_empty_lists()]);
        if (used[0].len() + used[1].len()) as u64 > Graph::MAX_VERTICES {
            return Err(GraphError::TooManyVertices);
        }

        let kept = order.iter().filter(|_| needs_rows);
        let batches = Vec::from_iter(kept.map(|at| shelves[at.shelf][at.slab].batch(at)));
        let repeats = duplicates::merge(
            &mut wide_lists,
            narrow.other(),
            keep,
            &batches,
            [&used[0], &used[1]],
            &work,
        );
        if let Some(row_ends) = row_ends {
            let [left, right] = used.each_ref().map(|used| {
                let mut vertex_of_slot = vec![0; used.last().map_or(0, |&last| last as usize + 1)];
                (used.iter().zip(0..))
                    .for_each(|(&slot, vertex)| vertex_of_slot[slot as usize] = vertex);
                vertex_of_slot
            });
            let rows = batches.iter().flat_map(|batch| batch.rows);
            row_ends.reserve_exact(batches.iter().map(|batch| batch.rows.len()).sum());
            row_ends.extend(rows.map(|row| [left[row.left as usize], right[row.right.index()]]));
        }
        drop(shelves);

        // Fresh pages cost a tenth of the building, so those of the first sort serve again.
        let buffer = match repeats.merged as usize {
            merged if merged <= unsorted.entries.len() / 8 => unsorted.entries,
            _ => {
                drop(unsorted);
                Buffer::zeroed(wide_lists.entries.len())
            }
        };
        let shape = narrow.first_of(used.each_ref().map(|used| used.len()));
        let narrow_lists = Adjacency::of_pairs(&wide_lists, shape, buffer, &work);
        work.advance(1);
        let ([left_slots, right_slots], [left_used, right_used]) = (slots, used);
        let labels = [
            left_slots.into_labels(left_used, &work),
            right_slots.into_labels(right_used, &work),
        ];
        Ok(Built {
            graph: Graph::new(
                narrow.first_of([narrow_lists, wide_lists]),
                Arc::new(labels),
            ),
            repeats,
        })
    }
}
