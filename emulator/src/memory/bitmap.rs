//! A bit for each byte of a region.

use super::host::{HostMemoryExhausted, zeroed};

/// The methods that take `bytes` are for aligned accesses, which never straddle two words.
#[derive(Default)]
pub struct Bitmap(Vec<u64>);

impl Bitmap {
    pub fn new(length: usize) -> Result<Self, HostMemoryExhausted> {
        zeroed(length.div_ceil(64)).map(Self)
    }

    pub fn clear(&mut self) {
        self.0.fill(0);
    }

    pub fn set_range(&mut self, mut start: usize, end: usize) {
        while start < end {
            let run = (64 - start % 64).min(end - start);
            self.set(start, run);
            start += run;
        }
    }

    #[inline(always)]
    pub fn set(&mut self, offset: usize, bytes: usize) {
        self.0[offset / 64] |= bits(offset, bytes);
    }

    #[inline(always)]
    pub fn all(&self, offset: usize, bytes: usize) -> bool {
        !self.0[offset / 64] & bits(offset, bytes) == 0
    }

    #[inline(always)]
    pub fn any(&self, offset: usize, bytes: usize) -> bool {
        self.0[offset / 64] & bits(offset, bytes) != 0
    }
}

#[inline(always)]
fn bits(offset: usize, bytes: usize) -> u64 {
    u64::MAX >> (64 - bytes) << (offset % 64)
}
