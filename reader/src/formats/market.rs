//! Matrix Market: a banner, a line of sizes, then entries by index or every cell by column.

use super::{
    grammar::{Grammar, check_width, index_in},
    plain_rows::{self, LabelRule},
    plan::Plan,
};
use crate::{
    block::{Code, Effect, End},
    cells::number,
    collector::{Collector, gives_edge},
    error::{Error, ErrorKind, Fault},
    remarks::Remarks,
    text::{dialect::Field, waves::Wave},
    wording::shown,
};
use std::ops::Range;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Symmetry {
    General,
    Symmetric,
    Skew,
}

/// What the banner and the line of sizes say.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Shape {
    pub(crate) rows: u64,
    pub(crate) columns: u64,
    pub(crate) symmetry: Symmetry,
    /// Fields in a value: 0 for a pattern, 2 for a complex number.
    pub(crate) parts: usize,
}

impl Shape {
    /// The first row that an array stores of `column`.
    fn first_row(&self, column: u64) -> u64 {
        match self.symmetry {
            Symmetry::General => 1,
            Symmetry::Symmetric => column,
            Symmetry::Skew => column + 1,
        }
    }

    /// Adds the cell, and its mirror image if one is implied. Returns whether it gave an edge.
    fn add(
        &self,
        row: u64,
        column: u64,
        value: Option<&[u8]>,
        out: &mut Collector,
    ) -> Result<bool, Fault> {
        let mirrored = self.symmetry != Symmetry::General && row != column;
        let mut mirror = None;
        if let Some(field) = value.filter(|_| mirrored && self.symmetry == Symmetry::Skew) {
            let negated = out.rule.value_of(field)?.negated();
            let negated = negated
                .ok_or_else(|| Fault::new(format!("the value {} is not a number", shown(field))))?;
            mirror = Some(
                out.rule
                    .effect_of(&negated, out.line, &mut out.tally.values),
            );
        }
        let effect = value.map_or(Ok(Some(Effect::Positive)), |field| out.effect(field))?;
        let mirror = mirror.unwrap_or(effect).filter(|_| mirrored);
        for (ends, effect) in [([row, column], effect), ([column, row], mirror)] {
            if gives_edge(effect) {
                let ends = End::BOTH.map(|end| out.block.number_code(end, ends[end as usize]));
                out.cell(ends, effect);
            }
        }
        out.tally.rows += 1;
        Ok(gives_edge(effect) || gives_edge(mirror))
    }
}

/// The coordinate form.
#[derive(Debug, Clone)]
pub(crate) struct Entries {
    pub(crate) shape: Shape,
    pub(crate) plan: Plan,
}

impl Grammar for Entries {
    fn row(&mut self, fields: &[Field], out: &mut Collector) -> Result<(), Fault> {
        check_width(fields, self.plan.width)?;
        let row = index_in(&fields[0], self.shape.rows, "row")?;
        let column = index_in(&fields[1], self.shape.columns, "column")?;
        let gave_edge = self.shape.add(
            row,
            column,
            self.plan.value.map(|value| &*fields[value]),
            out,
        )?;
        out.tally.dropped_rows += u64::from(!gave_edge);
        Ok(())
    }

    fn looks_like_data(&self, fields: &[Field]) -> bool {
        fields.len() == self.plan.width
            && fields[..2]
                .iter()
                .all(|field| number::digits(field).is_some())
    }

    fn plain_rows(&mut self, wave: &Wave, range: Range<usize>, out: &mut Collector) -> usize {
        match self.shape.symmetry {
            Symmetry::General => plain_rows::take(&self.plan, &self.shape, None, wave, range, out),
            _ => range.start,
        }
    }
}

impl LabelRule for Shape {
    #[inline(always)]
    fn number(&self, end: End, index: u64, out: &mut Collector) -> Option<Code> {
        let count = [self.rows, self.columns][end as usize];
        (1..=count)
            .contains(&index)
            .then(|| out.block.number_code(end, index))
    }
}

/// The array form, with the place of its next cell.
#[derive(Debug)]
pub(crate) struct Array {
    shape: Shape,
    row: u64,
    column: u64,
}

impl Array {
    pub(crate) fn new(shape: Shape) -> Self {
        let (row, column) = (shape.first_row(1), 1);
        Self { shape, row, column }
    }

    fn is_full(&self) -> bool {
        self.row > self.shape.rows || self.column > self.shape.columns
    }
}

impl Grammar for Array {
    fn finish(&mut self, _: &mut Collector, _: &mut Remarks) -> Result<(), Error> {
        let (Shape { rows, columns, .. }, row, column) = (self.shape, self.row, self.column);
        match self.is_full() {
            true => Ok(()),
            false => Err(ErrorKind::Damaged.error(format!(
                "the file is truncated: its {rows} by {columns} array ends before row {row} of column {column}"
            ))),
        }
    }

    fn row(&mut self, fields: &[Field], out: &mut Collector) -> Result<(), Fault> {
        if self.is_full() {
            return Err(Fault::new("the array has more values than its sizes allow,").fatal());
        }
        // After a row of another width, there is no telling where the next values belong.
        check_width(fields, self.shape.parts).map_err(Fault::fatal)?;
        let (row, column) = (self.row, self.column);
        self.row += 1;
        if self.row > self.shape.rows {
            (self.row, self.column) = (self.shape.first_row(column + 1), column + 1);
        }
        // Of a complex number only a part that is not zero matters.
        let is_zero =
            |field: &&Field| str::from_utf8(field).ok().and_then(number::parse) == Some(0.0);
        let value = fields[..self.shape.parts]
            .iter()
            .find(|field| !is_zero(field))
            .unwrap_or(&fields[0]);
        self.shape.add(row, column, Some(value), out).map(drop)
    }
}
