//! Scratch buffers that outlive the tasks which use them.

use super::lock;
use std::sync::Mutex;

/// Lends each running task a scratch value, and makes a new one only when all are in use.
///
/// Rayon's `map_init` makes one for each split, which is too often for arrays as long as a side.
pub(crate) struct ScratchPool<'a, S> {
    idle: Mutex<Vec<S>>,
    make: Box<dyn Fn() -> S + Sync + 'a>,
}

impl<'a, S: Send> ScratchPool<'a, S> {
    pub(crate) fn new(make: impl Fn() -> S + Sync + 'a) -> Self {
        Self {
            idle: Mutex::default(),
            make: Box::new(make),
        }
    }

    #[inline(always)]
    pub(crate) fn with<R>(&self, task: impl FnOnce(&mut S) -> R) -> R {
        let mut scratch = self.take();
        let result = task(&mut scratch);
        self.put_back(scratch);
        result
    }

    fn put_back(&self, scratch: S) {
        lock(&self.idle).push(scratch);
    }

    fn take(&self) -> S {
        let reused = lock(&self.idle).pop();
        reused.unwrap_or_else(&self.make)
    }

    /// Every value that was made, with whatever the tasks left in it.
    pub(crate) fn into_values(self) -> Vec<S> {
        std::mem::take(&mut lock(&self.idle))
    }
}
