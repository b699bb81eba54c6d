//! Pictures of results, as SVG. The Python module shows the same ones.

pub mod census;
mod svg;
pub mod timeline;
