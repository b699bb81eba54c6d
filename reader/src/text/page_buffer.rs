//! A large buffer on huge pages.
//!
//! Faulting in the small pages of two waves takes 3 ms, which is a sixth of the time to read a
//! million edges.

use memmap2::MmapMut;
use std::ops::{Deref, DerefMut, Range};

const HUGE_PAGE: usize = 2 << 20;
/// Below this, clearing a whole huge page takes longer than faulting in the small ones.
const HUGE_FROM: usize = HUGE_PAGE / 8;

pub(super) enum PageBuffer {
    Heap(Vec<u8>),
    Mapped(MmapMut, Range<usize>),
}

impl PageBuffer {
    pub(super) fn zeroed(length: usize) -> Self {
        // One page more than needed leaves room to start on a huge page's boundary.
        let map = || MmapMut::map_anon(length.next_multiple_of(HUGE_PAGE) + HUGE_PAGE).ok();
        let Some(pages) = (length >= HUGE_FROM).then(map).flatten() else {
            return Self::Heap(vec![0; length]);
        };
        // Only a hint: small pages give the same results.
        #[cfg(target_os = "linux")]
        let _ = pages.advise(memmap2::Advice::HugePage);
        let start = pages.as_ptr().addr().wrapping_neg() % HUGE_PAGE;
        Self::Mapped(pages, start..start + length)
    }
}

impl Deref for PageBuffer {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self {
            Self::Heap(bytes) => bytes,
            Self::Mapped(pages, range) => &pages[range.clone()],
        }
    }
}

impl DerefMut for PageBuffer {
    fn deref_mut(&mut self) -> &mut [u8] {
        match self {
            Self::Heap(bytes) => bytes,
            Self::Mapped(pages, range) => &mut pages[range.clone()],
        }
    }
}
