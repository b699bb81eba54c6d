//! A timeline as an SVG chart: the balanced share beside chance, above the butterflies behind it.

use super::svg::{Axis, BLUE, END, FAINT, GREY, MIDDLE, START, Svg, Title, VERMILION, WIDTH};
use crate::{
    read::TimeScale,
    timeline::{Moment, Point, Timeline},
    wording::{grouped, percent},
};

const LEFT: f64 = 116.0;
const RIGHT: f64 = WIDTH - 44.0;
/// The bottom and the top of each panel.
const SHARES: [f64; 2] = [344.0, 104.0];
const TOTALS: [f64; 2] = [468.0, 376.0];
/// More points than this are drawn without their dots.
const MOST_DOTS: usize = 64;
/// The share among fewer butterflies jumps about, and would flatten the rest if it set the scale.
const FEWEST_FOR_SCALE: u64 = 100;
/// The width of a character in a tick's label, with some to spare.
const CHARACTER: f64 = 8.0;

/// A point, and its distance from the picture's left edge.
type Placed<'a> = (f64, &'a Point);

/// Draws the balanced share over time, beside the share that the timeline's null expects.
pub fn timeline(timeline: &Timeline, title: Title) -> String {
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
        Some((spelled(point.time), shares.map(percent)))
    });
    summary += &match last {
        Some((time, [share, expected])) => {
            format!("; at {time}, {share} balanced against {expected} expected by chance")
        }
        None => "; no butterflies at any of these times".into(),
    };
    let mut svg = Svg::new(TOTALS[0] + 84.0, "Balance over time", title, &summary);
    time_ticks(&mut svg, &points);
    shares(&mut svg, &points);
    totals(&mut svg, &points);
    let null = timeline.null;
    svg.text(
        [20.0, TOTALS[0] + 70.0],
        FAINT,
        &format!("Chance is the {null} null, which keeps {}.", null.keeps()),
    );
    svg.finish()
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
fn time_ticks(svg: &mut Svg, points: &[Placed]) {
    let has_dates = points
        .iter()
        .any(|(_, point)| matches!(point.time, Moment::Date(_)));
    svg.text(
        [LEFT.midpoint(RIGHT), TOTALS[0] + 46.0],
        MIDDLE,
        if has_dates { "date (UTC)" } else { "time" },
    );
    let mut free_from = 0.0;
    for &(x, point) in points {
        if x < free_from {
            continue;
        }
        let label = spelled(point.time);
        let width = CHARACTER * label.len() as f64;
        let centre = x.min(WIDTH - width / 2.0).max(width / 2.0);
        if centre - width / 2.0 < free_from {
            continue;
        }
        free_from = centre + width / 2.0 + 2.0 * CHARACTER;
        for [bottom, top] in [SHARES, TOTALS] {
            svg.grid([x, top], [x, bottom]);
        }
        svg.text([centre, TOTALS[0] + 22.0], MIDDLE, &label);
    }
}

/// A long number gets its thousands separated, and a year does not.
fn spelled(time: Moment) -> String {
    match time {
        Moment::Number(number)
            if let Some(whole) = number.whole().filter(|whole| whole.unsigned_abs() > 9_999) =>
        {
            grouped(whole)
        }
        _ => time.to_string(),
    }
}

fn shares(svg: &mut Svg, points: &[Placed]) {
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
    let places = usize::from(axis.step < 0.009);
    draw_axis(svg, &axis, SHARES, "balanced share", &|share| {
        format!("{:.places$}%", 100.0 * share)
    });
    let styles = [(BLUE, "none"), (VERMILION, "6 4")];
    for (x, (colour, dashes), label) in [
        (LEFT, styles[0], "observed"),
        (LEFT + 120.0, styles[1], "expected by chance"),
    ] {
        svg.stroke([x, 82.0], [x + 26.0, 82.0], colour, dashes);
        svg.text([x + 34.0, 86.0], START, label);
    }
    // An inner picture cuts off the shares that lie outside the scale.
    let (top, height) = (SHARES[1] - 4.0, SHARES[0] - SHARES[1] + 8.0);
    svg.add(format!(
        r#"<svg y="{top}" width="{WIDTH}" height="{height}" viewBox="0 {top} {WIDTH} {height}">"#
    ));
    line(svg, points, styles[1], &|point| {
        Some(axis.place(expected(point)?))
    });
    line(svg, points, styles[0], &|point| {
        Some(axis.place(observed(point)?))
    });
    svg.add("</svg>");
}

fn totals(svg: &mut Svg, points: &[Placed]) {
    let axis = Axis::covering(0.0, most_butterflies(points).max(2) as f64, 2.0, TOTALS);
    draw_axis(svg, &axis, TOTALS, "butterflies", &|count| match count {
        ..1e6 => grouped(count.round()),
        ..1e9 => format!("{} million", count / 1e6),
        ..1e12 => format!("{} billion", count / 1e9),
        _ => format!("{} trillion", grouped((count / 1e12).round())),
    });
    line(svg, points, (GREY, "none"), &|point| {
        Some(axis.place(point.counts.total() as f64))
    });
}

fn draw_axis(
    svg: &mut Svg,
    axis: &Axis,
    panel: [f64; 2],
    name: &str,
    label: &dyn Fn(f64) -> String,
) {
    for (value, y) in axis.ticks() {
        svg.grid([LEFT, y], [RIGHT, y]);
        svg.text([LEFT - 8.0, y + 4.0], END, &label(value));
    }
    svg.text(
        [-panel[0].midpoint(panel[1]), 24.0],
        &format!(r#"{MIDDLE} transform="rotate(-90)""#),
        name,
    );
}

fn most_butterflies(points: &[Placed]) -> u64 {
    let totals = points.iter().map(|(_, point)| point.counts.total());
    totals.max().unwrap_or(0)
}

/// Joins the points that have a height, with a gap at those that have none.
fn line(
    svg: &mut Svg,
    points: &[Placed],
    (colour, dashes): (&str, &str),
    height: &dyn Fn(&Point) -> Option<f64>,
) {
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
        svg.add(format!(
            r#"<polyline points="{}" fill="none" stroke="{colour}" stroke-width="2" stroke-dasharray="{dashes}" stroke-linejoin="round"/>"#,
            path.join(" ")));
        if points.len() <= MOST_DOTS || stretch.len() == 1 {
            for (x, y) in corners {
                svg.add(format!(
                    r#"<circle cx="{x:.1}" cy="{y:.1}" r="2.5" fill="{colour}"/>"#
                ));
            }
        }
    }
}
