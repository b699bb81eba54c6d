//! Decoding one column of a row group, a batch at a time.
//!
//! Nearly all pages hold plain values or the codes of a dictionary. Those are decoded here, because
//! the `parquet` crate hides the codes, and counts a reference for every string.

use super::{
    batch::{Batch, Cells, Form},
    failure::broken,
    meaning::Meaning,
    pages::Pages,
    rare::RarePage,
    runs::Runs,
};
use bytes::{Buf, Bytes};
use parquet::{
    basic::{Encoding, Type},
    column::page::Page,
    errors::{ParquetError, Result},
    schema::types::{ColumnDescPtr, ColumnDescriptor},
};

pub(super) struct Decoder {
    pages: Pages,
    column: ColumnDescPtr,
    /// It stays packed until a page needs it.
    packed_dictionary: Option<Page>,
    dictionary: Option<Page>,
    /// The page at hand: how many rows it has left, which of them are null, and the others' values.
    rows_in_page: usize,
    level_runs: Option<Runs>,
    values: Values,
    levels: Vec<u32>,
    codes: Vec<u32>,
}

enum Values {
    Plain(Bytes),
    Coded(Runs),
    /// The page has its levels too.
    Rare(Box<RarePage>),
}

impl Decoder {
    pub(super) fn new(mut pages: Pages, column: ColumnDescPtr) -> Result<Self> {
        Ok(Self {
            packed_dictionary: pages.packed_dictionary()?,
            dictionary: None,
            pages,
            column,
            rows_in_page: 0,
            level_runs: None,
            values: Values::Plain(Bytes::new()),
            levels: Vec::new(),
            codes: Vec::new(),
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
            self.rows_in_page = page.num_values() as usize;
            self.start_page(page, batch)?;
        }
        Ok(self.rows_in_page)
    }

    fn start_page(&mut self, page: Page, batch: &mut Batch) -> Result<()> {
        use Encoding::{PLAIN, PLAIN_DICTIONARY, RLE, RLE_DICTIONARY};
        let is_coded = matches!(page.encoding(), PLAIN_DICTIONARY | RLE_DICTIONARY);
        if let Some(packed) = self.packed_dictionary.take_if(|_| is_coded) {
            let dictionary = self.dictionary.insert(self.pages.unpack(packed)?);
            let count = dictionary.num_values() as usize;
            read_plain(
                &self.column,
                &mut dictionary.buffer().clone(),
                count,
                &mut batch.dictionary,
            )?;
        }
        let full = self.column.max_def_level();
        let is_common =
            (is_coded || page.encoding() == PLAIN) && self.column.physical_type() != Type::BOOLEAN;
        let mut bytes = page.buffer().clone();
        let level_bytes = match page {
            Page::DataPage { .. } if is_common && full == 0 => 0,
            Page::DataPage {
                def_level_encoding: RLE,
                ..
            } if is_common => bytes.try_get_u32_le().map_err(|_| cut_short())?,
            Page::DataPageV2 {
                def_levels_byte_len,
                rep_levels_byte_len,
                ..
            } if is_common => {
                take(&mut bytes, rep_levels_byte_len as usize)?;
                def_levels_byte_len
            }
            _ => {
                let dictionary = self.dictionary.clone().filter(|_| is_coded);
                self.level_runs = None;
                let page = RarePage::new(self.column.clone(), dictionary, page);
                self.values = Values::Rare(page.into());
                return Ok(());
            }
        };
        let levels = Runs::new(
            take(&mut bytes, level_bytes as usize)?,
            i16::BITS - full.leading_zeros(),
        )?;
        self.level_runs = (full > 0).then_some(levels);
        self.values = if is_coded {
            // A page of nulls alone may have no codes, nor their width.
            let width = bytes.try_get_u8().unwrap_or(0);
            Values::Coded(Runs::new(bytes, width.into())?)
        } else {
            Values::Plain(bytes)
        };
        Ok(())
    }

    /// Fills `batch` with the next `rows`, which must be [at hand](Self::rows_at_hand).
    pub(super) fn read(&mut self, rows: usize, batch: &mut Batch) -> Result<()> {
        let full = self.column.max_def_level() as u32;
        let Batch {
            words,
            dictionary,
            strings: cells,
            ..
        } = batch;
        self.rows_in_page -= rows;
        self.levels.clear();
        if let Some(runs) = &mut self.level_runs
            && !runs.skips(rows, full)
        {
            runs.read(rows, &mut self.levels)?;
        }
        let count = rows - self.levels.iter().filter(|&&level| level != full).count();
        words.clear();
        cells.numbers.clear();
        cells.spans.clear();
        batch.form = Form::Numbers;
        match &mut self.values {
            Values::Plain(bytes) => read_plain(&self.column, bytes, count, cells)?,
            Values::Rare(page) => page.read(rows, &mut self.levels, cells)?,
            Values::Coded(runs) => {
                runs.read(count, &mut self.codes)?;
                let entries = dictionary.numbers.len().max(dictionary.spans.len());
                if (self.codes.iter()).fold(false, |any, &code| any | (code >= entries as u32)) {
                    return Err(broken("a code is past the end of its dictionary"));
                }
                let codes = self.codes.iter();
                if dictionary.spans.is_empty() {
                    (cells.numbers).extend(codes.map(|&code| dictionary.numbers[code as usize]));
                } else {
                    batch.form = Form::Codes;
                    cells.numbers.extend(codes.map(|&code| i64::from(code)));
                }
            }
        }
        std::mem::swap(words, &mut cells.numbers);
        if !cells.spans.is_empty() {
            batch.form = Form::Strings;
            words.extend(0..cells.spans.len() as i64);
        }
        if batch.meaning == Meaning::Unsigned && self.column.physical_type() == Type::INT32 {
            words
                .iter_mut()
                .for_each(|word| *word &= i64::from(u32::MAX));
        }
        batch.nulls.clear();
        if words.len() < rows {
            (batch.nulls).extend(self.levels.iter().map(|&level| level != full));
            let mut values = words.iter().copied();
            let spread = |&is_null: &bool| if is_null { Some(0) } else { values.next() };
            *words = batch
                .nulls
                .iter()
                .map(spread)
                .collect::<Option<_>>()
                .ok_or_else(cut_short)?;
        }
        Ok(())
    }
}

/// Takes `count` plain values from `bytes`, and adds them to the empty `cells`.
fn read_plain(
    column: &ColumnDescriptor,
    bytes: &mut Bytes,
    count: usize,
    cells: &mut Cells,
) -> Result<()> {
    let width = match column.physical_type() {
        Type::INT32 | Type::FLOAT => 4,
        Type::INT64 | Type::DOUBLE => 8,
        Type::INT96 => 12,
        Type::FIXED_LEN_BYTE_ARRAY if column.type_length() > 0 => column.type_length() as usize,
        Type::BYTE_ARRAY => {
            // Each string follows its length.
            let mut end = 0;
            for _ in 0..count {
                let length = bytes.get(end..).and_then(<[u8]>::first_chunk);
                let length = u32::from_le_bytes(*length.ok_or_else(cut_short)?);
                cells.spans.push([end as u32 + 4, length]);
                end = (end + 4).saturating_add(length as usize);
            }
            cells.bytes = bytes.clone();
            return take(bytes, end).map(drop);
        }
        _ => return Err(broken("a column's values have no width")),
    };
    let taken = take(bytes, count.saturating_mul(width))?;
    match column.physical_type() {
        Type::INT32 | Type::FLOAT => {
            let numbers = taken.as_chunks().0.iter();
            (cells.numbers).extend(numbers.map(|&number| i64::from(i32::from_le_bytes(number))));
        }
        Type::INT64 | Type::DOUBLE => {
            (cells.numbers).extend(taken.as_chunks().0.iter().copied().map(i64::from_le_bytes));
        }
        _ => {
            (cells.spans)
                .extend((0..count).map(|index| [index * width, width].map(|at| at as u32)));
            cells.bytes = taken;
        }
    }
    Ok(())
}

fn take(bytes: &mut Bytes, length: usize) -> Result<Bytes> {
    (length <= bytes.len())
        .then(|| bytes.split_to(length))
        .ok_or_else(cut_short)
}

fn cut_short() -> ParquetError {
    broken("a page is cut short")
}
