//! The quick way from a CSR matrix with no repeated entry to a graph.

use crate::{
    graph::Graph,
    memory::{copied, reserve},
    messages::{Account, read_error},
    options::Options,
    workers::{self, Threads},
};
use bbc::read;
use numpy::{Element, PyReadonlyArray1};
use pyo3::prelude::*;

/// The common types are read where they are. A converted copy would cost as much as a count.
#[derive(FromPyObject)]
pub enum PyNumbers<'py> {
    I8(PyReadonlyArray1<'py, i8>),
    I32(PyReadonlyArray1<'py, i32>),
    I64(PyReadonlyArray1<'py, i64>),
    F32(PyReadonlyArray1<'py, f32>),
    F64(PyReadonlyArray1<'py, f64>),
}

/// The workers' copy of the values. Fresh memory is its greatest cost, so it is narrow if it can be.
enum Values {
    Narrow(Vec<i8>),
    Wide(Vec<f64>),
}

impl Values {
    fn of<T: Element + Copy + PartialEq + From<i8>>(
        values: &PyReadonlyArray1<T>,
        narrow: impl Fn(T) -> i8,
        widen: impl Fn(T) -> f64,
    ) -> PyResult<Self> {
        let values = values.as_slice()?;
        let mut bytes = Vec::new();
        reserve(&mut bytes, values.len())?;
        for step in values.chunks(1 << 12) {
            let mut fits = true;
            bytes.extend(step.iter().map(|&value| {
                fits &= T::from(narrow(value)) == value;
                narrow(value)
            }));
            if !fits {
                let mut numbers = Vec::new();
                reserve(&mut numbers, values.len())?;
                numbers.extend(values.iter().copied().map(widen));
                return Ok(Self::Wide(numbers));
            }
        }
        Ok(Self::Narrow(bytes))
    }
}

/// The graph of a matrix, which must have an entry.
#[pyfunction]
pub fn read_csr(
    py: Python,
    shape: [usize; 2],
    arrays: (PyReadonlyArray1<u32>, PyReadonlyArray1<u32>, PyNumbers),
    options: &Options,
    threads: Threads,
) -> PyResult<(Graph, Account)> {
    let offsets = copied(&arrays.0)?;
    let columns = copied(&arrays.1)?;
    let values = match &arrays.2 {
        PyNumbers::I8(values) => Values::Narrow(copied(values)?),
        PyNumbers::I32(values) => Values::of(values, |value| value as i8, f64::from)?,
        PyNumbers::I64(values) => Values::of(values, |value| value as i8, |value| value as f64)?,
        PyNumbers::F32(values) => Values::of(values, |value| value as i8, f64::from)?,
        PyNumbers::F64(values) => Values::of(values, |value| value as i8, f64::from)?,
    };
    let options = options.0.clone();
    let outcome = workers::run(py, threads, move |progress| match values {
        Values::Narrow(all) => read::from_csr(shape, &offsets, &columns, &all, &options, progress),
        Values::Wide(all) => read::from_csr(shape, &offsets, &columns, &all, &options, progress),
    })?;
    let (graph, summary) = outcome.map_err(|error| read_error(py, &error))?;
    Ok((graph.into(), Account::of(py, &summary)))
}
