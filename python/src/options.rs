//! The keyword arguments for reading, as the reader's options.

use crate::{
    arguments::{chosen, parsed_if, value_error},
    messages::read_error,
};
use bbc::read::{self, Duplicates, Sides, Signs, Zero};
use pyo3::prelude::*;

const ZERO_RULES: &[(&str, Zero)] = &[("drop", Zero::Drop), ("negative", Zero::Negative)];
const SIDE_RULES: &[(&str, Sides)] = &[("columns", Sides::Columns), ("mixed", Sides::Mixed)];
const DUPLICATE_RULES: &[(&str, Duplicates)] = &[
    ("latest", Duplicates::Latest),
    ("first", Duplicates::First),
    ("error", Duplicates::Error),
];

/// A dictionary of every keyword. Those that were not given are `None`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Keywords {
    positive_min: Option<f64>,
    positive_above: Option<f64>,
    positive: Option<Vec<String>>,
    negative: Option<Vec<String>>,
    unsigned: Option<bool>,
    random_signs: Option<f64>,
    seed: Option<u64>,
    zero: Option<String>,
    missing: Option<Vec<String>>,
    duplicates: Option<String>,
    sides: Option<String>,
    skip_bad_rows: Option<bool>,
    decimal_comma: Option<bool>,
    columns: Option<String>,
    ignore_columns: Option<String>,
    member: Option<String>,
    format: Option<String>,
    delimiter: Option<String>,
    header: Option<String>,
    encoding: Option<String>,
    quotes: Option<bool>,
    comments: Option<bool>,
}

/// Options that have been checked against each other.
#[pyclass(frozen, module = "butterflies._native")]
pub struct Options(pub read::Options);

#[pymethods]
impl Options {
    #[new]
    fn new(py: Python, keywords: Keywords) -> PyResult<Self> {
        let mut options = read::Options::default();
        options.signs = keywords.signs()?;
        if let Some(rule) = keywords.zero {
            options.zero = Some(chosen("zero", &rule, ZERO_RULES)?);
        }
        if let Some(rule) = keywords.duplicates {
            options.duplicates = chosen("duplicates", &rule, DUPLICATE_RULES)?;
        }
        if let Some(rule) = keywords.sides {
            options.sides = chosen("sides", &rule, SIDE_RULES)?;
        }
        options.missing = keywords.missing.unwrap_or_default();
        options.skip_bad_rows = keywords.skip_bad_rows.unwrap_or_default();
        options.decimal_comma = keywords.decimal_comma.unwrap_or_default();
        options.columns = parsed_if("columns", keywords.columns)?;
        options.ignore_columns = parsed_if("ignore_columns", keywords.ignore_columns)?;
        options.member = keywords.member;
        options.format = parsed_if("format", keywords.format)?;
        options.delimiter = parsed_if("delimiter", keywords.delimiter)?;
        options.header = parsed_if("header", keywords.header)?.unwrap_or_default();
        options.encoding = parsed_if("encoding", keywords.encoding)?;
        options.quotes = keywords.quotes.unwrap_or(true);
        options.comments = keywords.comments.unwrap_or(true);
        options.check().map_err(|error| read_error(py, &error))?;
        Ok(Self(options))
    }
}

impl Keywords {
    fn signs(&self) -> PyResult<Signs> {
        let listed = match (self.positive.clone(), self.negative.clone()) {
            (None, None) => None,
            (Some(_), Some(_)) if self.zero.is_some() => {
                return Err(value_error(
                    "zero= does not go with positive= and negative=; list 0, or leave it out",
                ));
            }
            (Some(positive), Some(negative)) => Some(Signs::Listed { positive, negative }),
            _ => return Err(value_error("positive= and negative= go together")),
        };
        let seed = self.seed.unwrap_or(0);
        let rules = [
            self.positive_min.map(Signs::AtLeast),
            self.positive_above.map(Signs::Above),
            listed,
            (self.unsigned == Some(true)).then_some(Signs::Unsigned),
            (self.random_signs).map(|positive| Signs::Random { positive, seed }),
        ];
        let mut given = rules.into_iter().flatten();
        match (given.next(), given.next()) {
            (rule, None) => Ok(rule.unwrap_or_default()),
            _ => Err(value_error(
                "give only one of positive_min=, positive_above=, positive=, unsigned= and \
                 random_signs=",
            )),
        }
    }
}
