//! The quick way from a CSR matrix with no repeated entry to a graph.
//!
//! A matrix mostly holds a few different values. So the reader judges only the entries whose value
//! is new, and the others copy its verdict. The rows then become the graph's lists as they are.

use crate::{
    graph::Graph,
    memory::copied,
    messages::{Account, read_error},
    options::Options,
    workers::{self, Threads},
};
use bbc::{
    Progress, Sign,
    read::{self, Label, Record, RecordValue, Source, Summary, Time},
};
use bbc_reader::{Block, Code, Effect, Sink, Totals};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

/// The bits of a hash that choose a slot among the values seen lately.
const SLOT_BITS: u32 = 12;
/// The first entries are all judged, since the reader warns of some patterns only among many rows.
const ALWAYS_JUDGED: usize = 256;

struct Csr {
    offsets: Vec<u32>,
    columns: Vec<u32>,
    values: Vec<f64>,
}

/// The graph of a matrix. It takes any rule for signs but the random one, and needs an entry.
#[pyfunction]
pub fn read_csr(
    py: Python,
    shape: [usize; 2],
    arrays: (
        PyReadonlyArray1<u32>,
        PyReadonlyArray1<u32>,
        PyReadonlyArray1<f64>,
    ),
    options: &Options,
    threads: Threads,
) -> PyResult<(Graph, Account)> {
    let matrix = Csr {
        offsets: copied(&arrays.0)?,
        columns: copied(&arrays.1)?,
        values: copied(&arrays.2)?,
    };
    let options = options.0.clone();
    let outcome = workers::run(py, threads, move |progress| {
        matrix.into_graph(shape, &options, progress)
    })?;
    let (graph, summary) = outcome.map_err(|error| read_error(py, &error))?;
    Ok((graph.into(), Account::of(py, &summary)))
}

impl Csr {
    fn into_graph(
        mut self,
        shape: [usize; 2],
        options: &read::Options,
        progress: Progress,
    ) -> Result<(bbc::Graph, Summary), read::Error> {
        let (judged, alike) = self.new_values();
        let (verdicts, summary) = self.judge(&judged, options, progress)?;
        let verdict = |&alike: &u32| verdicts[alike as usize];
        let signs = match verdicts.contains(&None) {
            true => self.keep_edges(alike.iter().map(verdict)),
            false => (alike.iter().map(verdict))
                .map(|sign| sign.unwrap_or(Sign::Positive))
                .collect(),
        };
        progress(1.0);
        let graph = bbc::Graph::from_csr(shape, &self.offsets, &self.columns, &signs)?;
        Ok((graph, summary))
    }

    /// The entries to judge, and for every entry the place among them of one with its value.
    fn new_values(&self) -> (Vec<u32>, Vec<u32>) {
        let (mut judged, mut slots) = (Vec::new(), [None; 1 << SLOT_BITS]);
        let alike = self.values.iter().enumerate().map(|(entry, value)| {
            let bits = value.to_bits();
            let hash = (bits ^ bits >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            let slot = &mut slots[(hash >> (u64::BITS - SLOT_BITS)) as usize];
            match *slot {
                Some((seen, place)) if seen == bits && entry >= ALWAYS_JUDGED => place,
                _ => {
                    judged.push(entry as u32);
                    slot.insert((bits, judged.len() as u32 - 1)).1
                }
            }
        });
        let alike = alike.collect();
        (judged, alike)
    }

    /// Each of the ascending `entries` with its row and column.
    fn located(&self, entries: &[u32]) -> impl Iterator<Item = (usize, [u32; 2])> {
        let mut row = 0;
        entries.iter().map(move |&entry| {
            while self.offsets[row + 1] <= entry {
                row += 1;
            }
            (entry as usize, [row as u32, self.columns[entry as usize]])
        })
    }

    /// The sign of each of `entries`, or none where it is no edge.
    fn judge(
        &self,
        entries: &[u32],
        options: &read::Options,
        progress: Progress,
    ) -> Result<(Vec<Option<Sign>>, Summary), read::Error> {
        let records = self.located(entries).map(|(entry, ends)| Record {
            labels: ends.map(|index| Label::Number(index.into())),
            value: RecordValue::Number(self.values[entry]),
            time: Time::NONE,
        });
        let source = Source::records(records, None);
        let (blocks, account) = bbc_reader::read(source, options, &Verdicts, progress)?;
        // The reader keeps the order, and leaves out what is no edge.
        let mut kept = blocks.iter().flat_map(|block| &block.receipt).peekable();
        let verdicts = self.located(entries).map(|(_, ends)| {
            match kept.next_if(|(kept, _)| *kept == ends)?.1 {
                Effect::Positive => Some(Sign::Positive),
                Effect::Negative => Some(Sign::Negative),
                Effect::Withdrawal => None,
            }
        });
        Ok((verdicts.collect(), account.conclude(&Totals::default())?))
    }

    /// Removes the entries that have no sign, and gives the signs of the others.
    fn keep_edges(&mut self, mut verdicts: impl Iterator<Item = Option<Sign>>) -> Vec<Sign> {
        let (mut signs, mut start) = (Vec::new(), 0);
        for end in &mut self.offsets[1..] {
            for (entry, verdict) in (start..*end).zip(&mut verdicts) {
                self.columns[signs.len()] = self.columns[entry as usize];
                signs.extend(verdict);
            }
            start = std::mem::replace(end, signs.len() as u32);
        }
        self.columns.truncate(signs.len());
        signs
    }
}

/// Keeps the row, the column and the effect of each record.
struct Verdicts;

impl Sink for Verdicts {
    type Receipt = Vec<([u32; 2], Effect)>;

    fn store(&self, block: &Block) -> Result<Self::Receipt, read::Error> {
        let tables = bbc_reader::End::BOTH.map(|end| block.labels(end));
        let index = |end: usize, code: Code| match tables[end].get(code) {
            Label::Number(index) => index as u32,
            Label::Text(_) => unreachable!("the labels are indices"),
        };
        let ends = (block.codes().iter()).map(|&[row, column]| [index(0, row), index(1, column)]);
        Ok(ends.zip(block.effects().iter().copied()).collect())
    }
}
