//! Camps, and the caterpillars of pairs.

use crate::{
    graph::{Array, Graph},
    input::Input,
    messages::Account,
    workers::Threads,
};
use bbc::{Side, analysis, read};
use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::prelude::*;

/// The camp of each left and each right vertex, and the lower bound.
#[pyfunction]
pub fn camps<'py>(
    py: Python<'py>,
    graph: &Graph,
    seed: u64,
    threads: Threads,
) -> PyResult<([Array<'py, u8>; 2], usize)> {
    let (sides, lower_bound) = graph.run(py, threads, move |graph, progress| {
        let camps = analysis::camps(graph, seed, progress);
        let of = |side| {
            Vec::from_iter(
                (0..graph.vertex_count(side) as u32).map(|index| camps.camp(side, index)),
            )
        };
        (Side::BOTH.map(of), camps.lower_bound)
    })?;
    Ok((sides.map(|camps| camps.into_pyarray(py)), lower_bound))
}

/// For each pair in turn, its eight counts and its vote.
#[pyfunction]
pub fn caterpillars<'py>(
    py: Python<'py>,
    graph: &Graph,
    left: PyReadonlyArray1<u32>,
    right: PyReadonlyArray1<u32>,
    threads: Threads,
) -> PyResult<([&'static str; 8], Array<'py, i64>)> {
    let pairs = Vec::from_iter(
        left.as_array()
            .iter()
            .copied()
            .zip(right.as_array().iter().copied()),
    );
    let cells = graph.run(py, threads, move |graph, progress| {
        let found = analysis::caterpillars(graph, &pairs, progress).into_iter();
        Vec::from_iter(found.flat_map(|paths| {
            paths
                .counts()
                .map(i64::from)
                .into_iter()
                .chain([paths.vote()])
        }))
    })?;
    Ok((analysis::Caterpillars::PATTERNS, cells.into_pyarray(py)))
}

/// A graph that has the labels of a file of pairs, and the two indices of each row in turn.
#[pyfunction]
pub fn pair_rows<'py>(
    py: Python<'py>,
    input: &Input,
    threads: Threads,
) -> PyResult<(Graph, Array<'py, u32>, Account)> {
    let (read::PairRows { labels, rows, .. }, account) =
        input.read(py, threads, read::pair_rows)?;
    Ok((
        labels.into(),
        rows.into_flattened().into_pyarray(py),
        account,
    ))
}
