//! Pictures of results, as SVG. The Python module shows the same ones.

pub mod census;
mod file;
mod svg;
pub mod timeline;

pub(crate) use file::PlotFile;
