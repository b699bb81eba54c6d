//! Counts of a whole graph.

use crate::{
    arguments::{parsed, parsed_if, value_error, worded},
    devices,
    graph::Graph,
    workers::Threads,
};
use bbc::{Algorithm, CountError, Counter, Counts, Device, Shard, Share, analysis};
use pyo3::prelude::*;
use std::time::Instant;

#[derive(IntoPyObject)]
pub struct Count {
    balanced: u64,
    unbalanced: u64,
    algorithm: &'static str,
    device: String,
    seconds: f64,
    shard: Option<(u32, u32)>,
    fingerprint: Option<String>,
}

#[pyfunction]
pub fn count(
    py: Python,
    graph: &Graph,
    algorithm: Option<&str>,
    device: Option<&str>,
    shard: Option<&str>,
    threads: Threads,
) -> PyResult<Count> {
    let algorithm: Option<Algorithm> = parsed_if("algorithm", algorithm)?;
    let device: Option<Device> = parsed_if("device", device)?;
    let shard: Option<Shard> = parsed_if("shard", shard)?;
    let asked = algorithm
        .into_iter()
        .fold(Counter::new(), Counter::algorithm);
    let asked = device.into_iter().fold(asked, Counter::device);
    let (algorithm, device) = asked.resolve().map_err(value_error)?;
    let gpu = devices::open(py, device);
    let outcome = graph.run(py, threads, move |graph, progress| {
        let counter = Counter::new().algorithm(algorithm).progress(progress);
        let counter = gpu.as_deref().into_iter().fold(counter, Counter::on);
        let counter = counter.shard(shard.unwrap_or_default());
        let began = Instant::now();
        let report = counter.count(graph)?;
        let seconds = began.elapsed().as_secs_f64();
        let fingerprint = shard.map(|_| counter.fingerprint(graph)).transpose()?;
        Ok(Count {
            balanced: report.counts.balanced,
            unbalanced: report.counts.unbalanced,
            algorithm: report.algorithm.name(),
            device: report.device.to_string(),
            seconds,
            shard: shard.map(|shard| (shard.index(), shard.count())),
            fingerprint: fingerprint.map(|found| {
                let (graph, plan, version) = (found.graph, found.plan, found.version);
                format!("graph {graph:016x}; {plan}; version {version}")
            }),
        })
    })?;
    outcome.map_err(|error| match error {
        CountError::Gpu(error) => devices::failure(py, device, &error),
        _ => value_error(error),
    })
}

/// The count in decimal.
#[pyfunction]
pub fn bicliques(py: Python, graph: &Graph, p: u32, q: u32, threads: Threads) -> PyResult<String> {
    graph.run(py, threads, move |graph, progress| {
        analysis::balanced_bicliques(graph, p, q, progress).to_string()
    })
}

/// What to say before a search that would take hours.
#[pyfunction]
pub fn biclique_warnings(
    py: Python,
    graph: &Graph,
    p: u32,
    q: u32,
    threads: Threads,
) -> PyResult<Vec<String>> {
    graph.run(py, threads, move |graph, progress| {
        worded(analysis::biclique_warning(analysis::biclique_seconds(
            graph, p, q, progress,
        )))
    })
}

/// A result's shard as `I/N`, its balanced and unbalanced butterflies, and its fingerprint.
type Found = (String, u64, u64, Option<String>);

#[pyfunction]
pub fn merge(results: Vec<Found>) -> PyResult<(u64, u64)> {
    let share = |(position, (shard, balanced, unbalanced, fingerprint)): (usize, Found)| {
        let fingerprint = fingerprint.unwrap_or_default();
        let (graph, rest) = fingerprint.split_once("; ").unwrap_or_default();
        let (plan, version) = rest.split_once("; version ").unwrap_or_default();
        Ok(Share {
            name: format!("result {position}"),
            shard: parsed("shard", &shard)?,
            counts: Counts {
                balanced,
                unbalanced,
            },
            graph: graph.into(),
            plan: plan.into(),
            version: (!version.is_empty()).then(|| version.into()),
        })
    };
    let shares: PyResult<Vec<Share>> = results.into_iter().enumerate().map(share).collect();
    let counts = Shard::merge(&shares?).map_err(value_error)?;
    Ok((counts.balanced, counts.unbalanced))
}
