//! The census as an SVG bar chart, with a picture of each class.

use super::svg::{self, BLUE, FAINT_INK, GREY, GRID, INK, VERMILION};
use crate::table::{grouped, or_dash, percent};
use bbc::analysis::{Class, Comparison, Statistics};
use std::io::{Result, Write};

const TOP: f64 = 104.0;
const ROW: f64 = 52.0;
const BOTTOM: f64 = TOP + ROW * Class::ALL.len() as f64;
const BARS_LEFT: f64 = 270.0;
const BARS_WIDTH: f64 = 400.0;

/// Draws the census of the graph called `name`.
pub fn draw(out: &mut dyn Write, name: &str, comparison: &Comparison) -> Result<()> {
    let balanced = comparison.statistics(&Class::BALANCED);
    let mut summary = format!(
        "{} butterflies",
        grouped(comparison.census.counts().total())
    );
    if let (Some(share), Some(expected)) = (balanced.share, balanced.expected_share) {
        let [share, expected] = [share, expected].map(percent);
        summary += &format!(", {share} balanced against {expected} expected by chance");
    }
    let null = comparison.null;
    let doubt = match comparison.fit {
        Some(fit) if !fit.converged => " Its fit has not converged.",
        _ => "",
    };
    let title = ("Butterfly census", name);
    svg::frame(out, BOTTOM + 88.0, title, &summary, |out| {
        chart(
            out,
            &Class::ALL.map(|class| comparison.statistics(&[class])),
        )?;
        writeln!(
            out,
            r#"<text x="20" y="{}" font-size="11" fill="{FAINT_INK}">Chance is the {null} null, which keeps {}.{doubt}</text>"#,
            BOTTOM + 72.0,
            null.keeps()
        )
    })
}

fn chart(out: &mut dyn Write, lines: &[Statistics; 7]) -> Result<()> {
    legend(out)?;

    let largest = lines
        .iter()
        .flat_map(|line| [line.share, line.expected_share])
        .flatten()
        .fold(0.0, f64::max);
    let step = if largest > 0.5 {
        0.2
    } else if largest > 0.25 {
        0.1
    } else {
        0.05
    };
    let ticks = (largest / step - 1e-9).ceil().max(1.0);
    let scale = BARS_WIDTH / (ticks * step);
    for share in (0..=ticks as u32).map(|tick| f64::from(tick) * step) {
        let x = BARS_LEFT + share * scale;
        writeln!(out, r#"<path d="M{x:.1} {TOP}V{BOTTOM}" stroke="{GRID}"/>"#)?;
        writeln!(
            out,
            r#"<text x="{x:.1}" y="{}" text-anchor="middle">{:.0}%</text>"#,
            BOTTOM + 18.0,
            100.0 * share
        )?;
    }
    writeln!(
        out,
        r#"<text x="{}" y="{}" text-anchor="middle">share of all butterflies</text>"#,
        BARS_LEFT + BARS_WIDTH / 2.0,
        BOTTOM + 42.0
    )?;
    for (row, (class, line)) in (0..).zip(Class::ALL.into_iter().zip(lines)) {
        writeln!(
            out,
            r#"<g transform="translate(0 {})">"#,
            TOP + ROW * f64::from(row)
        )?;
        picture(out, class)?;
        bars(out, class, line, scale)?;
        writeln!(out, "</g>")?;
    }
    Ok(())
}

fn legend(out: &mut dyn Write) -> Result<()> {
    for (x, negative, label) in [(20, false, "positive"), (120, true, "negative")] {
        edge(out, (x, 82), (x + 24, 82), negative)?;
        writeln!(out, r#"<text x="{}" y="86">{label}</text>"#, x + 30)?;
    }
    for (x, colour, label) in [
        (BARS_LEFT, INK, "observed"),
        (BARS_LEFT + 100.0, GREY, "expected by chance"),
    ] {
        writeln!(
            out,
            r#"<rect x="{x}" y="76" width="12" height="12" fill="{colour}"/><text x="{}" y="86">{label}</text>"#,
            x + 18.0
        )?;
    }
    Ok(())
}

/// Left vertices are circles and right ones squares.
fn picture(out: &mut dyn Write, class: Class) -> Result<()> {
    let negative_edges: &[(usize, usize)] = match class {
        Class::AllPositive => &[],
        Class::OneNegative => &[(0, 0)],
        Class::TwoNegativeAtLeft => &[(0, 0), (0, 1)],
        Class::TwoNegativeAtRight => &[(0, 0), (1, 0)],
        Class::TwoNegativeOpposite => &[(0, 0), (1, 1)],
        Class::ThreeNegative => &[(0, 0), (0, 1), (1, 0)],
        Class::AllNegative => &[(0, 0), (0, 1), (1, 0), (1, 1)],
    };
    let heights = [12, 40];
    for (left, right) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        edge(
            out,
            (26, heights[left]),
            (72, heights[right]),
            negative_edges.contains(&(left, right)),
        )?;
    }
    heights.iter().try_for_each(|y| {
        writeln!(
            out,
            r#"<circle cx="26" cy="{y}" r="4.5"/><rect x="68" y="{}" width="8" height="8"/>"#,
            y - 4
        )
    })
}

fn edge(
    out: &mut dyn Write,
    (x1, y1): (i32, i32),
    (x2, y2): (i32, i32),
    negative: bool,
) -> Result<()> {
    let (colour, dashes) = if negative {
        (VERMILION, "4 3")
    } else {
        (BLUE, "none")
    };
    writeln!(
        out,
        r#"<path d="M{x1} {y1}L{x2} {y2}" stroke="{colour}" stroke-width="2" stroke-dasharray="{dashes}"/>"#
    )
}

fn bars(out: &mut dyn Write, class: Class, line: &Statistics, scale: f64) -> Result<()> {
    let balance = if class.is_balanced() {
        "balanced"
    } else {
        "unbalanced"
    };
    let z = line
        .significance
        .and_then(|found| found.z)
        .map(|z| format!(", z = {z:+.1}"))
        .unwrap_or_default();
    writeln!(
        out,
        r#"<text x="92" y="23">{}</text>"#,
        class.name().replace('_', " ")
    )?;
    writeln!(
        out,
        r#"<text x="92" y="39" font-size="11" fill="{FAINT_INK}">{balance}{z}</text>"#
    )?;
    for (y, colour, share) in [(10, INK, line.share), (27, GREY, line.expected_share)] {
        let width = share.unwrap_or(0.0) * scale;
        writeln!(
            out,
            r#"<rect x="{BARS_LEFT}" y="{y}" width="{width:.1}" height="15" fill="{colour}"/>"#
        )?;
        writeln!(
            out,
            r#"<text x="{:.1}" y="{}" font-size="11">{}</text>"#,
            BARS_LEFT + width + 6.0,
            y + 12,
            or_dash(share, percent)
        )?;
    }
    Ok(())
}
