//! Choosing the delimiter.

use super::sample::{Position, Sample, SampleRow, mostly, usual_width};
use crate::{
    cells::names::is_number,
    options::{Delimiter, Options},
    signs::SignRule,
    source::Input,
    text::{
        csv::is_own_header,
        dialect::{Comments, Dialect},
        lines::Extent,
    },
};

const TRIAL_ROWS: usize = 80;
/// The later, the less likely to be part of a label, and so the better on a tie.
const CANDIDATES: [Delimiter; 5] = [
    Delimiter::COMMA,
    Delimiter::of(b'|'),
    Delimiter::of(b';'),
    Delimiter::DOUBLE_COLON,
    Delimiter::TAB,
];

/// The dialect, and where the table starts: after Excel's `sep=;` line, if there is one.
pub(super) fn detect(input: &Input, options: &Options, rule: &SignRule) -> (Position, Dialect) {
    let (head, is_converted) = (&input.head, input.wrapping.conversion.is_some());
    let dialect = |delimiter| Dialect {
        delimiter,
        quotes: options.quotes || is_converted,
        comments: match options.comments && !is_converted {
            true => Comments::AtLineStart,
            false => Comments::None,
        },
        is_converted,
    };
    if is_converted {
        let line = u64::from(!input.has_added_names);
        return (Position { byte: 0, line }, dialect(Delimiter::COMMA));
    }
    let first = Extent::of_line(&head.text, 0);
    let mut start = Position::START;
    let hint = match &head.text[..first.end] {
        [b's', b'e', b'p', b'=', byte] if let Ok(hint) = char::from(*byte).to_string().parse() => {
            (start.byte, start.line) = (first.next, 2);
            Some(hint)
        }
        line => is_own_header(line).then_some(Delimiter::COMMA),
    };
    let skipped = options.header.stated().unwrap_or(0);
    let max_rows = TRIAL_ROWS.saturating_add(skipped);
    let trial = |delimiter| {
        let mut rows = Sample::new(head, start, dialect(delimiter), max_rows).rows;
        rows.drain(..skipped.min(rows.len()));
        Trial::new(delimiter, rows, rule)
    };
    let choose = || {
        let is_present = |mark: &Delimiter| memchr::memchr(mark.byte, &head.text).is_some();
        let present = CANDIDATES.into_iter().filter(is_present);
        let trials = Vec::from_iter(present.chain([Delimiter::BLANKS]).map(trial));
        let is_refuted = |trial: &&Trial| trials.iter().any(|other| other.refutes(trial));
        let standing = trials.iter().filter(|trial| !is_refuted(trial));
        let (blanks, marks): (Vec<_>, Vec<_>) =
            standing.partition(|trial| trial.delimiter == Delimiter::BLANKS);
        let best =
            (marks.into_iter().filter(|trial| trial.fitting > 0)).max_by_key(|trial| trial.merit());
        best.filter(|best| !blanks.iter().any(|blanks| best.loses_to(blanks)))
            .map_or(Delimiter::BLANKS, |best| best.delimiter)
    };
    let delimiter = options.delimiter.or(hint).unwrap_or_else(choose);
    (start, dialect(delimiter))
}

/// The first rows as one delimiter splits them.
struct Trial<'h> {
    delimiter: Delimiter,
    rows: Vec<SampleRow<'h>>,
    width: usize,
    /// The rows of the usual width, if that is two or more.
    fitting: usize,
    /// Whether a column after the labels holds numbers or signs.
    has_values: bool,
}

impl<'h> Trial<'h> {
    fn new(delimiter: Delimiter, rows: Vec<SampleRow<'h>>, rule: &SignRule) -> Self {
        let width = usual_width(rows.iter());
        let fitting = || rows.iter().filter(|row| width > 1 && row.has_width(width));
        // Labels of several words would put a number somewhere, so blanks get only one chance.
        let last = if delimiter == Delimiter::BLANKS { 3 } else { 8 };
        let holds_values = |column| {
            let values = fitting().filter(|row| rule.knows(row.cell(column))).count();
            values > 0 && 2 * values >= fitting().count()
        };
        Self {
            delimiter,
            width,
            fitting: fitting().count(),
            has_values: (2..width.min(last)).any(holds_values),
            rows,
        }
    }

    fn fits_most(&self) -> bool {
        2 * self.fitting >= self.rows.len()
    }

    /// A wrong delimiter leaves quotes inside the cells, where they seem to be text.
    fn quoted_cells(&self) -> usize {
        self.rows.iter().map(|row| row.quoted_cells).sum()
    }

    fn has_stray_quotes(&self) -> bool {
        self.rows.iter().any(|row| row.has_stray_quote)
    }

    /// Whether it accounts for quotes that `other` leaves lying in its cells. The two cannot be
    /// compared by their rows, since `other` also breaks rows at the line ends inside quotes.
    fn refutes(&self, other: &Self) -> bool {
        let is_clean = self.quoted_cells() > 0 && !self.has_stray_quotes() && self.fits_most();
        is_clean && other.has_stray_quotes() && self.has_values >= other.has_values
    }

    fn merit(&self) -> (bool, bool, usize, usize) {
        let quoted = self.quoted_cells();
        (self.fits_most(), self.has_values, self.fitting, quoted)
    }

    /// Labels often hold spaces, so a delimiter that fits gives way to blanks only on evidence.
    fn loses_to(&self, blanks: &Self) -> bool {
        if !self.fits_most() && blanks.has_values >= self.has_values {
            return blanks.fitting > self.fitting;
        }
        let fits_as_well = blanks.fitting >= self.fitting && blanks.has_values >= self.has_values;
        if fits_as_well && blanks.quoted_cells() > self.quoted_cells() {
            return true;
        }
        if self.delimiter == Delimiter::TAB {
            // KONECT mixes tabs with spaces, and Jester doubles its tabs.
            let splits_otherwise = blanks.width > self.width
                || blanks.fitting > self.fitting
                || self.has_doubled_tabs();
            // A row that blanks could not split has no cells, and is no evidence for them.
            let all_numbers = |row: &SampleRow| {
                !row.cells.is_empty() && row.cells.iter().all(|cell| is_number(cell))
            };
            let mut unspaced = self.rows.iter().filter(|row| !row.text.contains(&b' '));
            let has_gaps = unspaced.any(|row| row.filled_cells() < self.width);
            return splits_otherwise
                && mostly(blanks.rows.iter(), all_numbers)
                && (!has_gaps || blanks.fitting == blanks.rows.len());
        }
        // As in "ann tea 0,5", but not "ann lee, 5".
        let ends_in_delimiter =
            |cell: &String| cell.as_bytes().last() == Some(&self.delimiter.byte);
        let is_padding = mostly(blanks.rows.iter(), |row| {
            row.cells.iter().any(ends_in_delimiter)
        });
        blanks.has_values && !self.has_values && blanks.fitting >= self.fitting && !is_padding
    }

    fn has_doubled_tabs(&self) -> bool {
        let is_doubled =
            |row: &SampleRow| row.cells.iter().skip(1).step_by(2).all(String::is_empty);
        self.width >= 5 && self.rows.iter().all(is_doubled)
    }
}
