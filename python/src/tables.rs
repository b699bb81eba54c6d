//! The analyses that give a row for each vertex, edge, pair or butterfly.

use crate::{
    arguments::{chosen, side_named, value_error},
    graph::{Array, Graph},
    workers::Threads,
};
use bbc::{
    Counts, Side,
    analysis::{self, Class, Selection},
    peel::{self, Butterflies},
};
use numpy::{Element, IntoPyArray};
use pyo3::prelude::*;
use std::convert::Infallible;

/// Equally long columns.
struct Columns<T, const N: usize>([Vec<T>; N]);

impl<T: Element, const N: usize> Columns<T, N> {
    fn new() -> Self {
        Self([const { Vec::new() }; N])
    }

    fn push(&mut self, row: [T; N]) {
        (self.0.iter_mut().zip(row)).for_each(|(column, cell)| column.push(cell));
    }

    fn into_arrays(self, py: Python<'_>) -> [Array<'_, T>; N] {
        self.0.map(|column| column.into_pyarray(py))
    }
}

fn count_columns(counts: &[Counts]) -> Columns<u64, 2> {
    Columns([
        counts.iter().map(|counts| counts.balanced).collect(),
        counts.iter().map(|counts| counts.unbalanced).collect(),
    ])
}

/// For each side, the balanced and the unbalanced butterflies.
#[pyfunction]
pub fn per_vertex<'py>(
    py: Python<'py>,
    graph: &Graph,
    threads: Threads,
) -> PyResult<[[Array<'py, u64>; 2]; 2]> {
    let sides = graph.run(py, threads, |graph, progress| {
        let counts = analysis::per_vertex(graph, progress);
        Side::BOTH.map(|side| count_columns(counts.side(side)))
    })?;
    Ok(sides.map(|columns| columns.into_arrays(py)))
}

/// The balanced and the unbalanced butterflies.
#[pyfunction]
pub fn per_edge<'py>(
    py: Python<'py>,
    graph: &Graph,
    threads: Threads,
) -> PyResult<[Array<'py, u64>; 2]> {
    let columns = graph.run(py, threads, |graph, progress| {
        count_columns(&analysis::per_edge(graph, progress))
    })?;
    Ok(columns.into_arrays(py))
}

/// The two indices, the agreements, the disagreements, and the butterflies by balance.
#[pyfunction]
pub fn pairs<'py>(
    py: Python<'py>,
    graph: &Graph,
    side: &str,
    min_common: u32,
    min_butterflies: u64,
    threads: Threads,
) -> PyResult<[Array<'py, u64>; 6]> {
    let side = side_named(side)?;
    let columns = graph.run(py, threads, move |graph, progress| {
        let mut columns = Columns::new();
        let Ok(()) = analysis::for_each_pair(graph, side, min_common, progress, |pair| {
            let small = [pair.first, pair.second, pair.agree, pair.disagree];
            let [first, second, agree, disagree] = small.map(u64::from);
            let Counts {
                balanced,
                unbalanced,
            } = pair.counts();
            if balanced + unbalanced >= min_butterflies {
                columns.push([first, second, agree, disagree, balanced, unbalanced]);
            }
            Ok::<_, Infallible>(())
        });
        columns
    })?;
    Ok(columns.into_arrays(py))
}

/// Two left indices, two right ones, and the place of the class among the named sets.
#[pyfunction]
pub fn butterflies<'py>(
    py: Python<'py>,
    graph: &Graph,
    classes: Vec<String>,
    through: [Vec<u32>; 2],
    limit: Option<u64>,
    threads: Threads,
) -> PyResult<[Array<'py, u32>; 5]> {
    let mut wanted = Class::ALL.to_vec();
    wanted.retain(|class| classes.iter().any(|name| name == class.name()));
    let all = Selection::all().classes(&wanted);
    let mut selection = limit.into_iter().fold(all, Selection::limit);
    for (side, vertices) in Side::BOTH.into_iter().zip(through) {
        for vertex in vertices {
            selection = selection.through(side, vertex);
        }
    }
    let columns = graph.run(py, threads, move |graph, progress| {
        let mut columns = Columns::new();
        let Ok(()) = analysis::for_each_butterfly(graph, &selection, progress, |found| {
            let ([left1, left2], [right1, right2]) = (found.left, found.right);
            columns.push([left1, left2, right1, right2, found.class as u32]);
            Ok::<_, Infallible>(())
        });
        columns
    })?;
    Ok(columns.into_arrays(py))
}

fn butterflies_named(by: &str) -> PyResult<Butterflies> {
    let choices = [Butterflies::Balanced, Butterflies::All];
    chosen("by", by, &choices.map(|choice| (choice.name(), choice)))
}

#[pyfunction]
pub fn tips<'py>(
    py: Python<'py>,
    graph: &Graph,
    side: &str,
    by: &str,
    threads: Threads,
) -> PyResult<Array<'py, u64>> {
    let (side, by) = (side_named(side)?, butterflies_named(by)?);
    let tips = graph.run(py, threads, move |graph, progress| {
        peel::tips(graph, side, by, progress)
    })?;
    Ok(tips.into_pyarray(py))
}

#[pyfunction]
pub fn wings<'py>(
    py: Python<'py>,
    graph: &Graph,
    by: &str,
    threads: Threads,
) -> PyResult<Array<'py, u64>> {
    let by = butterflies_named(by)?;
    let wings = graph.run(py, threads, move |graph, progress| {
        peel::wings(graph, by, progress)
    })?;
    Ok(wings.into_pyarray(py))
}

#[pyfunction]
pub fn bitruss(
    py: Python,
    graph: &Graph,
    k: u64,
    epsilon: f64,
    threads: Threads,
) -> PyResult<Graph> {
    let found = graph.run(py, threads, move |graph, progress| {
        peel::bitruss(graph, k, epsilon, progress).map(|found| found.without_isolated_vertices())
    })?;
    found.map(Graph::from).map_err(value_error)
}
