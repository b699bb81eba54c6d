//! Reading a column's pages, and unpacking them within a limit.
//!
//! The `parquet` crate allocates whatever size a page states, and needs a C library for zstd. So it
//! is told that the pages are not compressed, and they are unpacked here.

use super::failure::{NAME, broken, own};
use crate::{compression::Compression as Stream, error::ErrorKind, message::Remedy};
use bytes::Bytes;
use parquet::{
    basic::{Compression, Type},
    column::page::{Page, PageReader},
    errors::{ParquetError, Result},
    file::{
        metadata::ColumnChunkMetaData,
        reader::{ChunkReader, Length},
        serialized_reader::SerializedPageReader,
    },
};
use std::{
    fs::File,
    io::{self, BufReader, Read},
    sync::Arc,
};

/// Any page may unpack to this, or to its column's share of [`ALL_PAGES`] if that is less. Most
/// writers aim at 1 MiB.
const ANY_PAGE: usize = 128 << 20;
const ALL_PAGES: usize = 1 << 30;
const LEAST_SHARE: usize = 2 << 20;
/// fastparquet writes a row group's column as one page, so a page may be larger if it has the
/// values for that: this many bytes for each number, and for each string.
const NUMBER_BYTES: usize = 16;
const STRING_BYTES: usize = 1 << 12;

pub(super) struct Pages {
    packed: SerializedPageReader<SharedFile>,
    compression: Compression,
    /// What any page may unpack to.
    share: usize,
    value_bytes: usize,
    rows: usize,
}

impl Pages {
    /// The pages of `chunk`, which has `rows` and is one of `columns` that are open together.
    pub(super) fn new(
        file: &SharedFile,
        chunk: &ColumnChunkMetaData,
        rows: usize,
        columns: usize,
    ) -> Result<Self> {
        let start = (chunk.dictionary_page_offset()).unwrap_or(chunk.data_page_offset());
        let size = chunk.compressed_size();
        if start < 0 || size < 0 || start.saturating_add(size) as u64 > file.len() {
            return Err(broken("a column lies outside the file"));
        }
        let plain = (chunk.clone().into_builder())
            .set_compression(Compression::UNCOMPRESSED)
            .build()?;
        Ok(Self {
            packed: SerializedPageReader::new(Arc::new(file.clone()), &plain, rows, None)?,
            compression: chunk.compression(),
            share: (ALL_PAGES / columns).clamp(LEAST_SHARE, ANY_PAGE),
            value_bytes: match chunk.column_type() {
                Type::BYTE_ARRAY | Type::FIXED_LEN_BYTE_ARRAY => STRING_BYTES,
                _ => NUMBER_BYTES,
            },
            rows,
        })
    }

    /// The dictionary, if the pages start with one.
    pub(super) fn packed_dictionary(&mut self) -> Result<Option<Page>> {
        match self.packed.peek_next_page()? {
            Some(page) if page.is_dict => self.packed.get_next_page(),
            _ => Ok(None),
        }
    }

    /// The rows of the first page of data.
    pub(super) fn first_rows(mut self) -> Result<usize> {
        if (self.packed.peek_next_page()?).is_some_and(|page| page.is_dict) {
            self.packed.skip_next_page()?;
        }
        Ok(self.next_rows()?.unwrap_or(0))
    }

    fn next_rows(&mut self) -> Result<Option<usize>> {
        Ok((self.packed.peek_next_page()?).and_then(|page| page.num_levels))
    }

    /// Passes over the pages that lie within the next `rows`. Returns how many rows they had.
    pub(super) fn skip_up_to(&mut self, rows: usize) -> Result<usize> {
        let mut skipped = 0;
        while let Some(next) = self.next_rows()?.filter(|&next| next <= rows - skipped) {
            self.packed.skip_next_page()?;
            skipped += next;
        }
        Ok(skipped)
    }

    /// The next page of data.
    pub(super) fn next(&mut self) -> Result<Page> {
        let page = self.packed.get_next_page()?.filter(Page::is_data_page);
        self.unpack(page.ok_or_else(|| broken("a column has too few rows"))?)
    }

    pub(super) fn unpack(&self, mut page: Page) -> Result<Page> {
        let values = page.num_values() as usize;
        if page.is_data_page() && values > self.rows {
            return Err(broken("a page has more rows than its row group"));
        }
        let limit = (values.saturating_mul(self.value_bytes)).clamp(self.share, i32::MAX as usize);
        let (bytes, plain) = match &mut page {
            _ if self.compression == Compression::UNCOMPRESSED => return Ok(page),
            Page::DataPageV2 {
                is_compressed: false,
                ..
            } => return Ok(page),
            Page::DataPageV2 {
                buf,
                def_levels_byte_len: definitions,
                rep_levels_byte_len: repetitions,
                ..
            } => (buf, *definitions as usize + *repetitions as usize),
            Page::DataPage { buf, .. } | Page::DictionaryPage { buf, .. } => (buf, 0),
        };
        *bytes = self.unpacked(bytes, plain, limit)?.into();
        Ok(page)
    }

    /// `page` with all but its first `plain` bytes unpacked.
    fn unpacked(&self, page: &[u8], plain: usize, limit: usize) -> Result<Vec<u8>> {
        let (levels, packed) = page
            .split_at_checked(plain)
            .ok_or_else(|| broken("a page is too short"))?;
        let mut page = levels.to_vec();
        let stream: Box<dyn Read> = match self.compression {
            _ if packed.is_empty() => return Ok(page),
            Compression::GZIP(_) => Stream::Gzip.unpack(Box::new(packed)),
            Compression::ZSTD(_) => Stream::Zstd.unpack(Box::new(packed)),
            Compression::BROTLI(_) => {
                Box::new(brotli_decompressor::Decompressor::new(packed, 1 << 16))
            }
            Compression::SNAPPY => {
                let length = snap::raw::decompress_len(packed).map_err(broken)?;
                if length > limit {
                    return Err(too_large(limit));
                }
                page.resize(plain + length, 0);
                (snap::raw::Decoder::new().decompress(packed, &mut page[plain..]))
                    .map_err(broken)?;
                return Ok(page);
            }
            // A block of LZ4 does not state its size.
            Compression::LZ4_RAW => loop {
                let room = (4 * page.len().max(packed.len())).min(limit);
                page.resize(plain + room, 0);
                match lz4_flex::block::decompress_into(packed, &mut page[plain..]) {
                    Ok(length) => {
                        page.truncate(plain + length);
                        return Ok(page);
                    }
                    Err(lz4_flex::block::DecompressError::OutputTooSmall { .. })
                        if room < limit => {}
                    Err(lz4_flex::block::DecompressError::OutputTooSmall { .. }) => {
                        return Err(too_large(limit));
                    }
                    Err(error) => return Err(broken(error)),
                }
            },
            other => {
                let error = ErrorKind::Unsupported.error(format!(
                    "the {NAME} is compressed with {other}, which is obsolete"
                ));
                return Err(own(
                    error.advise(Remedy::by_hand("write it with snappy or zstd"))
                ));
            }
        };
        let unpacked = stream.take(limit as u64 + 1).read_to_end(&mut page);
        match unpacked.map_err(broken)? > limit {
            true => Err(too_large(limit)),
            false => Ok(page),
        }
    }
}

fn too_large(limit: usize) -> ParquetError {
    let limit = limit >> 20;
    let problem = format!("a page of the {NAME} is past the limit of {limit} MiB");
    own((ErrorKind::Limit.error(problem)).advise(Remedy::by_hand("write it with smaller pages")))
}

/// A file that many threads read, each at a place of its own.
#[derive(Clone)]
pub(super) struct SharedFile {
    file: Arc<File>,
    length: u64,
    place: u64,
}

impl SharedFile {
    pub(super) fn new(file: File) -> io::Result<Self> {
        Ok(Self {
            length: file.metadata()?.len(),
            file: Arc::new(file),
            place: 0,
        })
    }

    fn at(&self, place: u64) -> Self {
        Self {
            place,
            ..self.clone()
        }
    }
}

impl Read for SharedFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        #[cfg(unix)]
        let read = std::os::unix::fs::FileExt::read_at(&*self.file, buffer, self.place)?;
        #[cfg(windows)]
        let read = std::os::windows::fs::FileExt::seek_read(&*self.file, buffer, self.place)?;
        self.place += read as u64;
        Ok(read)
    }
}

impl Length for SharedFile {
    fn len(&self) -> u64 {
        self.length
    }
}

impl ChunkReader for SharedFile {
    type T = BufReader<Self>;

    fn get_read(&self, start: u64) -> Result<Self::T> {
        // Only a page's header is read this way.
        Ok(BufReader::with_capacity(1 << 9, self.at(start)))
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes> {
        if start.saturating_add(length as u64) > self.length {
            return Err(broken("a part of it lies outside the file"));
        }
        let mut bytes = vec![0; length];
        self.at(start).read_exact(&mut bytes)?;
        Ok(bytes.into())
    }
}
