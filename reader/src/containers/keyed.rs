//! Lines of keys and values, read as a table with a column for each key of the first lines.

use super::{
    caveats::Caveats,
    keys::{Keys, Syntax, late_key_warning},
    sample::{SAMPLE_ROWS, SampleWriter, Sampled},
};
use crate::{
    error::Error,
    formats::{Table, TableScan},
    options::Options,
    text::lines::{MAX_LINE, Stream, after_last_line, lines, long_line},
};
use std::{
    io::{Cursor, Read},
    sync::{Mutex, PoisonError},
};

/// The most text that is read to find the keys.
const SAMPLED_BYTES: usize = 4 << 20;

struct KeyedLines<'a, S> {
    chunks: LineChunks<'a>,
    keys: Keys<S>,
    caveats: &'a Caveats,
}

/// A sample of the lines in `stream` under a row of their keys, and the table of all of them.
pub(crate) fn open<'a>(
    stream: Stream<'a>,
    syntax: impl Syntax + 'a,
    options: &Options,
    caveats: &'a Caveats,
) -> Result<Sampled<'a>, Error> {
    let mut chunks = LineChunks::new(stream, 1 << 15);
    let mut text = Vec::new();
    let mut line_count = 0;
    while line_count < SAMPLE_ROWS
        && text.len() < SAMPLED_BYTES
        && let Some(chunk) = chunks.next().transpose()?
    {
        line_count += lines(&chunk).filter(|line| !line.is_empty()).count();
        text.extend(chunk);
    }
    let keys = Keys::find(&text, syntax, options, caveats)?;
    let mut sample = SampleWriter::new(options);
    sample.push(keys.names().iter().map(|name| name.as_bytes()));
    let mut is_whole_file = chunks.has_ended;
    let mut fields = Vec::new();
    for (line, number) in lines(&text).zip(1..) {
        if sample.is_full() {
            is_whole_file = false;
            break;
        }
        if line.len() > MAX_LINE {
            return Err(long_line(line).after_lines(number - 1));
        }
        match keys.split(line, None, &mut fields, &mut None) {
            Ok(true) => sample.push(fields.iter().map(|field| &**field)),
            Err(fault) if !options.skip_bad_rows => return Err(fault.into_error(number, line)),
            _ => sample.push([]),
        }
    }
    text.extend(&chunks.carried);
    let stream: Stream = match chunks.has_ended {
        true => Box::new(Cursor::new(text)),
        false => Box::new(Cursor::new(text).chain(chunks.stream)),
    };
    let table = KeyedLines {
        chunks: LineChunks::new(stream, options.chunk_bytes),
        keys,
        caveats,
    };
    Ok(Sampled {
        head: sample.finish(is_whole_file),
        has_added_names: true,
        table: Box::new(table),
    })
}

impl<S: Syntax> Table for KeyedLines<'_, S> {
    fn read(self: Box<Self>, scan: &mut TableScan) -> Result<(), Error> {
        let keys = &self.keys;
        let options = scan.parser.options;
        let mut is_used = vec![true; keys.names().len()];
        if let Some(columns) = scan.grammar()?.used_columns() {
            (is_used.iter_mut().zip(0..)).for_each(|(is, at)| *is = columns.contains(&at));
        }
        let late_keys = Mutex::new(Vec::new());
        scan.each(self.chunks, |chunk, writer| {
            writer.block(|grammar, out| {
                let mut fields = Vec::new();
                let mut late_key = None;
                for line in lines(&chunk) {
                    if line.len() > MAX_LINE {
                        return Err(long_line(line).after_lines(out.line - 1));
                    }
                    let outcome = match keys.split(line, Some(&is_used), &mut fields, &mut late_key)
                    {
                        Ok(true) => grammar.row(&fields, out),
                        other => other.map(drop),
                    };
                    outcome.or_else(|fault| out.bad_row(fault, line, options))?;
                    out.line += 1;
                }
                let mut all = late_keys.lock().unwrap_or_else(PoisonError::into_inner);
                all.extend(late_key);
                Ok(())
            })
        })?;
        let late_keys = late_keys.into_inner();
        if let Some(key) = late_keys
            .unwrap_or_else(PoisonError::into_inner)
            .iter()
            .min()
        {
            self.caveats.warn(late_key_warning(key));
        }
        Ok(())
    }
}

/// A stream in runs of whole lines. A line past the limit is cut, and is still too long then.
struct LineChunks<'a> {
    stream: Stream<'a>,
    bytes: usize,
    /// The start of the line that the last chunk left out.
    carried: Vec<u8>,
    has_ended: bool,
}

impl<'a> LineChunks<'a> {
    fn new(stream: Stream<'a>, bytes: usize) -> Self {
        Self {
            stream,
            bytes: bytes.clamp(1, 1 << 18),
            carried: Vec::new(),
            has_ended: false,
        }
    }
}

impl Iterator for LineChunks<'_> {
    type Item = Result<Vec<u8>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut chunk = std::mem::take(&mut self.carried);
        while !self.has_ended && chunk.len() <= MAX_LINE + 1 {
            let searched = chunk.len().saturating_sub(1);
            chunk.reserve(self.bytes);
            let mut more = self.stream.by_ref().take(self.bytes as u64);
            match more.read_to_end(&mut chunk) {
                Ok(read) => self.has_ended = read < self.bytes,
                Err(error) => {
                    self.has_ended = true;
                    return Some(Err(error.into()));
                }
            }
            if let Some(end) = after_last_line(&chunk[searched..]).filter(|_| !self.has_ended) {
                self.carried = chunk.split_off(searched + end);
                break;
            }
        }
        (!chunk.is_empty()).then_some(Ok(chunk))
    }
}
