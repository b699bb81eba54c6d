//! Columns of NumPy arrays, as the reader's records.

use crate::{
    arguments::value_error,
    memory::{copied, reserve},
    texts::Texts,
};
use bbc::read::{Label, Record, RecordValue, Source, Time, TimeScale};
use numpy::PyReadonlyArray1;
use pyo3::{prelude::*, types::PyList};

/// Whole numbers, or with texts the position of each row's text.
type PyCoded<'py> = (PyReadonlyArray1<'py, u64>, Option<Bound<'py, PyList>>);

#[derive(FromPyObject)]
pub enum PyValues<'py> {
    Numbers(PyReadonlyArray1<'py, f64>),
    Texts(PyCoded<'py>),
}

#[derive(FromPyObject)]
pub enum PyTimes<'py> {
    Numbers(PyReadonlyArray1<'py, f64>),
    /// With the nanoseconds in their unit, if they are dates since 1970.
    Whole(PyReadonlyArray1<'py, i64>, Option<u64>),
    Texts(PyCoded<'py>),
}

/// The columns of [`Rows`], which are equally long.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct PyRows<'py> {
    left: PyCoded<'py>,
    right: PyCoded<'py>,
    values: Option<PyValues<'py>>,
    times: Option<PyTimes<'py>>,
    has_two_sides: bool,
}

struct Coded {
    codes: Vec<u64>,
    texts: Option<Texts>,
}

impl Coded {
    fn new((codes, texts): PyCoded) -> PyResult<Self> {
        let codes = copied(&codes)?;
        let texts = texts.as_ref().map(Texts::of_list).transpose()?;
        Ok(Self { codes, texts })
    }

    fn text(&self, row: usize) -> Option<&str> {
        Some(self.texts.as_ref()?.string(self.codes[row] as usize))
    }

    fn label(&self, row: usize) -> Label<'_> {
        (self.text(row)).map_or(Label::Number(self.codes[row]), Label::Text)
    }
}

enum Values {
    None,
    Numbers(Vec<f64>),
    Texts(Coded),
}

enum Times {
    None,
    Numbers(Vec<f64>),
    Whole(Vec<i64>),
    /// With the nanoseconds in their unit.
    Dates(Vec<i64>, u64),
    Parsed(Vec<u64>, Vec<Time>, TimeScale),
}

impl Times {
    fn parsed(Coded { codes, texts }: Coded) -> PyResult<Self> {
        let texts = texts.unwrap_or_default();
        let scale = match texts.len() > 0 && TimeScale::Numbers.parse(texts.string(0)).is_some() {
            true => TimeScale::Numbers,
            false => TimeScale::Dates,
        };
        let mut times = Vec::new();
        reserve(&mut times, texts.len())?;
        for text in (0..texts.len()).map(|position| texts.string(position)) {
            times.push(scale.parse(text).ok_or_else(|| {
                value_error(format!(
                    "{text:?} is no time, or could mean several; convert the times to numbers or \
                     dates first"
                ))
            })?);
        }
        Ok(Self::Parsed(codes, times, scale))
    }

    fn scale(&self) -> Option<TimeScale> {
        match self {
            Self::None => None,
            Self::Numbers(_) | Self::Whole(_) => Some(TimeScale::Numbers),
            Self::Dates(..) => Some(TimeScale::Dates),
            Self::Parsed(_, _, scale) => Some(*scale),
        }
    }

    fn get(&self, row: usize) -> Time {
        match self {
            Self::None => Time::NONE,
            Self::Numbers(times) => Time::of_number(times[row]),
            Self::Whole(times) => Time::of_whole(times[row]),
            Self::Dates(times, unit) => {
                Time::of_nanoseconds(i128::from(times[row]) * i128::from(*unit))
            }
            Self::Parsed(codes, times, _) => times[codes[row] as usize],
        }
    }
}

/// Rows that are ours alone.
pub struct Rows {
    labels: [Coded; 2],
    values: Values,
    times: Times,
    /// Whether the sides are known, and need no check against the labels.
    has_two_sides: bool,
}

impl Rows {
    pub fn new(rows: PyRows) -> PyResult<Self> {
        Ok(Self {
            labels: [Coded::new(rows.left)?, Coded::new(rows.right)?],
            values: match rows.values {
                None => Values::None,
                Some(PyValues::Numbers(values)) => Values::Numbers(copied(&values)?),
                Some(PyValues::Texts(values)) => Values::Texts(Coded::new(values)?),
            },
            times: match rows.times {
                None => Times::None,
                Some(PyTimes::Numbers(times)) => Times::Numbers(copied(&times)?),
                Some(PyTimes::Whole(times, None)) => Times::Whole(copied(&times)?),
                Some(PyTimes::Whole(times, Some(unit))) => Times::Dates(copied(&times)?, unit),
                Some(PyTimes::Texts(times)) => Times::parsed(Coded::new(times)?)?,
            },
            has_two_sides: rows.has_two_sides,
        })
    }

    pub fn is_empty(&self) -> bool {
        self.labels[0].codes.is_empty()
    }

    pub fn source(&self) -> Source<'_> {
        let records = (0..self.labels[0].codes.len()).map(|row| Record {
            labels: self.labels.each_ref().map(|column| column.label(row)),
            value: match &self.values {
                Values::None => RecordValue::None,
                Values::Numbers(values) => RecordValue::Number(values[row]),
                Values::Texts(values) => RecordValue::Text(values.text(row).unwrap_or_default()),
            },
            time: self.times.get(row),
        });
        let source = Source::records(records, self.times.scale());
        match self.has_two_sides {
            true => source.with_two_sides(),
            false => source,
        }
    }
}
