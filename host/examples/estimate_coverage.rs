//! Measures how often the intervals of an estimate hold the exact answer, over the seeds 0 to 199.
//!
//! ```sh
//! cargo run --release --example estimate_coverage -- bc 0.1 0.2
//! ```
//!
//! The first argument names a stand-in, which gets seed 1, or else a file with signs. Each further
//! one is a share of the edges to keep, and gives a line of JSON.

use bbc::{
    estimate::{Estimate, Interval, Sampler},
    generate::Shape,
    read,
};
use std::{env, error::Error};

const SEEDS: u64 = 200;

fn main() -> Result<(), Box<dyn Error>> {
    let name = env::args()
        .nth(1)
        .ok_or("name a graph, and shares to keep")?;
    let graph = match Shape::like(&name) {
        Some(shape) => shape.graph(1)?,
        None => read::from_path(&name, &read::Options::default(), &|_| {})?.0,
    };
    let counts = bbc::count(&graph);
    let fraction = counts
        .balanced_fraction()
        .ok_or("the graph has no butterfly")?;
    let (balanced, unbalanced) = (counts.balanced as f64, counts.unbalanced as f64);
    for keep in env::args().skip(2) {
        let keep: f64 = keep.parse()?;
        let mut estimates = Vec::new();
        for seed in 0..SEEDS {
            estimates.push(Sampler::new(keep, seed)?.sample(&graph).estimate(&|_| {}));
        }
        let mean =
            |of: &dyn Fn(&Estimate) -> f64| estimates.iter().map(of).sum::<f64>() / SEEDS as f64;
        let error = |estimate: &Estimate| estimate.balanced.value / balanced - 1.0;
        println!(
            "{{\"graph\": {name:?}, \"keep\": {keep}, \"reliable\": {}, \
             \"held\": {{\"balanced\": {}, \"unbalanced\": {}, \"balanced_fraction\": {}}}, \
             \"balanced\": {{\"mean_error\": {:.4}, \"worst_error\": {:.4}, \"mean_half_width\": {:.4}}}}}",
            mean(&|estimate| f64::from(estimate.is_reliable())),
            mean(&|estimate| held(Some(estimate.balanced), balanced)),
            mean(&|estimate| held(Some(estimate.unbalanced), unbalanced)),
            mean(&|estimate| held(estimate.balanced_fraction, fraction)),
            mean(&error),
            estimates
                .iter()
                .map(|estimate| error(estimate).abs())
                .fold(0.0, f64::max),
            mean(&|estimate| (estimate.balanced.high - estimate.balanced.low) / 2.0 / balanced),
        );
    }
    Ok(())
}

/// 1 if the interval holds `truth`, and 0 if not. A missing interval claims nothing.
fn held(interval: Option<Interval>, truth: f64) -> f64 {
    f64::from(interval.is_none_or(|interval| (interval.low..=interval.high).contains(&truth)))
}
