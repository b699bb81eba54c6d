//! Spelling out the cells of some rows.

use crate::{output::without_controls, terminal::printable};
use bbc::{Edge, Graph, Side, Sign, read::Label};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Syntax {
    Csv,
    JsonLines,
    /// One JSON object that opens with its `rows`, since its other fields may depend on them.
    JsonArray,
}

/// How the rows of one table are spelled.
pub(super) struct Style {
    pub(super) syntax: Syntax,
    on_terminal: bool,
    /// What goes before each cell in JSON: any punctuation, and the column's name.
    leads: Vec<String>,
}

impl Style {
    pub(super) fn new(syntax: Syntax, columns: &[&str], on_terminal: bool) -> Self {
        let lead = |(position, name)| match (position, syntax) {
            (0, Syntax::JsonArray) => format!(",\n    {{\"{name}\":"),
            (0, _) => format!("{{\"{name}\":"),
            _ => format!(",\"{name}\":"),
        };
        Self {
            syntax,
            on_terminal,
            leads: columns.iter().enumerate().map(lead).collect(),
        }
    }
}

/// Takes the cells of one row after another. A row ends by itself after its last column.
pub struct Block<'a> {
    style: &'a Style,
    bytes: &'a mut Vec<u8>,
    column: usize,
    pub(super) rows: u64,
}

impl<'a> Block<'a> {
    pub(super) fn new(style: &'a Style, bytes: &'a mut Vec<u8>) -> Self {
        Self {
            style,
            bytes,
            column: 0,
            rows: 0,
        }
    }

    #[inline(always)]
    fn cell(&mut self, spell: impl FnOnce(&mut Vec<u8>)) -> &mut Self {
        let Style { syntax, leads, .. } = self.style;
        if *syntax != Syntax::Csv {
            self.bytes.extend_from_slice(leads[self.column].as_bytes());
        }
        spell(self.bytes);
        self.column += 1;
        if self.column == leads.len() {
            self.column = 0;
            self.rows += 1;
        }
        match (syntax, self.column) {
            (Syntax::Csv, 0) => self.bytes.push(b'\n'),
            (Syntax::Csv, _) => self.bytes.push(b','),
            (Syntax::JsonLines, 0) => self.bytes.extend_from_slice(b"}\n"),
            (Syntax::JsonArray, 0) => self.bytes.push(b'}'),
            _ => {}
        }
        self
    }

    #[inline(always)]
    pub fn count(&mut self, count: u64) -> &mut Self {
        self.cell(|bytes| push_digits(bytes, count))
    }

    #[inline(always)]
    pub fn integer(&mut self, number: i64) -> &mut Self {
        self.cell(|bytes| {
            // Signs are unpredictable, so the minus is always written, and taken back if need be.
            bytes.push(b'-');
            bytes.truncate(bytes.len() - usize::from(number >= 0));
            push_digits(bytes, number.unsigned_abs());
        })
    }

    /// A number must be finite, since JSON has no others.
    pub fn number(&mut self, number: Option<f64>) -> &mut Self {
        let absent = if self.style.syntax == Syntax::Csv {
            ""
        } else {
            "null"
        };
        let text = number.map_or(absent.into(), |number| number.to_string());
        self.cell(|bytes| bytes.extend_from_slice(text.as_bytes()))
    }

    /// Text of the command's own.
    pub fn word(&mut self, word: &str) -> &mut Self {
        match self.style.syntax {
            Syntax::Csv => self.cell(|bytes| push_csv(bytes, word)),
            _ => self.cell(|bytes| push_json(bytes, word)),
        }
    }

    /// A label came from the user, and so must never act as a formula or steer a terminal.
    #[inline(always)]
    pub fn label(&mut self, graph: &Graph, side: Side, index: u32) -> &mut Self {
        match (graph.raw_label(side, index), self.style.syntax) {
            (Label::Number(number), Syntax::Csv) => self.count(number),
            (Label::Number(number), _) => self.word(itoa::Buffer::new().format(number)),
            (Label::Text(text), Syntax::Csv) if bbc::read::needs_apostrophe(text) => {
                self.csv_text(&format!("'{text}"))
            }
            (Label::Text(text), Syntax::Csv) => self.csv_text(text),
            (Label::Text(text), _) => self.word(text),
        }
    }

    fn csv_text(&mut self, text: &str) -> &mut Self {
        match self.style.on_terminal {
            true => self.word(&printable(text)),
            false => self.word(text),
        }
    }

    /// The cells under `left,right,sign`.
    #[inline(always)]
    pub fn edge(&mut self, graph: &Graph, edge: Edge) -> &mut Self {
        self.label(graph, Side::Left, edge.left)
            .label(graph, Side::Right, edge.right)
            .integer(1 - 2 * i64::from(edge.sign == Sign::Negative))
    }
}

/// Numbers of up to eight digits are spelled in one word, with no branch on their length.
#[inline(always)]
fn push_digits(bytes: &mut Vec<u8>, number: u64) {
    if number >= 100_000_000 {
        return bytes.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
    }
    // Each step halves the lanes, by a product that divides all of them at once: by 100, then by 10.
    let fours = (number / 10_000) | (number % 10_000) << 32;
    let hundreds = (fours * 10_486) >> 20 & 0x7f_0000_007f;
    let twos = hundreds | (fours - 100 * hundreds) << 16;
    let tens = (twos * 103) >> 10 & 0x000f_000f_000f_000f;
    let digits = tens | (twos - 10 * tens) << 8;
    let zeros = (digits | 1 << 56).trailing_zeros() / 8;
    bytes.extend_from_slice(&((digits | 0x3030_3030_3030_3030) >> (8 * zeros)).to_le_bytes());
    bytes.truncate(bytes.len() - zeros as usize);
}

fn push_csv(bytes: &mut Vec<u8>, text: &str) {
    let would_split = text
        .bytes()
        .any(|byte| matches!(byte, b',' | b'"' | b'\n' | b'\r'));
    // Read back, a bare field loses its outer blanks, and may turn its row into a comment.
    let would_change = text.starts_with(['#', '%']) || text.trim_ascii().len() < text.len();
    if would_split || would_change {
        bytes.extend_from_slice(format!("\"{}\"", text.replace('"', "\"\"")).as_bytes());
    } else {
        bytes.extend_from_slice(text.as_bytes());
    }
}

fn push_json(bytes: &mut Vec<u8>, text: &str) {
    let quoted = serde_json::to_string(text).expect("any text has a JSON form");
    bytes.extend_from_slice(without_controls(&quoted).as_bytes());
}

#[cfg(test)]
mod tests {
    #[test]
    fn numbers_are_spelled_as_the_standard_library_does() {
        let powers = (0..20)
            .map(|power| 10u64.pow(power))
            .flat_map(|power| [power - 1, power]);
        for number in powers.chain((0..10_000).flat_map(|four| [four, 10_001 * four])) {
            let mut bytes = b"x".to_vec();
            super::push_digits(&mut bytes, number);
            assert_eq!(bytes, format!("x{number}").as_bytes());
        }
    }
}
