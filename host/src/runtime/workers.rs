//! State that each thread keeps for itself across rayon's tasks.

use super::tasks;
use std::sync::{Mutex, PoisonError};

/// Lends each running task a state, making a new one only when all are in use.
///
/// Rayon's `map_init` makes one per split, which is too often for arrays as long as a side.
pub(crate) struct Workers<S, F> {
    idle: Mutex<Vec<S>>,
    make: F,
}

impl<S: Send, F: Fn() -> S + Sync> Workers<S, F> {
    pub(crate) fn new(make: F) -> Self {
        Self {
            idle: Mutex::new(Vec::new()),
            make,
        }
    }

    pub(crate) fn with<R>(&self, task: impl FnOnce(&mut S) -> R) -> R {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let reused = idle().pop();
        let mut state = reused.unwrap_or_else(&self.make);
        let result = task(&mut state);
        idle().push(state);
        result
    }

    /// Runs the tasks `0..count`, each of which another thread may steal.
    pub(crate) fn for_each(&self, count: usize, task: impl Fn(&mut S, usize) + Sync) {
        tasks::run(count, &|index| self.with(|state| task(state, index)));
    }

    pub(crate) fn into_states(self) -> Vec<S> {
        self.idle
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner)
    }
}
