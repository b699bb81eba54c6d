//! Where in a row an edge's parts stand.

use crate::{
    block::{Code, Effect, End},
    cells::{dates::TimeFormat, text, time::Time},
    collector::Collector,
    error::Fault,
    options::Delimiter,
    setting::{Change, Setting},
    text::dialect::Field,
    wording::shown,
};

/// The most columns that one label can be made of.
pub(crate) const MAX_JOINED: usize = 4;

/// Columns count from 0.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Plan {
    pub(crate) delimiter: Delimiter,
    pub(crate) width: usize,
    /// The first column of each label.
    pub(crate) labels: [usize; 2],
    /// The further columns of each label.
    joined: [[Option<u32>; MAX_JOINED - 1]; 2],
    pub(crate) value: Option<usize>,
    pub(crate) time: Option<TimeColumn>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct TimeColumn {
    pub(crate) index: usize,
    pub(crate) format: TimeFormat,
    /// Whether only its place suggests times, so that a cell which is none shows the guess wrong.
    pub(crate) is_guess: bool,
}

impl Plan {
    /// A plan with no value and no time.
    pub(crate) fn new(delimiter: Delimiter, width: usize, labels: [usize; 2]) -> Self {
        Self {
            delimiter,
            width,
            labels,
            joined: Default::default(),
            value: None,
            time: None,
        }
    }

    /// Makes each label of from one to [`MAX_JOINED`] columns.
    pub(crate) fn set_labels(&mut self, columns: [impl Iterator<Item = usize>; 2]) {
        for (end, mut columns) in columns.into_iter().enumerate() {
            self.labels[end] = columns.next().expect("a label has a column");
            self.joined[end] = std::array::from_fn(|_| columns.next().map(|column| column as u32));
        }
    }

    #[inline]
    pub(crate) fn joins_columns(&self) -> bool {
        self.joined.iter().any(|further| further[0].is_some())
    }

    /// The columns that make up the label at `end`.
    pub(crate) fn label_columns(&self, end: End) -> impl Iterator<Item = usize> + use<> {
        let further = self.joined[end as usize].into_iter().flatten();
        std::iter::once(self.labels[end as usize]).chain(further.map(|column| column as usize))
    }

    /// Adds the edge between `ends`, with the value and time in `fields`. A row that ends before
    /// its value has the value 1, and one that ends before its time has an empty time.
    #[inline]
    pub(super) fn add(
        &self,
        ends: [Code; 2],
        fields: &[Field],
        out: &mut Collector,
    ) -> Result<(), Fault> {
        let (mut time, mut other_than_time) = (None, None);
        if let Some(column) = self.time {
            let cell = text::decode(fields.get(column.index).map_or(&[], |field| field)).0;
            let parsed = column.format.time_of(&cell);
            if parsed.is_none() && !column.is_guess {
                return Err(self.bad_time(&cell, column.format));
            }
            time = parsed.or(Some(Time::NONE));
            other_than_time = parsed.is_none().then_some(cell);
        }
        // Nothing may be noted of a bad row, so nothing that can fail comes after this.
        let effect = match self.value {
            Some(column) => out.effect(fields.get(column).map_or(b"1", |field| field))?,
            None => Some(Effect::Positive),
        };
        if let Some(cell) = other_than_time {
            (out.tally.other_than_time).get_or_insert_with(|| (out.line, shown(&*cell)));
        }
        out.row(ends, effect, time);
        Ok(())
    }

    fn bad_time(&self, cell: &str, format: TimeFormat) -> Fault {
        let kind = if format == TimeFormat::Number {
            "a number"
        } else {
            "a date"
        };
        let cell = shown(cell);
        let fault = Fault::new(format!(
            "the time {cell} is not {kind} like those in the first rows"
        ));
        match self.labels[0] == self.labels[1] {
            true => fault,
            false => fault.advise(self.without_time().which("ignores times")),
        }
    }

    /// The setting that chooses its labels and its value.
    pub(crate) fn without_time(&self) -> Change {
        let position = |column: usize| (column + 1).to_string();
        let labels =
            End::BOTH.map(|end| Vec::from_iter(self.label_columns(end).map(position)).join("+"));
        let parts = labels.into_iter().chain(self.value.map(position));
        Setting::Columns.to(Vec::from_iter(parts).join(","))
    }

    pub(crate) fn needed_width(&self) -> usize {
        let labels = End::BOTH
            .into_iter()
            .flat_map(|end| self.label_columns(end));
        let columns = labels
            .chain(self.value)
            .chain(self.time.map(|column| column.index));
        columns.max().map_or(0, |last| last + 1)
    }
}
