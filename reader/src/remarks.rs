//! What the first rows leave to tell, or to check, once the whole file is read.

use crate::{
    error::{Error, ErrorKind},
    message::Message,
    question::Question,
    sink::Needs,
    tally::{Occurrences, Tally},
};

#[derive(Debug, Default)]
pub(crate) struct Remarks {
    pub(crate) warnings: Vec<Message>,
    pub(crate) sizes: Option<StatedSizes>,
    /// Whether a header says that each label column keeps to its own side.
    pub(crate) states_two_sides: bool,
    /// The warning that a header says otherwise.
    pub(crate) one_mode: Option<Message>,
    /// Comments above the body that look like data.
    pub(crate) hidden_rows: Occurrences,
    /// The error to give if the times matter, since they cannot be ordered.
    pub(crate) unordered_times: Option<Error>,
    pub(crate) question: Question,
}

/// Nothing is ever allocated for these. They are only compared with what was read.
#[derive(Debug)]
pub(crate) struct StatedSizes {
    pub(crate) line: u64,
    pub(crate) vertices: [u64; 2],
    /// Whether the vertices are only bounds, as a matrix may have empty rows and columns.
    pub(crate) are_bounds: bool,
    pub(crate) edges: Option<u64>,
}

impl StatedSizes {
    pub(crate) fn check(&self, needs: Needs) -> Result<(), Error> {
        let (vertices, edges) = (needs.max_labels, needs.max_rows);
        if self.vertices.iter().all(|&side| side <= vertices) && self.edges <= Some(edges) {
            return Ok(());
        }
        let problem = format!(
            "the header states sizes past the limits of {vertices} vertices and {edges} edges"
        );
        Err(ErrorKind::Limit.at(self.line, problem))
    }

    /// A warning, if the file holds other than what was stated.
    pub(crate) fn disagreement(&self, tally: &Tally, found: Option<[u64; 2]>) -> Option<Message> {
        let rows = tally.rows + tally.bad_rows.count;
        let mut differences = Vec::new();
        if let Some(stated) = self.edges.filter(|&stated| stated != rows) {
            differences.push(format!("{stated} edges but the file has {rows}"));
        }
        let lost_rows = tally.dropped_rows + tally.unwanted_rows + tally.bad_rows.count > 0;
        let found = found.filter(|_| !self.are_bounds).into_iter().flatten();
        for ((found, stated), name) in found.zip(self.vertices).zip(["left", "right"]) {
            if found > stated || (found < stated && !lost_rows) {
                differences.push(format!("{stated} {name} vertices but {found} have an edge"));
            }
        }
        let problem = format!("the header states {}", differences.join(", and "));
        (!differences.is_empty()).then(|| Message::at(self.line, problem))
    }
}
