//! Parquet's encoding of small integers: runs of one number, between runs of packed bits.

use super::failure::broken;
use bytes::Bytes;
use parquet::errors::Result;

/// Eight packed numbers take at most 32 bytes, and each is loaded as a word.
const WINDOW: usize = 40;

pub(super) struct Runs {
    bytes: Bytes,
    /// Where the next group of eight packed numbers starts, or the next run.
    place: usize,
    /// The bits of each number.
    width: usize,
    /// The numbers that are left of the run at hand, and their value unless they are packed.
    left: usize,
    repeated: Option<u32>,
    /// What the last group held beyond the numbers that were asked for.
    surplus: Vec<u32>,
}

impl Runs {
    pub(super) fn new(bytes: Bytes, width: u32) -> Result<Self> {
        if width > u32::BITS {
            return Err(broken("a code is too wide"));
        }
        Ok(Self {
            bytes,
            place: 0,
            width: width as usize,
            left: 0,
            repeated: None,
            surplus: Vec::new(),
        })
    }

    /// Passes over the next `count` numbers if the run at hand shows that all are `number`.
    pub(super) fn skips(&mut self, count: usize, number: u32) -> bool {
        let skips = self.repeated == Some(number) && self.left >= count;
        self.left -= if skips { count } else { 0 };
        skips
    }

    /// Puts the next `count` numbers in `numbers`.
    pub(super) fn read(&mut self, count: usize, numbers: &mut Vec<u32>) -> Result<()> {
        numbers.clear();
        numbers.append(&mut self.surplus);
        while numbers.len() < count {
            if self.left == 0 {
                self.start_run()
                    .ok_or_else(|| broken("a page is cut short"))?;
            }
            let wanted = count - numbers.len();
            let step = self
                .left
                .min(self.repeated.map_or(wanted.next_multiple_of(8), |_| wanted));
            let end = numbers.len() + step;
            self.left -= step;
            if self.repeated.is_none() {
                self.unpack(step.div_ceil(8), numbers);
            }
            numbers.resize(end, self.repeated.unwrap_or(0));
        }
        self.surplus.extend(numbers.drain(count..));
        Ok(())
    }

    fn unpack(&mut self, groups: usize, numbers: &mut Vec<u32>) {
        let width = self.width;
        let mask = (1 << width) - 1;
        for _ in 0..groups {
            let mut padded = None;
            let rest = self.bytes.get(self.place..).unwrap_or_default();
            let window = rest
                .first_chunk()
                .unwrap_or_else(|| padded.insert(window_of(rest)));
            numbers.extend(std::array::from_fn::<_, 8, _>(|index| {
                let bit = index * width % 256;
                (word_at(window, bit / 8) >> (bit % 8) & mask) as u32
            }));
            self.place += width;
        }
    }

    fn start_run(&mut self) -> Option<()> {
        let rest = self.bytes.get(self.place..)?;
        let last = rest.iter().take(5).position(|&byte| byte < 0x80)?;
        let (header, rest) = rest.split_at(last + 1);
        let header = (header.iter().rev()).fold(0, |sum, &byte| sum << 7 | u64::from(byte & 0x7f));
        let count = usize::try_from(header >> 1).ok()?;
        self.place += last + 1;
        if header & 1 == 0 {
            let number = rest.get(..self.width.div_ceil(8))?;
            self.place += number.len();
            self.left = count;
            self.repeated = Some(
                number
                    .iter()
                    .rev()
                    .fold(0, |sum, &byte| sum << 8 | u32::from(byte)),
            );
        } else {
            // The count is of groups. Some writers cut the last one short.
            let stored = rest.len().saturating_mul(8).checked_div(self.width);
            self.left = count.saturating_mul(8).min(stored.unwrap_or(usize::MAX));
            self.repeated = None;
        }
        Some(())
    }
}

#[cold]
fn window_of(last_bytes: &[u8]) -> [u8; WINDOW] {
    std::array::from_fn(|index| last_bytes.get(index).copied().unwrap_or(0))
}

#[inline(always)]
fn word_at(window: &[u8; WINDOW], start: usize) -> u64 {
    window[start..]
        .first_chunk()
        .map_or(0, |&word| u64::from_le_bytes(word))
}
