//! Sorting any number of rows in bounded memory. What does not fit waits in temporary files.

use super::Row;
use anyhow::{Result, anyhow};
use bbc::Counts;
use rayon::prelude::*;
use std::{
    cmp::Ordering,
    fs::File,
    io::{self, BufReader, BufWriter, Read, Seek, Write},
};

/// The most rows in memory, which then take 64 MiB.
const RUN_ROWS: usize = 1 << 21;
/// Fewer rows than this are not worth thinning out to the top ones.
const MIN_ROWS: usize = 1 << 12;
/// So many files are merged into one, which keeps few of them open.
const MERGED_FILES: usize = 64;

/// Sorted rows in a file that vanishes when it is closed.
struct SpilledRows {
    file: File,
    rows: usize,
    /// How many merges its rows have been through.
    merges: u32,
}

pub struct Sorter<F> {
    order: F,
    top: Option<usize>,
    capacity: usize,
    rows: Vec<Row>,
    /// A row that is known to be past the top, as are all that come after it.
    cutoff: Option<Row>,
    runs: Vec<SpilledRows>,
}

impl<F: Fn(&Row, &Row) -> Ordering + Sync> Sorter<F> {
    /// `order` must have no ties.
    pub fn new(order: F, top: Option<usize>) -> Self {
        let capacity = top.map_or(RUN_ROWS, |top| {
            top.saturating_mul(2).clamp(MIN_ROWS, RUN_ROWS)
        });
        Self {
            order,
            top,
            capacity,
            rows: Vec::new(),
            cutoff: None,
            runs: Vec::new(),
        }
    }

    pub fn push(&mut self, row: Row) -> Result<()> {
        if self
            .cutoff
            .is_some_and(|cutoff| (self.order)(&cutoff, &row).is_lt())
        {
            return Ok(());
        }
        self.rows.push(row);
        if self.rows.len() < self.capacity {
            return Ok(());
        }
        match self.top.filter(|&top| top <= self.capacity / 2) {
            Some(top) => {
                self.cutoff = Some(*self.rows.select_nth_unstable_by(top, &self.order).1);
                self.rows.truncate(top);
                Ok(())
            }
            None => self.spill(),
        }
    }

    /// Hands the top rows to `take`, in order.
    pub fn finish(mut self, take: impl FnMut(Row) -> Result<()>) -> Result<()> {
        if self.runs.is_empty() {
            self.sort();
            return self.rows.into_iter().try_for_each(take);
        }
        self.spill()?;
        let runs = std::mem::take(&mut self.runs);
        self.merge(runs, take)
    }

    /// Sorts the rows in memory, and keeps the top ones.
    fn sort(&mut self) {
        if let Some(top) = self.top.filter(|&top| top < self.rows.len()) {
            self.rows.select_nth_unstable_by(top, &self.order);
            self.rows.truncate(top);
        }
        self.rows.par_sort_unstable_by(&self.order);
    }

    fn spill(&mut self) -> Result<()> {
        self.sort();
        self.runs.push(SpilledRows::write(0, |put| {
            self.rows.drain(..).try_for_each(put)
        })?);
        while let Some(first) = self.runs.len().checked_sub(MERGED_FILES)
            && self.runs[first].merges == self.runs[self.runs.len() - 1].merges
        {
            let runs = self.runs.split_off(first);
            let merged = SpilledRows::write(runs[0].merges + 1, |put| self.merge(runs, put))?;
            self.runs.push(merged);
        }
        Ok(())
    }

    fn merge(&self, runs: Vec<SpilledRows>, mut take: impl FnMut(Row) -> Result<()>) -> Result<()> {
        let count = runs.len();
        let mut sources: Vec<_> = runs.into_iter().map(SpilledRows::read).collect();
        // Each source's next row, with the first of them last.
        let mut heads: Vec<(Row, usize)> = Vec::new();
        let mut refill = |heads: &mut Vec<(Row, usize)>, source: usize| {
            if let Some(row) = sources[source].next().transpose()? {
                let place = heads.partition_point(|(head, _)| (self.order)(head, &row).is_gt());
                heads.insert(place, (row, source));
            }
            anyhow::Ok(())
        };
        (0..count).try_for_each(|source| refill(&mut heads, source))?;
        for _ in 0..self.top.unwrap_or(usize::MAX) {
            let Some((row, source)) = heads.pop() else {
                break;
            };
            take(row)?;
            refill(&mut heads, source)?;
        }
        Ok(())
    }
}

impl SpilledRows {
    fn write(
        merges: u32,
        fill: impl FnOnce(&mut dyn FnMut(Row) -> Result<()>) -> Result<()>,
    ) -> Result<Self> {
        let mut file = tempfile::tempfile().map_err(no_room)?;
        let mut out = BufWriter::new(&file);
        let mut rows = 0;
        fill(&mut |Row {
                       place,
                       counts,
                       number,
                   }| {
            rows += 1;
            let words = [
                u64::from(place[0]) << 32 | u64::from(place[1]),
                counts.balanced,
                counts.unbalanced,
                number,
            ];
            out.write_all(words.map(u64::to_ne_bytes).as_flattened())
                .map_err(no_room)
        })?;
        out.flush().map_err(no_room)?;
        drop(out);
        file.rewind().map_err(no_room)?;
        Ok(Self { file, rows, merges })
    }

    fn read(self) -> impl Iterator<Item = Result<Row>> {
        let mut file = BufReader::new(self.file);
        (0..self.rows).map(move |_| {
            let mut words = [[0; 8]; 4];
            file.read_exact(words.as_flattened_mut()).map_err(no_room)?;
            let [place, balanced, unbalanced, number] = words.map(u64::from_ne_bytes);
            Ok(Row {
                place: [(place >> 32) as u32, place as u32],
                counts: Counts {
                    balanced,
                    unbalanced,
                },
                number,
            })
        })
    }
}

fn no_room(error: io::Error) -> anyhow::Error {
    anyhow!(
        "cannot sort in {}: {}; set TMPDIR to a folder with room, or ask for fewer rows with --top",
        std::env::temp_dir().display(),
        error.kind()
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_come_out_sorted_however_few_fit_in_memory() {
        let row = |index: u32| Row {
            place: [index, !index],
            counts: Counts {
                balanced: u64::from(index * 7_919 % 101),
                unbalanced: 1,
            },
            number: u64::MAX - u64::from(index),
        };
        let order =
            |a: &Row, b: &Row| (a.counts.balanced, a.number).cmp(&(b.counts.balanced, b.number));
        let mut expected: Vec<Row> = (0..1_000).map(row).collect();
        expected.sort_by(order);
        for capacity in [7, 100, 5_000] {
            for top in [
                None,
                Some(0),
                Some(3),
                Some(50),
                Some(51),
                Some(999),
                Some(usize::MAX),
            ] {
                let mut sorter = Sorter {
                    capacity,
                    ..Sorter::new(order, top)
                };
                for index in 0..1_000 {
                    sorter.push(row(index)).unwrap();
                    assert!(sorter.rows.len() < capacity && sorter.runs.len() < 2 * MERGED_FILES);
                }
                let mut sorted = Vec::new();
                sorter
                    .finish(|row| {
                        sorted.push(row);
                        Ok(())
                    })
                    .unwrap();
                assert_eq!(sorted, expected[..top.unwrap_or(1_000).min(1_000)]);
            }
        }
    }
}
