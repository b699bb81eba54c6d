//! What every plot shares: its colours, its frame, and safe text.

use crate::wording::printable;

// Blue and vermilion stay apart for colour-blind readers.
pub(super) const BLUE: &str = "#0072b2";
pub(super) const VERMILION: &str = "#d55e00";
pub(super) const GREY: &str = "#8c8c8c";
pub(super) const INK: &str = "#222222";
const GRID: &str = "#e8e8e8";

// Attributes of text.
pub(super) const START: &str = "";
pub(super) const MIDDLE: &str = r#"text-anchor="middle""#;
pub(super) const END: &str = r#"text-anchor="end""#;
pub(super) const FAINT: &str = r##"font-size="11" fill="#666666""##;

pub(super) const WIDTH: f64 = 780.0;

/// The characters of a graph's name that fit in a title.
const MAX_NAME: usize = 44;
/// A title with more characters gets a smaller font.
const FULL_SIZE_TITLE: f64 = 66.0;

/// The heading of a plot.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Title<'a> {
    /// The plot's own heading, for the graph of this name.
    Of(&'a str),
    /// Just this text.
    Exactly(&'a str),
}

/// A white picture, [`WIDTH`] units wide, that is being drawn.
pub(super) struct Svg(String);

impl Svg {
    /// The heading and the `summary` take the top 64 units. A heading of the plot's own starts with
    /// the `subject`.
    pub(super) fn new(height: f64, subject: &str, title: Title, summary: &str) -> Self {
        let title = match title {
            Title::Exactly(text) => printable(text),
            Title::Of(name) => {
                let name = printable(name);
                let short: String = name.chars().take(MAX_NAME).collect();
                let dots = if short.len() < name.len() { "…" } else { "" };
                format!("{subject} of {short}{dots}")
            }
        };
        let mut svg = Self(format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="13" fill="{INK}">"#
        ));
        svg.add(format!(
            r#"<title>{}</title><rect width="100%" height="100%" fill="white"/>"#,
            escaped(&title)
        ));
        let size = 18.0 * (FULL_SIZE_TITLE / title.chars().count() as f64).min(1.0);
        svg.text(
            [20.0, 32.0],
            &format!(r#"font-size="{size:.1}" font-weight="bold""#),
            &title,
        );
        svg.text([20.0, 54.0], START, summary);
        svg
    }

    pub(super) fn add(&mut self, element: impl AsRef<str>) {
        self.0.extend([element.as_ref(), "\n"]);
    }

    pub(super) fn text(&mut self, [x, y]: [f64; 2], attributes: &str, text: &str) {
        self.add(format!(
            r#"<text x="{x:.1}" y="{y:.1}" {attributes}>{}</text>"#,
            escaped(text)
        ));
    }

    pub(super) fn stroke(
        &mut self,
        [x1, y1]: [f64; 2],
        [x2, y2]: [f64; 2],
        colour: &str,
        dashes: &str,
    ) {
        self.add(format!(
            r#"<path d="M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}" stroke="{colour}" stroke-width="2" stroke-dasharray="{dashes}"/>"#
        ));
    }

    pub(super) fn grid(&mut self, [x1, y1]: [f64; 2], [x2, y2]: [f64; 2]) {
        self.add(format!(
            r#"<path d="M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}" stroke="{GRID}"/>"#
        ));
    }

    pub(super) fn finish(mut self) -> String {
        self.add("</svg>");
        self.0
    }
}

/// Any text as the content of an XML element.
fn escaped(text: &str) -> String {
    // XML forbids these two as well as the control characters.
    printable(text)
        .replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}

/// A scale from one multiple of `step` to another, drawn between two coordinates.
pub(super) struct Axis {
    pub(super) step: f64,
    multiples: [i32; 2],
    ends: [f64; 2],
}

impl Axis {
    /// Covers `low` to `high` in round steps, of which there are about `steps` at most.
    pub(super) fn covering(low: f64, high: f64, steps: f64, ends: [f64; 2]) -> Self {
        let least = (high - low) / steps;
        let power = 10f64.powf(least.log10().floor());
        let mut round = [1.0, 2.0, 5.0].into_iter().map(|digit| digit * power);
        let step = round.find(|&step| step >= least).unwrap_or(10.0 * power);
        Self::with_step(low, high, step, ends)
    }

    pub(super) fn with_step(low: f64, high: f64, step: f64, ends: [f64; 2]) -> Self {
        // Rounding must not add a step where a bound is a multiple already.
        let multiples = [(low / step + 1e-9).floor(), (high / step - 1e-9).ceil()];
        Self {
            step,
            multiples: multiples.map(|multiple| multiple as i32),
            ends,
        }
    }

    pub(super) fn place(&self, value: f64) -> f64 {
        let [low, high] = self.multiples.map(f64::from);
        self.ends[0] + (self.ends[1] - self.ends[0]) * (value / self.step - low) / (high - low)
    }

    /// The value and the place of each tick.
    pub(super) fn ticks(&self) -> impl Iterator<Item = (f64, f64)> {
        let values =
            (self.multiples[0]..=self.multiples[1]).map(|multiple| f64::from(multiple) * self.step);
        values.map(|value| (value, self.place(value)))
    }
}
