//! The file that `--plot` names.

use crate::{output::Output, usage::usage_error};
use anyhow::Result;
use std::{
    io::{self, Write},
    path::Path,
};

/// A place for a picture, opened before the work so that a bad path fails at once.
pub struct PlotFile(Output);

impl PlotFile {
    pub fn open(path: &Path) -> Result<Self> {
        if !(path.extension()).is_some_and(|ending| ending.eq_ignore_ascii_case("svg")) {
            return Err(usage_error(
                "--plot writes SVG; give it a name that ends in .svg",
            ));
        }
        Output::open(Some(path)).map(Self)
    }

    /// Writes what `draw` makes of the graph that was read from `input`, given that graph's name.
    pub fn write(
        self,
        input: &Path,
        draw: impl FnOnce(&mut dyn Write, &str) -> io::Result<()>,
    ) -> Result<()> {
        let name = input.file_name().unwrap_or_default().to_string_lossy();
        let name = if name == "-" { "standard input" } else { &name };
        self.0.write(|out| draw(out, name))
    }
}
