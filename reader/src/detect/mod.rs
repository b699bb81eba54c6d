//! Working out a file's layout from its first rows.
//!
//! ```text
//! a format that declares itself is read as it says; anything else is a table:
//!     choose the delimiter, and find the titles, sizes and column names above the data
//!     give each column a profile
//!     let each layout say how well it explains all the columns
//!     take the one clear winner, or else ask, offering only the layouts that fit
//! ```
//!
//! The layouts that lost narrowly are offered again if the finished graph looks wrong.

mod adjacency;
mod columns;
mod contest;
mod declared;
mod delimiter;
mod edge_list;
mod heading;
mod layout;
mod matrix;
mod positions;
mod profile;
mod sample;
mod side_columns;
mod sizes;
mod table;
mod verdict;

pub(crate) use contest::layout;
