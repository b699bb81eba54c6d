//! The library's graph, shared between Python and the workers.

use crate::{
    arguments::{side_named, value_error},
    memory::copied,
    texts::Texts,
    workers::{self, Threads},
};
use bbc::{Edge, Progress, Sign, generate::Shape, read::Label};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use std::{fmt::Display, sync::Arc};

pub type Array<'py, T> = Bound<'py, PyArray1<T>>;

/// A graph by vertex indices.
#[pyclass(frozen, module = "butterflies._native")]
pub struct Graph(Arc<bbc::Graph>);

impl From<bbc::Graph> for Graph {
    fn from(graph: bbc::Graph) -> Self {
        Self(Arc::new(graph))
    }
}

#[pymethods]
impl Graph {
    fn shape(&self) -> (usize, usize) {
        self.0.shape().into()
    }

    fn edge_count(&self) -> usize {
        self.0.edge_count()
    }

    fn negative_edge_count(&self) -> usize {
        self.0.negative_edge_count()
    }

    /// An array if all the labels of `side` are whole numbers, or else a list of their texts.
    fn labels<'py>(&self, py: Python<'py>, side: &str) -> PyResult<Bound<'py, PyAny>> {
        let side = side_named(side)?;
        let labels = self.run(py, Some(1), move |graph, _| {
            let vertices = 0..graph.vertex_count(side) as u32;
            let labels = vertices.map(|vertex| graph.label(side, vertex));
            let numbers = labels.clone().map(|label| match Label::from(&*label) {
                Label::Number(number) => Some(number),
                Label::Text(_) => None,
            });
            numbers.collect::<Option<Vec<u64>>>().ok_or_else(|| {
                let mut texts = Texts::default();
                labels.for_each(|label| _ = texts.push(label.as_bytes()));
                texts
            })
        })?;
        match labels {
            Ok(numbers) => Ok(numbers.into_pyarray(py).into_any()),
            Err(texts) => Ok(texts.to_strings(py)?.into_any()),
        }
    }

    /// The left index, the right index and the sign of each edge.
    fn edges<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<(Array<'py, u32>, Array<'py, u32>, Array<'py, i8>)> {
        let columns: (Vec<_>, Vec<_>, Vec<_>) = self.run(py, Some(1), |graph, _| {
            let number = |sign| if sign == Sign::Positive { 1 } else { -1 };
            let row = |edge: Edge| (edge.left, edge.right, number(edge.sign));
            graph.edges().map(row).collect()
        })?;
        let (left, right, signs) = columns;
        Ok((
            left.into_pyarray(py),
            right.into_pyarray(py),
            signs.into_pyarray(py),
        ))
    }

    /// The same edges in a graph of `shape`, in which each vertex moves to its entry in `indices`.
    fn moved(
        &self,
        py: Python,
        shape: [usize; 2],
        indices: (PyReadonlyArray1<u32>, PyReadonlyArray1<u32>),
        threads: Threads,
    ) -> PyResult<Self> {
        let (graph, left, right) = (self.0.clone(), copied(&indices.0)?, copied(&indices.1)?);
        Self::build(py, threads, move |progress| {
            let edges = graph.edges().map(|edge| {
                progress(0.0);
                Edge {
                    left: left[edge.left as usize],
                    right: right[edge.right as usize],
                    ..edge
                }
            });
            bbc::Graph::from_indexed_edges(shape, edges)
        })
    }
}

impl Graph {
    /// Builds a graph on the workers.
    pub fn build<E: Display + Send + 'static>(
        py: Python,
        threads: Threads,
        build: impl FnOnce(Progress) -> Result<bbc::Graph, E> + Send + 'static,
    ) -> PyResult<Self> {
        let graph = workers::run(py, threads, build)?;
        graph.map(Self::from).map_err(value_error)
    }

    /// Runs `work` on the workers.
    pub fn run<T: Send + 'static>(
        &self,
        py: Python,
        threads: Threads,
        work: impl FnOnce(&bbc::Graph, Progress) -> T + Send + 'static,
    ) -> PyResult<T> {
        let graph = Arc::clone(&self.0);
        workers::run(py, threads, move |progress| work(&graph, progress))
    }
}

/// What overrides a stand-in's [`Shape`].
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Overrides {
    left: Option<u32>,
    right: Option<u32>,
    edges: Option<u32>,
    skew: Option<f64>,
    positive: Option<f64>,
}

#[pyfunction]
pub fn generate(
    py: Python,
    like: Option<&str>,
    overrides: Overrides,
    seed: u64,
    threads: Threads,
) -> PyResult<Graph> {
    let mut shape = like
        .map_or(Some(Shape::new(0, 0, 0)), Shape::like)
        .ok_or_else(|| {
            let names = Vec::from_iter(Shape::stand_in_names()).join(", ");
            value_error(format!("like= takes one of {names}"))
        })?;
    shape.left = overrides.left.unwrap_or(shape.left);
    shape.right = overrides.right.unwrap_or(shape.right);
    shape.edges = overrides.edges.unwrap_or(shape.edges);
    shape.skew = overrides.skew.unwrap_or(shape.skew);
    shape.positive = overrides.positive.unwrap_or(shape.positive);
    Graph::build(py, threads, move |progress| {
        let edges = shape.generate(seed, progress)?.into_iter().map(|edge| {
            progress(1.0);
            (edge.left.into(), edge.right.into(), edge.sign)
        });
        bbc::Graph::from_edges(edges).map_err(bbc::generate::Error::from)
    })
}
