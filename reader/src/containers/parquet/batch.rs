//! Some rows of one column.

use super::meaning::Meaning;
use bytes::Bytes;

/// Cells with no nulls between them. A column has either numbers or strings.
#[derive(Default)]
pub(super) struct Cells {
    /// Integers, or the bits of floats.
    pub(super) numbers: Vec<i64>,
    /// The start and the length of each string in `bytes`.
    pub(super) spans: Vec<[u32; 2]>,
    pub(super) bytes: Bytes,
}

impl Cells {
    /// The length of a string, and the bytes from its start on.
    #[inline(always)]
    pub(super) fn string(&self, index: usize) -> (usize, &[u8]) {
        let [start, length] = self.spans[index];
        (length as usize, &self.bytes[start as usize..])
    }
}

/// What the words of a batch are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// The integers themselves, or the bits of floats.
    Numbers,
    /// Places among the strings of [`Batch::dictionary`].
    Codes,
    /// Places among [`Batch::strings`].
    Strings,
}

pub(super) struct Batch {
    pub(super) meaning: Meaning,
    pub(super) form: Form,
    /// One for each row.
    pub(super) words: Vec<i64>,
    /// Whether each row is null. It is empty if none is.
    pub(super) nulls: Vec<bool>,
    /// It is the same for all batches of a row group.
    pub(super) dictionary: Cells,
    pub(super) strings: Cells,
}

impl Batch {
    pub(super) fn new(meaning: Meaning) -> Self {
        Self {
            meaning,
            form: Form::Numbers,
            words: Vec::new(),
            nulls: Vec::new(),
            dictionary: Cells::default(),
            strings: Cells::default(),
        }
    }

    /// A batch in which the code 0 stands for `text`.
    pub(super) fn of_constant(text: &str) -> Self {
        let mut batch = Self::new(Meaning::Text);
        batch.form = Form::Codes;
        batch.dictionary.spans.push([0, text.len() as u32]);
        batch.dictionary.bytes = Bytes::copy_from_slice(text.as_bytes());
        batch
    }

    /// The word of `row`, unless it is null.
    #[inline(always)]
    pub(super) fn word(&self, row: usize) -> Option<i64> {
        (self.nulls.get(row) != Some(&true)).then(|| self.words[row])
    }

    /// As [`Cells::string`], if the column holds strings and `row` is not null.
    #[inline(always)]
    pub(super) fn string(&self, row: usize) -> Option<(usize, &[u8])> {
        match self.form {
            Form::Numbers => None,
            Form::Codes => Some(self.dictionary.string(self.word(row)? as usize)),
            Form::Strings => Some(self.strings.string(self.word(row)? as usize)),
        }
    }

    /// The bytes in `row`, if the column holds strings and the row is not null.
    #[inline(always)]
    pub(super) fn bytes(&self, row: usize) -> Option<&[u8]> {
        self.string(row).map(|(length, bytes)| &bytes[..length])
    }

    /// The cell in `row` as text, which may be written into `buffer`. A null is empty.
    #[inline]
    pub(super) fn text<'t>(&'t self, row: usize, buffer: &'t mut Vec<u8>) -> &'t [u8] {
        buffer.clear();
        let written = match (self.bytes(row), self.word(row)) {
            (Some(bytes), _) if self.meaning == Meaning::Text => return bytes.trim_ascii(),
            (Some(bytes), _) => self.meaning.write_bytes(buffer, bytes),
            (_, Some(number)) => self.meaning.write_number(buffer, number.into()),
            _ => Ok(()),
        };
        written.expect("a vector takes any text");
        buffer.trim_ascii()
    }
}
