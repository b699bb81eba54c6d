//! The account of a reading, and the checks that need all of its rows.

use crate::{
    cells::time::TimeScale,
    error::Error,
    message::{Message, Piece},
    options::{Format, Options, Sides, Signs},
    remarks::Remarks,
    setting::Setting,
    signs::SignRule,
    signs::meanings_of_zero,
    summary::{ColumnRole, Summary},
    tally::Tally,
    wording::counted,
};

/// From this many rows on, a pattern in all of them is no accident.
const MANY_ROWS: u64 = 20;

/// What became of the rows, which only the one who merged them knows.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Totals {
    /// The different labels of each side, or none if only some rows were kept.
    pub labels: Option<[u64; 2]>,
    /// Rows that gave way to another for the same edge.
    pub merged: u64,
    /// Those among them whose sign differs from the one kept.
    pub disagreeing: u64,
    /// Rows that a withdrawal took away.
    pub withdrawn: u64,
    /// Whether some edge has both a row and a withdrawal, in either order.
    pub has_contested_withdrawal: bool,
}

/// How a file was read. It becomes a [`Summary`] once the rows have been merged.
#[derive(Debug)]
pub struct Account {
    pub(crate) summary: Summary,
    pub(crate) remarks: Remarks,
    pub(crate) tally: Tally,
    pub(crate) time_scale: Option<TimeScale>,
    pub(crate) options: Options,
}

impl Account {
    /// What the times are. If none, any times and withdrawals in the blocks must be ignored: a
    /// column can turn out far down the file to hold something else.
    pub fn time_scale(&self) -> Option<TimeScale> {
        (self.time_scale).filter(|_| self.tally.other_than_time.is_none())
    }

    /// Whether it is only assumed that each label column keeps to one side.
    pub fn assumes_sides(&self) -> bool {
        self.options.sides == Sides::Columns && !self.remarks.states_two_sides
    }

    /// Whether the header says that there are no two sides, which gives a warning already.
    pub fn denies_sides(&self) -> bool {
        self.remarks.one_mode.is_some()
    }

    /// Whether the label columns of an edge list were detected, not chosen.
    pub fn assumes_columns(&self) -> bool {
        !self.summary.columns.is_empty() && self.options.columns.is_none()
    }

    /// Adds a warning.
    pub fn warn(&mut self, warning: Message) {
        self.remarks.warnings.push(warning);
    }

    /// Notes in words how `rule` gave the signs. Fails if the values do not fit it, or gave no edge.
    pub(crate) fn conclude_signs(&mut self, rule: &SignRule) -> Result<(), Error> {
        let Self { tally, summary, .. } = self;
        let in_member = |error: Error| error.in_member(summary.member.as_deref());
        if tally.edges == 0 {
            return Err(in_member(tally.why_no_edges(summary.header_rows)));
        }
        let column = (summary.columns.iter()).find(|column| column.role == ColumnRole::Value);
        summary.sign_rule = rule
            .conclude(&tally.values, column.map(ToString::to_string))
            .map_err(in_member)?;
        Ok(())
    }

    /// The summary, with the warnings that only the whole file shows.
    ///
    /// # Errors
    /// If times that cannot be ordered would decide an edge.
    pub fn conclude(mut self, totals: &Totals) -> Result<Summary, Error> {
        let times_matter = totals.disagreeing > 0 || totals.has_contested_withdrawal;
        if let Some(ambiguity) = self.remarks.unordered_times.take().filter(|_| times_matter) {
            return Err(ambiguity.in_member(self.summary.member.as_deref()));
        }
        let keeps_columns = self.options.sides == Sides::Columns;
        let labels = totals.labels.filter(|_| keeps_columns);
        let mut warnings = Vec::from_iter(self.remarks.one_mode.take().filter(|_| keeps_columns));
        warnings.append(&mut self.remarks.warnings);
        self.remarks.hidden_rows.add(&self.tally.hidden_rows, 0);
        let sizes = self.remarks.sizes.as_ref();
        let checks = [
            sizes.and_then(|sizes| sizes.disagreement(&self.tally, labels)),
            self.bad_rows(),
            self.hidden_rows(),
            self.row_of_totals(),
            labels.and_then(|labels| self.merged_matrix_rows(labels)),
            labels.and_then(|labels| self.lone_left_labels(labels)),
            labels.and_then(|labels| self.unlikely_label_columns(labels, totals)),
            self.idle_threshold(),
            self.stored_zero(),
            self.void_times().filter(|_| times_matter),
            self.legacy_text(),
        ];
        warnings.extend(checks.into_iter().flatten());

        let (mut summary, tally) = (self.summary, self.tally);
        (summary.rows, summary.dropped_rows) = (tally.rows, tally.dropped_rows);
        (summary.bad_rows, summary.withdrawn_rows) = (tally.bad_rows.count, totals.withdrawn);
        (summary.duplicates, summary.disagreeing_duplicates) = (totals.merged, totals.disagreeing);
        summary.first_dropped = tally.first_dropped;
        if tally.other_than_time.is_some() {
            summary.columns.pop();
        }
        if tally.legacy_text.is_some() {
            summary.encoding = encoding_rs::WINDOWS_1252.name();
        }
        summary.warnings = warnings.iter().map(Message::to_string).collect();
        summary.messages = warnings;
        Ok(summary)
    }

    fn bad_rows(&self) -> Option<Message> {
        let (line, problem) = self.tally.bad_rows.first.as_ref()?;
        let rows = counted(self.tally.bad_rows.count, "bad row");
        let start = Message::new(format!("skipped {rows}; the first is "));
        Some(start.mention(Piece::Line(*line), &format!(": {problem}")))
    }

    fn hidden_rows(&self) -> Option<Message> {
        let (line, text) = self.remarks.hidden_rows.first.as_ref()?;
        let all = counted(self.remarks.hidden_rows.count, "such line");
        let problem =
            format!("{text} looks like an edge but was skipped as a comment ({all} in all)");
        let remedy = Setting::Comments
            .switched(false)
            .which("reads such lines as data");
        Some(Message::at(*line, problem).advise(remedy))
    }

    fn row_of_totals(&self) -> Option<Message> {
        let (line, label) = self.tally.total_rows.first.as_ref()?;
        let problem = format!("the row {label} looks like totals but was read as a vertex");
        Some(Message::at(*line, problem))
    }

    fn merged_matrix_rows(&self, [left, _]: [u64; 2]) -> Option<Message> {
        let merged = self
            .tally
            .matrix_rows
            .checked_sub(left)
            .filter(|&rows| rows > 0)?;
        let rows = counted(merged, "row");
        let problem =
            format!("merged {rows} of the matrix into an earlier row with the same label");
        let remedy = Setting::IgnoreColumns
            .to(1)
            .which("numbers the rows instead");
        Some(Message::new(problem).advise(remedy))
    }

    fn lone_left_labels(&self, [left, _]: [u64; 2]) -> Option<Message> {
        let remedies = self.remarks.rivals.clone();
        (left > 1 && left == self.tally.edges && !remedies.is_empty()).then(|| Message {
            remedies,
            ..Message::new("no left label is in two rows, so as an edge list it has no butterfly")
        })
    }

    fn unlikely_label_columns(&self, labels: [u64; 2], totals: &Totals) -> Option<Message> {
        let problem = match labels {
            _ if !self.remarks.guessed_labels || self.tally.edges < MANY_ROWS => return None,
            [1, _] | [_, 1] => "one of them always holds the same label",
            _ if self.time_scale.is_none() && totals.merged > self.tally.edges / 10 * 9 => {
                "nearly all rows repeat an earlier pair of labels"
            }
            _ => return None,
        };
        let problem = format!("the first columns were taken for the two sides, but {problem}");
        let remedy = Setting::Columns
            .like("LEFT,RIGHT,VALUE")
            .which("chooses others");
        Some(Message::new(problem).advise(remedy))
    }

    /// A threshold outside all the values was meant for another scale, or for another column.
    fn idle_threshold(&self) -> Option<Message> {
        let (Signs::AtLeast(bound) | Signs::Above(bound)) = self.options.signs else {
            return None;
        };
        let (least, greatest) = (self.tally.values.least, self.tally.values.greatest);
        let is_many = self.tally.edges >= MANY_ROWS && least < greatest && bound != 0.0;
        let sign = match () {
            () if least > bound && (is_many || least > 10.0 * bound.max(1.0)) => "positive",
            () if greatest < bound && is_many => "negative",
            () => return None,
        };
        let warning = Message::new(format!(
            "the values run from {least} to {greatest}, so the threshold {bound} makes every edge {sign}"
        ));
        let remedy = Setting::Columns
            .like("LEFT,RIGHT,VALUE")
            .which("reads other values");
        Some(match self.assumes_columns() {
            true => warning.advise(remedy),
            false => warning,
        })
    }

    /// Programs that write sparse matrices often keep an entry that became 0.
    fn stored_zero(&self) -> Option<Message> {
        let is_unsettled =
            self.options.zero.is_none() && !matches!(self.options.signs, Signs::Listed { .. });
        let line = (self.tally.values.first_zero())
            .filter(|_| is_unsettled && self.summary.format == Format::MatrixMarket)?;
        let meanings = if self.options.signs.depend_on_values() {
            2
        } else {
            1
        };
        Some(Message {
            remedies: meanings_of_zero().into_iter().take(meanings).collect(),
            ..Message::at(line, "the matrix stores a 0, which was read as an edge")
        })
    }

    fn void_times(&self) -> Option<Message> {
        let (line, cell) = self.tally.other_than_time.as_ref()?;
        let problem = format!(
            "{cell} is no time, so its column was not read as times, and of an edge's rows the last one counts"
        );
        Some(Message::at(*line, problem))
    }

    fn legacy_text(&self) -> Option<Message> {
        let (line, label) = self.tally.legacy_text.as_ref()?;
        let problem =
            format!("a label is not UTF-8 and was read as Latin-1 (windows-1252), giving {label}");
        let remedy = Setting::Encoding
            .like("NAME")
            .which("names another encoding");
        Some(Message::at(*line, problem).advise(remedy))
    }
}
