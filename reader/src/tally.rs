//! What a scan met besides edges.

use crate::{
    error::{Error, ErrorKind},
    message::{Message, Piece, Remedy},
    setting::Setting,
    signs::ValuesSeen,
    wording::{counted, shown},
};

/// A line, and text that describes what stands there.
pub(crate) type Example = Option<(u64, String)>;

/// How often something occurred, and where first.
#[derive(Debug, Default)]
pub(crate) struct Occurrences {
    pub(crate) count: u64,
    pub(crate) first: Example,
}

impl Occurrences {
    pub(crate) fn note(&mut self, line: u64, describe: impl FnOnce() -> String) {
        self.count += 1;
        self.first.get_or_insert_with(|| (line, describe()));
    }

    pub(crate) fn add(&mut self, later: &Self, lines_before: u64) {
        self.count += later.count;
        keep_first(&mut self.first, &later.first, lines_before);
    }
}

fn keep_first(first: &mut Example, later: &Example, lines_before: u64) {
    if let (None, Some((line, text))) = (&first, later) {
        *first = Some((line + lines_before, text.clone()));
    }
}

#[derive(Debug, Default)]
pub(crate) struct Tally {
    /// Well-formed rows of data.
    pub(crate) rows: u64,
    /// Those among them whose value gave no edge.
    pub(crate) dropped_rows: u64,
    pub(crate) first_dropped: Example,
    /// Rows or cells that were left out for their labels.
    pub(crate) unwanted_rows: u64,
    pub(crate) bad_rows: Occurrences,
    /// Comments that look like data.
    pub(crate) hidden_rows: Occurrences,
    /// Quoted fields that span what look like whole rows.
    pub(crate) swallowed_rows: Occurrences,
    /// Text past the table's last column.
    pub(crate) margin_notes: Occurrences,
    /// Rows of a matrix that look like totals, with the first one's label.
    pub(crate) total_rows: Occurrences,
    /// Rows of a matrix that hold an edge.
    pub(crate) matrix_rows: u64,
    /// A label that is not UTF-8.
    pub(crate) legacy_text: Example,
    /// A cell that is no time, in a column that was only guessed to hold times.
    pub(crate) other_than_time: Example,
    /// Rows of the blocks that give an edge.
    pub(crate) edges: u64,
    pub(crate) values: ValuesSeen,
}

impl Tally {
    pub(crate) fn note_legacy_text(&mut self, line: u64, label: &str) {
        self.legacy_text.get_or_insert_with(|| (line, shown(label)));
    }

    pub(crate) fn note_dropped(&mut self, line: u64, value: impl FnOnce() -> String) {
        self.first_dropped.get_or_insert_with(|| (line, value()));
    }

    pub(crate) fn add(&mut self, later: Self, lines_before: u64) {
        self.edges += later.edges;
        keep_first(
            &mut self.other_than_time,
            &later.other_than_time,
            lines_before,
        );
        self.rows += later.rows;
        self.dropped_rows += later.dropped_rows;
        self.unwanted_rows += later.unwanted_rows;
        self.matrix_rows += later.matrix_rows;
        keep_first(&mut self.first_dropped, &later.first_dropped, lines_before);
        keep_first(&mut self.legacy_text, &later.legacy_text, lines_before);
        self.bad_rows.add(&later.bad_rows, lines_before);
        self.hidden_rows.add(&later.hidden_rows, lines_before);
        self.swallowed_rows.add(&later.swallowed_rows, lines_before);
        self.margin_notes.add(&later.margin_notes, lines_before);
        self.total_rows.add(&later.total_rows, lines_before);
        self.values.add(&later.values, lines_before);
    }

    /// The remedy for a row of totals, if there is one.
    pub(crate) fn dropping_totals(&self) -> Option<Remedy> {
        let (_, label) = self.total_rows.first.as_ref()?;
        Some(
            Setting::DropLabels
                .listing([label])
                .which("leaves the totals out"),
        )
    }

    pub(crate) fn why_no_edges(&self, header_rows: u64) -> Error {
        let error = |problem: String| ErrorKind::NoEdges.error(problem);
        if let Some((line, problem)) = &self.bad_rows.first {
            let rows = counted(self.bad_rows.count, "bad row");
            let start = Message::new(format!(
                "no edges are left after skipping {rows}; the first is "
            ));
            ErrorKind::NoEdges.saying(start.mention(Piece::Line(*line), &format!(": {problem}")))
        } else if let Some((line, value)) = &self.first_dropped {
            let start = format!("no edges are left: no value gives one, starting with {value} on ");
            ErrorKind::NoEdges.saying(Message::new(start).mention(Piece::Line(*line), ""))
        } else if self.unwanted_rows > 0 {
            error("no edges are left once the labels are dropped".into())
        } else if header_rows > 0 {
            let rows = counted(header_rows, "header row");
            error(format!(
                "the graph is empty: the file has no edges after {rows}"
            ))
            .advise(
                Setting::Header
                    .like("ROWS")
                    .which("sets how many there are"),
            )
        } else {
            error("the graph is empty: the file has no edges".into())
        }
    }
}
