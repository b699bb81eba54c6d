//! Lines of keys and values, rewritten as a table with a column for each key.

use super::{
    csv::push_row,
    lines::{MAX_LINE, Stream, lines, long_line},
};
use crate::{
    cells::names::{names_times, names_values},
    error::{Error, ErrorKind, Fault},
    message::Remedy,
    options::Options,
    wording::shown,
};
use hashbrown::HashMap;
use std::{
    borrow::Cow,
    io::{self, BufRead, BufReader, Read},
};

/// The most keys, which leaves room for a matrix written as objects.
const MAX_KEYS: usize = 1 << 16;

pub(crate) type Pairs<'t> = Vec<(Cow<'t, str>, Cow<'t, [u8]>)>;

/// One way to write keys and values on a line.
pub(crate) trait Syntax: Send {
    fn name(&self) -> &'static str;

    /// The pairs of a line that is not blank. A comment has none.
    fn pairs<'t>(&self, line: &'t [u8]) -> Result<Pairs<'t>, Fault>;
}

/// The keys in the lines of `head`, in the order in which they first appear.
pub(crate) fn keys_in(head: &[u8], syntax: &impl Syntax) -> Result<HashMap<String, usize>, Error> {
    let mut keys = HashMap::new();
    let filled = lines(head)
        .map(<[u8]>::trim_ascii)
        .filter(|line| !line.is_empty());
    for (key, _) in filled.filter_map(|line| syntax.pairs(line).ok()).flatten() {
        let column = keys.len();
        if column == MAX_KEYS {
            let problem = format!("the rows have more than the limit of {MAX_KEYS} keys");
            return Err(ErrorKind::Limit.error(problem));
        }
        keys.entry(key.into_owned()).or_insert(column);
    }
    Ok(keys)
}

/// Gives a row of the keys, and then a row for each line.
pub(crate) struct KeyedLines<'a, S> {
    lines: BufReader<Stream<'a>>,
    syntax: S,
    columns: HashMap<String, usize>,
    skips_bad_rows: bool,
    line_number: u64,
    line: Vec<u8>,
    rows: io::Cursor<Vec<u8>>,
}

impl<'a, S: Syntax> KeyedLines<'a, S> {
    pub(crate) fn new(
        stream: Stream<'a>,
        syntax: S,
        columns: HashMap<String, usize>,
        options: &Options,
    ) -> Self {
        let (mut names, mut header) = (vec![""; columns.len()], Vec::new());
        for (key, &column) in &columns {
            names[column] = key;
        }
        push_row(&mut header, names);
        Self {
            lines: BufReader::with_capacity(1 << 16, stream),
            syntax,
            columns,
            skips_bad_rows: options.skip_bad_rows,
            line_number: 0,
            line: Vec::new(),
            rows: io::Cursor::new(header),
        }
    }

    /// Rewrites the next line. Returns false at the end.
    fn convert_line(&mut self) -> Result<bool, Error> {
        self.line.clear();
        let mut limited = self.lines.by_ref().take(MAX_LINE as u64 + 1);
        if limited.read_until(b'\n', &mut self.line)? > MAX_LINE {
            return Err(long_line(&self.line).after_lines(self.line_number));
        }
        for line in lines(&self.line).map(<[u8]>::trim_ascii) {
            self.line_number += 1;
            let cells = match line {
                [] => Ok(Vec::new()),
                _ => self.cells_of(line),
            };
            match cells {
                Ok(cells) => push_row(self.rows.get_mut(), cells),
                // As one field it is a row of the wrong width, and is tallied as such.
                Err(fault) if self.skips_bad_rows && fault.is_skippable() => {
                    push_row(self.rows.get_mut(), [line]);
                }
                Err(fault) => return Err(fault.into_error(self.line_number, line)),
            }
        }
        Ok(!self.line.is_empty())
    }

    fn cells_of<'t>(&self, line: &'t [u8]) -> Result<Vec<Cow<'t, [u8]>>, Fault> {
        let mut cells = vec![Cow::default(); self.columns.len()];
        for (key, value) in self.syntax.pairs(line)? {
            match self.columns.get(&*key) {
                Some(&column) => cells[column] = value,
                None if self.columns.len() > 2 && !names_values(&key) && !names_times(&key) => {}
                None => {
                    let key = shown(&*key);
                    let fault = Fault::new(format!(
                        "the key {key} is in none of the first rows, but is"
                    ));
                    let remedy = Remedy::by_hand("give the first row that key too");
                    return Err(fault.instead([remedy]).fatal());
                }
            }
        }
        Ok(cells)
    }
}

impl<S: Syntax> Read for KeyedLines<'_, S> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.rows.fill_buf()?.is_empty() {
            self.rows.get_mut().clear();
            self.rows.set_position(0);
            while self.rows.get_ref().len() < buffer.len().min(1 << 16)
                && self.convert_line().map_err(Error::into_io)?
            {}
        }
        self.rows.read(buffer)
    }
}
