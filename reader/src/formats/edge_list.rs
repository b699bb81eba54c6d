//! A row for each edge.

use super::{
    grammar::{Grammar, check_width, check_width_with_margin},
    plain_rows::{self, LabelRule, Tails},
    plan::Plan,
};
use crate::{
    block::{Code, End},
    cells::{names::names_totals, number, text},
    collector::Collector,
    error::Fault,
    message::Remedy,
    setting::Setting,
    text::{csv::without_apostrophe, dialect::Field, waves::Wave},
};
use std::ops::Range;

#[derive(Debug, Clone)]
pub(crate) struct EdgeList {
    pub(crate) plan: Plan,
    /// If rows may differ in width, the fields that each must have.
    pub(crate) least_width: Option<usize>,
    /// The fields of a row, with the empty ones after the table's last column.
    pub(crate) padded_width: usize,
    /// What to offer for a row of the wrong width.
    pub(crate) width_remedies: Vec<Remedy>,
    /// The header's names for the label columns, which files joined with `cat` repeat.
    pub(crate) label_names: Option<[String; 2]>,
    /// Whether this project wrote the file, with an apostrophe before each formula.
    pub(crate) has_apostrophes: bool,
    /// The columns that hold only numbers or signs in the first rows.
    pub(crate) numeric_columns: Vec<usize>,
    /// Learnt anew in each chunk, since each must note its own values.
    tails: Option<Box<Tails>>,
}

impl EdgeList {
    pub(crate) fn new(plan: Plan) -> Self {
        Self {
            plan,
            least_width: None,
            padded_width: plan.width,
            width_remedies: Vec::new(),
            label_names: None,
            has_apostrophes: false,
            numeric_columns: Vec::new(),
            tails: None,
        }
    }

    fn repeats_header(&self, fields: &[Field], out: &Collector) -> bool {
        let is_name = |(name, &column): (&String, &usize)| name.as_bytes() == &*fields[column];
        let has_value = |column| {
            let field: Option<&Field> = fields.get(column);
            field.is_some_and(|field| out.rule.knows(&text::decode(field).0))
        };
        (self.label_names.as_ref())
            .is_some_and(|names| names.iter().zip(&self.plan.labels).all(is_name))
            && !self.plan.value.is_some_and(has_value)
    }
}

impl Grammar for EdgeList {
    fn row(&mut self, fields: &[Field], out: &mut Collector) -> Result<(), Fault> {
        if fields.len() != self.plan.width {
            match self.least_width {
                Some(least) => check_width(&fields[..least.min(fields.len())], least),
                None => check_width_with_margin(fields, self.plan.width, self.padded_width, out),
            }
            .map_err(|fault| fault.instead(self.width_remedies.clone()))?;
        }
        if self.repeats_header(fields, out) {
            return Err(Fault::new("the header is repeated"));
        }
        let mut labels = self.plan.labels.map(|column| &*fields[column]);
        let joined;
        if self.plan.joins_columns() {
            joined = End::BOTH.map(|end| joined_label(self.plan.label_columns(end), fields));
            labels = [&joined[0][..], &joined[1]];
        }
        if self.has_apostrophes {
            labels = labels.map(without_apostrophe);
        }
        if out.drops_row(&labels) {
            return Ok(());
        }
        let ends = [
            out.label(End::Left, labels[0])?,
            (out.label(End::Right, labels[1])).map_err(|fault| of_totals(fault, labels[0]))?,
        ];
        self.plan.add(ends, fields, out)
    }

    fn width(&self) -> Option<usize> {
        Some(self.plan.width)
    }

    fn label_columns(&self) -> Option<Vec<usize>> {
        let columns = End::BOTH.map(|end| self.plan.label_columns(end));
        Some(columns.into_iter().flatten().collect())
    }

    fn used_columns(&self) -> Option<Vec<usize>> {
        let mut columns = self.label_columns()?;
        columns.extend(self.plan.value);
        columns.extend(self.plan.time.map(|column| column.index));
        Some(columns)
    }

    fn plain_plan(&self) -> Option<Plan> {
        Some(self.plan).filter(|plan| !plan.joins_columns())
    }

    fn plain_label(&self, end: End, field: &[u8], out: &mut Collector) -> Option<Code> {
        let names = self.label_names.as_ref();
        let is_name = names.is_some_and(|names| names[end as usize].as_bytes() == field);
        (!is_name).then(|| out.label(end, field).ok())?
    }

    fn looks_like_data(&self, fields: &[Field]) -> bool {
        let is_number = |&column: &usize| {
            let text = text::decode(fields.get(column).map_or(&[], |field| field)).0;
            number::parse(&text).is_some() || text == "+" || text == "-"
        };
        let is_label = |&column: &usize| !matches!(*fields[column], [] | [b'#' | b'%']);
        // The first field of "#rust ann 1" is no number, whatever the other rows hold.
        let mut numeric = self.numeric_columns.iter().filter(|&&column| column > 0);
        check_width(fields, self.plan.width).is_ok()
            && self.plan.labels.iter().all(is_label)
            && numeric.all(is_number)
    }

    fn plain_rows(&mut self, wave: &Wave, range: Range<usize>, out: &mut Collector) -> usize {
        let names = self.label_names.as_ref();
        let labels = AnyLabel {
            left_name: names.map_or(&[], |names| names[0].as_bytes()),
        };
        let tails = self.tails.get_or_insert_with(|| Box::new(Tails::new()));
        plain_rows::take(&self.plan, &labels, Some(tails), wave, range, out)
    }
}

/// `fault`, with the remedy for a row of totals if its `label` names one.
#[cold]
fn of_totals(fault: Fault, label: &[u8]) -> Fault {
    let (label, _) = text::decode(label);
    match names_totals(&label) {
        true => fault.advise(
            Setting::DropLabels
                .listing([label])
                .which("leaves the totals out"),
        ),
        false => fault,
    }
}

/// The `columns` of `fields` with `+` between them, or nothing if one of them is empty. A `+` or a
/// backslash inside one gets a backslash before it, so that different rows give different labels.
fn joined_label(columns: impl Iterator<Item = usize>, fields: &[Field]) -> Vec<u8> {
    let parts = Vec::from_iter(columns.map(|column| &*fields[column]));
    if let [whole] = parts[..] {
        return whole.into();
    }
    let mut label = Vec::new();
    for part in parts {
        if part.is_empty() {
            return Vec::new();
        }
        label.extend((!label.is_empty()).then_some(b'+'));
        for &byte in part {
            label.extend(matches!(byte, b'+' | b'\\').then_some(b'\\'));
            label.push(byte);
        }
    }
    label
}

struct AnyLabel<'a> {
    left_name: &'a [u8],
}

impl LabelRule for AnyLabel<'_> {
    #[inline(always)]
    fn number(&self, end: End, number: u64, out: &mut Collector) -> Option<Code> {
        Some(out.block.number_code(end, number))
    }

    #[inline(always)]
    fn takes_text(&self, end: End, field: &[u8]) -> bool {
        !field.starts_with(b"'") && (end == End::Right || field != self.left_name)
    }
}
