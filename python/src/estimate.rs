//! Estimates from a sample of the edges.

use crate::{
    arguments::{value_error, worded},
    graph::Graph,
    input::Input,
    messages::Account,
    workers::{self, Threads},
};
use bbc::{
    Progress,
    estimate::{Interval, Sample, Sampler},
};
use pyo3::prelude::*;

/// The value, its bounds, and whether they are a 95% interval.
type Bounded = (f64, f64, f64, bool);

#[derive(IntoPyObject)]
pub struct Estimate {
    balanced: Bounded,
    unbalanced: Bounded,
    butterflies: Bounded,
    balanced_fraction: Option<Bounded>,
    warnings: Vec<String>,
    sample_edges: usize,
}

impl Estimate {
    fn of(sample: &Sample, progress: Progress) -> Self {
        let bounded = |found: Interval| (found.value, found.low, found.high, found.reliable);
        let estimate = sample.estimate(progress);
        Self {
            balanced: bounded(estimate.balanced),
            unbalanced: bounded(estimate.unbalanced),
            butterflies: bounded(estimate.butterflies),
            balanced_fraction: estimate.balanced_fraction.map(bounded),
            warnings: worded(estimate.warning()),
            sample_edges: sample.graph().edge_count(),
        }
    }
}

#[pyfunction]
pub fn estimate_graph(
    py: Python,
    graph: &Graph,
    keep: f64,
    seed: u64,
    threads: Threads,
) -> PyResult<Estimate> {
    let sampler = Sampler::new(keep, seed).map_err(value_error)?;
    graph.run(py, threads, move |graph, progress| {
        Estimate::of(&sampler.sample(graph), progress)
    })
}

/// Draws the sample while reading, so that the whole graph is never held.
#[pyfunction]
pub fn estimate_input(
    py: Python,
    input: &Input,
    keep: f64,
    seed: u64,
    threads: Threads,
) -> PyResult<(Estimate, Account)> {
    let sampler = Sampler::new(keep, seed).map_err(value_error)?;
    let (sample, account) = input.read(py, threads, move |source, options, progress| {
        sampler.read(source, options, progress)
    })?;
    let estimate = workers::run(py, threads, move |progress| Estimate::of(&sample, progress))?;
    Ok((estimate, account))
}
