//! Every anchor's finished counters for one tile, as bytes that vectors can sum.
//!
//! A counter is written in base 256, and each digit has a table of its own. No counter passes its
//! anchor's degree, so only the leading anchors have a second digit, and few have a third.

use crate::{
    count::hybrid::tiles::{CHUNKS, TileCounters, sweep::TileSink},
    graph::ranking::Ranking,
    runtime::{
        memory::Buffer,
        simd::{BitRow, Isa},
    },
};
use bytemuck::cast;
use std::ops::Range;

/// One digit of the counters of all anchors that can have it, by rank.
pub(super) struct DigitTable {
    /// By chunk, then by rank, then by class: a byte for each end.
    bytes: Buffer<BitRow>,
    /// How many leading chunks of each anchor hold all its bytes that are not zero.
    used_chunks: Buffer<u8>,
    /// For each chunk, a rank from which on every anchor's bytes are zero.
    pub(super) rank_limits: [u32; CHUNKS],
}

impl DigitTable {
    /// The bytes of one chunk, by rank and class.
    #[inline(always)]
    pub(super) fn chunk(&self, chunk: usize) -> &[[BitRow; 2]] {
        let len = self.used_chunks.len();
        &self.bytes.as_chunks().0[chunk * len..][..len]
    }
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
                bytes: Buffer::zeroed(CHUNKS * 2 * anchors as usize),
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
                .map(|digit| DigitWriter {
                    chunks: digit
                        .bytes
                        .as_chunks_mut()
                        .0
                        .chunks_mut(digit.used_chunks.len())
                        .collect(),
                    used_chunks: &mut digit.used_chunks,
                })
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
    digits: Vec<DigitWriter<'a>>,
}

struct DigitWriter<'a> {
    chunks: Vec<&'a mut [[BitRow; 2]]>,
    used_chunks: &'a mut [u8],
}

impl<'a> TableWriter<'a> {
    /// Splits off the ranks up to the end of `ranks`.
    pub(super) fn split_off(&mut self, ranks: Range<usize>) -> Self {
        let len = ranks.end - self.first_rank;
        let digits = self.digits.iter_mut().filter_map(|digit| {
            let len = len.min(digit.used_chunks.len());
            let chunks = digit
                .chunks
                .iter_mut()
                .map(|chunk| chunk.split_off_mut(..len));
            Some(DigitWriter {
                chunks: chunks.collect::<Option<_>>()?,
                used_chunks: digit.used_chunks.split_off_mut(..len)?,
            })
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
        for (digit, writer) in self.digits.iter_mut().enumerate() {
            let Some(used_chunks) = writer.used_chunks.get_mut(place) else {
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
            for (chunk, bytes) in (0..CHUNKS).zip(&mut writer.chunks) {
                bytes[place] = [cast(same[chunk]), cast(differing[chunk])];
                if !(isa.is_zero(same[chunk]) & isa.is_zero(differing[chunk])) {
                    used = chunk as u8 + 1;
                }
            }
            *used_chunks = used;
        }
    }
}
