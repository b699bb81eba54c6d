//! Tables of any length, streamed as CSV, JSON Lines or the `rows` of a JSON result.

mod block;
mod order;
mod per;
mod sorter;
mod writer;

pub use block::Block;
pub use order::{Order, Row, SortKey};
pub use per::Per;
pub use writer::RowWriter;

use crate::{
    context::Context,
    output::{self, Output},
    usage::usage_error,
};
use anyhow::Result;
use block::Syntax;
use serde_json::Value;
use std::path::PathBuf;

/// Where and how a command writes its rows.
#[derive(Debug, clap::Args)]
pub struct RowArgs {
    /// How to write the rows [default: jsonl for a FILE.jsonl, else csv]
    #[arg(long, value_name = "FORMAT")]
    output_format: Option<Format>,

    /// Write the rows here in place of stdout; the file appears whole or not at all
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Format {
    /// A label that a spreadsheet would run as a formula gets a leading apostrophe
    Csv,
    /// A JSON object on each line, with exact labels
    Jsonl,
}

/// A place for rows, opened before the work so that a bad path fails at once.
pub struct Destination {
    output: Output,
    syntax: Syntax,
    on_terminal: bool,
    context: Context,
}

impl RowArgs {
    pub fn open(&self, context: Context) -> Result<Destination> {
        let output = Output::open(self.output.as_deref())?;
        let to_stdout = matches!(output, Output::Stdout);
        let ending = self.output.as_ref().and_then(|path| path.extension());
        let syntax = match (self.output_format, context.json && to_stdout) {
            (Some(_), true) => {
                return Err(usage_error(
                    "--json and --output-format both claim stdout; drop one, or add --output FILE",
                ));
            }
            (None, true) => Syntax::JsonArray,
            (Some(Format::Jsonl), _) => Syntax::JsonLines,
            (None, _) if ending.is_some_and(|ending| ending == "jsonl") => Syntax::JsonLines,
            (None | Some(Format::Csv), _) => Syntax::Csv,
        };
        Ok(Destination {
            on_terminal: output.is_terminal(),
            output,
            syntax,
            context,
        })
    }
}

impl Destination {
    /// Writes the rows that `fill` gives under `columns`. It returns the command's JSON object,
    /// which `--json` prints with `row_count`, and with the `rows` unless they went to a file.
    pub fn write(
        self,
        columns: &[&str],
        fill: &mut dyn FnMut(&mut RowWriter) -> Result<Value>,
    ) -> Result<()> {
        // A bar would be drawn between the rows.
        let quiet = self.context.quiet || self.on_terminal;
        let (result, _) = Context {
            quiet,
            ..self.context
        }
        .timed("writing", |progress| {
            self.output.try_write(|out| {
                let mut rows =
                    RowWriter::start(out, self.syntax, columns, self.on_terminal, progress)?;
                let result = fill(&mut rows)?;
                Ok(rows.finish(result)?)
            })
        });
        let result = result?;
        if self.context.json && self.syntax != Syntax::JsonArray {
            output::print_json(&result)?;
        }
        Ok(())
    }
}
