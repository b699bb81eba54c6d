//! The flags for reading a file.

use bbc::read::{
    Columns, Delimiter, Duplicates, Encoding, Format, Header, IgnoredColumns, Options, Sides,
    Signs, Zero,
};
use clap::{
    ArgGroup, Args,
    builder::{PossibleValue, PossibleValuesParser, TypedValueParser},
};

#[derive(Debug, Args)]
#[command(group = ArgGroup::new("sign_rule"))]
pub(super) struct Flags {
    /// Values of at least X are positive, and the rest negative
    #[arg(long, value_name = "X", group = "sign_rule", allow_negative_numbers = true, help_heading = SIGNS)]
    positive_min: Option<f64>,

    /// Values above X are positive, and the rest negative
    #[arg(long, value_name = "X", group = "sign_rule", allow_negative_numbers = true, help_heading = SIGNS)]
    positive_above: Option<f64>,

    /// Words or numbers that are positive. Rows with unlisted values are dropped
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = list_item, allow_hyphen_values = true)]
    #[arg(group = "sign_rule", requires = "negative", help_heading = SIGNS)]
    positive: Vec<String>,

    /// Words or numbers that are negative
    #[arg(long, value_name = "C,D", value_delimiter = ',', value_parser = list_item, allow_hyphen_values = true)]
    #[arg(requires = "positive", help_heading = SIGNS)]
    #[arg(conflicts_with_all = ["positive_min", "positive_above", "unsigned", "random_signs"])]
    negative: Vec<String>,

    /// Ignore the values: every edge is positive
    #[arg(long, group = "sign_rule", help_heading = SIGNS)]
    unsigned: bool,

    /// Ignore the values: each distinct edge is positive with chance P
    #[arg(long, value_name = "P", group = "sign_rule", allow_negative_numbers = true, help_heading = SIGNS)]
    random_signs: Option<f64>,

    /// Seed for everything random
    #[arg(long, value_name = "S", default_value_t = 0, help_heading = SIGNS)]
    pub(super) seed: u64,

    /// What a value of 0 means
    #[arg(long, value_name = "RULE", conflicts_with = "positive")]
    #[arg(value_parser = one_of(ZERO_RULES), help_heading = SIGNS)]
    zero: Option<Zero>,

    /// Words or numbers that mean no edge, such as NA or 99
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = list_item, allow_hyphen_values = true)]
    #[arg(help_heading = SIGNS)]
    missing: Vec<String>,

    /// The columns to use, by header name or position from 1
    #[arg(long, value_name = "LEFT,RIGHT[,VALUE[,TIME]]", help_heading = READING)]
    columns: Option<Columns>,

    /// Columns to leave out before anything is detected, by name, position or range
    #[arg(long, value_name = "A,B,2-6", help_heading = READING)]
    ignore_columns: Option<IgnoredColumns>,

    /// How the two labels of a row map to the two sides
    #[arg(long, value_name = "RULE", default_value = "columns", value_parser = one_of(SIDE_RULES))]
    #[arg(help_heading = READING)]
    sides: Sides,

    /// The file to read in a zip or tar archive, or the sheet in a workbook
    #[arg(long, value_name = "NAME", help_heading = READING)]
    member: Option<String>,

    /// Which row counts when an edge repeats
    #[arg(long, value_name = "RULE", default_value = "latest", value_parser = one_of(DUPLICATE_RULES))]
    #[arg(help_heading = READING)]
    duplicates: Duplicates,

    /// Leave out and tally malformed rows, rather than stop at the first
    #[arg(long, help_heading = READING)]
    skip_bad_rows: bool,

    /// edge-list, matrix, adjacency-list, matrix-market, pajek or netflix [default: detected]
    #[arg(long, help_heading = READING)]
    format: Option<Format>,

    /// space, tab, comma, semicolon, pipe, :: or one character [default: detected]
    #[arg(long, help_heading = READING)]
    delimiter: Option<Delimiter>,

    /// Rows above the data: auto, yes, no or their number
    #[arg(long, value_name = "ROWS", default_value = "auto", help_heading = READING)]
    header: Header,

    /// Such as utf-8, utf-16le, latin1 or shift_jis [default: detected]
    #[arg(long, help_heading = READING)]
    encoding: Option<Encoding>,

    /// Read 1,234 as a fraction even if no other value shows a decimal comma
    #[arg(long, help_heading = READING)]
    decimal_comma: bool,

    /// Read double quotes as ordinary text
    #[arg(long, help_heading = READING)]
    no_quotes: bool,

    /// Read lines that start with # or % as data
    #[arg(long, help_heading = READING)]
    no_comments: bool,
}

const SIGNS: &str = "Signs";
const READING: &str = "Reading the file";

/// Each choice's name, its help and its value.
type Choices<T> = &'static [(&'static str, &'static str, T)];

const ZERO_RULES: Choices<Zero> = &[
    ("drop", "No edge", Zero::Drop),
    ("negative", "A negative edge", Zero::Negative),
];
const SIDE_RULES: Choices<Sides> = &[
    (
        "columns",
        "The first is left and the second right, each with its own names",
        Sides::Columns,
    ),
    (
        "mixed",
        "One set of names, with either side in either column",
        Sides::Mixed,
    ),
];
const DUPLICATE_RULES: Choices<Duplicates> = &[
    (
        "latest",
        "The greatest time, and the later row on a tie or with no time",
        Duplicates::Latest,
    ),
    ("first", "The first row", Duplicates::First),
    ("error", "None: stop at a repeated edge", Duplicates::Error),
];

fn one_of<T: Copy + Send + Sync>(choices: Choices<T>) -> impl TypedValueParser<Value = T> {
    let names = choices
        .iter()
        .map(|&(name, help, _)| PossibleValue::new(name).help(help));
    PossibleValuesParser::new(names).try_map(move |name| {
        choices
            .iter()
            .find(|choice| choice.0 == name)
            .map(|choice| choice.2)
            .ok_or("not one of the choices")
    })
}

/// Lists may start with `-` or `-1`, so a forgotten list would swallow the next option.
fn list_item(item: &str) -> Result<String, &'static str> {
    match item
        .strip_prefix("--")
        .is_some_and(|name| name.starts_with(char::is_alphabetic))
    {
        true => Err("expected a list of values, not another option"),
        false => Ok(item.into()),
    }
}

impl Flags {
    pub(super) fn into_options(self) -> Options {
        let mut options = Options::default();
        options.signs = if let Some(bound) = self.positive_min {
            Signs::AtLeast(bound)
        } else if let Some(bound) = self.positive_above {
            Signs::Above(bound)
        } else if let Some(positive) = self.random_signs {
            Signs::Random {
                positive,
                seed: self.seed,
            }
        } else if self.unsigned {
            Signs::Unsigned
        } else if self.positive.is_empty() {
            Signs::AsWritten
        } else {
            Signs::Listed {
                positive: self.positive,
                negative: self.negative,
            }
        };
        options.zero = self.zero;
        options.missing = self.missing;
        options.columns = self.columns;
        options.ignore_columns = self.ignore_columns;
        options.sides = self.sides;
        options.member = self.member;
        options.duplicates = self.duplicates;
        options.skip_bad_rows = self.skip_bad_rows;
        options.format = self.format;
        options.delimiter = self.delimiter;
        options.header = self.header;
        options.encoding = self.encoding;
        options.decimal_comma = self.decimal_comma;
        options.quotes = !self.no_quotes;
        options.comments = !self.no_comments;
        options
    }
}
