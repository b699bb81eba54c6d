//! Running coarse tasks on the current pool, each of which another thread may steal.
//!
//! Rayon's iterators compile a scheduler anew for every closure, and so for every instruction set
//! and word size. Tasks that last microseconds or more can share one, which shortens the build.

use rayon::prelude::*;
use std::sync::Mutex;

/// Runs the tasks `0..count`.
pub(crate) fn run(count: usize, task: &(dyn Fn(usize) + Sync)) {
    (0..count).into_par_iter().with_max_len(1).for_each(task);
}

/// Runs a task for each of `items`.
pub(crate) fn for_each<T: Send>(items: impl IntoIterator<Item = T>, task: impl Fn(T) + Sync) {
    map(items, task);
}

/// What `task` gives for each of `items`, in their order.
pub(crate) fn map<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    task: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let slot = |item| Mutex::new((Some(item), None));
    let slots = Vec::from_iter(items.into_iter().map(slot));
    run(slots.len(), &|index| {
        let (item, result) = &mut *slots[index].lock().expect("only this task takes its slot");
        *result = item.take().map(&task);
    });
    let result = |slot: Mutex<(_, Option<R>)>| slot.into_inner().ok()?.1;
    Vec::from_iter((slots.into_iter()).map(|slot| result(slot).expect("every task has finished")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_item_is_taken_once_and_results_keep_their_order() {
        for count in [0, 1, 1000] {
            let mut visits = vec![0; count];
            let doubles = map(visits.iter_mut().enumerate(), |(index, visits)| {
                *visits += 1;
                2 * index
            });
            assert_eq!(visits, vec![1; count]);
            assert_eq!(doubles, Vec::from_iter((0..2 * count).step_by(2)));
        }
    }
}
