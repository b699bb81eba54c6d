//! What detection gives.

use super::sample::{Position, Sample};
use crate::{
    formats::Body, remarks::Remarks, signs::ValueStyle, summary::UsedColumn,
    text::dialect::Dialect, wording::shown,
};

/// How to read a file.
pub(crate) struct Layout {
    pub(crate) body: Body,
    pub(crate) dialect: Dialect,
    /// Where the body starts.
    pub(crate) start: Position,
    pub(crate) header_rows: u64,
    /// The first header row, unless the columns show it as their names.
    pub(crate) first_header_row: Option<String>,
    pub(crate) columns: Vec<UsedColumn>,
    pub(crate) values: ValueStyle,
    pub(crate) remarks: Remarks,
}

impl Layout {
    /// A layout whose body starts after `header_rows` rows of `sample`.
    pub(super) fn new(body: Body, sample: &Sample, header_rows: usize, remarks: Remarks) -> Self {
        let (header, data) = sample.rows.split_at(header_rows.min(sample.rows.len()));
        let header = Vec::from_iter(header.iter().filter(|row| row.start.line > 0));
        Self {
            body,
            dialect: sample.dialect,
            start: data.first().map_or(sample.end, |row| row.start),
            header_rows: header.len() as u64,
            first_header_row: header.first().map(|row| shown(row.text)),
            columns: Vec::new(),
            values: ValueStyle::default(),
            remarks,
        }
    }
}
