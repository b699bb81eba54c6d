//! Running out of memory without ending the interpreter.
//!
//! Rust aborts when an allocation fails, and an allocator may not unwind. So a worker that is
//! refused memory sleeps for ever, and the Python thread that waits for it raises `MemoryError`.

use numpy::{Element, PyReadonlyArray1};
use pyo3::{exceptions::PyMemoryError, ffi, prelude::*};
use std::{
    alloc::{GlobalAlloc, Layout, System},
    sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed},
    time::Duration,
};

static IS_COMMAND: AtomicBool = AtomicBool::new(false);
static STALLED_THREADS: AtomicUsize = AtomicUsize::new(0);

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

/// From here on, a lack of memory ends the process as it ends the `bbc` binary.
pub fn fail_as_the_command() {
    IS_COMMAND.store(true, Relaxed);
}

/// How many threads have been refused memory since the process began.
pub fn stalled_threads() -> usize {
    STALLED_THREADS.load(Relaxed)
}

/// Makes room for `more` items, or raises `MemoryError`. It is for Python's own threads.
pub fn reserve<T>(items: &mut Vec<T>, more: usize) -> PyResult<()> {
    (items.try_reserve(more)).map_err(|_| PyMemoryError::new_err("out of memory"))
}

/// A copy of `array` for the workers, which other Python threads cannot change under them.
pub fn copied<T: Element + Copy>(array: &PyReadonlyArray1<T>) -> PyResult<Vec<T>> {
    let (items, mut copy) = (array.as_slice()?, Vec::new());
    reserve(&mut copy, items.len())?;
    copy.extend_from_slice(items);
    Ok(copy)
}

struct Allocator;

impl Allocator {
    /// Makes `request` of the system, and deals with a refusal.
    #[inline]
    fn ask(request: impl Fn(&dyn GlobalAlloc) -> *mut u8) -> *mut u8 {
        let block = request(&System);
        if !block.is_null() {
            return block;
        }
        if IS_COMMAND.load(Relaxed) {
            return request(&bbc_cli::Allocator);
        }
        // SAFETY: it only reads a thread-local value, and needs no GIL.
        if unsafe { ffi::PyGILState_GetThisThreadState() }.is_null() {
            STALLED_THREADS.fetch_add(1, Relaxed);
            loop {
                std::thread::sleep(Duration::from_secs(3_600));
            }
        }
        block
    }
}

// SAFETY: every block comes from `System`, on which the command's allocator rests too, and
// nothing here unwinds.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are those that the inner allocator needs.
        Self::ask(|inner| unsafe { inner.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as in `alloc`.
        Self::ask(|inner| unsafe { inner.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as in `alloc`. A refusal leaves `block` valid for a second request.
        Self::ask(|inner| unsafe { inner.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as in `alloc`.
        unsafe { System.dealloc(block, layout) }
    }
}
