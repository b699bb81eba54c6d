//! Running [`Work`] as tasks that any thread may steal. Each task checks for a cancellation first.
//!
//! Rayon's iterators compile a scheduler anew for every closure, and so for every instruction set
//! and word size. Tasks that last microseconds or more can share one, which shortens the build.

use super::{Work, memory};
use rayon::prelude::*;
use std::{
    cmp::Ordering,
    ops::Range,
    sync::{Mutex, MutexGuard, PoisonError},
};

/// The items of one task, in a pass that does little for each.
const ITEMS_PER_TASK: usize = 1 << 14;
/// A sort merges about this many items in one task: enough tasks for the threads, and none that takes
/// more than some milliseconds.
const MERGED_PER_TASK: Range<usize> = 1 << 12..1 << 17;
/// The bounds between those tasks are chosen from this many samples for each.
const SAMPLES_PER_MERGE: usize = 16;

/// A cancellation poisons the locks that it unwinds through, and the work then ends anyway.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Cuts `0..len` into ranges of `each`.
pub(crate) fn ranges(len: usize, each: usize) -> impl ExactSizeIterator<Item = Range<usize>> {
    (0..len.div_ceil(each)).map(move |index| index * each..len.min((index + 1) * each))
}

/// The inputs or the results of tasks, each of which only its own task touches.
struct Slots<T>(Vec<Mutex<Option<T>>>);

impl<T> Slots<T> {
    fn of(items: &mut dyn Iterator<Item = T>) -> Self {
        let mut slots = Vec::new();
        for item in items {
            slots.push(Mutex::new(Some(item)));
        }
        Self(slots)
    }

    fn take(&self, index: usize) -> T {
        lock(&self.0[index]).take().expect("the slot was filled")
    }
}

/// These take their task behind a pointer. It is then compiled as a function of its own, whose name
/// in a profile tells where it was written.
impl<T: Send> Slots<T> {
    #[inline(never)]
    fn for_each(self, work: &Work, task: &(dyn Fn(T) + Sync)) {
        work.run(self.0.len(), &|index| task(self.take(index)));
    }

    #[inline(never)]
    fn map<R: Send>(self, work: &Work, task: &(dyn Fn(T) -> R + Sync)) -> Vec<R> {
        work.collect(self.0.len(), &|index| task(self.take(index)))
    }
}

impl Work<'_> {
    /// Runs the tasks `0..count`.
    pub(crate) fn run(&self, count: usize, task: &(dyn Fn(usize) + Sync)) {
        (0..count)
            .into_par_iter()
            .with_max_len(1)
            .for_each(|index| {
                self.check();
                task(index);
            });
    }

    /// What `task` gives for each of `0..count`.
    pub(crate) fn collect<R: Send>(
        &self,
        count: usize,
        task: &(dyn Fn(usize) -> R + Sync),
    ) -> Vec<R> {
        let results = Slots(Vec::from_iter((0..count).map(|_| Mutex::new(None))));
        self.run(count, &|index| *lock(&results.0[index]) = Some(task(index)));
        (0..count).map(|index| results.take(index)).collect()
    }

    /// Runs a task for each of `items`.
    pub(crate) fn for_each<T: Send>(
        &self,
        items: impl IntoIterator<Item = T>,
        task: impl Fn(T) + Sync,
    ) {
        Slots::of(&mut items.into_iter()).for_each(self, &task);
    }

    /// What `task` gives for each of `items`, in their order.
    pub(crate) fn map<T: Send, R: Send>(
        &self,
        items: impl IntoIterator<Item = T>,
        task: impl Fn(T) -> R + Sync,
    ) -> Vec<R> {
        Slots::of(&mut items.into_iter()).map(self, &task)
    }

    /// What `task` gives for each of some ranges that make up `0..len`. The ranges do not depend on
    /// the threads, so floating-point sums of the results do not either.
    pub(crate) fn map_ranges<R: Send>(
        &self,
        len: usize,
        task: impl Fn(Range<usize>) -> R + Sync,
    ) -> Vec<R> {
        Slots::of(&mut ranges(len, ITEMS_PER_TASK)).map(self, &task)
    }

    /// Calls `update(index, item)` for each of `items`.
    pub(crate) fn update<T: Send>(&self, items: &mut [T], update: impl Fn(usize, &mut T) + Sync) {
        self.for_each_chunk(items, &|first, chunk| {
            for (index, item) in (first..).zip(chunk) {
                update(index, item);
            }
        });
    }

    /// Calls `task(first index, chunk)` for chunks that make up `items`.
    pub(crate) fn for_each_chunk<T: Send>(
        &self,
        items: &mut [T],
        task: &(dyn Fn(usize, &mut [T]) + Sync),
    ) {
        let chunks = items.chunks_mut(ITEMS_PER_TASK).enumerate();
        self.for_each(chunks, |(index, chunk)| task(index * ITEMS_PER_TASK, chunk));
    }

    /// The vector of `item(index)` for each index below `len`.
    pub(crate) fn tabulate<T: Send>(&self, len: usize, item: impl Fn(usize) -> T + Sync) -> Vec<T> {
        const {
            assert!(
                !std::mem::needs_drop::<T>(),
                "a cancellation would leak the items"
            )
        };
        let mut items = Vec::with_capacity(len);
        memory::prefer_huge_pages(items.spare_capacity_mut());
        self.update(&mut items.spare_capacity_mut()[..len], |index, place| {
            place.write(item(index));
        });
        // SAFETY: `update` has returned, so it wrote each of the first `len` places.
        unsafe { items.set_len(len) };
        items
    }

    /// Hands `task(item)` to `take` for each of `items` in turn, on the calling thread, until `take`
    /// fails. At most two batches of `at_once` results wait in memory.
    ///
    /// The pool works on the next batch while the caller takes the last. Batches double from one
    /// item on, so that a caller who stops early has wasted little.
    pub(crate) fn map_in_order<T: Send, R: Send, E>(
        &self,
        mut items: impl Iterator<Item = T>,
        at_once: usize,
        task: &(dyn Fn(T) -> R + Sync),
        take: &mut dyn FnMut(R) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut done = Vec::new();
        let mut batch_len = 1;
        loop {
            let batch: Vec<T> = items.by_ref().take(batch_len).collect();
            if batch.is_empty() {
                return done.into_iter().try_for_each(take);
            }
            let mut next = Vec::new();
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| next = self.map(batch, task));
                done.into_iter().try_for_each(&mut *take)
            })?;
            done = next;
            batch_len = (2 * batch_len).min(at_once.max(1));
        }
    }

    /// The items of all `parts`, in a stable order. Unlike rayon's sorts, it can be cancelled.
    ///
    /// ```text
    /// sort each part, and choose evenly spaced bounds from a sample of all items
    /// for each two neighbouring bounds: merge the items between them from every part
    /// ```
    pub(crate) fn sorted<T: Copy + Send + Sync>(
        &self,
        mut parts: Vec<Vec<T>>,
        compare: impl Fn(&T, &T) -> Ordering + Sync,
    ) -> Vec<T> {
        let sort = |items: &mut [T]| items.sort_by(&compare);
        self.for_each(&mut parts, |part| sort(part));
        if parts.len() == 1 {
            return parts.swap_remove(0);
        }
        let len: usize = parts.iter().map(Vec::len).sum();
        let merged = (len / (4 * rayon::current_num_threads()))
            .clamp(MERGED_PER_TASK.start, MERGED_PER_TASK.end);
        let all = parts.iter().flatten().copied();
        let mut sample = Vec::from_iter(all.step_by(merged / SAMPLES_PER_MERGE));
        let Some(&filler) = sample.first() else {
            return Vec::new();
        };
        sort(&mut sample);
        let bounds = Vec::from_iter(sample.iter().step_by(SAMPLES_PER_MERGE));
        let pieces = self.collect(bounds.len(), &|index| {
            let before = |part: &[T], index: usize| match bounds.get(index) {
                _ if index == 0 => 0,
                Some(bound) => part.partition_point(|item| compare(item, bound).is_lt()),
                None => part.len(),
            };
            let pieces = parts
                .iter()
                .map(|part| &part[before(part, index)..before(part, index + 1)]);
            Vec::from_iter(pieces.filter(|piece| !piece.is_empty()))
        });

        let mut sorted = self.tabulate(len, |_| filler);
        let mut rest = &mut sorted[..];
        let places = pieces.iter().map(|pieces| {
            let len = pieces.iter().map(|piece| piece.len()).sum();
            rest.split_off_mut(..len)
                .expect("the pieces make up the parts")
        });
        self.for_each(places.zip(&pieces), |(merged, pieces)| {
            let mut filled = 0;
            for piece in pieces {
                merged[filled..][..piece.len()].copy_from_slice(piece);
                filled += piece.len();
            }
            // The standard sort finds the sorted pieces and merges them.
            sort(merged);
        });
        sorted
    }
}

/// Fills a block of bytes for each range of `each` of `0..len`, in parallel, and hands the blocks to
/// `take` in order. The command writes its rows this way. It is no part of the stable interface.
pub fn in_order(
    len: usize,
    each: usize,
    fill: &(dyn Fn(Range<usize>, &mut Vec<u8>) + Sync),
    take: &mut dyn FnMut(&[u8]) -> std::io::Result<()>,
) -> std::io::Result<()> {
    // Blocks are used again, since fresh memory costs more than filling it.
    let spare = Mutex::new(Vec::new());
    let task = |range| {
        let mut block = lock(&spare).pop().unwrap_or_default();
        fill(range, &mut block);
        block
    };
    let at_once = 8 * rayon::current_num_threads();
    Work::silent().map_in_order(ranges(len, each), at_once, &task, &mut |mut block| {
        take(&block)?;
        block.clear();
        lock(&spare).push(block);
        Ok(())
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Cancel, Cancelled, Progress, runtime::random};
    use rand::RngExt;

    #[test]
    fn each_item_is_taken_once_and_results_keep_their_order() {
        for count in [0, 1, 1000] {
            let mut visits = vec![0; count];
            let doubles = Work::silent().map(visits.iter_mut().enumerate(), |(index, visits)| {
                *visits += 1;
                2 * index
            });
            assert_eq!(visits, vec![1; count]);
            assert_eq!(doubles, Vec::from_iter((0..2 * count).step_by(2)));
        }
    }

    #[test]
    fn the_sort_is_stable_and_can_be_cancelled() {
        let mut random = random::stream(1, 0);
        for (len, keys) in [(0, 1), (5, 3), (400_000, 2), (400_000, 100_000)] {
            let items = Vec::from_iter((0..len).map(|index| (random.random_range(0..keys), index)));
            let sort = |progress: Progress| {
                let parts = items.chunks(30_001).map(<[_]>::to_vec).collect();
                Work::new(progress).sorted(parts, |a, b| a.0.cmp(&b.0))
            };
            let mut expected = items.clone();
            expected.sort_unstable();
            assert!(sort(&|_| {}) == expected);
            if len > 0 {
                let cancel = Cancel::new();
                let stopped = cancel.run(&|_| cancel.cancel(), |progress| {
                    sort(progress);
                    unreachable!("the sort went on to its end")
                });
                assert_eq!(stopped, Err::<(), _>(Cancelled));
            }
        }
    }
}
