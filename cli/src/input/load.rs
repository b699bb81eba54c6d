//! Loading a file, and telling how it was understood.

use super::{flags, spelling::as_flags};
use crate::usage::usage_error;
use bbc::{
    Graph, Progress,
    read::{self, Change, Columns, Message, Options, Piece, Source, Spelling, Summary},
};
use clap::{ArgMatches, Args, Command, FromArgMatches, error::ErrorKind};
use serde_json::json;
use std::{fmt, path::Path};

/// The input options, checked against each other.
#[derive(Debug)]
pub struct InputArgs {
    /// The seed of everything random.
    pub seed: u64,
    options: Options,
    spelling: fn(&[Change]) -> String,
}

/// A graph, and how its file was understood.
pub struct Loaded<T = Graph> {
    pub graph: T,
    /// The `"input"` object of the JSON output.
    pub summary: serde_json::Value,
    /// Finished lines for stderr.
    pub notes: Vec<String>,
}

/// The lines of a reader's error. There are several if it asks which columns to read.
#[derive(Debug)]
pub struct ReadFailure(Vec<String>);

impl ReadFailure {
    /// The lines below the one that it displays as.
    pub fn details(&self) -> &[String] {
        &self.0[1..]
    }
}

impl fmt::Display for ReadFailure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0[0])
    }
}

impl std::error::Error for ReadFailure {}

/// The lines of `message`, the first of them after `start`.
fn lines_of(start: &str, message: &Message, spelling: Spelling) -> Vec<String> {
    let text = |line: &Vec<Piece>| line.iter().map(|piece| piece.worded(spelling)).collect();
    let mut lines: Vec<String> = message.lines().iter().map(text).collect();
    lines[0].insert_str(0, start);
    lines
}

impl InputArgs {
    /// Reads `path`, or stdin for `-`, in one of the library's ways.
    pub fn load_with<T>(
        &self,
        path: &Path,
        progress: Progress,
        read: impl FnOnce(Source, &Options, Progress) -> Result<(T, Summary), read::Error>,
    ) -> anyhow::Result<Loaded<T>> {
        let (source, place) = match path == Path::new("-") {
            true => (
                Source::stdin().counting_bytes(&crate::terminal::show_bytes),
                "stdin: ",
            ),
            false => (
                Source::path(path).counting_bytes(&crate::terminal::show_bytes),
                "",
            ),
        };
        let (graph, summary) = read(source, &self.options, progress).map_err(|error| {
            ReadFailure(lines_of(
                &format!("{place}{}", error.origin()),
                error.message(),
                &self.spelling,
            ))
        })?;
        let warnings = summary.messages().iter();
        let warnings = Vec::from_iter(warnings.map(|warning| warning.worded(&self.spelling)));
        let mut notes = vec![format!("note: read {summary}")];
        notes.extend(
            (summary.messages().iter())
                .flat_map(|warning| lines_of("warning: ", warning, &self.spelling)),
        );
        Ok(Loaded {
            graph,
            notes,
            summary: to_json(&summary, &warnings),
        })
    }

    /// The options for a file of pairs beside the graph's. Those for values and layout do not carry over.
    pub fn for_pairs(&self, columns: Option<Columns>) -> Self {
        let mut options = Options::default();
        options.columns = columns;
        options.strict = self.options.strict;
        options.header = self.options.header;
        options.encoding = self.options.encoding;
        let spelling =
            |changes: &[Change]| as_flags(changes).replacen("--columns", "--pair-columns", 1);
        Self {
            options,
            spelling,
            ..*self
        }
    }

    /// Refuses the options that make no sense in a timeline.
    pub fn check_timed(&self) -> anyhow::Result<()> {
        (self.options.check_timed()).map_err(|error| usage_error(error.worded(&as_flags)))
    }
}

fn to_json(summary: &Summary, warnings: &[String]) -> serde_json::Value {
    let columns: serde_json::Map<_, _> = (summary.columns.iter())
        .map(|column| {
            (
                column.role.to_string(),
                json!({"position": column.position, "name": column.name}),
            )
        })
        .collect();
    json!({
        "format": summary.format.name(),
        "compression": summary.compression,
        "archive": summary.archive,
        "member": summary.member,
        "container": summary.container,
        "encoding": summary.encoding,
        "delimiter": summary.container.is_none().then(|| summary.delimiter.to_string()),
        "columns": (!columns.is_empty()).then_some(columns),
        "sign_rule": summary.sign_rule,
        "header_rows": summary.header_rows,
        "rows": summary.rows,
        "dropped_rows": summary.dropped_rows,
        "withdrawn_rows": summary.withdrawn_rows,
        "bad_rows": summary.bad_rows,
        "duplicates": summary.duplicates,
        "disagreeing_duplicates": summary.disagreeing_duplicates,
        "warnings": warnings,
    })
}

impl FromArgMatches for InputArgs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let options = Options::from_changes(&flags::changes(matches)).map_err(|error| {
            clap::Error::raw(ErrorKind::ArgumentConflict, error.worded(&as_flags))
        })?;
        let seed = *matches.get_one("seed").expect("it has a default");
        Ok(Self {
            seed,
            options,
            spelling: as_flags,
        })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|updated| *self = updated)
    }
}

impl Args for InputArgs {
    fn augment_args(command: Command) -> Command {
        command.args(flags::arguments())
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}
