//! The census of sign classes, beside chance.

use crate::{
    arguments::{heading, parsed, parsed_if, worded},
    devices,
    graph::Graph,
    workers::Threads,
};
use bbc::{
    Device,
    analysis::{Class, Comparison, Null, NullModel},
    plot,
};
use pyo3::prelude::*;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Request {
    null: String,
    shuffles: u32,
    seed: u64,
    fit_steps: Option<u32>,
    device: Option<String>,
    /// What the plot calls the graph.
    name: String,
    title: Option<String>,
}

#[derive(IntoPyObject)]
pub struct Statistics {
    count: u64,
    share: Option<f64>,
    expected_share: Option<f64>,
    surprise: Option<f64>,
    mean: Option<f64>,
    deviation: Option<f64>,
    z: Option<f64>,
    p: Option<f64>,
    p_greater: Option<f64>,
    p_less: Option<f64>,
}

#[derive(IntoPyObject)]
pub struct Census {
    statistics: Vec<(&'static str, Statistics)>,
    converged: Option<bool>,
    shuffles: usize,
    warnings: Vec<String>,
    svg: String,
}

/// Each named set of classes, with the names of its classes. The seven classes come first.
#[pyfunction]
pub fn class_sets() -> Vec<(&'static str, Vec<&'static str>)> {
    let names = |classes: &[Class]| classes.iter().map(|class| class.name()).collect();
    let sets = Class::named_sets().map(|(name, classes)| (name, names(classes)));
    sets.collect()
}

#[pyfunction]
pub fn census(py: Python, graph: &Graph, request: Request, threads: Threads) -> PyResult<Census> {
    let null: Null = parsed("null", &request.null)?;
    let device = parsed_if("device", request.device)?.unwrap_or(Device::Cpu);
    let steps = request.fit_steps.unwrap_or(NullModel::FIT_STEPS);
    let (shuffles, seed) = (request.shuffles, request.seed);
    let gpu = devices::open(py, device);
    let outcome = graph.run(py, threads, move |graph, progress| {
        let model = NullModel::with_fit_steps(graph, null, steps, progress);
        match &gpu {
            Some(gpu) => Ok(model.compare_on(gpu, shuffles, seed, progress)?.0),
            None => Ok(model.compare(shuffles, seed, progress)),
        }
    })?;
    let comparison = outcome.map_err(|error| devices::failure(py, device, &error))?;

    let sets = Class::named_sets().map(|(name, set)| (name, statistics(&comparison, set)));
    Ok(Census {
        statistics: sets.collect(),
        converged: comparison.fit.map(|fit| fit.converged),
        shuffles: (comparison.shuffles.as_ref()).map_or(0, |drawn| drawn.censuses().len()),
        warnings: worded(comparison.warnings()),
        svg: plot::census(&comparison, heading(&request.title, &request.name)),
    })
}

fn statistics(comparison: &Comparison, classes: &[Class]) -> Statistics {
    let found = comparison.statistics(classes);
    let shuffled = found.significance;
    Statistics {
        count: found.count,
        share: found.share,
        expected_share: found.expected_share,
        surprise: found.surprise,
        mean: shuffled.map(|shuffled| shuffled.mean),
        deviation: shuffled.map(|shuffled| shuffled.deviation),
        z: shuffled.and_then(|shuffled| shuffled.z),
        p: shuffled.map(|shuffled| shuffled.p),
        p_greater: shuffled.map(|shuffled| shuffled.p_greater),
        p_less: shuffled.map(|shuffled| shuffled.p_less),
    }
}
