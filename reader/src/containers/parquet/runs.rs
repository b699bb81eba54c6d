//! Parquet's encoding of small integers: runs of one number, between runs of packed bits.

use super::failure::broken;
use bytes::{Buf, Bytes};
use parquet::errors::Result;

pub(super) struct Runs {
    /// What follows the run at hand.
    rest: Bytes,
    /// The bits of each number.
    width: usize,
    /// The numbers that are left of the run at hand.
    left: usize,
    /// Its one number, or else `packed`, which is all the runs, has them from `bit` on.
    repeated: Option<u32>,
    packed: Bytes,
    bit: usize,
}

impl Runs {
    pub(super) fn new(bytes: Bytes, width: u32) -> Result<Self> {
        let runs = Self {
            rest: bytes.clone(),
            width: width as usize,
            left: 0,
            repeated: None,
            packed: bytes,
            bit: 0,
        };
        (width <= u32::BITS)
            .then_some(runs)
            .ok_or_else(|| broken("a code is too wide"))
    }

    /// Puts the next `count` numbers in `numbers`.
    pub(super) fn read(&mut self, count: usize, numbers: &mut Vec<u32>) -> Result<()> {
        numbers.clear();
        while numbers.len() < count {
            if self.left == 0 {
                self.start_run()
                    .ok_or_else(|| broken("a page is cut short"))?;
            }
            let step = self.left.min(count - numbers.len());
            self.left -= step;
            if let Some(number) = self.repeated {
                numbers.resize(numbers.len() + step, number);
                continue;
            }
            let (first, width, packed) = (self.bit, self.width, &self.packed[..]);
            self.bit += step * width;
            if self.bit > 8 * packed.len() {
                return Err(broken("a page is cut short"));
            }
            let bits = (0..step).map(|index| first + index * width);
            let mask = (1 << width) - 1;
            numbers.extend(bits.map(|bit| (word_at(packed, bit / 8) >> (bit % 8) & mask) as u32));
        }
        Ok(())
    }

    fn start_run(&mut self) -> Option<()> {
        let last = self.rest.iter().take(5).position(|&byte| byte < 0x80)?;
        let header = self.rest[..=last].iter().rev();
        let header = header.fold(0, |sum, &byte| sum << 7 | u64::from(byte & 0x7f));
        let count = usize::try_from(header >> 1).ok()?;
        self.rest.advance(last + 1);
        let length = if header & 1 == 0 {
            self.left = count;
            self.repeated = Some((word_at(&self.rest, 0) & ((1 << self.width) - 1)) as u32);
            Some(self.width.div_ceil(8)).filter(|&length| length <= self.rest.len())?
        } else {
            // The count is of groups of eight. Some writers cut the last group short.
            self.left = count.checked_mul(8)?;
            self.repeated = None;
            self.bit = 8 * (self.packed.len() - self.rest.len());
            count.saturating_mul(self.width).min(self.rest.len())
        };
        self.rest.advance(length);
        Some(())
    }
}

/// The eight bytes from `start` on, or as many as there are.
#[inline(always)]
fn word_at(bytes: &[u8], start: usize) -> u64 {
    match bytes[start..].first_chunk() {
        Some(&word) => u64::from_le_bytes(word),
        None => (bytes[start..].iter().rev()).fold(0, |word, &byte| word << 8 | u64::from(byte)),
    }
}
