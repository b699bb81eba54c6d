//! The options for a picture of a result, and its file.

use crate::{output::Output, usage::usage_error};
use anyhow::Result;
use bbc::plot::Title;
use std::path::{Path, PathBuf};

#[derive(Debug, clap::Args)]
pub struct PlotArgs {
    /// Draw the observed shares beside those expected by chance
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,

    /// The heading of the plot [default: one that names the file]
    #[arg(long, value_name = "TEXT", requires = "plot")]
    title: Option<String>,
}

/// A place for a picture, opened before the work so that a bad path fails at once.
pub struct PlotFile<'a> {
    output: Output,
    title: Option<&'a str>,
}

impl PlotArgs {
    pub fn open(&self) -> Result<Option<PlotFile<'_>>> {
        let Some(path) = &self.plot else {
            return Ok(None);
        };
        if !(path.extension()).is_some_and(|ending| ending.eq_ignore_ascii_case("svg")) {
            return Err(usage_error(
                "--plot writes SVG; give it a name that ends in .svg",
            ));
        }
        Ok(Some(PlotFile {
            output: Output::open(Some(path))?,
            title: self.title.as_deref(),
        }))
    }
}

impl PlotFile<'_> {
    /// Writes what `draw` makes of the graph that was read from `input`.
    pub fn write(self, input: &Path, draw: impl FnOnce(Title) -> String) -> Result<()> {
        let name = input.file_name().unwrap_or_default().to_string_lossy();
        let name = if name == "-" { "standard input" } else { &name };
        let picture = draw(self.title.map_or(Title::Of(name), Title::Exactly));
        self.output.write(|out| out.write_all(picture.as_bytes()))
    }
}
