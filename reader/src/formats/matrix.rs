//! A dense biadjacency matrix: a row for each left vertex and a column for each right one.

use super::grammar::{Grammar, check_width, check_width_with_margin};
use crate::{
    block::{Code, End},
    cells::{names::names_totals, number, text},
    collector::{Collector, gives_edge},
    error::Fault,
    text::dialect::Field,
};
use std::sync::Arc;

#[derive(Debug, Clone)]
pub(crate) struct Matrix {
    width: usize,
    /// The fields of a row, with the empty ones after the last column.
    pub(crate) padded_width: usize,
    /// Without one, rows are numbered from 1.
    label_column: Option<usize>,
    /// The position and label of each column of cells.
    columns: Arc<[(usize, String)]>,
    rows_seen: u64,
    /// The codes of the columns met so far in the block at hand.
    column_codes: Vec<Option<Code>>,
}

impl Matrix {
    pub(crate) fn new(
        width: usize,
        label_column: Option<usize>,
        columns: Vec<(usize, String)>,
    ) -> Self {
        Self {
            width,
            padded_width: width,
            label_column,
            columns: columns.into(),
            rows_seen: 0,
            column_codes: Vec::new(),
        }
    }

    pub(super) fn has_row_labels(&self) -> bool {
        self.label_column.is_some()
    }
}

impl Grammar for Matrix {
    fn row(&mut self, fields: &[Field], out: &mut Collector) -> Result<(), Fault> {
        self.rows_seen += 1;
        check_width_with_margin(fields, self.width, self.padded_width, out)?;
        let label = self.label_column.map(|column| &*fields[column]);
        if out.drops_row(label.as_slice()) {
            return Ok(());
        }
        let left = match label {
            Some(label) => out.label(End::Left, label)?,
            None => out.block.number_code(End::Left, self.rows_seen),
        };
        let edges_before = out.block.codes.len();
        if edges_before == 0 {
            // Codes last only as long as their block.
            self.column_codes.clear();
            self.column_codes.resize(self.columns.len(), None);
        }
        out.all_or_none(|out| {
            for ((column, label), code) in self.columns.iter().zip(&mut self.column_codes) {
                let effect = out.effect(&fields[*column])?;
                if gives_edge(effect) {
                    let right =
                        code.get_or_insert_with(|| out.block.code(End::Right, (**label).into()));
                    out.cell([left, *right], effect);
                }
            }
            Ok(())
        })?;
        out.tally.rows += 1;
        out.tally.matrix_rows += u64::from(out.block.codes.len() > edges_before);
        if let Some(label) = label.filter(|label| names_totals(&text::decode(label).0)) {
            (out.tally.total_rows).note(out.line, || text::decode(label).0.into());
        }
        Ok(())
    }

    fn width(&self) -> Option<usize> {
        Some(self.width)
    }

    fn label_columns(&self) -> Option<Vec<usize>> {
        Some(Vec::from_iter(self.label_column))
    }

    fn used_columns(&self) -> Option<Vec<usize>> {
        let cells = self.columns.iter().map(|(column, _)| *column);
        Some(cells.chain(self.label_column).collect())
    }

    fn looks_like_data(&self, fields: &[Field]) -> bool {
        let is_number = |field: &Field| number::parse(&text::decode(field).0).is_some();
        check_width(fields, self.width).is_ok() && fields[1..].iter().any(is_number)
    }
}
