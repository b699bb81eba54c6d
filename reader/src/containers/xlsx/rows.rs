//! The rows of a sheet, each as the cells that hold something.

use super::{
    dates::date_text,
    workbook::Workbook,
    xml::{NAME, Node, Xml, attribute, too_large},
};
use crate::{
    cells::number,
    containers::{damage::damaged, zip::Archive},
    error::Error,
    text::lines::MAX_LINE,
};
use quick_xml::events::BytesStart;
use std::ops::Range;

/// The most that a sheet may unpack to.
pub(super) const MAX_SHEET: u64 = 2 << 30;
/// Excel's own limits.
const MAX_ROWS: u64 = 1 << 20;
pub(super) const MAX_COLUMNS: usize = 1 << 14;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Value,
    /// A formula's saved result.
    Computed,
    /// A formula's result of 0, in a workbook that awaits computing. XlsxWriter saves 0 for all.
    DoubtfulZero,
    /// A formula with no saved result.
    Uncomputed,
    /// An error such as `#N/A`.
    Failed,
}

#[derive(Clone)]
pub(super) struct Cell {
    /// From 0.
    pub(super) column: usize,
    pub(super) kind: Kind,
    /// Where its text is in the row's.
    text: Range<usize>,
}

#[derive(Clone, Default)]
pub(super) struct Row {
    /// From 1.
    pub(super) number: u64,
    pub(super) cells: Vec<Cell>,
    text: Vec<u8>,
}

impl Row {
    pub(super) fn text_of(&self, cell: &Cell) -> &[u8] {
        self.text[cell.text.clone()].trim_ascii()
    }

    pub(super) fn bytes(&self) -> usize {
        self.text.len() + size_of::<Cell>() * self.cells.len()
    }

    pub(super) fn push(&mut self, column: usize, kind: Kind, text: &[u8]) -> Result<(), Error> {
        let start = self.text.len();
        self.text.extend_from_slice(text);
        let text = start..self.text.len();
        self.cells.push(Cell { column, kind, text });
        match self.bytes() > MAX_LINE {
            true => Err(too_large("a row of the sheet", MAX_LINE as u64)),
            false => Ok(()),
        }
    }

    /// The name of a cell, such as `B7`.
    pub(super) fn name_of(&self, cell: &Cell) -> String {
        let mut name = self.number.to_string();
        let mut rest = cell.column + 1;
        while rest > 0 {
            name.insert(0, char::from(b'A' + ((rest - 1) % 26) as u8));
            rest = (rest - 1) / 26;
        }
        name
    }
}

/// The row from 1 and the column from 0 of a cell with a `name` like `B7`.
pub(super) fn position_of(name: &str) -> Option<(u64, usize)> {
    let count = name.bytes().take_while(u8::is_ascii_alphabetic).count();
    let (letters, digits) = name.as_bytes().split_at(count.min(3));
    let column = (letters.iter()).fold(0, |sum, letter| sum * 26 + usize::from(letter & 31));
    Some((number::digits(digits)?, column.checked_sub(1)?))
}

/// How a cell's value is stored.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stored {
    Number,
    Date,
    Shared,
    Truth,
    Error,
    Inline,
    Text,
}

pub(super) struct Rows<'z> {
    xml: Xml<'z>,
    book: &'z Workbook,
    /// The number of the last row.
    number: u64,
    value: Vec<u8>,
}

impl<'z> Rows<'z> {
    pub(super) fn open(
        archive: &'z mut Archive,
        book: &'z Workbook,
        path: &str,
    ) -> Result<Self, Error> {
        Ok(Self {
            xml: Xml::open(archive, path, MAX_SHEET)?,
            book,
            number: 0,
            value: Vec::new(),
        })
    }

    /// Fills `row` with the next row that holds anything. Returns false at the end.
    pub(super) fn next(&mut self, row: &mut Row) -> Result<bool, Error> {
        let misplaced = || damaged(NAME, "a cell is out of order, or past Excel's limits");
        row.cells.clear();
        row.text.clear();
        // The depth inside the row at hand, the row before it, and the next column.
        let mut row_depth = 0;
        let mut last = self.number;
        let mut column = 0;
        loop {
            let depth = self.xml.depth;
            match self.xml.next()? {
                None => return Ok(false),
                Some(Node::Start(tag))
                    if tag.local_name().as_ref() == "c" && depth == row_depth =>
                {
                    let (position, stored) = about_cell(&tag, self.book)?;
                    (self.number, column) = position.unwrap_or((self.number, column));
                    let is_elsewhere = !row.cells.is_empty() && self.number != row.number;
                    if is_elsewhere
                        || !(last + 1..=MAX_ROWS).contains(&self.number)
                        || column >= MAX_COLUMNS
                    {
                        return Err(misplaced());
                    }
                    row.number = self.number;
                    self.read_cell(column, stored, row)?;
                    column += 1;
                }
                // The rows are in the sheet's element `sheetData`.
                Some(Node::Start(tag)) if tag.local_name().as_ref() == "row" && depth == 2 => {
                    let stated = attribute(&tag, "r").and_then(|number| number.parse::<u32>().ok());
                    last = self.number;
                    self.number = stated.map_or(last + 1, u64::from);
                    row_depth = depth + 1;
                    column = 0;
                }
                Some(Node::End) if depth == row_depth && !row.cells.is_empty() => return Ok(true),
                _ => {}
            }
        }
    }

    /// Adds the cell that has just started to `row`, unless it is empty.
    fn read_cell(&mut self, column: usize, stored: Stored, row: &mut Row) -> Result<(), Error> {
        let depth = self.xml.depth;
        let mut is_formula = false;
        let mut has_value = false;
        self.value.clear();
        while self.xml.depth >= depth {
            let has_runs = match self.xml.next()? {
                Some(Node::Start(tag)) => match tag.local_name().as_ref() {
                    "is" => true,
                    "v" if stored != Stored::Inline => false,
                    name => {
                        is_formula |= name == "f";
                        continue;
                    }
                },
                _ => continue,
            };
            has_value = true;
            self.value.clear();
            self.xml.text(has_runs, &mut self.value)?;
        }
        let value = self.value.trim_ascii();
        // A formula may well give empty text.
        let is_blank = has_value && matches!(stored, Stored::Text | Stored::Inline);
        let kind = match value {
            [] if is_formula && !is_blank => return row.push(column, Kind::Uncomputed, &[]),
            [] => return Ok(()),
            _ if stored == Stored::Error => Kind::Failed,
            b"0" if is_formula && self.book.awaits_computing => Kind::DoubtfulZero,
            _ if is_formula => Kind::Computed,
            _ => Kind::Value,
        };
        let number = || str::from_utf8(value).ok()?.parse::<f64>().ok();
        match stored {
            Stored::Shared => {
                let text = number::digits(value).and_then(|index| self.book.string(index as usize));
                match text.ok_or_else(|| damaged(NAME, "a cell's shared text is missing"))? {
                    text if text.trim_ascii().is_empty() => Ok(()),
                    text => row.push(column, kind, text),
                }
            }
            Stored::Truth if matches!(value, b"0" | b"false") => row.push(column, kind, b"false"),
            Stored::Truth => row.push(column, kind, b"true"),
            Stored::Date
                if let Some(date) =
                    number().and_then(|days| date_text(days, self.book.counts_from_1904)) =>
            {
                row.push(column, kind, date.as_bytes())
            }
            // Excel saves 4.1 as 4.0999999999999996. Whole numbers keep all their digits.
            Stored::Number | Stored::Date
                if !matches!(value, [b'-' | b'1'..=b'9', rest @ ..] if rest.iter().all(u8::is_ascii_digit))
                    && let Some(number) = number() =>
            {
                row.push(column, kind, number.to_string().as_bytes())
            }
            _ => row.push(column, kind, value),
        }
    }
}

/// A cell's position if its `tag` states one, and how its value is stored.
fn about_cell(tag: &BytesStart, book: &Workbook) -> Result<(Option<(u64, usize)>, Stored), Error> {
    let mut position = None;
    let mut stored = Stored::Number;
    let mut is_date = false;
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.map_err(|error| damaged(NAME, error))?;
        match (attribute.key.as_ref(), &*attribute.value) {
            ("r", name) => {
                let unnamed = || damaged(NAME, "a cell has no proper name");
                position = Some(position_of(name).ok_or_else(unnamed)?);
            }
            ("s", style) => {
                let style = style
                    .parse()
                    .ok()
                    .and_then(|index: usize| book.date_styles.get(index));
                is_date = style == Some(&true);
            }
            ("t", "s") => stored = Stored::Shared,
            ("t", "b") => stored = Stored::Truth,
            ("t", "e") => stored = Stored::Error,
            ("t", "inlineStr" | "is") => stored = Stored::Inline,
            ("t", kind) if kind != "n" => stored = Stored::Text,
            _ => {}
        }
    }
    match stored {
        Stored::Number if is_date => Ok((position, Stored::Date)),
        _ => Ok((position, stored)),
    }
}
