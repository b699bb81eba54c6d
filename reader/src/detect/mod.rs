//! Working out a file's layout from its first rows.
//!
//! ```text
//! a format that declares itself is read as it says; anything else is a table:
//!     choose the delimiter, and find the titles, sizes and column names above the data
//!     give each column a profile
//!     read it as a matrix if it plainly is one, and otherwise as an edge list
//!     if that leaves a column unexplained, or another reading fits as well, warn or ask
//! ```
//!
//! Whatever is offered instead has been tried on the first rows.

mod adjacency;
mod columns;
mod declared;
mod delimiter;
mod doubts;
mod edge_list;
mod formats;
mod heading;
mod layout;
mod matrix;
mod offers;
mod positions;
mod profile;
mod sample;
mod side_columns;
mod sizes;
mod table;
mod verdict;

pub(crate) use formats::layout;
