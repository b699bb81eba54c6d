//! Large zeroed arrays on huge pages, and sharing them between threads.
//!
//! On sparse graphs, page faults and TLB misses cost more than the counting itself.

use bytemuck::Pod;
use memmap2::MmapMut;
use std::{
    alloc::Layout,
    fmt,
    ops::{Deref, DerefMut},
    ptr::NonNull,
    slice,
    sync::atomic::{AtomicU16, AtomicU32},
};

const HUGE_PAGE: usize = 2 << 20;
/// Below this, clearing a whole huge page takes longer than faulting in the small ones.
const HUGE_FROM: usize = HUGE_PAGE / 8;

/// An array of fixed capacity that starts as zeros. Large ones take memory only where touched.
pub(crate) struct Buffer<T> {
    start: NonNull<T>,
    len: usize,
    _owner: Owner<T>,
}

enum Owner<T> {
    Heap { _items: Vec<T> },
    Mapped { _pages: MmapMut },
}

// SAFETY: a buffer owns its items alone, as a `Vec` does.
unsafe impl<T: Send> Send for Buffer<T> {}
// SAFETY: a shared buffer gives out only shared slices.
unsafe impl<T: Sync> Sync for Buffer<T> {}

impl<T: Pod> Buffer<T> {
    pub(crate) fn zeroed(len: usize) -> Self {
        let layout = Layout::array::<T>(len).expect("array sizes are bounded by the graph's");
        if layout.size() < HUGE_FROM {
            return vec![T::zeroed(); len].into();
        }
        // One page more than needed leaves room to start on a huge page's boundary.
        let bytes = layout.size().next_multiple_of(HUGE_PAGE) + HUGE_PAGE;
        let Ok(mut pages) = MmapMut::map_anon(bytes) else {
            // The allocator may have room yet. If not, it fails in the way that the program chose.
            return vec![T::zeroed(); len].into();
        };
        // Only a hint: small pages give the same results.
        #[cfg(target_os = "linux")]
        let _ = pages.advise(memmap2::Advice::HugePage);
        let padding = pages.as_ptr().addr().wrapping_neg() % HUGE_PAGE;
        let start = NonNull::from(&mut pages[padding..]).cast();
        Self {
            start,
            len,
            _owner: Owner::Mapped { _pages: pages },
        }
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }
}

impl<T> From<Vec<T>> for Buffer<T> {
    fn from(mut items: Vec<T>) -> Self {
        let start = NonNull::new(items.as_mut_ptr()).expect("a Vec's pointer is never null");
        Self {
            start,
            len: items.len(),
            _owner: Owner::Heap { _items: items },
        }
    }
}

impl<T> Deref for Buffer<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        // SAFETY: the owner keeps `len` aligned, initialised items at `start` and never moves them.
        unsafe { slice::from_raw_parts(self.start.as_ptr(), self.len) }
    }
}

impl<T> DerefMut for Buffer<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: as in `deref`, and `&mut self` rules out any other reference.
        unsafe { slice::from_raw_parts_mut(self.start.as_ptr(), self.len) }
    }
}

impl<T: Pod> Clone for Buffer<T> {
    fn clone(&self) -> Self {
        let mut copy = Self::zeroed(self.len);
        copy.copy_from_slice(self);
        copy
    }
}

impl<T: PartialEq> PartialEq for Buffer<T> {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl<T: Eq> Eq for Buffer<T> {}

impl<T: fmt::Debug> fmt::Debug for Buffer<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (**self).fmt(f)
    }
}

/// Asks for huge pages under `items`, which have not been touched yet.
pub(crate) fn prefer_huge_pages<T>(items: &mut [T]) {
    let start = items.as_mut_ptr().cast::<u8>();
    let skipped = start.addr().wrapping_neg() % HUGE_PAGE;
    let len = size_of_val(items).saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
    if len > 0 {
        #[cfg(target_os = "linux")]
        // SAFETY: the range lies within `items`, and this advice changes none of its bytes.
        unsafe {
            libc::madvise(start.add(skipped).cast(), len, libc::MADV_HUGEPAGE)
        };
    }
}

/// Lets threads scatter into one array. Relaxed loads and stores compile to plain moves.
pub(crate) fn as_atomic(words: &mut [u32]) -> &[AtomicU32] {
    const { assert!(align_of::<AtomicU32>() == align_of::<u32>()) };
    // SAFETY: the types have one layout, and the exclusive borrow rules out non-atomic access.
    unsafe { slice::from_raw_parts(words.as_mut_ptr().cast(), words.len()) }
}

/// As [`as_atomic`], for 16 bits.
pub(crate) fn as_atomic_halves(halves: &mut [u16]) -> &[AtomicU16] {
    const { assert!(align_of::<AtomicU16>() == align_of::<u16>()) };
    // SAFETY: as in `as_atomic`.
    unsafe { slice::from_raw_parts(halves.as_mut_ptr().cast(), halves.len()) }
}

/// The adjacency entries on one cache line.
pub(crate) const ENTRIES_PER_LINE: usize = 16;

/// Starts loading `items[index]` into the cache. An index out of bounds is harmless.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch never faults, whatever the address, and SSE is part of x86-64.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch(items.as_ptr().wrapping_add(index).cast(), _MM_HINT_T0);
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (items, index);
}
