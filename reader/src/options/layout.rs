//! The options that override what is detected.

use super::parse_error::{ParseError, expected};
use std::{fmt, str::FromStr};

/// A kind of file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A row for each edge.
    EdgeList,
    /// A dense biadjacency matrix, with a row for each left vertex.
    Matrix,
    /// Matrix Market, coordinate or array.
    MatrixMarket,
    /// A Pajek network.
    Pajek,
    /// The blocks of the Netflix prize: `movie:`, then its `customer,rating,date` rows.
    Netflix,
    /// A row for each left vertex: its label, then those of its neighbours.
    AdjacencyList,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::EdgeList,
        Self::Matrix,
        Self::MatrixMarket,
        Self::Pajek,
        Self::Netflix,
        Self::AdjacencyList,
    ];

    /// The name that [`FromStr`] accepts.
    pub fn name(self) -> &'static str {
        match self {
            Self::EdgeList => "edge-list",
            Self::Matrix => "matrix",
            Self::MatrixMarket => "matrix-market",
            Self::Pajek => "pajek",
            Self::Netflix => "netflix",
            Self::AdjacencyList => "adjacency-list",
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Format {
    type Err = ParseError;

    fn from_str(name: &str) -> Result<Self, ParseError> {
        match name.to_ascii_lowercase().as_str() {
            "edges" | "edgelist" => Ok(Self::EdgeList),
            "adjlist" => Ok(Self::AdjacencyList),
            "mtx" => Ok(Self::MatrixMarket),
            name => (Self::ALL
                .iter()
                .copied()
                .find(|format| format.name() == name))
            .ok_or_else(|| {
                expected("edge-list, matrix, adjacency-list, matrix-market, pajek or netflix")
            }),
        }
    }
}

/// What separates fields. It parses from `space` (any run of spaces and tabs), `tab`, `comma`,
/// `semicolon`, `pipe`, `::` or one punctuation or control character.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Delimiter {
    pub(crate) byte: u8,
    pub(crate) doubled: bool,
}

impl Delimiter {
    pub(crate) const BLANKS: Self = Self::of(b' ');
    pub(crate) const TAB: Self = Self::of(b'\t');
    pub(crate) const COMMA: Self = Self::of(b',');
    pub(crate) const DOUBLE_COLON: Self = Self {
        byte: b':',
        doubled: true,
    };
    const NAMES: [(&str, Self); 6] = [
        ("space", Self::BLANKS),
        ("tab", Self::TAB),
        ("comma", Self::COMMA),
        ("semicolon", Self::of(b';')),
        ("pipe", Self::of(b'|')),
        ("::", Self::DOUBLE_COLON),
    ];

    pub(crate) const fn of(byte: u8) -> Self {
        Self {
            byte,
            doubled: false,
        }
    }
}

impl fmt::Display for Delimiter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match Self::NAMES.iter().find(|(_, named)| named == self) {
            Some((name, _)) => f.write_str(name),
            None => write!(f, "{}", self.byte.escape_ascii()),
        }
    }
}

impl FromStr for Delimiter {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let allowed = |byte: u8| !byte.is_ascii_alphanumeric() && !b"\"\r\n\0".contains(&byte);
        match text.as_bytes() {
            b"\\t" => Ok(Self::TAB),
            b"whitespace" => Ok(Self::BLANKS),
            &[byte] if allowed(byte) => Ok(Self::of(byte)),
            _ => (Self::NAMES
                .iter()
                .find(|(name, _)| name.eq_ignore_ascii_case(text)))
            .map(|&(_, named)| named)
            .ok_or_else(|| {
                expected("space, tab, comma, semicolon, pipe, :: or one punctuation mark")
            }),
        }
    }
}

/// The rows above the data. It parses from `auto`, `yes`, `no` or a number.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Header {
    /// Titles, column names and sizes are told from data by their content.
    #[default]
    Detect,
    /// This many rows, not counting comments and empty rows. The last may hold names or sizes.
    Rows(usize),
}

impl FromStr for Header {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        match text.to_ascii_lowercase().as_str() {
            "auto" => Ok(Self::Detect),
            "yes" | "true" => Ok(Self::Rows(1)),
            "no" | "false" | "none" => Ok(Self::Rows(0)),
            rows => rows
                .parse()
                .map(Self::Rows)
                .map_err(|_| expected("auto, yes, no or a number of rows")),
        }
    }
}

impl Header {
    pub(crate) fn stated(self) -> Option<usize> {
        match self {
            Self::Detect => None,
            Self::Rows(rows) => Some(rows),
        }
    }
}

/// A text encoding. It parses from the labels of the WHATWG Encoding Standard, such as `latin1`,
/// `utf-16le` or `shift_jis`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Encoding(pub(crate) &'static encoding_rs::Encoding);

impl FromStr for Encoding {
    type Err = ParseError;

    fn from_str(label: &str) -> Result<Self, ParseError> {
        let label = label.to_ascii_lowercase();
        // Names that Python and Windows use, and the standard does not.
        let standard = match label.as_str() {
            "latin-1" => "latin1",
            "utf16" | "utf-16-le" => "utf-16le",
            "utf-16-be" => "utf-16be",
            "cp932" => "shift_jis",
            "cp936" => "gbk",
            "cp949" => "euc-kr",
            "cp950" => "big5",
            other => other,
        };
        encoding_rs::Encoding::for_label_no_replacement(standard.as_bytes())
            .map(Self)
            .ok_or_else(|| expected("an encoding such as utf-8, utf-16le, latin1 or shift_jis"))
    }
}
