//! What every plot shares: its colours, its frame, and safe text.

use crate::terminal::printable;
use std::io::{Result, Write};

// Blue and vermilion stay apart for colour-blind readers.
pub const BLUE: &str = "#0072b2";
pub const VERMILION: &str = "#d55e00";
pub const GREY: &str = "#b4b4b4";
pub const INK: &str = "#222222";
/// For text of second rank.
pub const FAINT_INK: &str = "#666666";
pub const GRID: &str = "#e8e8e8";

pub const WIDTH: f64 = 780.0;

/// The characters of a file's name that fit in a title.
const MAX_NAME: usize = 44;

/// Writes a white picture, [`WIDTH`] by `height`, headed "`subject` of `name`" and `summary`.
/// The heading takes the top 64 units, and `body` draws the rest.
pub fn frame(
    out: &mut dyn Write,
    height: f64,
    (subject, name): (&str, &str),
    summary: &str,
    body: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    let title = escaped(&format!("{subject} of {}", shortened(name)));
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="13" fill="{INK}">
<title>{title}</title><rect width="100%" height="100%" fill="white"/>
<text x="20" y="32" font-size="18" font-weight="bold">{title}</text>
<text x="20" y="54">{}</text>"#,
        escaped(summary)
    )?;
    body(out)?;
    writeln!(out, "</svg>")
}

/// Any text as the content of an XML element.
pub fn escaped(text: &str) -> String {
    // XML forbids these two as well as the control characters.
    printable(text)
        .replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}

fn shortened(name: &str) -> String {
    let name = printable(name);
    let mut short: String = name.chars().take(MAX_NAME).collect();
    if short.len() < name.len() {
        short.push('…');
    }
    short
}
