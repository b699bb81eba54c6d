//! The stored batches as one sequence of pairs.

use super::batch::KeyedEdge;
use crate::graph::{
    sort::{
        keyed::tally,
        pairs::{Pair, Pairs, Stage},
    },
    terms::Side,
};
use std::ops::Range;

pub(super) struct ChainedBatches<'a> {
    /// Each batch with the number of rows before it.
    batches: Vec<(usize, &'a [KeyedEdge])>,
    len: usize,
    owners: Side,
}

impl<'a> ChainedBatches<'a> {
    pub(super) fn new(batches: impl Iterator<Item = &'a [KeyedEdge]>, owners: Side) -> Self {
        let mut len = 0;
        let batches = batches.map(|rows| {
            len += rows.len();
            (len - rows.len(), rows)
        });
        Self {
            batches: batches.collect(),
            len,
            owners,
        }
    }

    fn rows_in(&self, range: Range<usize>) -> impl Iterator<Item = &'a [KeyedEdge]> {
        let first = self
            .batches
            .partition_point(|(start, rows)| start + rows.len() <= range.start);
        let touched = self.batches[first..]
            .iter()
            .take_while(move |(start, _)| *start < range.end);
        touched.map(move |&(start, rows)| {
            &rows[range.start.saturating_sub(start)..rows.len().min(range.end - start)]
        })
    }
}

impl Pairs for ChainedBatches<'_> {
    fn len(&self) -> usize {
        self.len
    }

    fn for_each_block(&self, range: Range<usize>, visit: impl FnMut(&[Pair])) {
        if self.owners == Side::Left {
            return self
                .rows_in(range)
                .map(bytemuck::cast_slice)
                .for_each(visit);
        }
        let mut stage = Stage::new(visit);
        for rows in self.rows_in(range) {
            stage.extend(rows, 0..rows.len(), |row| {
                Pair::reversed(row.left, row.right)
            });
        }
        stage.flush();
    }

    fn count(&self, range: Range<usize>, shift: u32, counts: &mut [u32]) {
        for rows in self.rows_in(range) {
            match self.owners {
                Side::Left => tally(rows, move |row| row.left >> shift, counts),
                Side::Right => tally(rows, move |row| row.right.vertex() >> shift, counts),
            }
        }
    }
}
