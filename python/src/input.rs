//! Something to read, with the options to read it under.

use crate::{
    graph::Graph,
    messages::{Account, read_error},
    options::Options,
    rows::{PyRows, Rows},
    workers::{self, Threads},
};
use bbc::{
    Progress,
    read::{self, Source, Summary},
};
use pyo3::{prelude::*, pybacked::PyBackedBytes};
use std::{path::PathBuf, sync::Arc};

enum Origin {
    Path(PathBuf),
    Bytes(PyBackedBytes),
    Rows(Box<Rows>),
}

/// A file, a file's bytes or rows. It can be read any number of times.
#[pyclass(frozen, module = "butterflies._native")]
pub struct Input {
    origin: Arc<Origin>,
    options: read::Options,
}

#[pymethods]
impl Input {
    #[staticmethod]
    fn of_path(path: PathBuf, options: &Options) -> Self {
        Self::new(Origin::Path(path), options)
    }

    #[staticmethod]
    fn of_bytes(content: PyBackedBytes, options: &Options) -> Self {
        Self::new(Origin::Bytes(content), options)
    }

    #[staticmethod]
    fn of_rows(rows: PyRows, options: &Options) -> PyResult<Self> {
        Ok(Self::new(Origin::Rows(Rows::new(rows)?.into()), options))
    }

    /// There is no account of no rows. Unlike an empty file, they are just an empty graph.
    fn graph(&self, py: Python, threads: Threads) -> PyResult<(Graph, Option<Account>)> {
        if matches!(&*self.origin, Origin::Rows(rows) if rows.is_empty()) {
            return Ok((
                Graph::build(py, threads, |_| bbc::Graph::from_edges([]))?,
                None,
            ));
        }
        let (graph, account) = self.read(py, threads, read::from_source)?;
        Ok((graph.into(), Some(account)))
    }
}

impl Input {
    fn new(origin: Origin, options: &Options) -> Self {
        Self {
            origin: Arc::new(origin),
            options: options.0.clone(),
        }
    }

    /// Runs one of the library's ways to read.
    pub fn read<T: Send + 'static>(
        &self,
        py: Python,
        threads: Threads,
        read: impl FnOnce(Source, &read::Options, Progress) -> Result<(T, Summary), read::Error>
        + Send
        + 'static,
    ) -> PyResult<(T, Account)> {
        let (origin, options) = (Arc::clone(&self.origin), self.options.clone());
        let outcome = workers::run(py, threads, move |progress| {
            let source = match &*origin {
                Origin::Path(path) => Source::path(path),
                Origin::Bytes(content) => Source::stream(&content[..]),
                Origin::Rows(rows) => rows.source(),
            };
            read(source, &options, progress)
        })?;
        let (found, summary) = outcome.map_err(|error| read_error(py, &error))?;
        Ok((found, Account::of(py, &summary)))
    }
}
