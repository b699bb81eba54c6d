//! Where in a row an edge's parts stand.

use crate::{
    block::{Code, Effect},
    cells::{
        text,
        time::{Time, TimeFormat},
    },
    collector::Collector,
    error::Fault,
    options::Delimiter,
    setting::Setting,
    text::dialect::Field,
    wording::shown,
};

/// Columns count from 0.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Plan {
    pub(crate) delimiter: Delimiter,
    pub(crate) width: usize,
    pub(crate) labels: [usize; 2],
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
            false => fault.advise(
                Setting::Columns
                    .to(self.without_time())
                    .which("ignores times"),
            ),
        }
    }

    /// Its labels and value, as positions for [`Columns`](crate::Columns).
    pub(crate) fn without_time(&self) -> String {
        let columns = self.labels.into_iter().chain(self.value);
        Vec::from_iter(columns.map(|column| (column + 1).to_string())).join(",")
    }

    pub(crate) fn needed_width(&self) -> usize {
        let others = self
            .value
            .into_iter()
            .chain(self.time.map(|column| column.index));
        others.chain(self.labels).max().map_or(0, |last| last + 1)
    }
}
