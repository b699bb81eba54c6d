//! `bbc timeline`.

use crate::{
    context::Context, engine::named, input::InputArgs, plot::PlotArgs, report::Subject,
    rows::RowArgs, usage::usage_error,
};
use anyhow::Result;
use bbc::{
    analysis::{Null, NullModel},
    plot, read,
    timeline::{self, Length, Method, Moment, Options, Times},
};
use clap::{
    ArgGroup,
    builder::{PossibleValuesParser, TypedValueParser},
    value_parser,
};
use serde_json::json;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  bbc timeline ratings.dat --positive-above 6 --every 1mo
  bbc timeline ratings.dat --positive-above 6 --every 1d --window 4w --null right --plot balance.svg
  bbc timeline votes.csv --columns voter,bill,vote,date --at 2020-01-01,2024-01-01
  bbc timeline by-year.txt --every 1 --window 5";

const METHODS: [(&str, Method); 3] = [
    ("auto", Method::Auto),
    ("update", Method::Update),
    ("recount", Method::Recount),
];

/// Count edges and butterflies over time
///
/// The row for time T is the graph of the file's rows up to and including T. Rows need not be in
/// order, and a later one replaces or withdraws an edge. Dates are in UTC, and one with no time of
/// day is its first moment. Dates and units also suit a file of Unix times.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES, group = ArgGroup::new("times").required(true))]
pub struct Args {
    /// The rows with their times, or - for stdin
    file: PathBuf,

    /// Count at these numbers or dates
    #[arg(
        long,
        group = "times",
        value_name = "T1,T2",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    at: Vec<Moment>,

    /// Count at each multiple of a number, or of a length in s, min, h, d, w, mo or y
    #[arg(
        long,
        group = "times",
        value_name = "STEP",
        allow_negative_numbers = true
    )]
    every: Option<Length>,

    /// Keep only the rows with T - LENGTH < time <= T [default: all up to T]
    #[arg(long, value_name = "LENGTH", allow_negative_numbers = true)]
    window: Option<Length>,

    /// Add each time's balanced share, and the share that this null of `bbc census` expects
    #[arg(long, value_name = "MODEL", value_parser = named(Null::ALL))]
    null: Option<Null>,

    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=10_000_000))]
    #[arg(help = format!("The draws for each time under --null both [default: {}]", NullModel::DRAWS))]
    shuffles: Option<u32>,

    #[command(flatten)]
    plot: PlotArgs,

    /// Update edge by edge, count each time afresh, or do whichever is cheaper
    #[arg(long, default_value = "auto", value_parser = method())]
    method: Method,

    #[command(flatten)]
    rows: RowArgs,

    #[command(flatten)]
    input: InputArgs,
}

fn method() -> impl TypedValueParser<Value = Method> {
    PossibleValuesParser::new(METHODS.map(|(name, _)| name)).try_map(|chosen| {
        let known = METHODS.into_iter().find(|&(name, _)| name == chosen);
        known.map(|(_, method)| method).ok_or("not a method")
    })
}

pub fn run(args: &Args, context: Context) -> Result<()> {
    args.input.check_timed()?;
    let every = args.every.clone().map(Times::Every);
    let mut options = Options::new(every.unwrap_or_else(|| Times::At(args.at.clone())));
    options.window = args.window.clone();
    options.method = args.method;
    options.null = args.null.unwrap_or_default();
    options.shuffles = args.shuffles.unwrap_or(0);
    options.seed = args.input.seed;
    if args.shuffles.is_some() && options.null != Null::Both {
        return Err(usage_error(
            "in a timeline, --shuffles goes with --null both",
        ));
    }
    let plot_file = args.plot.open()?;
    let destination = args.rows.open(context)?;

    let subject = Subject::read_with(&args.file, &args.input, context, read::timed_rows)?;
    let (timeline, seconds) = context.timed("counting", |progress| {
        timeline::count(&subject.graph, &options, progress)
    });
    let timeline = timeline.map_err(|error| match error {
        timeline::Error::NoTimes => anyhow::anyhow!(
            "{}: {error} with --columns LEFT,RIGHT,VALUE,TIME",
            args.file.display()
        ),
        timeline::Error::NumberAmongDates(_) => usage_error(format!("--at: {error}")),
        _ => usage_error(error),
    })?;
    if let Some(unit) = timeline.unix_unit {
        context.note(&format!(
            "note: the times are taken for Unix times in {unit}"
        ));
    }
    for warning in &timeline.warnings {
        context.note(&format!("warning: {warning}"));
    }
    if let Some(file) = plot_file {
        file.write(&args.file, |title| plot::timeline(&timeline, title))?;
    }

    let with_clocks = timeline.points.iter().any(|point| point.time.has_clock());
    let mut columns = vec!["time", "edges", "balanced", "unbalanced"];
    if args.null.is_some() {
        columns.extend(["balanced_share", "expected_share"]);
    }
    destination.write(&columns, &mut |out| {
        out.all(timeline.points.len(), &|positions, block| {
            for point in &timeline.points[positions] {
                match point.time {
                    Moment::Number(time) if let Some(whole) = time.whole() => block.integer(whole),
                    Moment::Number(time) => block.number(Some(time.number())),
                    date if with_clocks => block.word(&format!("{date:#}")),
                    date => block.word(&date.to_string()),
                };
                block
                    .count(point.edges as u64)
                    .count(point.counts.balanced)
                    .count(point.counts.unbalanced);
                if args.null.is_some() {
                    block
                        .number(point.counts.balanced_fraction())
                        .number(point.expected_balanced_fraction());
                }
            }
        })?;
        let fields = json!({
            "window": timeline.window.as_ref().map(Length::to_string),
            "null": args.null.map(|null| null.to_string()),
        "unix_unit": timeline.unix_unit,
            "updates": timeline.updates,
            "recounts": timeline.recounts,
            "warnings": timeline.warnings,
        });
        Ok(subject.json_without_graph([fields], rayon::current_num_threads(), seconds))
    })
}
