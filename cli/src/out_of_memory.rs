//! Ending with one line and status 1 when memory runs out, where Rust would abort.

use crate::drafts;
use std::{
    alloc::{GlobalAlloc, Layout, System},
    io::{self, Write},
    sync::atomic::{AtomicBool, Ordering::Relaxed},
    time::Duration,
};

const MESSAGE: &str = "error: out of memory; allow the process more, lower --threads, \
    or let `bbc estimate FILE --keep 0.1` work on a tenth of the edges\n";

/// The system's allocator, which ends the process rather than refuse a request.
#[derive(Debug)]
pub struct Allocator;

// SAFETY: every call goes to `System` unchanged, and `fail` never unwinds.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are those that `System` needs.
        granted(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as in `alloc`.
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as in `alloc`.
        granted(unsafe { System.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as in `alloc`.
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        fail();
    }
    block
}

#[cold]
fn fail() -> ! {
    static FAILING: AtomicBool = AtomicBool::new(false);
    // Threads tend to run out together, and one line is enough.
    if FAILING.swap(true, Relaxed) {
        std::thread::sleep(Duration::from_secs(5));
    } else {
        let _ = io::stderr().write_all(MESSAGE.as_bytes());
        drafts::remove_all();
    }
    #[cfg(unix)]
    // SAFETY: it takes no pointer. Unlike `exit`, it runs no handler that might allocate.
    unsafe {
        libc::_exit(1)
    }
    #[cfg(not(unix))]
    std::process::exit(1)
}

/// Prepares to start `threads` under a limit on the address space, such as `ulimit -v` or a batch
/// system sets.
pub fn make_room_for(threads: usize) {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        /// A thread's stack, its stack for signals and their guard pages.
        const THREAD_BYTES: usize = (2 << 20) + (128 << 10);
        let mut limit = libc::rlimit {
            rlim_cur: libc::RLIM_INFINITY,
            rlim_max: 0,
        };
        // SAFETY: the pointer is to a live `rlimit`.
        unsafe { libc::getrlimit(libc::RLIMIT_AS, &mut limit) };
        if limit.rlim_cur != libc::RLIM_INFINITY {
            // SAFETY: it takes no pointer. Each further arena would reserve 64 MB of the limit.
            unsafe { libc::mallopt(libc::M_ARENA_MAX, 1) };
            // A thread that starts with no room left aborts, so the lack has to show here.
            drop(std::hint::black_box(Vec::<u8>::with_capacity(
                threads * THREAD_BYTES,
            )));
        }
    }
    let _ = threads;
}
