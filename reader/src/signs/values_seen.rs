//! Whether the values of a whole file are signs already.

use crate::{
    cells::{dates::may_be_unix_time, value::Value},
    error::{Error, ErrorKind},
    message::Remedy,
    options::Zero,
    setting::Setting,
};

pub(crate) fn ignoring_values() -> Remedy {
    (Setting::Unsigned.switched(true)).which("ignores them and makes every edge positive")
}

/// The two things that a 0 can mean.
pub(crate) fn meanings_of_zero() -> [Remedy; 2] {
    [
        Setting::Zero.to("drop").which("takes it for no edge"),
        Setting::Zero
            .to("negative")
            .which("takes it for a negative one"),
    ]
}

#[derive(Clone, Copy)]
enum ValueKind {
    Plus,
    Minus,
    Nought,
    One,
    MinusOne,
    OtherPositive,
    OtherNegative,
    OtherWord,
}

/// The kinds of value in a file. Noting a value again changes nothing.
#[derive(Debug, Clone, Copy)]
pub(crate) struct ValuesSeen {
    /// By [`ValueKind`].
    first_lines: [Option<u64>; 8],
    /// The first number other than -1, 0 and 1, or 0 while there is none.
    first_weight: f64,
    /// The line of the first 0 that a dense matrix took for no edge.
    pub(crate) skipped_zero: Option<u64>,
    /// Whether any value was empty or missing.
    pub(crate) has_gaps: bool,
    pub(crate) least: f64,
    pub(crate) greatest: f64,
}

impl Default for ValuesSeen {
    fn default() -> Self {
        Self {
            first_lines: [None; 8],
            first_weight: 0.0,
            skipped_zero: None,
            has_gaps: false,
            least: f64::INFINITY,
            greatest: f64::NEG_INFINITY,
        }
    }
}

impl ValuesSeen {
    pub(crate) fn is_empty(&self) -> bool {
        self.first_lines.iter().all(Option::is_none)
    }

    pub(crate) fn first_zero(&self) -> Option<u64> {
        self.first_lines[ValueKind::Nought as usize]
    }

    pub(crate) fn note(&mut self, value: &Value, line: u64) {
        let (kind, number) = match *value {
            Value::Number(0.0) => (ValueKind::Nought, 0.0),
            Value::Number(1.0) => (ValueKind::One, 1.0),
            Value::Number(-1.0) => (ValueKind::MinusOne, -1.0),
            Value::Number(number @ 0.0..) => (ValueKind::OtherPositive, number),
            Value::Number(number) => (ValueKind::OtherNegative, number),
            Value::Word(ref word) if word == "+" => (ValueKind::Plus, 1.0),
            Value::Word(ref word) if word == "-" => (ValueKind::Minus, -1.0),
            _ => (ValueKind::OtherWord, 0.0),
        };
        self.first_lines[kind as usize].get_or_insert(line);
        if self.first_weight == 0.0 && number.abs() != 1.0 {
            self.first_weight = number;
        }
        self.least = self.least.min(number);
        self.greatest = self.greatest.max(number);
    }

    pub(crate) fn add(&mut self, later: &Self, lines_before: u64) {
        for (first, later) in self.first_lines.iter_mut().zip(later.first_lines) {
            *first = first.or(later.map(|line| line + lines_before));
        }
        self.skipped_zero = self
            .skipped_zero
            .or(later.skipped_zero.map(|line| line + lines_before));
        self.has_gaps |= later.has_gaps;
        if self.first_weight == 0.0 {
            self.first_weight = later.first_weight;
        }
        self.least = self.least.min(later.least);
        self.greatest = self.greatest.max(later.greatest);
    }

    /// How the values read as signs with no rule given, or why they do not.
    pub(crate) fn as_signs(
        &self,
        zero: Option<Zero>,
        column: Option<String>,
    ) -> Result<&'static str, Error> {
        use ValueKind::*;
        let first = |kinds: &[ValueKind]| {
            kinds
                .iter()
                .filter_map(|&kind| self.first_lines[kind as usize])
                .min()
        };
        let (positive, negative) = (
            first(&[Plus, One, OtherPositive]),
            first(&[Minus, MinusOne, OtherNegative]),
        );
        let weight = first(&[OtherPositive, OtherNegative]);
        let values = column.map_or("the values".into(), |column| {
            format!("the values in column {column}")
        });
        let range = format!("{values} run from {} to {}", self.least, self.greatest);

        if let (Some(line), None, Some(_)) = (
            first(&[Minus]),
            first(&[Plus]),
            first(&[Nought, One, OtherPositive]),
        ) {
            let remedy = Setting::Missing
                .listing(["-"])
                .which("takes it for no edge");
            return Err((ErrorKind::NotSigns.at(line, "found \"-\" among numbers")).advise(remedy));
        }
        match (first(&[Nought]), weight) {
            (Some(_), _) if zero.is_some() => Ok("signs as written"),
            (Some(line), _) if negative.is_some() => {
                let problem = format!("found the value \"0\", which has no sign, while {range}");
                Err((ErrorKind::NotSigns.at(line, problem)).advise_any(meanings_of_zero()))
            }
            (Some(_), None) => Ok("values are 0 or 1, so 0 is negative and 1 positive"),
            (None, None) => Ok("signs as written"),
            (None, Some(_)) if positive.is_some() && negative.is_some() => {
                Ok("each number gives its sign")
            }
            (_, Some(line)) => {
                let are_times = may_be_unix_time(self.least) && may_be_unix_time(self.greatest);
                let verdict = if are_times {
                    "look like times, not signs"
                } else {
                    "are not signs"
                };
                let problem = format!(
                    "found \"{}\", and {range}, so they {verdict}",
                    self.first_weight
                );
                let threshold = Setting::PositiveMin
                    .like("X")
                    .which("makes X and more positive");
                let error = ErrorKind::NotSigns.at(line, problem);
                Err(error
                    .advise_any((!are_times).then_some(threshold))
                    .advise(ignoring_values()))
            }
        }
    }
}
