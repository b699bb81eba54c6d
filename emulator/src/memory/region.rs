//! One allocation or variable: its bytes, and which of them have been written.

use super::bitmap::Bitmap;
use super::host::{HostMemoryExhausted, POISON, zeroed};
use super::races::History;
use super::read_only_cache::CachedBytes;

pub struct Region {
    bytes: Vec<u8>,
    written: Bitmap,
    /// Spares the look at `written` for the usual buffer, which the host fills whole.
    all_written: bool,
    pub history: History,
    pub cached: CachedBytes,
    pub read_only: bool,
}

impl Region {
    pub fn new(length: usize) -> Result<Self, HostMemoryExhausted> {
        Ok(Self {
            bytes: zeroed(length)?,
            written: Bitmap::new(length)?,
            all_written: false,
            history: History::new(length),
            cached: CachedBytes::default(),
            read_only: false,
        })
    }

    pub fn len(&self) -> usize {
        self.bytes.len()
    }

    pub fn forget_contents(&mut self) {
        self.written.clear();
        self.all_written = false;
    }

    pub fn forget_accesses(&mut self) {
        self.history = History::new(self.len());
        self.cached = CachedBytes::default();
    }

    /// Copies out to the host. Bytes that were never written come out as poison.
    pub fn read_into(&self, offset: usize, into: &mut [u8]) {
        into.copy_from_slice(&self.bytes[offset..][..into.len()]);
        if !self.all_written {
            for (at, byte) in (offset..).zip(into) {
                if !self.is_written(at, 1) {
                    *byte = POISON as u8;
                }
            }
        }
    }

    /// Bytes for the host to fill.
    pub fn overwrite(&mut self, offset: usize, length: usize) -> &mut [u8] {
        let end = offset + length;
        self.written.set_range(offset, end);
        self.all_written |= length == self.len();
        &mut self.bytes[offset..end]
    }

    pub fn is_all_written(&self) -> bool {
        self.all_written
    }

    /// For an aligned access.
    #[inline(always)]
    pub fn is_written(&self, offset: usize, bytes: usize) -> bool {
        self.written.all(offset, bytes)
    }

    /// For an aligned access.
    #[inline(always)]
    pub fn is_partly_written(&self, offset: usize, bytes: usize) -> bool {
        self.written.any(offset, bytes)
    }

    #[inline(always)]
    pub fn load<const BYTES: usize>(&self, offset: usize) -> u64 {
        let mut value = [0; 8];
        value[..BYTES].copy_from_slice(&self.bytes[offset..offset + BYTES]);
        u64::from_le_bytes(value)
    }

    #[inline(always)]
    pub fn store<const BYTES: usize>(&mut self, offset: usize, value: u64) {
        self.bytes[offset..offset + BYTES].copy_from_slice(&value.to_le_bytes()[..BYTES]);
        if !self.all_written {
            self.written.set(offset, BYTES);
        }
    }
}
