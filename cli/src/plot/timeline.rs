//! A timeline as an SVG chart: the balanced share beside chance, above the butterflies behind it.

use super::svg::{self, BLUE, FAINT_INK, GREY, GRID, VERMILION, WIDTH};
use crate::table::{grouped, percent};
use bbc::{
    read::TimeScale,
    timeline::{Point, Timeline},
};
use std::io::{Result, Write};

const LEFT: f64 = 76.0;
const RIGHT: f64 = WIDTH - 44.0;
/// The top and the bottom of each panel.
const SHARES: [f64; 2] = [104.0, 344.0];
const TOTALS: [f64; 2] = [388.0, 468.0];
/// More points than this are drawn without their dots.
const MOST_DOTS: usize = 64;
/// The share among fewer butterflies jumps about, and would flatten the rest if it set the scale.
const FEWEST_FOR_SCALE: u64 = 100;
/// The width of a character in a tick's label, with some to spare.
const CHARACTER: f64 = 8.0;

/// A point, and its distance from the picture's left edge.
type Placed<'a> = (f64, &'a Point);

/// Draws the timeline of the graph called `name`.
pub fn draw(out: &mut dyn Write, name: &str, timeline: &Timeline) -> Result<()> {
    let points = placed(timeline);
    let mut summary = match &timeline.window {
        Some(window) => format!("Sliding window of {window}"),
        None => "Cumulative".into(),
    };
    let last = points.iter().rev().find_map(|(_, point)| {
        let shares = [
            point.counts.balanced_fraction()?,
            point.expected_balanced_fraction()?,
        ];
        Some((point.time, shares.map(percent)))
    });
    summary += &match last {
        Some((time, [share, expected])) => {
            format!("; at {time}, {share} balanced against {expected} expected by chance")
        }
        None => "; no butterflies at any of these times".into(),
    };
    let title = ("Balance over time", name);
    svg::frame(out, TOTALS[1] + 44.0, title, &summary, |out| {
        time_ticks(out, &points)?;
        shares(out, &points)?;
        totals(out, &points)
    })
}

/// The points from left to right.
fn placed(timeline: &Timeline) -> Vec<Placed<'_>> {
    let mut points: Vec<_> = timeline.points.iter().collect();
    points.sort_by_key(|point| point.row_time);
    let at = |point: &Point| match timeline.scale {
        TimeScale::Numbers => point.row_time.number(),
        TimeScale::Dates => point.row_time.microseconds() as f64,
    };
    let [first, last] = [points.first(), points.last()].map(|end| end.map_or(0.0, |end| at(end)));
    let share = |point| match last > first {
        true => (at(point) - first) / (last - first),
        false => 0.5,
    };
    let place = |point| (LEFT + (RIGHT - LEFT) * share(point), point);
    points.into_iter().map(place).collect()
}

/// Labels as many of the points as fit.
fn time_ticks(out: &mut dyn Write, points: &[Placed]) -> Result<()> {
    let mut free_from = 0.0;
    for &(x, point) in points {
        if x < free_from {
            continue;
        }
        let label = point.time.to_string();
        let width = CHARACTER * label.len() as f64;
        let centre = x.min(WIDTH - width / 2.0).max(width / 2.0);
        if centre - width / 2.0 < free_from {
            continue;
        }
        free_from = centre + width / 2.0 + 2.0 * CHARACTER;
        for [top, bottom] in [SHARES, TOTALS] {
            writeln!(out, r#"<path d="M{x:.1} {top}V{bottom}" stroke="{GRID}"/>"#)?;
        }
        writeln!(
            out,
            r#"<text x="{centre:.1}" y="{}" text-anchor="middle" fill="{FAINT_INK}">{}</text>"#,
            TOTALS[1] + 22.0,
            svg::escaped(&label)
        )?;
    }
    Ok(())
}

fn shares(out: &mut dyn Write, points: &[Placed]) -> Result<()> {
    let observed = |point: &Point| point.counts.balanced_fraction();
    let expected = |point: &Point| observed(point).and(point.expected_balanced_fraction());
    let enough = most_butterflies(points).min(FEWEST_FOR_SCALE);
    let steady = points
        .iter()
        .filter(|(_, point)| point.counts.total() >= enough);
    let values = steady
        .flat_map(|(_, point)| [observed(point), expected(point)])
        .flatten();
    // Chance never gives less than a half.
    let (low, high) = values.fold((0.5f64, 0.52f64), |(low, high), v| {
        (low.min(v), high.max(v))
    });
    let axis = Axis::covering(low, high, 6.0, SHARES);
    axis.draw(out, |share| {
        let places = usize::from(axis.step < 0.009);
        format!("{:.places$}%", 100.0 * share)
    })?;

    let lines = [
        (LEFT, BLUE, "none", "balanced share"),
        (
            LEFT + 160.0,
            VERMILION,
            "6 4",
            "expected by chance, from the share of negative edges",
        ),
    ];
    for (x, colour, dashes, label) in lines {
        writeln!(
            out,
            r#"<path d="M{x} 82h26" stroke="{colour}" stroke-width="2" stroke-dasharray="{dashes}"/><text x="{}" y="86">{label}</text>"#,
            x + 34.0
        )?;
    }
    // An inner picture cuts off the shares that lie outside the scale.
    let (top, height) = (SHARES[0] - 4.0, SHARES[1] - SHARES[0] + 8.0);
    writeln!(
        out,
        r#"<svg y="{top}" width="{WIDTH}" height="{height}" viewBox="0 {top} {WIDTH} {height}">"#
    )?;
    line(out, points, (VERMILION, "6 4"), |point| {
        expected(point).map(|v| axis.y(v))
    })?;
    line(out, points, (BLUE, "none"), |point| {
        observed(point).map(|v| axis.y(v))
    })?;
    writeln!(out, "</svg>")
}

fn totals(out: &mut dyn Write, points: &[Placed]) -> Result<()> {
    let axis = Axis::covering(0.0, most_butterflies(points).max(2) as f64, 2.0, TOTALS);
    axis.draw(out, abbreviated)?;
    writeln!(
        out,
        r#"<text x="{LEFT}" y="{}">butterflies</text>"#,
        TOTALS[0] - 12.0
    )?;
    line(out, points, (GREY, "none"), |point| {
        Some(axis.y(point.counts.total() as f64))
    })
}

fn most_butterflies(points: &[Placed]) -> u64 {
    let totals = points.iter().map(|(_, point)| point.counts.total());
    totals.max().unwrap_or(0)
}

fn abbreviated(count: f64) -> String {
    match count {
        ..1e6 => grouped(count.round()),
        ..1e9 => format!("{} M", count / 1e6),
        _ => format!("{count:e}"),
    }
}

/// Joins the points that have a height, with a gap at those that have none.
fn line(
    out: &mut dyn Write,
    points: &[Placed],
    (colour, dashes): (&str, &str),
    height: impl Fn(&Point) -> Option<f64>,
) -> Result<()> {
    // Of the points in one unit of width, only the highest and the lowest show.
    let columns = points.chunk_by(|a, b| a.0.floor() == b.0.floor());
    let extremes: Vec<Option<[(f64, f64); 2]>> = columns
        .map(|column| {
            let drawn = || {
                column
                    .iter()
                    .filter_map(|&(x, point)| Some((x, height(point)?)))
            };
            let by_height = |a: &(f64, f64), b: &(f64, f64)| a.1.total_cmp(&b.1);
            let [a, b] = [drawn().min_by(by_height)?, drawn().max_by(by_height)?];
            Some(if a.0 <= b.0 { [a, b] } else { [b, a] })
        })
        .collect();
    for stretch in extremes
        .split(Option::is_none)
        .filter(|stretch| !stretch.is_empty())
    {
        let mut corners: Vec<_> = stretch.iter().flatten().flatten().collect();
        corners.dedup();
        let path: Vec<_> = corners
            .iter()
            .map(|(x, y)| format!("{x:.1},{y:.1}"))
            .collect();
        writeln!(
            out,
            r#"<polyline points="{}" fill="none" stroke="{colour}" stroke-width="2" stroke-dasharray="{dashes}" stroke-linejoin="round"/>"#,
            path.join(" ")
        )?;
        if points.len() <= MOST_DOTS || stretch.len() == 1 {
            for (x, y) in corners {
                writeln!(
                    out,
                    r#"<circle cx="{x:.1}" cy="{y:.1}" r="2.5" fill="{colour}"/>"#
                )?;
            }
        }
    }
    Ok(())
}

/// A vertical scale from one multiple of `step` to another.
struct Axis {
    step: f64,
    multiples: [i32; 2],
    panel: [f64; 2],
}

impl Axis {
    /// Covers `low` to `high` in round steps, of which there are about `steps` at most.
    fn covering(low: f64, high: f64, steps: f64, panel: [f64; 2]) -> Self {
        let least = (high - low) / steps;
        let power = 10f64.powf(least.log10().floor());
        let mut round = [1.0, 2.0, 5.0].into_iter().map(|digit| digit * power);
        let step = round.find(|&step| step >= least).unwrap_or(10.0 * power);
        // Rounding must not add a step where a bound is a multiple already.
        let multiples = [(low / step + 1e-9).floor(), (high / step - 1e-9).ceil()];
        Self {
            step,
            multiples: multiples.map(|multiple| multiple as i32),
            panel,
        }
    }

    fn y(&self, value: f64) -> f64 {
        let ([low, high], [top, bottom]) = (self.multiples.map(f64::from), self.panel);
        bottom - (bottom - top) * (value / self.step - low) / (high - low)
    }

    fn draw(&self, out: &mut dyn Write, label: impl Fn(f64) -> String) -> Result<()> {
        for multiple in self.multiples[0]..=self.multiples[1] {
            let value = f64::from(multiple) * self.step;
            let y = self.y(value);
            writeln!(
                out,
                r#"<path d="M{LEFT} {y:.1}H{RIGHT}" stroke="{GRID}"/><text x="{}" y="{:.1}" text-anchor="end" fill="{FAINT_INK}">{}</text>"#,
                LEFT - 8.0,
                y + 4.0,
                label(value)
            )?;
        }
        Ok(())
    }
}
