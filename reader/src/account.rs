//! The account of a reading, and the checks that need all of its rows.

use crate::{
    cells::time::TimeScale,
    error::{Error, ErrorKind},
    message::{ColumnRole, Message, Piece, Remedy},
    options::{Duplicates, Format, Options, Sides, Signs},
    remarks::Remarks,
    setting::Setting,
    signs::{SignRule, meanings_of_zero},
    summary::Summary,
    tally::Tally,
    wording::{counted, shown},
};

/// From this many rows on, a pattern in all of them is no accident.
const MANY_ROWS: u64 = 20;
/// Fewer repeats than this that disagree are taken for corrections.
const FEW_REPEATS: u64 = 3;

/// What became of the rows when the sink merged them.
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
    /// A whole number that one side has both as `7` and as `7.0`.
    pub twins: Option<Twins>,
}

/// Two labels for one whole number.
#[derive(Debug, Clone, Copy)]
pub struct Twins {
    /// The number.
    pub number: u64,
    /// Whether they became one vertex.
    pub are_merged: bool,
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

    /// Whether `7` and `7.0` may be one vertex. Records and Pajek's names are taken as given.
    pub fn may_merge_twins(&self) -> bool {
        self.summary.container != Some("records") && self.summary.format != Format::Pajek
    }

    /// Whether rows and columns of totals have been looked for already.
    pub fn has_checked_totals(&self) -> bool {
        self.summary.format == Format::Matrix
    }

    /// Gives a reason to doubt the columns, if they were detected and no reason is known yet.
    pub fn doubt_columns(&mut self, problem: String) {
        if self.assumes_columns() {
            self.remarks.question.doubt.get_or_insert(problem);
        }
    }

    /// Adds a warning.
    pub fn warn(&mut self, warning: Message) {
        self.remarks.warnings.push(warning);
    }

    /// Notes in words how `rule` gave the signs. Fails if the values do not fit it, or gave no edge.
    pub(crate) fn conclude_signs(&mut self, rule: &SignRule) -> Result<(), Error> {
        let Self {
            tally,
            summary,
            remarks,
            ..
        } = self;
        let explained = |error: Error| {
            let error = remarks
                .question
                .explain(error.advise_any(tally.dropping_totals()));
            error.in_member(summary.member.as_deref())
        };
        if tally.edges == 0 {
            return Err(explained(tally.why_no_edges(summary.header_rows)));
        }
        let column = (summary.columns.iter()).find(|column| column.role == ColumnRole::Value);
        summary.sign_rule = rule
            .conclude(&tally.values, column.map(ToString::to_string))
            .map_err(explained)?;
        Ok(())
    }

    /// The summary, with the warnings that only the whole file shows.
    ///
    /// # Errors
    /// If times that cannot be ordered would decide an edge, or if the options are strict and
    /// there is a warning.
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
            self.swallowed_rows(),
            self.margin_notes(),
            self.row_of_totals(),
            labels.and_then(|labels| self.merged_matrix_rows(labels)),
            self.doubtful_columns(labels),
            self.disagreeing_repeats(totals),
            totals.twins.and_then(twins_apart),
            self.idle_threshold(),
            self.stored_zero(),
            self.skipped_zero(),
            self.void_times().filter(|_| times_matter),
            self.legacy_text(),
        ];
        warnings.extend(checks.into_iter().flatten());
        if let Some(first) = warnings.first().filter(|_| self.options.strict) {
            let error = ErrorKind::Ambiguous.saying(first.clone());
            return Err(error.in_member(self.summary.member.as_deref()));
        }

        let Self {
            mut summary, tally, ..
        } = self;
        summary.rows = tally.rows;
        summary.dropped_rows = tally.dropped_rows;
        summary.first_dropped = tally.first_dropped;
        summary.unwanted_rows = tally.unwanted_rows;
        summary.bad_rows = tally.bad_rows.count;
        summary.withdrawn_rows = totals.withdrawn;
        summary.duplicates = totals.merged;
        summary.disagreeing_duplicates = totals.disagreeing;
        summary.merged_label = totals
            .twins
            .filter(|twins| twins.are_merged)
            .map(|twins| twins.number);
        if tally.other_than_time.is_some() {
            (summary.columns).retain(|column| column.role != ColumnRole::Time);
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

    fn swallowed_rows(&self) -> Option<Message> {
        let (line, text) = self.tally.swallowed_rows.first.as_ref()?;
        let all = counted(self.tally.swallowed_rows.count, "such field");
        let problem =
            format!("a quoted field spans what look like whole rows ({all} in all), in {text}");
        let remedy = Setting::Quotes
            .switched(false)
            .which("reads quotes as ordinary text");
        Some(Message::at(*line, problem).advise(remedy))
    }

    fn margin_notes(&self) -> Option<Message> {
        let (line, text) = self.tally.margin_notes.first.as_ref()?;
        let all = counted(self.tally.margin_notes.count, "such row");
        let problem =
            format!("{text} stands beyond the table's last column and was not read ({all} in all)");
        (self.options.columns.is_none()).then(|| Message::at(*line, problem))
    }

    fn row_of_totals(&self) -> Option<Message> {
        let (line, label) = self.tally.total_rows.first.as_ref()?;
        let problem = format!(
            "the row {} looks like totals but was read as a vertex",
            shown(label)
        );
        Some(Message::at(*line, problem).advise(self.tally.dropping_totals()?))
    }

    fn merged_matrix_rows(&self, [left, _]: [u64; 2]) -> Option<Message> {
        let merged = self
            .tally
            .matrix_rows
            .checked_sub(left)
            .filter(|&rows| rows > 0 && self.options.drop_labels.is_empty())?;
        let rows = counted(merged, "row");
        let problem =
            format!("merged {rows} of the matrix into an earlier row with the same label");
        let remedy = Setting::IgnoreColumns
            .to(1)
            .which("numbers the rows instead");
        Some(Message::new(problem).advise(remedy))
    }

    /// The doubt that the first rows raised, or else one that the whole graph raises.
    fn doubtful_columns(&self, labels: Option<[u64; 2]>) -> Option<Message> {
        let (question, edges) = (&self.remarks.question, self.tally.edges);
        let has_no_butterfly = labels.is_some_and(|[left, _]| left > 1 && left == edges);
        let problem = match &question.doubt {
            Some(doubt) => doubt,
            None if has_no_butterfly && !question.formats.is_empty() => {
                "no left label is in two rows, so as an edge list it has no butterfly"
            }
            None => return None,
        };
        Some(question.ask(problem))
    }

    /// With no times, repeats that often disagree suggest that a label or a time was left out.
    fn disagreeing_repeats(&self, totals: &Totals) -> Option<Message> {
        let is_often =
            totals.disagreeing >= FEW_REPEATS && 50 * totals.disagreeing >= self.tally.edges;
        let is_settled =
            self.options.expects_repeats || self.options.duplicates != Duplicates::Latest;
        if !is_often || is_settled || self.time_scale.is_some() {
            return None;
        }
        let (disagreeing, rows) = (totals.disagreeing, self.tally.edges);
        let mut warning = Message::new(format!(
            "{disagreeing} of {rows} rows gave way to a later row for the same edge with the other sign"
        ));
        let question = &self.remarks.question;
        warning.remedies.extend(question.joined_label.clone());
        if question.columns.iter().any(|column| column.role.is_none())
            && !self.summary.columns.is_empty()
        {
            let columns = Setting::Columns.like("LEFT,RIGHT,VALUE,TIME");
            warning
                .remedies
                .push(columns.which("names a time, or a label of two columns as A+B"));
        }
        Some(
            warning.advise(
                Setting::Duplicates
                    .to("latest")
                    .which("confirms that the later row counts"),
            ),
        )
    }

    /// A threshold outside all the values was meant for another scale, or for another column.
    fn idle_threshold(&self) -> Option<Message> {
        let bound = self.options.signs.threshold()?;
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
        Some(self.about_zero(line, "the matrix stores a 0, which was read as an edge"))
    }

    /// A 0 is no edge in a dense matrix, but it may be a nay or the lowest rating.
    fn skipped_zero(&self) -> Option<Message> {
        let line = self.tally.values.skipped_zero?;
        let reason = match self.options.signs {
            _ if self.tally.values.has_gaps => "the matrix also has another mark for that",
            Signs::AtLeast(_) | Signs::Above(_) => {
                "it could be a value to compare with the threshold"
            }
            _ => return None,
        };
        Some(self.about_zero(line, &format!("0 was read as no edge, though {reason}")))
    }

    fn about_zero(&self, line: u64, problem: &str) -> Message {
        let meanings = 1 + usize::from(self.options.signs.depend_on_values());
        Message {
            remedies: meanings_of_zero().into_iter().take(meanings).collect(),
            ..Message::at(line, problem)
        }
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

fn twins_apart(Twins { number, are_merged }: Twins) -> Option<Message> {
    let problem = format!("the labels {number} and {number}.0 were read as two vertices");
    let remedy = Remedy::by_hand("write them the same way if they are one");
    (!are_merged).then(|| Message::new(problem).advise(remedy))
}
