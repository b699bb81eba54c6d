//! Pages in the rarer encodings, and of truth values, which the `parquet` crate decodes.

use super::{batch::Cells, failure::broken};
use parquet::{
    column::{
        page::{Page, PageMetadata, PageReader},
        reader::{ColumnReader, ColumnReaderImpl, get_column_reader},
    },
    data_type::{AsBytes, DataType},
    errors::Result,
    schema::types::ColumnDescPtr,
};

pub(super) struct RarePage(ColumnReader);

impl RarePage {
    pub(super) fn new(column: ColumnDescPtr, dictionary: Option<Page>, page: Page) -> Self {
        let pages = Vec::from_iter(dictionary.into_iter().chain([page]));
        Self(get_column_reader(
            column,
            Box::new(Handed(pages.into_iter())),
        ))
    }

    /// Puts the definition levels of the next `rows` in `levels`, and their values in `cells`.
    pub(super) fn read(
        &mut self,
        rows: usize,
        levels: &mut Vec<u32>,
        cells: &mut Cells,
    ) -> Result<()> {
        use ColumnReader::*;
        let mut short_levels = Vec::new();
        let mut bytes = Vec::new();
        macro_rules! numbers {
            ($reader:ident, $word:expr) => {
                (cells.numbers).extend(
                    values($reader, rows, &mut short_levels)?
                        .into_iter()
                        .map($word),
                )
            };
        }
        macro_rules! strings {
            ($reader:ident) => {
                for value in values($reader, rows, &mut short_levels)? {
                    let span = [bytes.len(), value.as_bytes().len()].map(|at| at as u32);
                    cells.spans.push(span);
                    bytes.extend_from_slice(value.as_bytes());
                }
            };
        }
        match &mut self.0 {
            BoolColumnReader(reader) => numbers!(reader, i64::from),
            Int32ColumnReader(reader) => numbers!(reader, i64::from),
            Int64ColumnReader(reader) => numbers!(reader, i64::from),
            FloatColumnReader(reader) => numbers!(reader, |number| i64::from(number.to_bits())),
            DoubleColumnReader(reader) => numbers!(reader, |number| number.to_bits() as i64),
            Int96ColumnReader(reader) => strings!(reader),
            ByteArrayColumnReader(reader) => strings!(reader),
            FixedLenByteArrayColumnReader(reader) => strings!(reader),
        }
        u32::try_from(bytes.len()).map_err(broken)?;
        cells.bytes = bytes.into();
        levels.extend(short_levels.into_iter().map(|level| level as u32));
        Ok(())
    }
}

fn values<T: DataType>(
    reader: &mut ColumnReaderImpl<T>,
    rows: usize,
    levels: &mut Vec<i16>,
) -> Result<Vec<T::T>> {
    let mut values = Vec::with_capacity(rows);
    match reader.read_records(rows, Some(levels), None, &mut values)? {
        (read, ..) if read == rows => Ok(values),
        _ => Err(broken("a page has too few rows")),
    }
}

/// The pages that are handed to one of the crate's readers.
struct Handed(std::vec::IntoIter<Page>);

impl Iterator for Handed {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Result<Page>> {
        self.0.next().map(Ok)
    }
}

impl PageReader for Handed {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        Ok(self.0.next())
    }

    // These two serve only the reader's own way to skip rows, which is not used.
    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        Ok(None)
    }

    fn skip_next_page(&mut self) -> Result<()> {
        Ok(())
    }
}
