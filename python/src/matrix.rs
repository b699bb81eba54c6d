//! The quick way from a CSR matrix with no repeated entry to a graph.
//!
//! A matrix mostly holds a few different values. So the reader judges only the entries whose value
//! is new, and the others copy its verdict. The rows then become the graph's lists as they are.

use crate::{
    graph::Graph,
    memory::{copied, reserve},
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
const ALWAYS_JUDGED: u32 = 64;
/// Entries that are grouped between two looks for a signal.
const ENTRIES_PER_STEP: usize = 1 << 20;

/// The common types are read where they are. A converted copy would cost as much as a count.
#[derive(FromPyObject)]
pub enum PyNumbers<'py> {
    I8(PyReadonlyArray1<'py, i8>),
    I32(PyReadonlyArray1<'py, i32>),
    I64(PyReadonlyArray1<'py, i64>),
    F32(PyReadonlyArray1<'py, f32>),
    F64(PyReadonlyArray1<'py, f64>),
}

/// The entries to judge, each with its value, and for every entry the place of its like among them.
struct Grouped {
    judged: Vec<(u32, f64)>,
    /// A byte each, since fresh memory is the greatest cost. `u8::MAX` stands for the next of `far`.
    near: Vec<u8>,
    far: Vec<u32>,
}

impl Grouped {
    fn new(py: Python, values: &PyNumbers) -> PyResult<Self> {
        match values {
            PyNumbers::I8(values) => Self::of(py, values.as_slice()?, f64::from),
            PyNumbers::I32(values) => Self::of(py, values.as_slice()?, f64::from),
            PyNumbers::I64(values) => Self::of(py, values.as_slice()?, |value| value as f64),
            PyNumbers::F32(values) => Self::of(py, values.as_slice()?, f64::from),
            PyNumbers::F64(values) => Self::of(py, values.as_slice()?, f64::from),
        }
    }

    fn of<T: Copy>(py: Python, values: &[T], number: impl Fn(T) -> f64) -> PyResult<Self> {
        let (mut judged, mut near, mut far) = (Vec::new(), Vec::new(), Vec::new());
        reserve(&mut near, values.len())?;
        let mut slots = [None; 1 << SLOT_BITS];
        for step in values.chunks(ENTRIES_PER_STEP) {
            reserve(&mut judged, step.len())?;
            reserve(&mut far, step.len())?;
            let entries = near.len() as u32..;
            near.extend(step.iter().zip(entries).map(|(&value, entry)| {
                let bits = number(value).to_bits();
                let hash = (bits ^ bits >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
                let slot = &mut slots[(hash >> (u64::BITS - SLOT_BITS)) as usize];
                let place = match *slot {
                    Some((seen, place)) if seen == bits && entry >= ALWAYS_JUDGED => place,
                    _ => {
                        judged.push((entry, number(value)));
                        slot.insert((bits, judged.len() as u32 - 1)).1
                    }
                };
                if place >= u8::MAX.into() {
                    far.push(place);
                }
                place.min(u8::MAX.into()) as u8
            }));
            // The array is Python's, so other threads get their turn only between the steps.
            py.detach(|| ());
            py.check_signals()?;
        }
        Ok(Self { judged, near, far })
    }

    fn places(&self) -> impl Iterator<Item = usize> {
        let mut far = self.far.iter();
        self.near.iter().map(move |&place| match place {
            u8::MAX => *far.next().expect("one for each such byte") as usize,
            _ => place.into(),
        })
    }
}

struct Csr {
    offsets: Vec<u32>,
    columns: Vec<u32>,
}

/// The graph of a matrix. It takes any rule for signs but the random one, and needs an entry.
#[pyfunction]
pub fn read_csr(
    py: Python,
    shape: [usize; 2],
    arrays: (PyReadonlyArray1<u32>, PyReadonlyArray1<u32>, PyNumbers),
    options: &Options,
    threads: Threads,
) -> PyResult<(Graph, Account)> {
    let matrix = Csr {
        offsets: copied(&arrays.0)?,
        columns: copied(&arrays.1)?,
    };
    let values = Grouped::new(py, &arrays.2)?;
    let options = options.0.clone();
    let outcome = workers::run(py, threads, move |progress| {
        matrix.into_graph(shape, values, &options, progress)
    })?;
    let (graph, summary) = outcome.map_err(|error| read_error(py, &error))?;
    Ok((graph.into(), Account::of(py, &summary)))
}

impl Csr {
    fn into_graph(
        mut self,
        shape: [usize; 2],
        values: Grouped,
        options: &read::Options,
        progress: Progress,
    ) -> Result<(bbc::Graph, Summary), read::Error> {
        let (verdicts, summary) = self.judge(&values.judged, options, progress)?;
        let signs = match verdicts.contains(&None) {
            true => self.keep_edges(values.places().map(|place| verdicts[place])),
            false => {
                let signs = Vec::from_iter(verdicts.iter().flatten().copied());
                values.places().map(|place| signs[place]).collect()
            }
        };
        progress(1.0);
        let graph = bbc::Graph::from_csr(shape, &self.offsets, &self.columns, &signs)?;
        Ok((graph, summary))
    }

    /// Each of the ascending `entries` as its value, its row and its column.
    fn located(&self, entries: &[(u32, f64)]) -> impl Iterator<Item = (f64, [u32; 2])> {
        let mut row = 0;
        entries.iter().map(move |&(entry, value)| {
            while self.offsets[row + 1] <= entry {
                row += 1;
            }
            (value, [row as u32, self.columns[entry as usize]])
        })
    }

    /// The sign of each of `entries`, or none where it is no edge.
    fn judge(
        &self,
        entries: &[(u32, f64)],
        options: &read::Options,
        progress: Progress,
    ) -> Result<(Vec<Option<Sign>>, Summary), read::Error> {
        let records = self.located(entries).map(|(value, ends)| Record {
            labels: ends.map(|index| Label::Number(index.into())),
            value: RecordValue::Number(value),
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
