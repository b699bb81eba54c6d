//! Telling the titles, column names and sizes above a table from its first row of data.

use super::{
    positions::Positions,
    sample::{MAX_HEADER_ROWS, Sample, SampleRow},
    sizes::{self, Publisher},
    verdict::{Judge, Verdict},
};
use crate::{
    error::Error,
    options::{Delimiter, Format, Options},
    remarks::Remarks,
    setting::Setting,
    signs::SignRule,
    text::fields::filled_width,
    wording::shown,
};

/// The rows above the data.
#[derive(Default)]
pub(super) struct Heading {
    pub(super) rows: usize,
    /// The row that names the columns.
    pub(super) names: Option<usize>,
    pub(super) publisher: Option<Publisher>,
    /// Whether it is that of a pivot table, which is a matrix.
    pub(super) is_pivot: bool,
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
        Some(columns) if columns.names().next().is_none() => {
            columns.0[role].as_ref()?.first_index()
        }
        _ => Some(role).filter(|&role| role < width),
    };
    let judge = Judge {
        rule,
        width,
        is_matrix,
        is_blank: sample.dialect.delimiter == Delimiter::BLANKS,
        labels: [0, 1].map(|role| chosen(role).unwrap_or(role)),
        value: chosen(2),
    };
    let stated = options.header.stated().or(publisher.map(|_| 0));
    let mut heading = match (stated, positions.header) {
        (Some(count), _) => {
            let last = rows[..count.min(rows.len())].last();
            let written = last.filter(|row| !is_matrix && row.start.line > 0);
            let sizes = written.and_then(sizes::in_row);
            let is_names =
                |row: &SampleRow| row.has_width(width) && 2 * row.filled_cells() >= width;
            let names = last.filter(|row| sizes.is_none() && is_names(row));
            remarks.sizes = sizes.or(remarks.sizes.take());
            Heading::new(count.min(rows.len()), names.is_some())
        }
        (None, Some(index)) => Heading::new(index + 1, true),
        (None, None) if let Some(heading) = of_pivot_table(rows, width) => heading,
        (None, None) => detect(sample, &judge, remarks)?,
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
            ..Self::default()
        }
    }
}

/// The three rows that pandas writes above a pivot table: the name of the values over each column,
/// the labels of the columns, and the name of the row labels alone.
fn of_pivot_table(rows: &[SampleRow], width: usize) -> Option<Heading> {
    let [values, labels, index, _, ..] = rows else {
        return None;
    };
    let repeats_name = |cell: &String| cell.is_empty() || cell == values.cell(1);
    let is_pivot = width > 2
        && values.cell(0).is_empty()
        && !values.cell(1).is_empty()
        && values.cells.iter().all(repeats_name)
        && labels.filled_cells() == width
        && filled_width(&index.cells) == 1;
    is_pivot.then(|| Heading {
        is_pivot,
        rows: 3,
        ..Heading::new(2, true)
    })
}

/// Goes down the rows until one is data.
fn detect(sample: &Sample, judge: &Judge, remarks: &mut Remarks) -> Result<Heading, Error> {
    let rows = &sample.rows;
    let mut heading = Heading::default();
    let mut first_doubt = None;
    if let Some(sizes) = sizes::in_three_lines(rows) {
        (remarks.sizes, heading.rows) = (Some(sizes), 3);
    }
    // A title can look like names, but only where blanks separate its words.
    let is_final = |names: &SampleRow| {
        judge.has_usual_names(names) || (!judge.is_blank && names.filled_cells() == judge.width)
    };
    while heading.rows < rows.len().min(MAX_HEADER_ROWS) {
        let (index, is_first) = (heading.rows, heading.names.is_none());
        let (row, rest) = (&rows[index], &rows[index + 1..]);
        let has_ended = heading.names.is_some_and(|names| is_final(&rows[names]));
        let may_be_sizes = is_first && !judge.is_matrix && remarks.sizes.is_none();
        match judge.judge(row, rest, is_first) {
            Verdict::LastNames => return Ok(Heading::new(index + 1, true)),
            _ if may_be_sizes && sizes::is_size_row(sample, index, judge.width)? => {
                remarks.sizes = sizes::in_row(row);
            }
            Verdict::Names if !has_ended => heading.names = Some(index),
            Verdict::PerhapsNames if is_first => heading.names = Some(index),
            Verdict::Title if !has_ended => heading.names = None,
            Verdict::PerhapsTitle if is_first => first_doubt = first_doubt.or(Some(index)),
            verdict => {
                let may_be_names = match verdict {
                    Verdict::PerhapsData => is_first,
                    other => matches!(other, Verdict::Names | Verdict::PerhapsNames),
                };
                let header = match index {
                    0 => Setting::Header.to("yes"),
                    _ => Setting::Header.to(index + 1),
                };
                let warning = row.message(format!("{} was read as data", shown(row.text)));
                let warning = warning.advise(header.which("takes it for column names"));
                (remarks.warnings).extend((may_be_names && !rest.is_empty()).then_some(warning));
                break;
            }
        }
        heading.rows += 1;
    }
    if heading.names.is_none() {
        heading.rows = first_doubt.unwrap_or(heading.rows);
    }
    Ok(heading)
}
