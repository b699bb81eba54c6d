//! The rule for `ld.global.nc`: what a launch reads that way, it must not write, before or after.
//!
//! Order plays no part, so a bit for each byte replaces the stamps that plain reads need.

use super::bitmap::Bitmap;
use super::host::HostMemoryExhausted;
use super::order::Time;
use crate::lanes::{self, Mask, Row};

/// The bytes of a region that one launch has read through the cache.
#[derive(Default)]
pub struct CachedBytes {
    launch: Time,
    bytes: Bitmap,
}

impl CachedBytes {
    #[inline(always)]
    pub fn add(
        &mut self,
        launch: Time,
        region_bytes: usize,
        offsets: &Row,
        mask: Mask,
        bytes: usize,
    ) -> Result<(), HostMemoryExhausted> {
        if self.launch != launch {
            *self = Self {
                launch,
                bytes: Bitmap::new(region_bytes)?,
            };
        }
        for lane in lanes::each(mask) {
            // Most bytes are read many times, and looking is cheaper than storing to one word in turn.
            if !self.bytes.all(offsets[lane] as usize, bytes) {
                self.bytes.set(offsets[lane] as usize, bytes);
            }
        }
        Ok(())
    }

    /// A masked lane whose access touches one of the bytes.
    #[inline(always)]
    pub fn find(&self, launch: Time, offsets: &Row, mask: Mask, bytes: usize) -> Option<usize> {
        let mask = if self.launch == launch { mask } else { 0 };
        lanes::each(mask).find(|&lane| self.bytes.any(offsets[lane] as usize, bytes))
    }
}
