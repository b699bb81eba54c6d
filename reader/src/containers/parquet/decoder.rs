//! Decoding one column of a row group, a batch at a time.
//!
//! The `parquet` crate decodes the pages, which are handed to it one by one. It would look up each
//! code of a dictionary of strings. To get the codes themselves, their pages go to a reader of
//! integers whose dictionary is 0, 1, 2 and so on.

use super::{
    batch::{Batch, Form},
    failure::broken,
    meaning::Meaning,
    pages::Pages,
};
use bytes::{Buf, Bytes};
use parquet::{
    basic::{Encoding, Type as Physical},
    column::{
        page::{Page, PageMetadata, PageReader},
        reader::{ColumnReader, ColumnReaderImpl, get_column_reader},
    },
    data_type::{DataType, Int32Type, Int96},
    errors::Result,
    schema::types::{ColumnDescPtr, ColumnDescriptor, Type},
};
use std::sync::{Arc, mpsc};

pub(super) struct Decoder {
    pages: Pages,
    column: ColumnDescPtr,
    /// It stays packed until a page needs it.
    dictionary: Option<Page>,
    values: (mpsc::Sender<Page>, ColumnReader),
    codes: Option<(mpsc::Sender<Page>, ColumnReaderImpl<Int32Type>)>,
    /// Whether the page at hand went to the reader of codes.
    has_codes: bool,
    rows_in_page: usize,
    levels: Vec<i16>,
}

impl Decoder {
    pub(super) fn new(mut pages: Pages, column: ColumnDescPtr) -> Result<Self> {
        let (sender, receiver) = mpsc::channel();
        let values = get_column_reader(Arc::clone(&column), Box::new(Handed(receiver)));
        Ok(Self {
            dictionary: pages.packed_dictionary()?,
            pages,
            column,
            values: (sender, values),
            codes: None,
            has_codes: false,
            rows_in_page: 0,
            levels: Vec::new(),
        })
    }

    /// Passes over the next `rows`, without unpacking the pages that hold only those.
    pub(super) fn skip(&mut self, mut rows: usize, batch: &mut Batch) -> Result<()> {
        rows -= self.pages.skip_up_to(rows)?;
        while rows > 0 {
            let step = self.rows_at_hand(batch)?.min(rows).min(1 << 12);
            self.read(step, batch)?;
            rows -= step;
        }
        Ok(())
    }

    /// The most rows that the next batch can have, which is at least one.
    pub(super) fn rows_at_hand(&mut self, batch: &mut Batch) -> Result<usize> {
        while self.rows_in_page == 0 {
            let page = self.pages.next()?;
            let is_coded = matches!(
                page.encoding(),
                Encoding::PLAIN_DICTIONARY | Encoding::RLE_DICTIONARY
            );
            if let Some(packed) = self.dictionary.take_if(|_| is_coded) {
                self.use_dictionary(self.pages.unpack(packed)?, batch)?;
            }
            self.rows_in_page = page.num_values() as usize;
            let codes = self.codes.as_ref().filter(|_| is_coded);
            self.has_codes = codes.is_some();
            if self.rows_in_page > 0 {
                let sender = codes.map_or(&self.values.0, |(sender, _)| sender);
                sender.send(page).map_err(broken)?;
            }
        }
        Ok(self.rows_in_page)
    }

    fn use_dictionary(&mut self, page: Page, batch: &mut Batch) -> Result<()> {
        let count = page.num_values();
        // The crate makes room for a dictionary's entries before it reads them.
        if count as usize > page.buffer().len() {
            return Err(broken("a dictionary has more entries than bytes"));
        }
        let width = match self.column.physical_type() {
            Physical::BYTE_ARRAY => None,
            Physical::FIXED_LEN_BYTE_ARRAY => Some(self.column.type_length() as usize),
            _ => return self.values.0.send(page).map_err(broken),
        };
        let mut rest = page.buffer().clone();
        for _ in 0..count {
            let length = width.or_else(|| Some(rest.try_get_u32_le().ok()? as usize));
            let length = length.filter(|&length| length <= rest.len());
            let length = length.ok_or_else(|| broken("a dictionary is cut short"))?;
            batch.dictionary.push(rest.split_to(length));
        }
        let (sender, receiver) = mpsc::channel();
        let identity = Page::DictionaryPage {
            buf: Bytes::from(Vec::from_iter((0..count).flat_map(u32::to_le_bytes))),
            num_values: count,
            encoding: Encoding::PLAIN,
            is_sorted: false,
        };
        sender.send(identity).map_err(broken)?;
        let integers = Type::primitive_type_builder("codes", Physical::INT32).build()?;
        let levels = self.column.max_def_level();
        let column = ColumnDescriptor::new(integers.into(), levels, 0, "codes".into());
        let reader = ColumnReaderImpl::new(column.into(), Box::new(Handed(receiver)));
        self.codes = Some((sender, reader));
        Ok(())
    }

    /// Fills `batch` with the next `rows`, which must be [at hand](Self::rows_at_hand).
    pub(super) fn read(&mut self, rows: usize, batch: &mut Batch) -> Result<()> {
        use ColumnReader::*;
        let levels = &mut self.levels;
        let places = |count: usize| Vec::from_iter(0..count as i64);
        batch.strings.clear();
        (batch.form, batch.words) = match (&mut self.codes, &mut self.values.1) {
            (Some((_, codes)), _) if self.has_codes => {
                (Form::Codes, mapped(codes, rows, levels, i64::from)?)
            }
            (_, Int64ColumnReader(reader)) => (Form::Numbers, values(reader, rows, levels)?),
            (_, Int32ColumnReader(reader)) if batch.meaning == Meaning::Unsigned => {
                let widen = |number| (number as u32).into();
                (Form::Numbers, mapped(reader, rows, levels, widen)?)
            }
            (_, Int32ColumnReader(reader)) => {
                (Form::Numbers, mapped(reader, rows, levels, i64::from)?)
            }
            (_, BoolColumnReader(reader)) => {
                (Form::Numbers, mapped(reader, rows, levels, i64::from)?)
            }
            (_, FloatColumnReader(reader)) => {
                let bits = |number: f32| number.to_bits().into();
                (Form::Numbers, mapped(reader, rows, levels, bits)?)
            }
            (_, DoubleColumnReader(reader)) => {
                let bits = |number: f64| number.to_bits() as i64;
                (Form::Numbers, mapped(reader, rows, levels, bits)?)
            }
            (_, Int96ColumnReader(reader)) => {
                batch.wide_numbers = mapped(reader, rows, levels, nanoseconds_of)?;
                (Form::WideNumbers, places(batch.wide_numbers.len()))
            }
            (_, ByteArrayColumnReader(reader)) => {
                batch.strings = values(reader, rows, levels)?;
                (Form::Strings, places(batch.strings.len()))
            }
            (_, FixedLenByteArrayColumnReader(reader)) => {
                batch.strings = mapped(reader, rows, levels, Into::into)?;
                (Form::Strings, places(batch.strings.len()))
            }
        };
        self.rows_in_page -= rows;
        batch.nulls.clear();
        if batch.words.len() < rows {
            let full = self.column.max_def_level();
            (batch.nulls).extend(levels.iter().map(|&level| level != full));
            let mut words = batch.words.iter().copied();
            let spread = |&is_null: &bool| if is_null { Some(0) } else { words.next() };
            let spread = batch.nulls.iter().map(spread).collect::<Option<_>>();
            batch.words = spread.ok_or_else(|| broken("a page has too few values"))?;
        }
        Ok(())
    }
}

/// The values of the next `rows` that are not null. `levels` tells which those are.
fn values<T: DataType>(
    reader: &mut ColumnReaderImpl<T>,
    rows: usize,
    levels: &mut Vec<i16>,
) -> Result<Vec<T::T>> {
    let mut values = Vec::with_capacity(rows);
    levels.clear();
    match reader.read_records(rows, Some(levels), None, &mut values)? {
        (read, ..) if read == rows => Ok(values),
        _ => Err(broken("a page has too few rows")),
    }
}

fn mapped<T: DataType, U>(
    reader: &mut ColumnReaderImpl<T>,
    rows: usize,
    levels: &mut Vec<i16>,
    convert: impl Fn(T::T) -> U,
) -> Result<Vec<U>> {
    Ok(Vec::from_iter(
        values(reader, rows, levels)?.into_iter().map(convert),
    ))
}

/// Spark's time is the nanoseconds within a day, and then the Julian day.
fn nanoseconds_of(time: Int96) -> i128 {
    const JULIAN_DAY_OF_1970: i128 = 2_440_588;
    let words = time.data();
    let within_day = (u64::from(words[1]) << 32 | u64::from(words[0])) as i64;
    (i128::from(words[2] as i32) - JULIAN_DAY_OF_1970) * 86_400_000_000_000 + i128::from(within_day)
}

/// The pages that were handed to one of the crate's readers.
struct Handed(mpsc::Receiver<Page>);

impl Iterator for Handed {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Result<Page>> {
        self.0.try_recv().ok().map(Ok)
    }
}

impl PageReader for Handed {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        self.next().transpose()
    }

    // These two serve only the reader's own way to skip rows, which is not used.
    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        Ok(None)
    }

    fn skip_next_page(&mut self) -> Result<()> {
        Ok(())
    }
}
