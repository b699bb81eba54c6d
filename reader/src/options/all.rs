//! All the options together, and how they bear on each other.

use super::{
    columns::{Columns, IgnoredColumns},
    layout::{Delimiter, Encoding, Format, Header},
    rules::{Duplicates, Sides, Signs, Zero},
};
use crate::{
    cells::{text, value::WordList},
    error::{Error, ErrorKind},
    message::{Message, Piece},
    setting::Setting,
};
use std::borrow::Cow;

/// How to read a file. The default detects everything and expects the values to be signs.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Options {
    /// How values become signs.
    pub signs: Signs,
    /// What a value of 0 means, where the default for it will not do.
    pub zero: Option<Zero>,
    /// Words or numbers that stand for no edge, such as `NA` or `99`.
    pub missing: Vec<String>,
    /// Which columns of an edge list to use.
    pub columns: Option<Columns>,
    /// Columns to leave out before anything is detected.
    pub ignore_columns: Option<IgnoredColumns>,
    /// Labels whose vertices are left out, on either side.
    pub drop_labels: Vec<String>,
    /// Whether each of the two label columns keeps to one side.
    pub sides: Sides,
    /// The file to read in an archive, or the sheet in a workbook.
    pub member: Option<String>,
    /// Which row counts when several give the same edge.
    pub duplicates: Duplicates,
    /// Whether repeats that often disagree are expected, and need no warning. Applying a change to
    /// [`duplicates`](Self::duplicates) turns this on.
    pub expects_repeats: bool,
    /// Makes every warning an error.
    pub strict: bool,
    /// Leaves out and tallies malformed rows, where the first would be an error.
    pub skip_bad_rows: bool,
    /// Overrides the detected format.
    pub format: Option<Format>,
    /// Overrides the detected delimiter of an edge list or a matrix.
    pub delimiter: Option<Delimiter>,
    /// Overrides the detected header rows of an edge list or a matrix.
    pub header: Header,
    /// Overrides the detected encoding.
    pub encoding: Option<Encoding>,
    /// Reads `1,234` as a fraction even if no other value shows a decimal comma.
    pub decimal_comma: bool,
    /// Whether a field in double quotes may hold delimiters and line breaks.
    pub quotes: bool,
    /// Whether a line of an edge list or a matrix that starts with `#` or `%` is a comment.
    pub comments: bool,
    /// The bytes that one task parses. It changes no result, which tests check.
    #[doc(hidden)]
    pub chunk_bytes: usize,
    /// Whether to split plain rows with vector instructions. It changes no result either.
    #[doc(hidden)]
    pub fast_path: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            signs: Signs::default(),
            zero: None,
            missing: Vec::new(),
            columns: None,
            ignore_columns: None,
            drop_labels: Vec::new(),
            sides: Sides::default(),
            member: None,
            duplicates: Duplicates::default(),
            expects_repeats: false,
            strict: false,
            skip_bad_rows: false,
            format: None,
            delimiter: None,
            header: Header::default(),
            encoding: None,
            decimal_comma: false,
            quotes: true,
            comments: true,
            chunk_bytes: 1 << 17,
            fast_path: true,
        }
    }
}

impl Options {
    /// Whether values can change a sign or drop an edge.
    pub(crate) fn reads_values(&self) -> bool {
        self.signs.depend_on_values() || self.zero.is_some() || !self.missing.is_empty()
    }

    /// The labels to drop, in the form that a file's labels are given.
    pub(crate) fn dropped_labels(&self) -> impl Iterator<Item = Cow<'_, str>> {
        self.drop_labels
            .iter()
            .map(|label| text::decode(label.as_bytes()).0)
    }

    pub(crate) fn drops(&self, label: &str) -> bool {
        self.dropped_labels().any(|dropped| dropped == label)
    }

    /// Whether times can change a sign or withdraw an edge.
    pub(crate) fn reads_times(&self) -> bool {
        (self.signs.depend_on_values() || self.zero.is_some())
            && self.duplicates == Duplicates::Latest
    }

    /// Checks the options against each other. Reading does this too.
    ///
    /// # Errors
    /// If they contradict each other or are out of range.
    pub fn check(&self) -> Result<(), Error> {
        let problem = match (&self.signs, self.format) {
            (Signs::AtLeast(bound) | Signs::Above(bound), _) if !bound.is_finite() => {
                format!("the threshold {bound} is not a finite number")
            }
            (Signs::Random { positive, .. }, _) if !(0.0..=1.0).contains(positive) => {
                format!("random signs take a chance from 0 to 1, not {positive}")
            }
            (Signs::Listed { positive, negative }, _)
                if let Some(both) = WordList::new(positive).shared_with(negative) =>
            {
                format!("the positive and the negative values both list {both:?}")
            }
            (signs, _) if !signs.depend_on_values() && self.zero == Some(Zero::Negative) => {
                "0 cannot be negative where the values give no signs".into()
            }
            (Signs::Listed { .. }, _) if self.zero.is_some() => {
                let zero = Piece::Changes(vec![Setting::Zero.like("RULE")]);
                let problem = " does not go with lists of signs; list 0, or leave it out";
                return Err(ErrorKind::Options.saying(Message::new("").mention(zero, problem)));
            }
            (_, Some(format)) => return self.check_format(format),
            _ => return Ok(()),
        };
        Err(ErrorKind::Options.error(problem))
    }

    /// As [`check`](Self::check), for reading every row with its time.
    ///
    /// # Errors
    /// Also if a row other than the latest is to count.
    pub fn check_timed(&self) -> Result<(), Error> {
        if self.duplicates != Duplicates::Latest {
            let start = Message::new("in a timeline the latest row of an edge counts; leave out ");
            let setting = Piece::Changes(vec![Setting::Duplicates.like("RULE")]);
            return Err(ErrorKind::Options.saying(start.mention(setting, "")));
        }
        self.check()
    }

    /// Fails if columns are chosen or left out in a format that has no choice of them.
    pub(crate) fn check_format(&self, format: Format) -> Result<(), Error> {
        let problem = match format {
            Format::EdgeList => return Ok(()),
            _ if self.columns.is_some() => "chosen only in an edge list",
            Format::Matrix | Format::AdjacencyList => return Ok(()),
            _ if self.ignore_columns.is_some() => "left out only of a table",
            _ => return Ok(()),
        };
        let problem = format!("columns can be {problem}, and the format is {format}");
        Err(ErrorKind::Options.error(problem))
    }
}
