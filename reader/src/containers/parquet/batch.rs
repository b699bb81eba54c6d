//! Some rows of one column.

use super::meaning::Meaning;
use bytes::Bytes;
use parquet::data_type::{AsBytes, ByteArray};

/// What the words of a batch are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// The integers themselves, or the bits of floats.
    Numbers,
    /// Places in [`Batch::wide_numbers`].
    WideNumbers,
    /// Places in [`Batch::dictionary`].
    Codes,
    /// Places in [`Batch::strings`].
    Strings,
}

pub(super) struct Batch {
    pub(super) meaning: Meaning,
    pub(super) form: Form,
    /// One for each row.
    pub(super) words: Vec<i64>,
    /// Whether each row is null. It is empty if none is.
    pub(super) nulls: Vec<bool>,
    pub(super) wide_numbers: Vec<i128>,
    /// It is the same for all batches of a row group.
    pub(super) dictionary: Vec<Bytes>,
    pub(super) strings: Vec<ByteArray>,
}

impl Batch {
    pub(super) fn new(meaning: Meaning, form: Form) -> Self {
        Self {
            meaning,
            form,
            words: Vec::new(),
            nulls: Vec::new(),
            wide_numbers: Vec::new(),
            dictionary: Vec::new(),
            strings: Vec::new(),
        }
    }

    /// The word of `row`, unless it is null.
    #[inline(always)]
    pub(super) fn word(&self, row: usize) -> Option<i64> {
        (self.nulls.get(row) != Some(&true)).then(|| self.words[row])
    }

    /// The number in `row`, if the column holds numbers and the row is not null.
    #[inline(always)]
    pub(super) fn number(&self, row: usize) -> Option<i128> {
        match self.form {
            Form::Numbers => Some(self.word(row)?.into()),
            Form::WideNumbers => Some(self.wide_numbers[self.word(row)? as usize]),
            _ => None,
        }
    }

    /// The bytes in `row`, if the column holds bytes and the row is not null.
    #[inline(always)]
    pub(super) fn bytes(&self, row: usize) -> Option<&[u8]> {
        match self.form {
            Form::Codes => Some(&self.dictionary[self.word(row)? as usize]),
            Form::Strings => Some(self.strings[self.word(row)? as usize].as_bytes()),
            _ => None,
        }
    }

    /// The cell in `row` as text, which may be written into `buffer`. A null is empty.
    #[inline]
    pub(super) fn text<'t>(&'t self, row: usize, buffer: &'t mut Vec<u8>) -> &'t [u8] {
        buffer.clear();
        let written = match (self.bytes(row), self.number(row)) {
            (Some(bytes), _) if self.meaning == Meaning::Text => return bytes.trim_ascii(),
            (Some(bytes), _) => self.meaning.write_bytes(buffer, bytes),
            (_, Some(number)) => self.meaning.write_number(buffer, number),
            _ => Ok(()),
        };
        written.expect("a vector takes any text");
        buffer.trim_ascii()
    }
}
