//! From the columns of a Parquet file to rows.

use super::{
    cells::{self, ColumnCells},
    pages::{MAX_PAGE, NAME, Pages, failure},
};
use crate::{
    containers::conduit::{Outlet, damaged},
    error::{Error, ErrorKind},
    progress::ProgressMeter,
};
use parquet::file::metadata::{FileMetaData, ParquetMetaDataReader};
use std::{fs::File, sync::Arc};

const MAX_COLUMNS: usize = 1 << 14;
/// The most that the pages at hand of all columns may unpack to, if each gets an even share.
const MAX_PAGES: usize = 1 << 30;
/// About this many cells are decoded at a time.
const BATCH_CELLS: usize = 1 << 14;

pub(crate) fn send_rows(file: File, meter: &ProgressMeter, out: &mut Outlet) -> Result<(), Error> {
    let metadata = ParquetMetaDataReader::new()
        .parse_and_finish(&file)
        .map_err(failure)?;
    let (file, about) = (Arc::new(file), metadata.file_metadata());
    let columns = named_columns(about);
    if columns.len() > MAX_COLUMNS {
        return Err(ErrorKind::Limit.error(format!(
            "the {NAME} has more than the limit of {MAX_COLUMNS} columns"
        )));
    }
    let page_limit = (MAX_PAGES / columns.len().max(1)).clamp(2 << 20, MAX_PAGE);
    meter.expect(about.num_rows() as u64);
    out.begin(None)?;
    out.row(columns.iter().map(|(_, name)| name.as_bytes()))?;

    let mut texts = vec![Vec::new(); columns.len()];
    for group in metadata.row_groups() {
        let mut rows_left =
            usize::try_from(group.num_rows()).map_err(|error| damaged(NAME, error))?;
        let mut readers = Vec::<(usize, Box<dyn ColumnCells>)>::new();
        for (place, &(index, _)) in columns.iter().enumerate() {
            let chunk = group
                .columns()
                .get(index)
                .ok_or_else(|| damaged(NAME, "a column is missing"))?;
            // A list is no label, value or time, so its cells stay empty.
            if chunk.column_descr().max_rep_level() == 0 {
                let pages = Pages::new(&file, chunk, rows_left, page_limit).map_err(failure)?;
                readers.push((
                    place,
                    cells::open(chunk.column_descr_ptr(), Box::new(pages)),
                ));
            }
        }
        while rows_left > 0 && !readers.is_empty() {
            let rows = rows_left.min(BATCH_CELLS.div_ceil(columns.len()));
            for (_, reader) in &mut readers {
                reader.fetch(rows).map_err(failure)?;
            }
            for _ in 0..rows {
                for (place, reader) in &mut readers {
                    texts[*place].clear();
                    reader.write_next(&mut texts[*place])?;
                }
                out.row(texts.iter().map(Vec::as_slice))?;
            }
            rows_left -= rows;
            meter.advance(rows as u64);
        }
    }
    Ok(())
}

/// Each column's index and name. pandas stores a frame's index last, and here it comes first, with
/// no name unless it was given one, as in the CSV that pandas writes.
fn named_columns(about: &FileMetaData) -> Vec<(usize, String)> {
    let pandas =
        (about.key_value_metadata().into_iter().flatten()).find(|pair| pair.key == "pandas");
    let pandas: serde_json::Value = (pandas
        .and_then(|pair| serde_json::from_str(pair.value.as_ref()?).ok()))
    .unwrap_or_default();
    let is_index = |name: &str| {
        (pandas["index_columns"].as_array())
            .is_some_and(|names| names.iter().any(|index| index == name))
    };
    let names = about
        .schema_descr()
        .columns()
        .iter()
        .map(|column| column.path().string());
    let mut columns = Vec::from_iter(names.enumerate());
    columns.sort_by_cached_key(|(_, name)| !is_index(name) && !name.starts_with("__index_level_"));
    for (_, name) in columns
        .iter_mut()
        .filter(|(_, name)| name == "__index_level_0__")
    {
        name.clear();
    }
    columns
}
