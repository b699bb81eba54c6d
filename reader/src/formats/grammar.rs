//! What the rows of one format mean.

use super::plan::Plan;
use crate::{
    block::{Code, End},
    cells::number,
    collector::Collector,
    error::{Error, Fault},
    remarks::Remarks,
    text::{
        dialect::{Dialect, Field},
        fields::{Splitter, filled_width},
        waves::Wave,
    },
    wording::{counted, shown},
};
use std::ops::Range;

pub(crate) trait Grammar: Send + Sync {
    /// Takes a row that is neither empty nor a comment.
    fn row(&mut self, fields: &[Field], out: &mut Collector) -> Result<(), Fault>;

    /// The number of fields in a row, if that is fixed.
    fn width(&self) -> Option<usize> {
        None
    }

    /// The columns that hold labels, or none if any may.
    #[cfg_attr(not(feature = "xlsx"), allow(dead_code))]
    fn label_columns(&self) -> Option<Vec<usize>> {
        None
    }

    /// The columns that [`row`](Self::row) looks at, or none if it looks at all of them.
    fn used_columns(&self) -> Option<Vec<usize>> {
        None
    }

    /// Its plan, if a row is no more than two labels, a value and a time, each from one column.
    #[cfg_attr(not(feature = "parquet"), allow(dead_code))]
    fn plain_plan(&self) -> Option<Plan> {
        None
    }

    /// The code of a label under its plain plan, unless the row needs a closer look.
    #[cfg_attr(not(feature = "parquet"), allow(dead_code))]
    fn plain_label(&self, _end: End, _field: &[u8], _out: &mut Collector) -> Option<Code> {
        None
    }

    /// Whether these fields of a comment would have made a row of data.
    fn looks_like_data(&self, _fields: &[Field]) -> bool {
        false
    }

    /// Takes the rows starting in `range` as [`row`](Self::row) would, for as long as they are
    /// simple enough to take faster. Returns where it stopped.
    fn plain_rows(&mut self, _wave: &Wave, range: Range<usize>, _out: &mut Collector) -> usize {
        range.start
    }

    /// Takes up the state that the lines `earlier` would have left, without parsing them all.
    fn resume_after(&mut self, _earlier: &[u8]) {}

    /// Ends a scan in order. Lines count from the start of the file here.
    fn finish(&mut self, _out: &mut Collector, _remarks: &mut Remarks) -> Result<(), Error> {
        Ok(())
    }
}

/// Whether `line` reads as data with its comment mark, as `#rust ann 1` does, or without it.
pub(crate) fn comment_looks_like_data(
    line: &[u8],
    dialect: Dialect,
    grammar: &impl Grammar,
) -> bool {
    let mut splitter = Splitter::new(dialect, line, true);
    [1, 0].into_iter().any(|start| {
        splitter.split(start, None).is_ok() && grammar.looks_like_data(&splitter.fields)
    })
}

/// Fails unless there are `width` fields. Empty ones may follow.
#[inline]
pub(super) fn check_width(fields: &[Field], width: usize) -> Result<(), Fault> {
    let found = filled_width(fields).max(width).min(fields.len());
    match found == width {
        true => Ok(()),
        false => Err(Fault::new(format!(
            "expected {width} fields but found {found}"
        ))),
    }
}

/// As [`check_width`], but a spreadsheet pads its rows to `padded` fields, and notes may stand there.
pub(super) fn check_width_with_margin(
    fields: &[Field],
    width: usize,
    padded: usize,
    out: &mut Collector,
) -> Result<(), Fault> {
    let margin = fields.get(width..).filter(|_| fields.len() == padded);
    match margin.into_iter().flatten().find(|field| !field.is_empty()) {
        Some(note) => {
            out.tally.margin_notes.note(out.line, || shown(note));
            Ok(())
        }
        None => check_width(fields, width),
    }
}

/// The number from 1 to `count` in `field`.
pub(super) fn index_in(field: &[u8], count: u64, noun: &str) -> Result<u64, Fault> {
    let index = number::digits(field).filter(|index| (1..=count).contains(index));
    index.ok_or_else(|| {
        let (field, stated) = (shown(field), counted(count, noun));
        Fault::new(format!(
            "{field} is not one of the header's {stated}, counted from 1,"
        ))
    })
}
