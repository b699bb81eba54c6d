//! Running a grammar over a table whose rows are not delimited text: a sheet, Parquet or JSON.
//!
//! The table cuts itself into pieces, such as row groups or runs of lines. Each piece is decoded
//! on one thread and gives some blocks, which are put in order at the end.

// A build with fewer containers uses only some of this.
#![cfg_attr(not(all(feature = "xlsx", feature = "parquet")), allow(dead_code))]

use super::{
    body::Body,
    chunk::Parser,
    grammar::Grammar,
    scan::{Chunk, ChunkWorker, Collected},
};
use crate::{
    collector::Collector,
    error::{Error, ErrorKind},
    sink::{Placed, too_many_rows},
    tally::Tally,
};
use rayon::prelude::*;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// Rows that are decoded once detection has chosen the columns from a sample of them.
pub(crate) trait Table: Send {
    /// Gives the rows to `scan`. Columns that its grammar does not use may be left empty.
    fn read(self: Box<Self>, scan: &mut TableScan) -> Result<(), Error>;
}

pub(crate) struct TableScan<'a> {
    pub(crate) parser: Parser<'a>,
    body: &'a Body,
    /// The line of the first row of data.
    pub(crate) first_line: u64,
    worker: ChunkWorker<'a>,
    collected: Collected,
}

/// Reads `table` as `body`. Returns the blocks in order, and what was met on the way.
pub(crate) fn read_table(
    table: Box<dyn Table + '_>,
    body: &Body,
    first_line: u64,
    parser: Parser,
) -> Result<(Vec<Placed<usize>>, Tally), Error> {
    let mut scan = TableScan {
        parser,
        body,
        first_line,
        worker: ChunkWorker::new(parser),
        collected: Collected::new(0, parser.needs),
    };
    table.read(&mut scan)?;
    Ok(scan.collected.finish())
}

impl TableScan<'_> {
    /// A copy of the grammar.
    pub(crate) fn grammar(&self) -> Result<Box<dyn Grammar>, Error> {
        match self.body {
            Body::EdgeList(list) => Ok(list.clone()),
            Body::Matrix(matrix) => Ok(Box::new(matrix.clone())),
            Body::AdjacencyList(lists) => Ok(Box::new(lists.clone())),
            _ => Err(ErrorKind::Options.error("only a text file can have this format")),
        }
    }

    /// Calls `decode` for a table that cannot be cut into pieces.
    pub(crate) fn in_one_piece(
        &mut self,
        decode: impl FnOnce(&mut PieceWriter) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut out = PieceWriter {
            grammar: &mut *self.grammar()?,
            worker: &self.worker,
            edges: &AtomicU64::new(0),
            chunks: Vec::new(),
        };
        let outcome = decode(&mut out);
        let chunks = out.chunks.into_iter().map(Ok);
        (chunks.chain(outcome.err().map(Err)))
            .try_for_each(|chunk| self.collected.add(chunk).map(drop))
    }

    /// Calls `decode` on each of `pieces`, in parallel unless the rows are numbered as they come.
    pub(crate) fn each<P: Send>(
        &mut self,
        pieces: impl Iterator<Item = Result<P, Error>> + Send,
        decode: impl Fn(P, &mut PieceWriter) -> Result<(), Error> + Sync,
    ) -> Result<(), Error> {
        let edges = AtomicU64::new(0);
        let has_failed = AtomicBool::new(false);
        let pieces = pieces.take_while(|_| !has_failed.load(Relaxed));
        let chunks_of = |piece: Result<P, Error>, grammar: &mut dyn Grammar| {
            let mut out = PieceWriter {
                grammar,
                worker: &self.worker,
                edges: &edges,
                chunks: Vec::new(),
            };
            let outcome = piece.map(|piece| decode(piece, &mut out));
            has_failed.fetch_or(!matches!(outcome, Ok(Ok(()))), Relaxed);
            // An error of the source knows its own line. One of the decoding follows the chunks.
            outcome.map(|decoded| (out.chunks.into_iter().map(Ok)).chain(decoded.err().map(Err)))
        };
        let mut decoded = Vec::new();
        if matches!(self.body, Body::Matrix(matrix) if !matrix.has_row_labels()) {
            let mut grammar = self.grammar()?;
            let in_turn = pieces.map(|piece| chunks_of(piece, &mut *grammar));
            decoded.extend(in_turn.enumerate());
        } else {
            decoded.par_extend(pieces.enumerate().par_bridge().map(|(index, piece)| {
                let grammar = self.grammar();
                (
                    index,
                    grammar.and_then(|mut own| chunks_of(piece, &mut *own)),
                )
            }));
            decoded.sort_unstable_by_key(|&(index, _)| index);
        }
        for (_, chunks) in decoded {
            chunks?.try_for_each(|chunk| self.collected.add(chunk).map(drop))?;
        }
        Ok(())
    }
}

/// Takes the blocks of one piece.
pub(crate) struct PieceWriter<'a> {
    grammar: &'a mut dyn Grammar,
    worker: &'a ChunkWorker<'a>,
    /// The edges of all pieces so far.
    edges: &'a AtomicU64,
    chunks: Vec<Chunk>,
}

impl PieceWriter<'_> {
    pub(crate) fn grammar(&self) -> &dyn Grammar {
        self.grammar
    }

    /// Stores the block that `fill` makes. It must advance the collector's line past its rows.
    pub(crate) fn block(
        &mut self,
        fill: impl FnOnce(&mut dyn Grammar, &mut Collector) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let chunk = (self.worker).chunk(|out| fill(self.grammar, out).map(|()| 0))?;
        let edges = self.edges.fetch_add(chunk.tally.edges, Relaxed) + chunk.tally.edges;
        self.chunks.push(chunk);
        let needs = self.worker.parser.needs;
        match edges > needs.max_rows {
            true => Err(too_many_rows(needs)),
            false => Ok(()),
        }
    }
}
