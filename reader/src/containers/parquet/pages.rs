//! Unpacking a column's pages within a limit.
//!
//! The `parquet` crate allocates whatever size a page states, and needs a C library for zstd. So it
//! is told that the pages are not compressed, and they are unpacked here.

use crate::{
    compression::Compression as Stream,
    containers::conduit::damaged,
    error::{Error, ErrorKind},
    message::Remedy,
};
use parquet::{
    basic::Compression,
    column::page::{Page, PageMetadata, PageReader},
    errors::{ParquetError, Result},
    file::{metadata::ColumnChunkMetaData, serialized_reader::SerializedPageReader},
};
use std::{fs::File, io::Read, sync::Arc};

pub(crate) const NAME: &str = "Parquet file";
/// The most that a page may unpack to. Writers aim at about 1 MiB.
pub(super) const MAX_PAGE: usize = 128 << 20;

pub(super) fn failure(error: ParquetError) -> Error {
    match error {
        ParquetError::External(inner) => {
            (inner.downcast().map(|own| *own)).unwrap_or_else(|other| damaged(NAME, other))
        }
        other => damaged(NAME, other),
    }
}

pub(super) struct Pages {
    packed: SerializedPageReader<File>,
    compression: Compression,
    limit: usize,
}

impl Pages {
    pub(super) fn new(
        file: &Arc<File>,
        chunk: &ColumnChunkMetaData,
        rows: usize,
        limit: usize,
    ) -> Result<Self> {
        let start = chunk
            .dictionary_page_offset()
            .unwrap_or(chunk.data_page_offset());
        let (size, length) = (chunk.compressed_size(), file.metadata()?.len() as i64);
        if start < 0 || size < 0 || start.saturating_add(size) > length {
            return Err(ParquetError::General(
                "a column lies outside the file".into(),
            ));
        }
        let plain = chunk
            .clone()
            .into_builder()
            .set_compression(Compression::UNCOMPRESSED)
            .build()?;
        Ok(Self {
            packed: SerializedPageReader::new(Arc::clone(file), &plain, rows, None)?,
            compression: chunk.compression(),
            limit,
        })
    }

    fn too_large(&self) -> ParquetError {
        let problem = format!(
            "a page of the {NAME} is past the limit of {} MiB",
            self.limit >> 20
        );
        own(ErrorKind::Limit
            .error(problem)
            .advise(Remedy::by_hand("write it with smaller pages")))
    }

    /// `page` with all but its first `plain` bytes unpacked.
    fn unpacked(&self, page: &[u8], plain: usize) -> Result<Vec<u8>> {
        let broken = |error: &dyn std::fmt::Display| ParquetError::General(error.to_string());
        let (levels, packed) = page
            .split_at_checked(plain)
            .ok_or_else(|| broken(&"a page is too short"))?;
        let mut page = levels.to_vec();
        let stream: Box<dyn Read> = match self.compression {
            _ if packed.is_empty() => return Ok(page),
            Compression::GZIP(_) => Stream::Gzip.unpack(Box::new(packed)),
            Compression::ZSTD(_) => Stream::Zstd.unpack(Box::new(packed)),
            Compression::BROTLI(_) => {
                Box::new(brotli_decompressor::Decompressor::new(packed, 1 << 16))
            }
            Compression::SNAPPY => {
                let length = snap::raw::decompress_len(packed).map_err(|error| broken(&error))?;
                if length > self.limit {
                    return Err(self.too_large());
                }
                page.resize(plain + length, 0);
                (snap::raw::Decoder::new().decompress(packed, &mut page[plain..]))
                    .map_err(|error| broken(&error))?;
                return Ok(page);
            }
            // A block of LZ4 does not state its size.
            Compression::LZ4_RAW => loop {
                let room = (4 * page.len().max(packed.len())).min(self.limit);
                page.resize(plain + room, 0);
                match lz4_flex::block::decompress_into(packed, &mut page[plain..]) {
                    Ok(length) => {
                        page.truncate(plain + length);
                        return Ok(page);
                    }
                    Err(lz4_flex::block::DecompressError::OutputTooSmall { .. })
                        if room < self.limit => {}
                    Err(lz4_flex::block::DecompressError::OutputTooSmall { .. }) => {
                        return Err(self.too_large());
                    }
                    Err(error) => return Err(broken(&error)),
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
        let unpacked = stream.take(self.limit as u64 + 1).read_to_end(&mut page);
        match unpacked.map_err(|error| broken(&error))? > self.limit {
            true => Err(self.too_large()),
            false => Ok(page),
        }
    }
}

fn own(error: Error) -> ParquetError {
    ParquetError::External(Box::new(error))
}

impl PageReader for Pages {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        let Some(mut page) = self.packed.get_next_page()? else {
            return Ok(None);
        };
        let (bytes, plain) = match &mut page {
            Page::DataPageV2 {
                buf,
                is_compressed: false,
                ..
            } => (buf, None),
            Page::DataPageV2 {
                buf,
                def_levels_byte_len,
                rep_levels_byte_len,
                ..
            } => (
                buf,
                Some(*def_levels_byte_len as usize + *rep_levels_byte_len as usize),
            ),
            Page::DataPage { buf, .. } | Page::DictionaryPage { buf, .. } => (buf, Some(0)),
        };
        if let Some(plain) = plain.filter(|_| self.compression != Compression::UNCOMPRESSED) {
            *bytes = self.unpacked(bytes, plain)?.into();
        }
        // Room for a dictionary's entries is made before they are read.
        if page.is_dictionary_page() && page.num_values() as usize > page.buffer().len() {
            return Err(ParquetError::General(
                "a dictionary has more entries than bytes".into(),
            ));
        }
        Ok(Some(page))
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        self.packed.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.packed.skip_next_page()
    }
}

impl Iterator for Pages {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Result<Page>> {
        self.get_next_page().transpose()
    }
}
