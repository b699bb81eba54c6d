//! What `bbc bench` measured, as a table and as JSON.

use crate::{
    engine,
    report::{counts_json, merged},
    table::{Align, Table, duration, grouped, percent},
};
use bbc::{Algorithm, Counts, Device};
use serde_json::{Value, json};

pub struct Timing {
    pub algorithm: Algorithm,
    pub device: Device,
    /// Ascending.
    pub seconds: Vec<f64>,
    /// The first answer that was not the expected one.
    pub wrong: Option<Counts>,
}

impl Timing {
    fn median(&self) -> f64 {
        (self.seconds[(self.seconds.len() - 1) / 2] + self.seconds[self.seconds.len() / 2]) / 2.0
    }

    fn range(&self) -> (f64, f64) {
        (self.seconds[0], self.seconds[self.seconds.len() - 1])
    }

    fn spread(&self) -> f64 {
        let (min, max) = self.range();
        (max - min) / self.median()
    }

    fn json(&self) -> Value {
        let (min, max) = self.range();
        json!({
            "algorithm": self.algorithm.name(),
            "device": self.device.to_string(),
            "threads": engine::threads_of(self.algorithm),
            "seconds": {"median": self.median(), "min": min, "max": max},
            "spread": self.spread(),
            "correct": self.wrong.is_none(),
        })
    }
}

pub struct Benchmark {
    pub name: String,
    pub graph: Value,
    pub expected: Counts,
    pub timings: Vec<Timing>,
}

pub fn to_json(benchmarks: &[Benchmark], runs: u32, warmup: u32) -> Value {
    let benchmarks = benchmarks.iter().map(|benchmark| {
        let timings: Vec<_> = benchmark.timings.iter().map(Timing::json).collect();
        merged([
            json!({"name": benchmark.name, "graph": benchmark.graph}),
            counts_json(benchmark.expected),
            json!({"timings": timings}),
        ])
    });
    json!({"warmup": warmup, "runs": runs, "threads": rayon::current_num_threads(), "graphs": benchmarks.collect::<Vec<_>>()})
}

pub fn to_table(benchmarks: &[Benchmark], runs: u32, warmup: u32) -> String {
    use Align::{Left, Right};
    let mut table = Table::new(&[Left, Left, Left, Right, Right, Right, Right]);
    table.row(&[
        &"graph",
        &"algorithm",
        &"device",
        &"median",
        &"spread",
        &"relative",
        &"balanced",
    ]);
    let mut emulated = false;
    for benchmark in benchmarks {
        let best = benchmark
            .timings
            .iter()
            .map(Timing::median)
            .fold(f64::INFINITY, f64::min);
        for timing in &benchmark.timings {
            let answer = if timing.wrong.is_some() {
                "WRONG".into()
            } else {
                grouped(benchmark.expected.balanced)
            };
            let relative = format!("{:.1}x", timing.median() / best);
            table.row(&[
                &benchmark.name,
                &timing.algorithm,
                &timing.device,
                &duration(timing.median()),
                &percent(timing.spread()),
                &relative,
                &answer,
            ]);
            emulated |= timing.device == Device::Emulator;
        }
    }
    let caution = if emulated {
        "The emulator's times say nothing about a GPU's.\n"
    } else {
        ""
    };
    format!(
        "{table}\nMedian of {runs} after {warmup} warm-up, with --threads {}. Spread is (max - min) / median.\n{caution}",
        rayon::current_num_threads(),
    )
}
