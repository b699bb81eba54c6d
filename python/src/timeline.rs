//! Counts over time.

use crate::{
    arguments::{heading, parsed, parsed_if, value_error},
    graph::Array,
    input::Input,
    messages::Account,
    workers::{self, Threads},
};
use bbc::{
    plot, read,
    timeline::{self as library, Moment, Options, Point, Times},
};
use numpy::IntoPyArray;
use pyo3::prelude::*;

/// Times and lengths are text, as the command takes them.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Request {
    at: Vec<String>,
    every: Option<String>,
    window: Option<String>,
    /// What the plot calls the graph.
    name: String,
    title: Option<String>,
    null: String,
    shuffles: u32,
    seed: u64,
}

#[derive(IntoPyObject)]
pub struct Timeline<'py> {
    time: Bound<'py, PyAny>,
    /// The edges, and the butterflies by balance.
    counts: [Array<'py, u64>; 3],
    /// The balanced and the expected shares, with NaN for none.
    shares: [Array<'py, f64>; 2],
    svg: String,
    warnings: Vec<String>,
}

#[pyfunction]
pub fn timeline<'py>(
    py: Python<'py>,
    input: &Input,
    request: Request,
    threads: Threads,
) -> PyResult<(Timeline<'py>, Account)> {
    let at = request.at.iter().map(|text| parsed("at", text));
    let at = Times::At(at.collect::<PyResult<_>>()?);
    let mut options = Options::new(parsed_if("every", request.every)?.map_or(at, Times::Every));
    options.window = parsed_if("window", request.window)?;
    options.null = parsed("null", &request.null)?;
    options.shuffles = request.shuffles;
    options.seed = request.seed;

    let (rows, account) = input.read(py, threads, read::timed_rows)?;
    let (timeline, svg) = workers::run(py, threads, move |progress| {
        let timeline = library::count(&rows, &options, progress).map_err(value_error)?;
        let svg = plot::timeline(&timeline, heading(&request.title, &request.name));
        PyResult::Ok((timeline, svg))
    })??;
    let columns: [fn(&Point) -> u64; 3] = [
        |point| point.edges as u64,
        |point| point.counts.balanced,
        |point| point.counts.unbalanced,
    ];
    let shares: [fn(&Point) -> Option<f64>; 2] = [
        |point| point.counts.balanced_fraction(),
        Point::expected_balanced_fraction,
    ];
    let points = &timeline.points;
    let timeline = Timeline {
        time: times(py, points)?,
        counts: columns.map(|cell| Vec::from_iter(points.iter().map(cell)).into_pyarray(py)),
        shares: shares.map(|share| {
            Vec::from_iter(points.iter().map(|point| share(point).unwrap_or(f64::NAN)))
                .into_pyarray(py)
        }),
        svg,
        warnings: timeline.warnings,
    };
    Ok((timeline, account))
}

/// Dates if all the points were asked for as dates, and otherwise times on the rows' own scale.
fn times<'py>(py: Python<'py>, points: &[Point]) -> PyResult<Bound<'py, PyAny>> {
    let date = |point: &Point| match point.time {
        Moment::Date(time) => Some(time.microseconds()),
        Moment::Number(_) => None,
    };
    if let Some(dates) = points.iter().map(date).collect::<Option<Vec<_>>>() {
        return (dates.into_pyarray(py)).call_method1("view", ("datetime64[us]",));
    }
    let times = || points.iter().map(|point| point.row_time);
    Ok(
        match times().map(read::Time::whole).collect::<Option<Vec<_>>>() {
            Some(whole) => whole.into_pyarray(py).into_any(),
            None => Vec::from_iter(times().map(read::Time::number))
                .into_pyarray(py)
                .into_any(),
        },
    )
}
