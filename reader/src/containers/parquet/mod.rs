//! Parquet files, and folders of them.
//!
//! ```text
//! read the first rows of every column, for detection
//! cut the row groups into pieces; for each piece, on a thread of its own:
//!     decode a batch of each column that is used, as numbers or as dictionary codes
//!     add its plain rows to the block as they are, and give any other row to the grammar as text
//! ```

mod batch;
mod decoder;
mod failure;
mod folder;
mod meaning;
mod pages;
mod part;
mod plain_rows;
mod rare;
mod runs;
mod table;

pub(super) use table::{open_file, open_folder};
