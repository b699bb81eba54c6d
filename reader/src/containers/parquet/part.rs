//! One Parquet file: its columns, and reading them from any row of a row group.

use super::{
    batch::Batch,
    decoder::Decoder,
    failure::{NAME, broken, guarded},
    meaning::Meaning,
    pages::{Pages, SharedFile},
};
use crate::error::{Error, ErrorKind};
use parquet::{
    errors::Result as ParquetResult,
    file::metadata::{ParquetMetaData, ParquetMetaDataReader},
};
use std::{fs::File, path::PathBuf};

const MAX_COLUMNS: usize = 1 << 14;

pub(super) struct Part {
    /// Its path within its folder, if it is in one.
    pub(super) name: Option<String>,
    pub(super) place: Place,
    metadata: ParquetMetaData,
    pub(super) columns: Vec<Column>,
    pub(super) groups: Vec<RowGroup>,
}

/// A folder can have more parts than a process can keep open.
pub(super) enum Place {
    Open(SharedFile),
    Path(PathBuf),
}

impl Place {
    pub(super) fn file(&self) -> Result<SharedFile, Error> {
        match self {
            Self::Open(file) => Ok(file.clone()),
            Self::Path(path) => Ok(SharedFile::new(File::open(path)?)?),
        }
    }
}

pub(super) struct Column {
    pub(super) name: String,
    pub(super) meaning: Meaning,
    pub(super) origin: Origin,
}

pub(super) enum Origin {
    /// The file's column with this index.
    Stored(usize),
    /// A list is no label, value or time, so it is never decoded.
    List,
    /// pandas keeps only the start and the step of an index that counts.
    Range(i64, i64),
    /// The value in the name of a folder like `year=2024`.
    Constant(String),
}

#[derive(Clone, Copy)]
pub(super) struct RowGroup {
    index: usize,
    /// The rows of the part that come before it.
    start: u64,
    pub(super) rows: usize,
}

impl Part {
    pub(super) fn open(place: Place) -> Result<Self, Error> {
        let file = place.file()?;
        let metadata = guarded(|| ParquetMetaDataReader::new().parse_and_finish(&file))?;
        let columns = columns_of(&metadata);
        if columns.len() > MAX_COLUMNS {
            let problem = format!("the {NAME} has more than the limit of {MAX_COLUMNS} columns");
            return Err(ErrorKind::Limit.error(problem));
        }
        Ok(Self {
            name: None,
            place,
            columns,
            groups: guarded(|| groups_of(&metadata))?,
            metadata,
        })
    }

    pub(super) fn rows(&self) -> u64 {
        (self.groups.last()).map_or(0, |last| last.start + last.rows as u64)
    }

    /// The rows in the first page of `column`, or none if it has no pages.
    pub(super) fn page_rows(
        &self,
        file: &SharedFile,
        group: RowGroup,
        column: usize,
    ) -> Result<usize, Error> {
        let Origin::Stored(index) = self.columns[column].origin else {
            return Ok(0);
        };
        let chunks = self.metadata.row_group(group.index);
        guarded(|| Pages::new(file, chunks.column(index), group.rows, 1)?.first_rows())
    }

    /// Opens `column` after the first `skipped` rows of `group`, as one of `open_columns`.
    pub(super) fn cursor(
        &self,
        file: &SharedFile,
        group: RowGroup,
        column: usize,
        skipped: usize,
        open_columns: usize,
    ) -> Result<Cursor, Error> {
        let column = &self.columns[column];
        let mut batch = Batch::new(column.meaning);
        let rows = match &column.origin {
            &Origin::Stored(index) => guarded(|| {
                let chunk = self.metadata.row_group(group.index).column(index);
                let pages = Pages::new(file, chunk, group.rows, open_columns)?;
                let mut decoder = Decoder::new(pages, chunk.column_descr_ptr())?;
                decoder.skip(skipped, &mut batch)?;
                Ok(Rows::Stored(Box::new(decoder)))
            })?,
            &Origin::Range(start, step) => {
                let before = step.wrapping_mul(group.start as i64 + skipped as i64);
                Rows::Counted(start.wrapping_add(before), step)
            }
            Origin::List => {
                batch = Batch::of_constant("");
                Rows::Counted(0, 0)
            }
            Origin::Constant(text) => {
                batch = Batch::of_constant(text);
                Rows::Counted(0, 0)
            }
        };
        Ok(Cursor { rows, batch })
    }
}

/// A place in one column, and the batch that was last read there.
pub(super) struct Cursor {
    rows: Rows,
    pub(super) batch: Batch,
}

enum Rows {
    Stored(Box<Decoder>),
    /// The next word, and the step to the one after it.
    Counted(i64, i64),
}

/// Moves all `cursors` on by the same number of rows, from 1 to `most`, and returns that number.
pub(super) fn advance(cursors: &mut [Cursor], mut most: usize) -> Result<usize, Error> {
    guarded(|| {
        for Cursor { rows, batch } in &mut *cursors {
            if let Rows::Stored(decoder) = rows {
                most = most.min(decoder.rows_at_hand(batch)?);
            }
        }
        for Cursor { rows, batch } in cursors {
            match rows {
                Rows::Stored(decoder) => decoder.read(most, batch)?,
                Rows::Counted(next, step) => {
                    let word = |_| std::mem::replace(next, next.wrapping_add(*step));
                    batch.words = (0..most).map(word).collect();
                }
            }
        }
        Ok(most)
    })
}

/// The row groups that have rows.
fn groups_of(metadata: &ParquetMetaData) -> ParquetResult<Vec<RowGroup>> {
    let mut groups = Vec::new();
    let mut start = 0;
    for (index, group) in metadata.row_groups().iter().enumerate() {
        let rows = u32::try_from(group.num_rows()).map_err(broken)? as usize;
        // A count that was damaged into a smaller one would lose rows unseen.
        let mut chunks = group.columns().iter();
        if chunks.any(|chunk| {
            chunk.column_descr().max_rep_level() == 0 && chunk.num_values() != group.num_rows()
        }) {
            return Err(broken("a column and its row group differ in length"));
        }
        groups.extend((rows > 0).then_some(RowGroup { index, start, rows }));
        start += rows as u64;
    }
    Ok(groups)
}

/// pandas stores a frame's index last. Here it comes first, with no name unless it was given one,
/// as in the CSV that pandas writes.
fn columns_of(metadata: &ParquetMetaData) -> Vec<Column> {
    let about = metadata.file_metadata();
    let mut notes = about.key_value_metadata().into_iter().flatten();
    let pandas = notes.find(|note| note.key == "pandas");
    let pandas = pandas.and_then(|note| serde_json::from_str(note.value.as_ref()?).ok());
    let pandas: serde_json::Value = pandas.unwrap_or_default();
    let indexes = pandas["index_columns"]
        .as_array()
        .map_or(&[][..], |all| all);
    let is_index = |name: &str| {
        name.starts_with("__index_level_") || indexes.iter().any(|index| index == name)
    };

    let stored = about.schema_descr().columns().iter().enumerate();
    let mut stored = Vec::from_iter(stored.map(|(index, column)| Column {
        name: column.path().string(),
        meaning: Meaning::of(column),
        origin: match column.max_rep_level() {
            0 => Origin::Stored(index),
            _ => Origin::List,
        },
    }));
    stored.sort_by_cached_key(|column| !is_index(&column.name));
    let unnamed = stored
        .iter_mut()
        .filter(|column| column.name == "__index_level_0__");
    unnamed.for_each(|column| column.name.clear());
    let range = |index: &serde_json::Value| {
        let name = index["name"].as_str()?;
        let [start, stop, step] = ["start", "stop", "step"].map(|key| index[key].as_i64());
        // Other tools copy pandas' note when they filter the rows or store the index.
        let rows = (stop?.checked_sub(start?)? as f64 / step? as f64).ceil();
        let is_true =
            rows == about.num_rows() as f64 && stored.iter().all(|column| column.name != name);
        is_true.then_some(Column {
            name: name.into(),
            meaning: Meaning::Signed,
            origin: Origin::Range(start?, step?),
        })
    };
    let mut columns = Vec::from_iter(indexes.iter().filter_map(range));
    columns.append(&mut stored);
    columns
}
