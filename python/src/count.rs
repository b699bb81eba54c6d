//! Counts of a whole graph, and the devices for them.

use crate::{
    arguments::{parsed_if, value_error},
    graph::Graph,
    workers::{self, Threads},
};
use bbc::{Algorithm, CountError, Counter, Device, Shard, Vectors, analysis, gpu};
use pyo3::{exceptions::PyRuntimeError, prelude::*};
use std::{fmt::Display, time::Instant};

/// A device that is missing or has failed.
pub fn device_error(error: impl Display) -> PyErr {
    PyRuntimeError::new_err(with_keywords(error))
}

/// The library's errors name the command's flag for another device.
fn with_keywords(error: impl Display) -> String {
    let text = error.to_string().replace("--device cpu", "device='cpu'");
    text.replace("--device emulator", "device='emulator'")
}

fn count_error(error: CountError) -> PyErr {
    match error {
        CountError::Gpu(_) => device_error(error),
        _ => value_error(error),
    }
}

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
    let outcome = graph.run(py, threads, move |graph, progress| {
        let counter = Counter::new().progress(progress);
        let counter = algorithm.into_iter().fold(counter, Counter::algorithm);
        let counter = device.into_iter().fold(counter, Counter::device);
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
    outcome.map_err(count_error)
}

/// The count in decimal.
#[pyfunction]
pub fn bicliques(py: Python, graph: &Graph, p: u32, q: u32, threads: Threads) -> PyResult<String> {
    graph.run(py, threads, move |graph, progress| {
        analysis::balanced_bicliques(graph, p, q, progress).to_string()
    })
}

#[pyfunction]
pub fn biclique_seconds(
    py: Python,
    graph: &Graph,
    p: u32,
    q: u32,
    threads: Threads,
) -> PyResult<f64> {
    graph.run(py, threads, move |graph, progress| {
        analysis::biclique_seconds(graph, p, q, progress)
    })
}

/// A device's name, whether it can be used, what it is or else why not, and its algorithms.
type Listed = (String, bool, String, Vec<&'static str>);

#[pyfunction]
pub fn devices(py: Python) -> PyResult<Vec<Listed>> {
    let entry = |name: String, is_gpu: bool, state: Result<String, String>| {
        let is_ready = state.is_ok();
        let runs = |algorithm: &&Algorithm| is_ready && algorithm.is_gpu() == is_gpu;
        let algorithms = Algorithm::ALL.iter().filter(runs).map(|found| found.name());
        let description = state.unwrap_or_else(|problem| problem);
        (name, is_ready, description, algorithms.collect())
    };
    let gpu_entry = move |info: gpu::DeviceInfo| {
        let state = info.problem.map_or(Ok(info.name), Err);
        entry(info.device.to_string(), true, state)
    };
    workers::run(py, None, move |_| {
        let (threads, vectors) = (rayon::current_num_threads(), Vectors::best());
        let processor = format!("{threads} threads, {vectors}");
        let mut entries = vec![entry(Device::Cpu.to_string(), false, Ok(processor))];
        match gpu::devices() {
            Ok(found) => entries.extend(found.into_iter().map(gpu_entry)),
            Err(error) => entries.push(entry("cuda".into(), true, Err(with_keywords(error)))),
        }
        entries.push(gpu_entry(gpu::emulator()));
        entries
    })
}
