//! Exact counts over time, from rows that add, replace and withdraw edges.
//!
//! ```
//! use bbc::{read::{self, Source}, timeline::{self, Options, Times}};
//!
//! let votes = "voter,bill,vote,date\n\
//!     ann,tax,1,2024-01-10\nann,tea,1,2024-01-20\nbob,tax,1,2024-02-05\nbob,tea,1,2024-02-06\n\
//!     bob,tea,-1,2024-03-15\n";
//! let source = Source::stream(votes.as_bytes());
//! let (rows, _) = read::timed_rows(source, &read::Options::default(), &|_| {})?;
//! let timeline = timeline::count(&rows, &Options::new(Times::Every("1mo".parse()?)), &|_| {})?;
//! let [_, march, april] = timeline.points[..] else { panic!() };
//! assert_eq!((march.time.to_string(), march.counts.balanced), ("2024-03-01".into(), 1));
//! assert_eq!((april.edges, april.counts.unbalanced), (4, 1));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod calendar;
mod costs;
mod decimal;
mod error;
mod follower;
mod moment;
mod window;

pub use error::Error;
pub use follower::Method;
pub use moment::{Length, Moment};

use crate::{
    Counts, Progress, Warning,
    analysis::{Class, Fit, Mixing, Null, NullModel},
    read::{Time, TimeScale, TimedRows},
    runtime::Work,
};
use calendar::Calendar;
use follower::Follower;
use window::Window;

/// Unix times that end before this, in March 1973, are more likely years, days or serial numbers.
const EARLIEST_LIKELY_MICROSECOND: i64 = 100_000_000_000_000;

/// When to count.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Times {
    /// At these moments, in the order given.
    At(Vec<Moment>),
    /// At the multiples of a step, from the first that has a row at or before it to the first that
    /// has all. With a unit they are dates: midnights in UTC, Mondays, firsts of the month and so on.
    Every(Length),
}

/// What to count.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// When to count.
    pub times: Times,
    /// The point at T has the rows with T − `window` < time ≤ T. With none, it has all up to T.
    pub window: Option<Length>,
    /// How to count.
    pub method: Method,
    /// What [`Point::expected_balanced_fraction`] keeps. Any but [`Null::Global`] takes a
    /// [`NullModel`] for each point.
    pub null: Null,
    /// The draws for each point under [`Null::Both`], where 0 means [`NullModel::DRAWS`].
    pub shuffles: u32,
    /// The seed of those draws.
    pub seed: u64,
}

impl Options {
    /// Cumulative counts at `times`.
    pub fn new(times: Times) -> Self {
        Self {
            times,
            window: None,
            method: Method::Auto,
            null: Null::Global,
            shuffles: 0,
            seed: 0,
        }
    }

    fn need_dates(&self) -> bool {
        self.window.as_ref().is_some_and(Length::has_unit)
            || match &self.times {
                Times::At(moments) => moments.iter().any(|at| matches!(at, Moment::Date(_))),
                Times::Every(step) => step.has_unit(),
            }
    }
}

/// The graph at one time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Point {
    /// The time, as it was asked for.
    pub time: Moment,
    /// The same as a row would have it, on [`Timeline::scale`].
    pub row_time: Time,
    /// Its edges.
    pub edges: usize,
    /// The negative ones among them.
    pub negative_edges: usize,
    /// Its butterflies.
    pub counts: Counts,
    /// The bits of a float, which keeps points comparable.
    expected: Option<u64>,
}

impl Point {
    /// The balanced share that [`Options::null`] expects of this point's graph, as in its census.
    /// `None` if there is no edge, or under any null but [`Null::Global`] no butterfly.
    pub fn expected_balanced_fraction(&self) -> Option<f64> {
        self.expected.map(f64::from_bits)
    }
}

/// The counts at each time.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Timeline {
    /// One for each time, in the order of [`Options::times`].
    pub points: Vec<Point>,
    /// What the rows' times are.
    pub scale: TimeScale,
    /// The window that each point covers, if any.
    pub window: Option<Length>,
    /// The null behind the points' expected shares.
    pub null: Null,
    /// Where the rows' numbers were taken for Unix times, their unit: `seconds`, `milliseconds`,
    /// `microseconds` or `nanoseconds`.
    pub unix_unit: Option<&'static str>,
    /// Reasons to doubt the expected shares, or that the times were taken as meant, a line each.
    pub warnings: Vec<String>,
    /// The edges that were updated one by one. Under [`Method::Auto`] it varies from run to run.
    pub updates: u64,
    /// The points that were counted afresh, which varies likewise.
    pub recounts: u64,
}

/// Counts the graph of `rows` at each time. Of a pair's rows the latest counts, and the later one on
/// a tie. A row whose time is empty is earlier than any other, and so in no window.
///
/// # Errors
///
/// If no row has a time, if the options do not suit the rows' scale of time, if a step gives more
/// than 20 million points, or if a row names a pair that is not among [`TimedRows::pairs`].
pub fn count(rows: &TimedRows, options: &Options, progress: Progress) -> Result<Timeline, Error> {
    let times = || {
        rows.rows
            .iter()
            .map(|row| row.time)
            .filter(|&time| time != Time::NONE)
    };
    let (first, last) = times().min().zip(times().max()).ok_or(Error::NoTimes)?;
    let calendar = Calendar::new(rows.scale, [first, last]);
    let moments = match &options.times {
        Times::At(moments) => moments.clone(),
        Times::Every(step) => calendar.multiples(step)?,
    };
    let empty = |time| {
        Ok(Point {
            time,
            row_time: calendar.time_of(time)?,
            edges: 0,
            negative_edges: 0,
            counts: Counts::default(),
            expected: None,
        })
    };
    let mut points = (moments.into_iter().map(empty)).collect::<Result<Vec<_>, Error>>()?;

    let work = Work::new(progress).in_steps((rows.rows.len() + points.len()) as u64);
    let window = Window::new(rows, &work).ok_or(Error::UnknownPair)?;
    let mut runs = Vec::with_capacity(points.len());
    for (index, point) in points.iter().enumerate() {
        work.check();
        let end = window.rows_until(point.row_time);
        let start = match &options.window {
            Some(length) => window.rows_until(calendar.before(point.row_time, length)?),
            None => 0,
        };
        runs.push((end, start.min(end), index));
    }
    runs.sort_unstable();
    let moves = || runs.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1));

    let mut follower = Follower::new(window, options.method);
    let mut passed = 0;
    let mut doubts = Vec::new();
    for (alike, remaining) in moves().zip((1..=moves().count()).rev()) {
        let (end, start, _) = alike[0];
        follower.move_to(start..end, remaining, &work);
        let (expected, doubt) = expected_share(&follower, options, &work);
        doubts.extend(doubt.map(|doubt| (points[alike[0].2].time, doubt)));
        for &(_, _, index) in alike {
            points[index].expected = expected.map(f64::to_bits);
            points[index].edges = follower.window.edges;
            points[index].negative_edges = follower.window.negative_edges;
            points[index].counts = follower.counts;
        }
        work.advance((end - passed + alike.len()) as u64);
        passed = end;
    }
    progress(1.0);

    let unix_times = calendar.as_unix_times().filter(|_| options.need_dates());
    let mut warnings = warnings(
        rows.rows.len() - times().count(),
        unix_times.map(|(_, span)| span),
    );
    if let [(time, doubt), others @ ..] = &doubts[..] {
        let mut place = format!("at {time}");
        if !others.is_empty() {
            place += &format!(" (the first of {} doubtful times)", doubts.len());
        }
        warnings.push(format!("{place}, {}", doubt.problem()));
    }
    Ok(Timeline {
        points,
        scale: rows.scale,
        window: options.window.clone(),
        null: options.null,
        unix_unit: unix_times.map(|(unit, _)| unit),
        warnings,
        updates: follower.updates_made,
        recounts: follower.recounts_made,
    })
}

/// The balanced share that the null expects of the follower's graph, and any reason to doubt it.
fn expected_share(
    follower: &Follower,
    options: &Options,
    work: &Work,
) -> (Option<f64>, Option<Warning>) {
    let window = &follower.window;
    if options.null == Null::Global {
        // The mean of a product of four independent signs is the fourth power of their mean.
        let mean_sign = 1.0 - 2.0 * window.negative_edges as f64 / window.edges as f64;
        return (
            (window.edges > 0).then(|| (1.0 + mean_sign.powi(4)) / 2.0),
            None,
        );
    }
    if follower.counts.total() == 0 {
        return (None, None);
    }
    let graph = window.compact_graph();
    let shuffles = if options.null == Null::Both {
        options.shuffles
    } else {
        0
    };
    let check = |_| work.check();
    let found =
        NullModel::new(&graph, options.null, &check).compare(shuffles, options.seed, &check);
    let doubt = (found.fit.and_then(Fit::warning)).or(found.mixing.and_then(Mixing::warning));
    (found.statistics(&Class::BALANCED).expected_share, doubt)
}

fn warnings(empty_times: usize, unix_span: Option<[Moment; 2]>) -> Vec<String> {
    let mut warnings = Vec::new();
    if empty_times > 0 {
        warnings.push(format!(
            "the time is empty in {empty_times} of the rows; they count as earlier than all others, \
             and lie in no window"
        ));
    }
    if let Some([first, last @ Moment::Date(end)]) = unix_span
        && end.microseconds().abs() < EARLIEST_LIKELY_MICROSECOND
    {
        warnings.push(format!(
            "as Unix times, the rows run from {first} to {last}; if they are years or other plain \
             numbers, give times, steps and windows as numbers with no unit"
        ));
    }
    warnings
}
