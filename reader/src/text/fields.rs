//! Splitting a row into fields.

use super::{
    dialect::{Dialect, Field, Unsplit},
    lines::{Extent, count_lines},
    quoted::{Quoted, Unquoter},
};
use crate::{
    error::{ErrorKind, Fault},
    options::Delimiter,
};
use memchr::memmem;

/// The most fields in a row.
const MAX_FIELDS: usize = 1 << 22;

pub(crate) struct Splitter<'t> {
    dialect: Dialect,
    /// Whole lines.
    text: &'t [u8],
    ends_file: bool,
    unquoter: Unquoter,
    pub(crate) fields: Vec<Field<'t>>,
    /// How many of the fields stood in quotes.
    pub(crate) quoted_fields: usize,
}

impl<'t> Splitter<'t> {
    pub(crate) fn new(dialect: Dialect, text: &'t [u8], ends_file: bool) -> Self {
        Self {
            dialect,
            text,
            ends_file,
            unquoter: Unquoter::new(dialect),
            fields: Vec::new(),
            quoted_fields: 0,
        }
    }

    /// Fills `fields` with the row at `start`.
    ///
    /// `"a\",b"` is two fields by the CSV standard and one with backslash escapes. The standard
    /// wins, unless only the other reading gives the `width` expected.
    pub(crate) fn split(&mut self, start: usize, width: Option<usize>) -> Result<Extent, Unsplit> {
        let standard = self.split_as(start, false)?;
        let fits = |fields: &[Field]| width.is_none_or(|width| fields.len() == width);
        if fits(&self.fields) || memmem::find(&self.text[start..standard.end], b"\\\"").is_none() {
            return Ok(standard);
        }
        match self.split_as(start, true) {
            Ok(escaped) if fits(&self.fields) => Ok(escaped),
            Err(Unsplit::Unfinished) => Err(Unsplit::Unfinished),
            _ => self.split_as(start, false),
        }
    }

    /// Whether a field of the row at hand holds a quote without standing in quotes. One that does
    /// stand in them had its inner quotes unescaped, and so is a copy.
    pub(crate) fn has_stray_quote(&self) -> bool {
        (self.fields.iter())
            .any(|field| matches!(field, Field::Borrowed(text) if text.contains(&b'"')))
    }

    fn split_as(&mut self, start: usize, backslashes_first: bool) -> Result<Extent, Unsplit> {
        let (text, dialect) = (self.text, self.dialect);
        let blanks = dialect.delimiter == Delimiter::BLANKS;
        let (mut at, mut row) = (start, Extent::of_line(text, start));
        self.fields.clear();
        self.quoted_fields = 0;
        loop {
            at = dialect.skip_padding(text, at);
            if blanks && at == row.end {
                return Ok(row);
            }
            if self.fields.len() == MAX_FIELDS {
                let problem = format!("more than the limit of {MAX_FIELDS} fields");
                return Err(Unsplit::Broken(
                    Fault::new(problem).of_kind(ErrorKind::Limit).fatal(),
                ));
            }
            let quoted = match dialect.quotes && text.get(at) == Some(&b'"') {
                true => {
                    self.unquoter
                        .field(text, at..row.end, self.ends_file, backslashes_first)?
                }
                false => None,
            };
            if let Some(Quoted { content, end }) = quoted {
                if end > row.end {
                    let lines = match dialect.is_converted {
                        true => 1,
                        false => row.lines + count_lines(&text[at..end]),
                    };
                    row = Extent {
                        lines,
                        ..Extent::of_line(text, end)
                    };
                }
                self.fields.push(content);
                self.quoted_fields += 1;
                at = if blanks {
                    end
                } else {
                    dialect.skip_padding(text, end)
                };
            } else {
                let length = dialect
                    .find_delimiter(&text[at..row.end])
                    .unwrap_or(row.end - at);
                self.fields.push(text[at..at + length].trim_ascii().into());
                at += length;
            }
            if at == row.end {
                return Ok(row);
            }
            at += 1 + usize::from(dialect.delimiter.doubled);
        }
    }
}

/// The number of fields up to the last that is not empty.
pub(crate) fn filled_width(fields: &[impl AsRef<[u8]>]) -> usize {
    fields
        .iter()
        .rposition(|field| !field.as_ref().is_empty())
        .map_or(0, |last| last + 1)
}
