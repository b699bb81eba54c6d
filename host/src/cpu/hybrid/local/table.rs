//! Every anchor's finished counters for one tile, as bytes that vectors can sum.
//!
//! A counter is written in base 256, and each digit has a table of its own. No counter passes its
//! anchor's degree, so only the leading anchors have a second digit, and few have a third.

use crate::{
    cpu::{
        hybrid::tiles::TileSink,
        simd::{BitRow, Isa},
        tile::{CHUNKS, TileCounters},
    },
    memory::Buffer,
    ranking::Ranking,
};
use bytemuck::cast;
use std::ops::Range;

/// One digit of one anchor's counters: by chunk, then by class, a byte for each end.
pub(super) type AnchorDigits = [[BitRow; 2]; CHUNKS];

/// One digit of the counters of all anchors that can have it, by rank.
pub(super) struct DigitTable {
    pub(super) anchors: Buffer<AnchorDigits>,
    /// How many leading chunks of each anchor hold all its bytes that are not zero.
    pub(super) used_chunks: Buffer<u8>,
    /// For each chunk, a rank from which on every anchor's bytes are zero.
    pub(super) rank_limits: [u32; CHUNKS],
}

/// The tables of all digits, the lowest first.
pub(super) struct PairTable {
    pub(super) digits: Vec<DigitTable>,
}

impl PairTable {
    pub(super) fn new(ranking: &Ranking) -> Self {
        let anchors = (0..size_of::<u32>()).map(|digit| ranking.with_at_least(1 << (8 * digit)));
        let digits = anchors
            .filter(|&anchors| anchors > 0)
            .map(|anchors| DigitTable {
                anchors: Buffer::zeroed(anchors as usize),
                used_chunks: Buffer::zeroed(anchors as usize),
                rank_limits: [0; CHUNKS],
            });
        Self {
            digits: digits.collect(),
        }
    }

    /// A writer for all ranks.
    pub(super) fn writer(&mut self) -> TableWriter<'_> {
        let digits = self.digits.iter_mut();
        TableWriter {
            first_rank: 0,
            digits: digits
                .map(|digit| (&mut *digit.anchors, &mut *digit.used_chunks))
                .collect(),
        }
    }

    /// Finds the rank limits, once all anchors after `first_rank` are written.
    pub(super) fn finish(&mut self, first_rank: usize) {
        for digit in &mut self.digits {
            let written = digit.used_chunks.get(first_rank + 1..).unwrap_or_default();
            digit.rank_limits = std::array::from_fn(|chunk| {
                let last = written.iter().rposition(|&used| usize::from(used) > chunk);
                last.map_or(0, |last| (first_rank + last + 2) as u32)
            });
        }
    }
}

/// The part of a [`PairTable`] that holds some consecutive ranks.
pub(super) struct TableWriter<'a> {
    first_rank: usize,
    digits: Vec<(&'a mut [AnchorDigits], &'a mut [u8])>,
}

impl<'a> TableWriter<'a> {
    /// Splits off the ranks up to the end of `ranks`.
    pub(super) fn split_off(&mut self, ranks: Range<usize>) -> Self {
        let len = ranks.end - self.first_rank;
        let digits = self.digits.iter_mut().filter_map(|(anchors, used)| {
            let len = len.min(used.len());
            anchors.split_off_mut(..len).zip(used.split_off_mut(..len))
        });
        Self {
            digits: digits.collect(),
            first_rank: std::mem::replace(&mut self.first_rank, ranks.end),
        }
    }
}

impl<I: Isa> TileSink<I, 2> for TableWriter<'_> {
    #[inline(always)]
    fn take(&mut self, isa: I, rank: usize, counters: &TileCounters<I, 2>) {
        let place = rank - self.first_rank;
        for (digit, (anchors, used_chunks)) in self.digits.iter_mut().enumerate() {
            let Some(anchor) = anchors.get_mut(place) else {
                debug_assert!(
                    counters.height() <= 8 * digit,
                    "no counter passes the degree"
                );
                break;
            };
            let (same, differing) = (
                counters.digits(isa, 0, digit),
                counters.digits(isa, 1, digit),
            );
            let mut used = 0;
            for (chunk, bytes) in anchor.iter_mut().enumerate() {
                *bytes = [cast(same[chunk]), cast(differing[chunk])];
                if !(isa.is_zero(same[chunk]) & isa.is_zero(differing[chunk])) {
                    used = chunk as u8 + 1;
                }
            }
            used_chunks[place] = used;
        }
    }
}
