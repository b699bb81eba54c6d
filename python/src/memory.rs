//! Running out of memory without ending the interpreter.
//!
//! Rust aborts when an allocation fails, and an allocator may not unwind. So a worker that is
//! refused memory sleeps for ever, and the Python thread that waits for it raises `MemoryError`.
//! Python's own threads ask for large blocks only through [`reserve`], which can fail. For their
//! small blocks some spare memory is held, which is given back when the system refuses one.

use numpy::{Element, PyReadonlyArray1};
use pyo3::{exceptions::PyMemoryError, ffi, prelude::*};
use std::{
    alloc::{GlobalAlloc, Layout, System},
    sync::{
        Mutex,
        atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed},
    },
    thread,
    time::Duration,
};

static IS_COMMAND: AtomicBool = AtomicBool::new(false);
/// The pools of the threads that were last refused memory, as a ring that `STALLS` indexes. It has
/// a fixed size because those threads can allocate nothing.
static STALLED_POOLS: [AtomicUsize; 1024] = [const { AtomicUsize::new(0) }; _];
static STALLS: AtomicUsize = AtomicUsize::new(0);
/// The threads that were refused memory and belong to no pool, such as one that keeps a GPU open.
static STALLED_OUTSIDE_POOLS: AtomicUsize = AtomicUsize::new(0);
static SPARE: Mutex<Vec<u8>> = Mutex::new(Vec::new());
const NAME_PREFIX: &str = "butterflies-";
const SPARE_BYTES: usize = 4 << 20;
/// The largest block for which the spare memory is given up.
const SMALL_BLOCK: usize = SPARE_BYTES / 16;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

/// From here on, a lack of memory ends the process as it ends the `bbc` binary.
pub fn fail_as_the_command() {
    IS_COMMAND.store(true, Relaxed);
}

/// The name for the threads of a pool, whose numbers start at 1. A thread that unpacks an archive
/// takes the name of the one that starts it, and so belongs to the same pool.
pub fn thread_name(pool: usize) -> String {
    format!("{NAME_PREFIX}{pool}")
}

/// Whether a thread of `pool` was refused memory.
pub fn has_stalled(pool: usize) -> bool {
    STALLED_POOLS.iter().any(|slot| slot.load(Relaxed) == pool)
}

fn report_stall() {
    let thread = thread::current();
    match (thread.name()).and_then(|name| name.strip_prefix(NAME_PREFIX)?.parse().ok()) {
        Some(pool) => {
            STALLED_POOLS[STALLS.fetch_add(1, Relaxed) % STALLED_POOLS.len()].store(pool, Relaxed);
        }
        None => _ = STALLED_OUTSIDE_POOLS.fetch_add(1, Relaxed),
    }
}

/// How many threads that belong to no pool have been refused memory since the process began.
pub fn stalled_outside_pools() -> usize {
    STALLED_OUTSIDE_POOLS.load(Relaxed)
}

/// Takes the spare memory, if it is not held and the system has it.
pub fn keep_spare() {
    if let Ok(mut spare) = SPARE.try_lock() {
        _ = spare.try_reserve_exact(SPARE_BYTES);
    }
}

/// Whether the system would map `bytes` more, as it must for a thread's stack.
pub fn could_map(bytes: usize) -> bool {
    memmap2::MmapMut::map_anon(bytes).is_ok()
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
    /// Makes `request` of the system for `size` bytes, and deals with a refusal.
    #[inline]
    fn ask(size: usize, request: impl Fn(&dyn GlobalAlloc) -> *mut u8) -> *mut u8 {
        let block = request(&System);
        if !block.is_null() {
            return block;
        }
        if IS_COMMAND.load(Relaxed) {
            return request(&bbc_cli::Allocator);
        }
        // SAFETY: it only reads a thread-local value, and needs no GIL.
        if unsafe { ffi::PyGILState_GetThisThreadState() }.is_null() {
            report_stall();
            loop {
                thread::sleep(Duration::from_secs(3_600));
            }
        }
        if size <= SMALL_BLOCK
            && let Ok(mut spare) = SPARE.try_lock()
        {
            *spare = Vec::new();
        }
        request(&System)
    }
}

// SAFETY: every block comes from `System`, on which the command's allocator rests too, and
// nothing here unwinds.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are those that the inner allocator needs.
        Self::ask(layout.size(), |inner| unsafe { inner.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as in `alloc`.
        Self::ask(layout.size(), |inner| unsafe { inner.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as in `alloc`. A refusal leaves `block` valid for a second request.
        Self::ask(size, |inner| unsafe { inner.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as in `alloc`.
        unsafe { System.dealloc(block, layout) }
    }
}
