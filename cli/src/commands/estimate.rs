//! `bbc estimate`.

use crate::{
    context::Context,
    input::InputArgs,
    output,
    report::{Subject, graph_json, merged},
    table::{Align, Table, grouped, plural},
    usage::usage_error,
};
use anyhow::Result;
use bbc::estimate::{Estimate, Interval, Sampler};
use serde_json::{Value, json};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  bbc estimate huge.txt --keep 0.05
  bbc estimate ratings.csv.gz --positive-min 4 --keep 0.1 --seed 2 --json";

/// Estimate the counts from a sample of the edges, with 95% intervals
///
/// The sample is drawn while reading, by the edges' labels and --seed, so the file need not fit in
/// memory. The results are not exact.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The graph, or - for stdin
    file: PathBuf,

    /// The share of the edges to keep, such as 0.1. Aim for a million edges or more
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    keep: f64,

    #[command(flatten)]
    input: InputArgs,
}

pub fn run(args: &Args, context: Context) -> Result<()> {
    let (keep, seed) = (args.keep, args.input.seed);
    let sampler =
        Sampler::new(keep, seed).map_err(|error| usage_error(format!("--keep: {error}")))?;
    let subject = Subject::read_with(
        &args.file,
        &args.input,
        context,
        |source, options, progress| sampler.read(source, options, progress),
    )?;
    let sample = &subject.graph;
    let (estimate, seconds) = context.timed("estimating", |progress| sample.estimate(progress));
    let warnings = context.warn(estimate.warning());

    if context.json {
        let found = json!({
            "balanced_butterflies": estimate.in_sample.balanced,
            "unbalanced_butterflies": estimate.in_sample.unbalanced,
        });
        let fields = json!({
            "exact": false,
            "estimate": {
                "balanced": interval_json(Some(estimate.balanced)),
                "unbalanced": interval_json(Some(estimate.unbalanced)),
                "butterflies": interval_json(Some(estimate.butterflies)),
                "balanced_fraction": interval_json(estimate.balanced_fraction),
            },
            "confidence": 0.95,
            "reliable": estimate.is_reliable(),
            "warnings": warnings,
            "sample": merged([json!({"keep": keep, "seed": seed}), graph_json(sample.graph()), found]),
        });
        let threads = rayon::current_num_threads();
        return output::print_json(&subject.json_without_graph([fields], threads, seconds));
    }
    output::print(&format!(
        "An estimate, not an exact count\n\
         from a sample of {} (--keep {keep}, --seed {seed})\n\n{}\n{}\n",
        plural(sample.graph().edge_count(), "edge"),
        table(&estimate),
        subject.times(seconds),
    ))
}

/// With no interval, all that is known of a share is that it lies from 0 to 1.
fn interval_json(interval: Option<Interval>) -> Value {
    let (low, high) = interval.map_or((0.0, 1.0), |interval| (interval.low, interval.high));
    json!({
        "value": interval.map(|interval| interval.value),
        "low": low,
        "high": high,
        "reliable": interval.is_some_and(|interval| interval.reliable),
    })
}

fn table(estimate: &Estimate) -> Table {
    let mut table = Table::new(&[Align::Left, Align::Right, Align::Left]);
    table.row(&[&"", &"estimate", &"95% interval"]);
    let counts = [
        ("balanced", estimate.balanced),
        ("unbalanced", estimate.unbalanced),
        ("butterflies", estimate.butterflies),
    ];
    for (name, interval) in counts {
        let [value, range] = cells(interval, 1.0, 0, |count, _| grouped(format!("{count:.0}")));
        table.row(&[&name, &value, &range]);
    }
    let [value, range] = match estimate.balanced_fraction {
        Some(share) => cells(share, 100.0, -4, |percent, places| {
            format!("{percent:.places$}%")
        }),
        None => [TOO_FEW.into(), "none".into()],
    };
    table.row(&[&"balanced share", &value, &range]);
    table
}

const TOO_FEW: &str = "too few to tell";

/// The estimate and its bounds, times `scale`, with no more digits than the interval supports and
/// none below the power of ten `finest`. `show` is given a number and its decimal places.
fn cells(
    interval: Interval,
    scale: f64,
    finest: i32,
    show: impl Fn(f64, usize) -> String,
) -> [String; 2] {
    let [value, low, high] = [interval.value, interval.low, interval.high].map(|end| end * scale);
    let spare_digits = i32::from(interval.reliable);
    let power = ((high - low).log10().floor() as i32)
        .saturating_sub(spare_digits)
        .max(finest);
    let unit = 10f64.powi(power);
    let rounded = |number: f64, round: fn(f64) -> f64| {
        show(round(number / unit) * unit, (-power).max(0) as usize)
    };
    let range = format!(
        "{} to {}",
        rounded(low, f64::floor),
        rounded(high, f64::ceil)
    );
    match interval.reliable {
        true => [format!("about {}", rounded(value, f64::round)), range],
        false => [TOO_FEW.into(), format!("none; very roughly {range}")],
    }
}
