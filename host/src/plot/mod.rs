//! Pictures of results, as the text of an SVG file.

mod census;
mod svg;
mod timeline;

pub use census::census;
pub use svg::Title;
pub use timeline::timeline;
