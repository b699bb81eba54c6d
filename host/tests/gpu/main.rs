//! The GPU algorithms, run from their PTX in the emulator.
//!
//! `BBC_TEST_PTX=FILE` tests a fresh build in place of the embedded one.
#![cfg(feature = "cuda")]

mod counts;
mod failures;
mod handle;
mod memory;
mod operations;
mod splitting;
#[path = "../support/mod.rs"]
mod support;

use bbc::{
    Algorithm, CountError, Counter, Counts, Device, Graph,
    generate::Shape,
    gpu::{Error, Profile, Run, Settings},
};

const KERNELS: [Algorithm; 3] = [Algorithm::GBbc, Algorithm::GBbcPlusPlus, Algorithm::GHybrid];

fn settings(change: impl FnOnce(&mut Settings)) -> Settings {
    let mut settings = Settings::default();
    settings.ptx =
        std::env::var_os("BBC_TEST_PTX").map(|file| std::fs::read_to_string(file).unwrap());
    change(&mut settings);
    settings
}

fn emulated(algorithm: Algorithm, settings: &Settings) -> Counter<'static> {
    Counter::new()
        .algorithm(algorithm)
        .device(Device::Emulator)
        .gpu(settings.clone())
}

fn try_run(counter: &Counter, graph: &Graph) -> Result<(Counts, Run), Error> {
    match counter.count(graph) {
        Ok(report) => Ok((report.counts, report.gpu.unwrap())),
        Err(CountError::Gpu(error)) => Err(error),
        Err(other) => panic!("{other}"),
    }
}

/// Runs `algorithm` and requires the CPU's answer.
#[track_caller]
fn checked_run(algorithm: Algorithm, graph: &Graph, settings: &Settings) -> Run {
    let (counts, run) = try_run(&emulated(algorithm, settings), graph).unwrap();
    let shown = (
        settings.block_size,
        settings.tile_size,
        settings.hub_tiles,
        settings.schedule_seed,
    );
    assert_eq!(
        counts,
        bbc::count(graph),
        "{algorithm} with block, tile, hub tiles, seed {shown:?}"
    );
    run
}

#[track_caller]
fn profile(algorithm: Algorithm, graph: &Graph, settings: &Settings) -> Profile {
    checked_run(algorithm, graph, settings).profile.unwrap()
}

fn generated(left: u32, right: u32, edges: u32, skew: f64) -> Graph {
    let mut shape = Shape::new(left, right, edges);
    shape.skew = skew;
    shape.graph(1).unwrap()
}
