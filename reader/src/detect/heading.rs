//! Telling the titles, column names and sizes above a table from its first row of data.

use super::{
    positions::Positions,
    sample::{MAX_HEADER_ROWS, Sample, SampleRow, are_distinct, column, mostly, surely_data},
    sizes::{self, Publisher},
};
use crate::{
    cells::{
        names::{are_alike, is_number, is_sign, is_usual_name, names_values, whole_number},
        number,
        signs::SignRule,
        time::may_be_unix_time,
        value::is_missing,
    },
    error::Error,
    message::Setting,
    options::{Column, Delimiter, Format, Options},
    remarks::Remarks,
    wording::shown,
};

/// The rows above the data.
#[derive(Default)]
pub(super) struct Heading {
    pub(super) rows: usize,
    /// The row that names the columns.
    pub(super) names: Option<usize>,
    pub(super) publisher: Option<Publisher>,
}

enum Verdict {
    Data,
    /// Data, for want of any sign that it is not.
    PerhapsData,
    /// Names, with no more header below them.
    LastNames,
    /// Names that cannot be data.
    Names,
    /// Names, unless the row above it is.
    PerhapsNames,
    Title,
    /// A title if column names follow it, and otherwise a broken edge.
    PerhapsTitle,
}

pub(super) fn find(
    sample: &Sample,
    positions: &Positions,
    options: &Options,
    rule: &SignRule,
    remarks: &mut Remarks,
) -> Result<Heading, Error> {
    let (rows, width) = (&sample.rows, positions.kept.len());
    let is_matrix = options.format == Some(Format::Matrix);
    let publisher = match is_matrix {
        true => None,
        false => sizes::read_comments(sample.comments_above(0), remarks),
    };
    let chosen = |role: usize| match &options.columns {
        Some(columns) if columns.names().next().is_none() => match columns.0[role] {
            Some(Column::Index(index)) => Some(index),
            _ => None,
        },
        _ => Some(role).filter(|&role| role < width),
    };
    let search = Search {
        rows,
        rule,
        width,
        is_matrix,
        is_blank: sample.dialect.delimiter == Delimiter::BLANKS,
        labels: [0, 1].map(|role| chosen(role).unwrap_or(role)),
        value: chosen(2),
    };
    let mut heading = match (
        options.header.stated().or(publisher.map(|_| 0)),
        positions.header,
    ) {
        (Some(count), _) => {
            let last = rows[..count.min(rows.len())].last();
            let sizes = last
                .filter(|row| !is_matrix && row.start.line > 0)
                .and_then(sizes::in_row);
            let is_names =
                |row: &SampleRow| row.has_width(width) && 2 * row.filled_cells() >= width;
            let names = last.filter(|row| sizes.is_none() && is_names(row));
            remarks.sizes = sizes.or(remarks.sizes.take());
            Heading::new(count.min(rows.len()), names.is_some())
        }
        (None, Some(index)) => Heading::new(index + 1, true),
        (None, None) => search.detect(sample, remarks)?,
    };
    heading.publisher = publisher;
    Ok(heading)
}

impl Heading {
    fn new(rows: usize, ends_in_names: bool) -> Self {
        let names = rows.checked_sub(1).filter(|_| ends_in_names);
        Self {
            rows,
            names,
            publisher: None,
        }
    }
}

struct Search<'a> {
    rows: &'a [SampleRow<'a>],
    rule: &'a SignRule,
    width: usize,
    is_matrix: bool,
    /// Whether blanks separate the cells, so that a title has as many cells as words.
    is_blank: bool,
    /// The columns where labels and values are expected.
    labels: [usize; 2],
    value: Option<usize>,
}

impl Search<'_> {
    fn detect(&self, sample: &Sample, remarks: &mut Remarks) -> Result<Heading, Error> {
        let (mut heading, mut first_doubt) = (Heading::default(), None);
        if let Some(sizes) = sizes::in_three_lines(self.rows) {
            (remarks.sizes, heading.rows) = (Some(sizes), 3);
        }
        while heading.rows < self.rows.len().min(MAX_HEADER_ROWS) {
            let (index, is_first) = (heading.rows, heading.names.is_none());
            let (row, rest) = (&self.rows[index], &self.rows[index + 1..]);
            // A title can look like names, but only where blanks separate its words.
            let has_ended = heading
                .names
                .map(|index| &self.rows[index])
                .is_some_and(|names| {
                    self.has_usual_names(names)
                        || (!self.is_blank && names.filled_cells() == self.width)
                });
            let may_be_sizes = is_first && !self.is_matrix && remarks.sizes.is_none();
            match self.judge(row, rest, is_first) {
                Verdict::LastNames => return Ok(Heading::new(index + 1, true)),
                _ if may_be_sizes && sizes::is_size_row(sample, index, self.width)? => {
                    remarks.sizes = sizes::in_row(row)
                }
                Verdict::Names if !has_ended => heading.names = Some(index),
                Verdict::PerhapsNames if is_first => heading.names = Some(index),
                Verdict::Title if !has_ended => heading.names = None,
                Verdict::PerhapsTitle if is_first => first_doubt = first_doubt.or(Some(index)),
                Verdict::PerhapsData if is_first && !rest.is_empty() => {
                    let rows = if index == 0 {
                        "yes".into()
                    } else {
                        (index + 1).to_string()
                    };
                    let warning = row.message(format!("{} was read as data", shown(row.text)));
                    (remarks.warnings).push(
                        warning.advise(Setting::Header.to(rows).which("takes it for column names")),
                    );
                    break;
                }
                _ => break,
            }
            heading.rows += 1;
        }
        if heading.names.is_none() {
            heading.rows = first_doubt.unwrap_or(heading.rows);
        }
        Ok(heading)
    }

    fn has_usual_names(&self, row: &SampleRow) -> bool {
        self.value
            .is_some_and(|value| names_values(row.cell(value)))
            || row.cells.iter().filter(|name| is_usual_name(name)).count() >= 2
    }

    fn is_value(&self, cell: &str) -> bool {
        self.rule.knows(cell) || is_missing(cell)
    }

    /// Judges `row` by the rows below it. `is_first` says that no names stand above it.
    fn judge(&self, row: &SampleRow, rest: &[SampleRow], is_first: bool) -> Verdict {
        let labels = self.labels.map(|label| row.cell(label));
        let value = self.value.map(|value| row.cell(value));
        let is_full = row.has_width(self.width) && !labels.contains(&"");
        if row.cells.is_empty() || self.has_other_delimiter(row) {
            return Verdict::Data;
        }
        if row.has_width(self.width)
            && !rest.is_empty()
            && let Some(verdict) = self.judge_as_matrix_labels(row, rest, is_first)
        {
            return verdict;
        }
        if is_full && value.is_some_and(names_values) && !labels.into_iter().any(is_number) {
            return Verdict::Names;
        }
        // Files joined with `cat` repeat their header.
        let others =
            || (rest.iter()).filter(|other| other.cells != row.cells || !self.has_usual_names(row));
        let resembles_rest =
            |label: usize| others().any(|other| are_alike(row.cell(label), other.cell(label)));
        let is_numeric =
            |label: usize| !rest.is_empty() && column(surely_data(rest), label).all(is_number);
        let [left, _] = self.labels;
        if self.is_blank
            && !is_full
            && !resembles_rest(left)
            && is_numeric(left)
            && !is_number(labels[0])
        {
            return Verdict::Title;
        }
        if self.labels.into_iter().any(resembles_rest) || labels.into_iter().all(is_number) {
            return Verdict::Data;
        }
        let numeric_sides = self
            .labels
            .into_iter()
            .filter(|&label| is_numeric(label))
            .count();
        let has_value = value.is_some_and(|value| self.rule.knows(value));
        match (self.value, value) {
            _ if !is_full && (rest.is_empty() || (has_value && row.has_width(self.width))) => {
                Verdict::Data
            }
            _ if !is_full && numeric_sides == 0 && self.may_be_broken_edge(row, rest) => {
                Verdict::PerhapsTitle
            }
            _ if !is_full => Verdict::Title,
            // As in "Votes of 2024" above rows of numbers.
            (_, Some(value)) if numeric_sides == 2 && is_number(value) && !is_sign(value) => {
                Verdict::Title
            }
            _ if has_value => Verdict::Data,
            _ if numeric_sides > 0 || self.has_usual_names(row) => Verdict::Names,
            (_, Some("")) => Verdict::PerhapsTitle,
            (_, Some(value)) if is_missing(value) || value.split_whitespace().any(is_number) => {
                Verdict::Data
            }
            (Some(index), Some(value))
                if column(rest, index).any(|cell| are_alike(value, cell)) =>
            {
                Verdict::Data
            }
            (Some(index), _)
                if mostly(column(surely_data(rest), index), |cell| {
                    self.rule.knows(cell)
                }) =>
            {
                Verdict::PerhapsNames
            }
            _ => Verdict::PerhapsData,
        }
    }

    /// Judges by all the columns, which shows the headers that labels and a value alone do not.
    fn judge_as_matrix_labels(
        &self,
        row: &SampleRow,
        rest: &[SampleRow],
        is_first: bool,
    ) -> Option<Verdict> {
        let (corner, names) = (row.cell(0), &row.cells[1..self.width]);
        let cells = || {
            rest.iter()
                .flat_map(|row| row.cells.iter().take(self.width).skip(1))
        };
        let are_labels =
            !names.contains(&String::new()) && are_distinct(names.iter().map(String::as_str));
        let heads_rows = are_labels && are_distinct(column(rest, 0));
        let only_signs = || cells().all(|cell| is_sign(cell) || is_missing(cell));
        let counts_from = |first: usize| {
            (first..)
                .zip(names)
                .all(|(number, name)| *name == number.to_string())
        };

        if corner.is_empty() && !names.contains(&String::new()) {
            // It may also be an edge that lacks its left label.
            let is_names = match self.width {
                2 => only_signs() && !self.rule.knows(&names[0]),
                3 | 4 if self.rule.knows(&names[1]) => {
                    heads_rows
                        && (only_signs()
                            || counts_from(0)
                            || column(rest, 0).all(|label| !is_number(label)) && self.is_matrix)
                }
                _ => true,
            };
            let are_words = !names.iter().all(|name| self.is_value(name));
            return (is_names && (is_first || are_words)).then_some(Verdict::LastNames);
        }
        // pandas numbers the columns that have no names.
        if is_first && corner == "0" && counts_from(1) && self.width > 2 && !self.is_blank {
            let is_unlike = |index: usize| {
                let mut below = column(rest, index);
                let is_other = |cell| {
                    !is_missing(cell)
                        && number::digits(str::as_bytes(cell))
                            .is_none_or(|number| may_be_unix_time(number as f64))
                };
                below.clone().all(is_other)
                    || (index > 1
                        && rest.len() > 2
                        && below.all(|cell| is_sign(cell) || is_missing(cell)))
            };
            return match self.width > 4 || (0..self.width).any(is_unlike) {
                true => Some(Verdict::LastNames),
                false => column(rest, 0)
                    .all(|label| label != "0")
                    .then_some(Verdict::PerhapsData),
            };
        }
        // Numbers are labels if they rise, as years do, or if they are unlike the cells.
        let numbers: Option<Vec<u64>> = names.iter().map(|name| whole_number(name)).collect();
        if let Some(numbers) =
            numbers.filter(|_| is_first && heads_rows && names.len() > 2 && !is_number(corner))
        {
            let greatest = cells()
                .filter_map(|cell| number::parse(cell))
                .fold(1.0, f64::max);
            let above = numbers
                .iter()
                .filter(|&&number| number as f64 > greatest)
                .count();
            let rises = numbers.is_sorted() && (self.width > 4 || self.is_matrix || only_signs());
            let is_label = column(rest, 0).any(|label| are_alike(corner, label));
            let is_id = column(rest, 0).all(is_number);
            if (rises && !is_label) || 2 * above > numbers.len() || (is_id && self.width > 4) {
                return Some(Verdict::LastNames);
            }
        }
        let is_word_above_values = |&index: &usize| {
            !self.is_value(row.cell(index))
                && mostly(column(surely_data(rest), index), |cell| self.is_value(cell))
        };
        let words = (1..self.width).filter(is_word_above_values).count();
        let is_cells = names.iter().all(|cell| self.is_value(cell)) && row.filled_cells() > 1;
        match words {
            2.. if row.filled_cells() == self.width => Some(Verdict::Names),
            0 if is_cells && self.is_matrix => Some(Verdict::Data),
            _ => None,
        }
    }

    /// Whether the row would be an edge if it were split another way.
    fn has_other_delimiter(&self, row: &SampleRow) -> bool {
        let parts = row
            .cell(0)
            .split([' ', '\t', ',', ';', '|'])
            .filter(|part| !part.is_empty());
        let parts = Vec::from_iter(parts.take(self.width + 1));
        let has_sign = parts.get(2).is_some_and(|part| is_sign(part));
        row.cells.len() == 1
            && parts.len() == self.width
            && (has_sign || parts.into_iter().all(is_number))
    }

    /// Whether a row of text with the wrong width could be an edge that lost or gained a field.
    fn may_be_broken_edge(&self, row: &SampleRow, rest: &[SampleRow]) -> bool {
        // A title has any number of words, but is unlike labels such as `u17`.
        let has_digit = |label: &str| label.contains(|character: char| character.is_ascii_digit());
        let are_coded = || column(surely_data(rest), self.labels[0]).all(has_digit);
        let filled = row.filled_cells();
        let is_near = || filled.abs_diff(self.width) == 1 || is_sign(row.cell(filled - 1));
        filled > 1 && (!self.is_blank || (!are_coded() && is_near()))
    }
}
