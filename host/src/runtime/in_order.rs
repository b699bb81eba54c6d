//! Parallel work whose results one thread takes in order, with few of them waiting at a time.

use super::tasks;

/// Hands `work(task)` to `take` for each task in turn, on the calling thread, until `take` fails.
///
/// The pool works on the next batch while the caller takes the last. Batches double from one task
/// to `at_once`, so that a caller who stops early has wasted little.
pub(crate) fn map_in_order<T: Send, R: Send, E>(
    mut tasks: impl Iterator<Item = T>,
    at_once: usize,
    work: impl Fn(T) -> R + Sync,
    mut take: impl FnMut(R) -> Result<(), E>,
) -> Result<(), E> {
    let (mut done, mut batch_len) = (Vec::new(), 1);
    loop {
        let batch: Vec<T> = tasks.by_ref().take(batch_len).collect();
        if batch.is_empty() {
            return done.into_iter().try_for_each(take);
        }
        let mut next = Vec::new();
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| next = tasks::map(batch, &work));
            done.into_iter().try_for_each(&mut take)
        })?;
        (done, batch_len) = (next, (2 * batch_len).min(at_once.max(1)));
    }
}
