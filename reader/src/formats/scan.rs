//! Running a format's grammar over all the rows, in parallel where it allows that.
//!
//! ```text
//! for each wave of text, while another thread reads and unpacks the next:
//!     cut it into chunks at line ends, assuming that none lies inside a quoted field
//!     parse and store all chunks at once
//!     go through them in order; one that started inside a field is parsed again from the right place
//! ```

use super::{chunk::Parser, grammar::Grammar};
use crate::{
    block::Block,
    collector::Collector,
    error::Error,
    remarks::Remarks,
    sink::{Needs, Placed, too_many_rows},
    tally::Tally,
    text::waves::{Text, Wave, Waves},
};
use rayon::prelude::*;
use std::{
    ops::Range,
    sync::{Mutex, PoisonError},
};

/// Enough for stealing to even out the threads, and few enough to stay in their caches.
const CHUNKS_PER_THREAD: usize = 8;

pub(crate) struct Scan<'a> {
    waves: Waves<'a>,
    worker: ChunkWorker<'a>,
    collected: Collected,
}

/// Fills blocks and stores them.
pub(super) struct ChunkWorker<'a> {
    pub(super) parser: Parser<'a>,
    /// One for each thread. Writing to memory that another core last held is several times slower.
    spare_blocks: Vec<Mutex<Block>>,
}

/// A stored chunk. Its lines count from its start.
pub(super) struct Chunk {
    /// Where the first row starts that it did not take.
    end: usize,
    lines: u64,
    pub(super) tally: Tally,
    ticket: usize,
}

/// The chunks so far, in order.
pub(super) struct Collected {
    order: Vec<Placed<usize>>,
    tally: Tally,
    lines: u64,
    needs: Needs,
}

impl<'a> Scan<'a> {
    pub(crate) fn new(text: Text<'a>, first_line: u64, parser: Parser<'a>) -> Self {
        let chunks = CHUNKS_PER_THREAD * rayon::current_num_threads();
        Self {
            waves: Waves::new(text, parser.options.chunk_bytes * chunks),
            worker: ChunkWorker::new(parser),
            collected: Collected::new(first_line.saturating_sub(1), parser.needs),
        }
    }

    /// Gives each chunk to its own copy of `grammar`.
    pub(super) fn in_parallel<G: Grammar + Clone>(&mut self, grammar: &mut G) -> Result<(), Error> {
        self.each_wave(|wave, worker, collected| {
            let parse = |range: Range<usize>| {
                let mut grammar = grammar.clone();
                grammar.resume_after(&wave.text()[..range.start]);
                worker.chunk(|out| worker.parser.take_rows(&mut grammar, wave, range, out))
            };
            let ranges = worker.parser.chunks_of(wave);
            let guesses: Vec<_> = (ranges.par_iter().with_max_len(1).cloned().map(parse)).collect();
            let mut at = 0;
            for (range, guess) in ranges.into_iter().zip(guesses) {
                if at == range.start {
                    at = collected.add(guess)?;
                } else if range.contains(&at) {
                    at = collected.add(parse(at..range.end))?;
                }
            }
            grammar.resume_after(&wave.text()[..at]);
            Ok(at)
        })
    }

    /// Gives every row to `grammar` itself, in order.
    pub(super) fn in_order(
        &mut self,
        grammar: &mut impl Grammar,
        remarks: &mut Remarks,
    ) -> Result<(), Error> {
        self.each_wave(|wave, worker, collected| {
            let mut at = 0;
            for range in worker.parser.chunks_of(wave) {
                if range.contains(&at) {
                    at = collected.add(worker.chunk(|out| {
                        out.lines_before = collected.lines;
                        (worker.parser).take_rows(grammar, wave, at..range.end, out)
                    }))?;
                }
            }
            Ok(at)
        })?;
        self.collected.lines = 0;
        let last = (self.worker).chunk(|out| grammar.finish(out, remarks).map(|()| 0));
        self.collected.add(last).map(drop)
    }

    pub(crate) fn finish(self) -> (Vec<Placed<usize>>, Tally) {
        self.collected.finish()
    }

    /// `parse` returns how much of a wave it took. The rest goes before the next.
    fn each_wave(
        &mut self,
        mut parse: impl FnMut(&Wave, &ChunkWorker, &mut Collected) -> Result<usize, Error> + Send,
    ) -> Result<(), Error> {
        let (waves, worker, collected) = (&mut self.waves, &self.worker, &mut self.collected);
        // Entering the pool once spares every wave a hand-over between threads.
        rayon::scope(|_| {
            let (mut wave, mut next) = (Wave::empty(), Wave::empty());
            while !wave.is_last {
                let (refilled, taken) = rayon::join(
                    || waves.refill(&mut next),
                    || parse(&wave, worker, collected),
                );
                let unfinished = &wave.text()[taken?..];
                refilled.map_err(|failure| failure.after_lines(collected.lines))?;
                next.prepend(unfinished);
                std::mem::swap(&mut wave, &mut next);
            }
            parse(&wave, worker, collected).map(drop)
        })
    }
}

impl<'a> ChunkWorker<'a> {
    pub(super) fn new(parser: Parser<'a>) -> Self {
        let threads = 0..rayon::current_num_threads();
        Self {
            parser,
            spare_blocks: threads.map(|_| Mutex::default()).collect(),
        }
    }

    /// Stores the block that `fill` makes. It returns where it ended.
    pub(super) fn chunk(
        &self,
        fill: impl FnOnce(&mut Collector) -> Result<usize, Error>,
    ) -> Result<Chunk, Error> {
        self.parser.meter.check();
        let thread = rayon::current_thread_index().unwrap_or(0) % self.spare_blocks.len();
        let spare = || (self.spare_blocks[thread].lock()).unwrap_or_else(PoisonError::into_inner);
        let block = std::mem::take(&mut *spare());
        let mut out = Collector::new(block, self.parser.rule, self.parser.options);
        let (end, lines) = (fill(&mut out)?, out.line - 1);
        let (tally, mut block) = out.finish();
        let ticket = (self.parser.store)(&block)?;
        block.clear();
        *spare() = block;
        Ok(Chunk {
            end,
            lines,
            tally,
            ticket,
        })
    }
}

impl Collected {
    pub(super) fn new(lines: u64, needs: Needs) -> Self {
        Self {
            order: Vec::new(),
            tally: Tally::default(),
            lines,
            needs,
        }
    }

    pub(super) fn finish(self) -> (Vec<Placed<usize>>, Tally) {
        (self.order, self.tally)
    }

    /// Returns where the chunk ended.
    pub(super) fn add(&mut self, chunk: Result<Chunk, Error>) -> Result<usize, Error> {
        let chunk = chunk.map_err(|error| error.after_lines(self.lines))?;
        self.order.push(Placed {
            receipt: chunk.ticket,
            lines_before: self.lines,
        });
        self.tally.add(chunk.tally, self.lines);
        self.lines += chunk.lines;
        match self.tally.edges > self.needs.max_rows {
            true => Err(too_many_rows(self.needs)),
            false => Ok(chunk.end),
        }
    }
}
