//! The census as a dot chart, with a picture of each class.

use super::svg::{Axis, BLUE, END, FAINT, GREY, INK, MIDDLE, START, Svg, Title, VERMILION};
use crate::{
    analysis::{Class, Comparison, Null},
    wording::{grouped, percent},
};

const TOP: f64 = 100.0;
const ROW: f64 = 52.0;
const BOTTOM: f64 = TOP + ROW * Class::ALL.len() as f64;
/// Where the scale starts and ends, and where the two columns of figures end.
const SCALE: [f64; 2] = [270.0, 590.0];
const FIGURES: [f64; 2] = [675.0, 765.0];
/// The scale is logarithmic if the largest share is this many times the smallest.
const LOGARITHMIC_FROM: f64 = 30.0;

/// Draws each class's observed share beside the share that the null expects.
pub fn census(comparison: &Comparison, title: Title) -> String {
    let balanced = comparison.statistics(&Class::BALANCED);
    let mut summary = format!(
        "{} butterflies",
        grouped(comparison.census.counts().total())
    );
    if let (Some(share), Some(expected)) = (balanced.share, balanced.expected_share) {
        let [share, expected] = [share, expected].map(percent);
        summary += &format!(", {share} balanced against {expected} expected by chance");
    }
    let warnings = comparison.warnings();
    let mut svg = Svg::new(
        BOTTOM + 84.0 + 16.0 * warnings.len() as f64,
        "Butterfly census",
        title,
        &summary,
    );
    for (x, is_negative, label) in [(20.0, false, "positive"), (120.0, true, "negative")] {
        edge(&mut svg, [x, 82.0], [x + 24.0, 82.0], is_negative);
        svg.text([x + 30.0, 86.0], START, label);
    }
    for (column, label) in ["observed", "expected"].into_iter().enumerate() {
        marker(&mut svg, [FIGURES[column] - 70.0, 82.0], column);
        svg.text([FIGURES[column], 86.0], END, label);
    }

    let rows = Class::ALL.map(|class| comparison.statistics(&[class]));
    let shares = rows.map(|row| [row.share, row.expected_share]);
    let place = scale(&mut svg, shares.as_flattened());
    for (index, class) in Class::ALL.into_iter().enumerate() {
        let y = TOP + ROW * (index as f64 + 0.5);
        picture(&mut svg, class, y);
        svg.text([92.0, y - 3.0], START, &class.name().replace('_', " "));
        let mut remark = String::from(if class.is_balanced() {
            "balanced"
        } else {
            "unbalanced"
        });
        // A picture travels without its warnings, so it leaves out a z-score that is no test.
        let significance = rows[index]
            .significance
            .filter(|_| comparison.null != Null::Degrees);
        remark.extend(
            significance
                .and_then(|found| found.z)
                .map(|z| format!(", z = {z:+.1}")),
        );
        svg.text([92.0, y + 13.0], FAINT, &remark);
        for (column, share) in shares[index].into_iter().enumerate() {
            svg.text(
                [FIGURES[column], y + 4.0],
                END,
                &share.map_or("-".into(), figure),
            );
            if let Some(x) = share.and_then(&place) {
                let y = y - 7.0 + 14.0 * column as f64;
                svg.stroke([SCALE[0], y], [x, y], [INK, GREY][column], "1 4");
                marker(&mut svg, [x, y], column);
            }
        }
    }
    let null = comparison.null;
    svg.text(
        [20.0, BOTTOM + 70.0],
        FAINT,
        &format!("Chance is the {null} null, which keeps {}.", null.keeps()),
    );
    for (line, warning) in (1..).zip(warnings) {
        let finding = warning.problem().split(';').next().unwrap_or_default();
        svg.text(
            [20.0, BOTTOM + 70.0 + 16.0 * f64::from(line)],
            FAINT,
            &format!("Beware: {finding}."),
        );
    }
    svg.finish()
}

/// Draws a scale that suits `shares`, and returns where a share lies on it, if anywhere.
fn scale(svg: &mut Svg, shares: &[Option<f64>]) -> impl Fn(f64) -> Option<f64> + use<> {
    let shown = || {
        shares
            .iter()
            .flatten()
            .copied()
            .filter(|&share| share > 0.0)
    };
    let (smallest, largest) = (shown().fold(1.0, f64::min), shown().fold(0.05, f64::max));
    let is_logarithmic = largest > LOGARITHMIC_FROM * smallest;
    let axis = if is_logarithmic {
        let decades = (largest / smallest).log10();
        Axis::with_step(
            smallest.log10(),
            largest.log10(),
            (decades / 5.0).ceil(),
            SCALE,
        )
    } else {
        Axis::covering(0.0, largest, 6.0, SCALE)
    };
    for (value, x) in axis.ticks() {
        let label = match is_logarithmic {
            true => format!(
                "{:.*}%",
                (-2.0 - value).max(0.0) as usize,
                100.0 * 10f64.powf(value)
            ),
            false => format!("{:.0}%", 100.0 * value),
        };
        svg.grid([x, TOP], [x, BOTTOM]);
        svg.text([x, BOTTOM + 18.0], MIDDLE, &label);
    }
    let kind = if is_logarithmic {
        " (logarithmic scale)"
    } else {
        ""
    };
    svg.text(
        [SCALE[0].midpoint(SCALE[1]), BOTTOM + 42.0],
        MIDDLE,
        &format!("share of all butterflies{kind}"),
    );
    move |share| match is_logarithmic {
        true => (share > 0.0).then(|| axis.place(share.log10())),
        false => Some(axis.place(share)),
    }
}

/// A percentage with two decimals, or with as many more as two significant digits need.
fn figure(share: f64) -> String {
    let places = if share > 0.0 {
        (-1.0 - share.log10().floor()).clamp(2.0, 8.0)
    } else {
        2.0
    };
    format!("{:.*}%", places as usize, 100.0 * share)
}

/// A full diamond for the first column of figures, and a hollow one for the second.
fn marker(svg: &mut Svg, [x, y]: [f64; 2], column: usize) {
    let fill = [INK, "white"][column];
    svg.add(format!(
        r#"<path d="M{x:.1} {y:.1}m-6 0l6 -6l6 6l-6 6z" fill="{fill}" stroke="{INK}"/>"#
    ));
}

/// Left vertices are circles and right ones squares.
fn picture(svg: &mut Svg, class: Class, middle: f64) {
    let negative_edges: &[(usize, usize)] = match class {
        Class::AllPositive => &[],
        Class::OneNegative => &[(0, 0)],
        Class::TwoNegativeAtLeft => &[(0, 0), (0, 1)],
        Class::TwoNegativeAtRight => &[(0, 0), (1, 0)],
        Class::TwoNegativeOpposite => &[(0, 0), (1, 1)],
        Class::ThreeNegative => &[(0, 0), (0, 1), (1, 0)],
        Class::AllNegative => &[(0, 0), (0, 1), (1, 0), (1, 1)],
    };
    let heights = [middle - 14.0, middle + 14.0];
    for (left, right) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        edge(
            svg,
            [26.0, heights[left]],
            [72.0, heights[right]],
            negative_edges.contains(&(left, right)),
        );
    }
    for y in heights {
        svg.add(format!(
            r#"<circle cx="26" cy="{y}" r="4.5"/><rect x="68" y="{}" width="8" height="8"/>"#,
            y - 4.0
        ));
    }
}

fn edge(svg: &mut Svg, from: [f64; 2], to: [f64; 2], is_negative: bool) {
    match is_negative {
        true => svg.stroke(from, to, VERMILION, "4 3"),
        false => svg.stroke(from, to, BLUE, "none"),
    }
}
