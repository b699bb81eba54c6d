//! Which columns of the file make up the table, before anything is detected in it.

use super::{
    profile::{Profile, are_numbered},
    sample::{MAX_HEADER_ROWS, Sample, SampleRow, surely_data, usual_width},
};
use crate::{
    cells::{
        names::{is_number, is_usual_name, names_times},
        number,
        value::is_missing,
    },
    error::{Error, ErrorKind},
    options::{Delimiter, Format, IgnoredColumns, Options},
    signs::SignRule,
    text::fields::filled_width,
    wording::counted,
};

/// The fields of a row in the file.
pub(super) struct Width {
    pub(super) fields: usize,
    /// With those of any margin after the table.
    pub(super) padded: usize,
}

pub(super) struct Positions {
    /// The position in the file of each column that is left, from 0.
    pub(super) kept: Vec<usize>,
    pub(super) width: Width,
    /// The row that is known to name the columns.
    pub(super) header: Option<usize>,
}

/// Lines the header up with the rows, and takes the ignored columns out of `sample`.
pub(super) fn arrange(
    sample: &mut Sample,
    options: &Options,
    rule: &SignRule,
) -> Result<Positions, Error> {
    let width = width_of(sample, options, rule);
    let file_width = width.fields;
    let short_header = short_header(sample, file_width, options, rule);
    if let Some(index) = short_header {
        sample.rows[index].cells.insert(0, String::new());
    }
    let ignored = ignored(sample, options)?;
    let wanted = || {
        (options.columns.iter().flat_map(|columns| columns.names()))
            .chain(ignored.names.iter().map(String::as_str))
    };
    let mut top = sample.rows.iter().take(MAX_HEADER_ROWS);
    let header = (top.position(|row| row.has_columns(wanted()))).or(short_header);
    let mut starts = ignored.ranges.iter().map(|range| range.start() + 1);
    if let Some(start) = starts.find(|&start| start > file_width) {
        let fields = counted(file_width as u64, "field");
        let problem = format!("column {start} is to be ignored, but rows have {fields}");
        return Err(ErrorKind::Options.error(problem));
    }

    // A table may start in a sheet's second column.
    let full_rows = || sample.rows.iter().filter(|row| row.filled_cells() > 1);
    let is_margin = |&index: &usize| {
        full_rows().count() > 1 && full_rows().all(|row| row.cell(index).is_empty())
    };
    let is_bare = |row: &SampleRow| {
        row.cells
            .iter()
            .all(|cell| cell.is_empty() || is_number(cell))
    };
    let is_bare_matrix = options.format == Some(Format::Matrix) && full_rows().all(is_bare);
    let margin = if is_bare_matrix {
        0
    } else {
        (0..file_width - 2).take_while(is_margin).count()
    };
    let is_kept =
        |index: usize| options.columns.is_some() || (index >= margin && !ignored.covers(index));
    let kept = Vec::from_iter((0..file_width).filter(|&index| is_kept(index)));
    if kept.len() < 2 {
        let problem = "fewer than two columns are left once the others are ignored";
        return Err(ErrorKind::Options.error(problem));
    }
    for row in sample.rows.iter_mut().filter(|_| kept.len() < file_width) {
        let mut indices = 0..;
        row.cells.retain(|_| indices.next().is_some_and(is_kept));
    }
    Ok(Positions {
        kept,
        width,
        header,
    })
}

/// The width of most rows. If only a few rows have words past the header's end, those are notes in
/// a margin, and are taken out of `sample`.
fn width_of(sample: &mut Sample, options: &Options, rule: &SignRule) -> Width {
    let skipped = options.header.stated().unwrap_or(0);
    let body = sample.rows.get(skipped..).unwrap_or_default();
    let usual = usual_width(body.iter());
    let mut fields = match (sample.rows.first(), sample.comments_above(0)) {
        // The added names have every column, also those that the first rows leave empty.
        (Some(names), _) if names.start.line == 0 => names.cells.len(),
        // KONECT's weights and times are optional in each row.
        (_, [first, ..]) if first.words().next() == Some("bip") => {
            (body.iter()).fold(usual, |width, row| width.max(row.filled_cells().min(4)))
        }
        _ => usual,
    };
    let lengths = surely_data(body).iter().map(|row| row.cells.len());
    let padded = lengths.min().unwrap_or(0);
    let header = body.iter().find(|row| row.filled_cells() > 1);
    let named = header.map_or(fields, |header| filled_width(&header.cells));
    let notes = body.iter().flat_map(|row| row.cells.iter().skip(named));
    let notes = Vec::from_iter(notes.filter(|cell| !cell.is_empty()));
    let are_notes = 4 * notes.len() <= body.len() && !notes.iter().any(|note| rule.knows(note));
    if are_notes && named < fields && fields <= padded && options.columns.is_none() {
        fields = named;
        (sample.rows.iter_mut()).for_each(|row| row.cells.truncate(named));
    }
    fields = fields.max(2);
    Width { fields, padded }
}

/// The ignored columns, with a range added for each name.
pub(super) fn ignored(sample: &Sample, options: &Options) -> Result<IgnoredColumns, Error> {
    let mut ignored = options.ignore_columns.clone().unwrap_or_default();
    let top = &sample.rows[..sample.rows.len().min(MAX_HEADER_ROWS)];
    let names = || ignored.names.iter().map(String::as_str);
    let known = |row: &&SampleRow| names().filter(|&name| row.has_columns([name])).count();
    // On a tie the first row wins.
    if let Some(header) = top.iter().rev().max_by_key(known) {
        for name in &ignored.names {
            let index = header.column_called(name)?;
            ignored.ranges.push(index..=index);
        }
    }
    Ok(ignored)
}

/// The header that has no cell above the row labels. R writes it so, and so does anyone who
/// separates cells by blanks.
fn short_header(
    sample: &Sample,
    width: usize,
    options: &Options,
    rule: &SignRule,
) -> Option<usize> {
    let index = match options.header.stated() {
        Some(rows) => rows.checked_sub(1)?,
        None => {
            let mut top = sample.rows.iter().take(MAX_HEADER_ROWS);
            top.position(|row| row.has_width(width) && row.filled_cells() > 1)?
                .checked_sub(1)?
        }
    };
    let (header, data) = sample.rows.get(index..)?.split_first()?;
    let names = &header.cells;
    if width < 3 || data.is_empty() || [names.len(), header.filled_cells()] != [width - 1; 2] {
        return None;
    }
    let is_value = |cell: &str| (!is_missing(cell)).then(|| rule.knows(cell));
    let below = Profile::of_columns(data, width, is_value);
    let (labels, cells) = below.split_first()?;
    let all_votes = cells.iter().all(Profile::is_votes);
    let all_values = cells.iter().all(Profile::is_values);
    let is_blank = sample.dialect.delimiter == Delimiter::BLANKS;
    let is_matrix = options.format == Some(Format::Matrix) && !labels.is_votes();
    let is_plain = all_votes && (cells[0].has_plain_votes || cells[0].gaps > 0);
    let is_usual = |name: &&String| name.len() > 1 && is_usual_name(name);

    // Otherwise the row is a title, a broken edge, or names that leave out a last column of times.
    let is_header = match () {
        () if !labels.never_repeats() || labels.has_plain_votes => false,
        () if header.quoted_cells == names.len() && data[0].text.starts_with(b"\"") => {
            !rule.knows(&names[0]) || all_values
        }
        () if names.iter().any(|name| rule.knows(name)) => {
            // Two numbers may be a broken edge, or above a long list its sizes.
            let greatest = cells
                .iter()
                .map(|column| column.greatest)
                .fold(f64::MIN, f64::max);
            let are_large = |name: &String| number::parse(name) > Some(greatest);
            let is_small_matrix =
                all_values && data.len() < MAX_HEADER_ROWS && names.iter().all(are_large);
            let has_room =
                width > 3 || is_matrix || is_small_matrix || (all_votes && !labels.is_values());
            let has_evidence = data.len() > 1 || names.iter().all(|name| is_number(name));
            has_room && has_evidence && are_numbered("", names, &below, is_matrix)
        }
        () if cells[width - 2].holds_times() && !names_times(&names[width - 2]) => false,
        () if width == 4 && labels.is_values() && !cells[1].is_values() && cells[2].is_values() => {
            true
        }
        () if names.iter().filter(is_usual).count() > 1 => {
            // Labels are many, and the values that follow them are few.
            let ends_in_values = cells[width - 3].distinct > 25 && cells[width - 2].distinct <= 10;
            let are_row_numbers =
                labels.rises() || ((!is_blank || ends_in_values) && labels.is_whole_numbers());
            are_row_numbers && (width > 3 || !cells[1].is_votes())
        }
        () if is_matrix || is_plain => true,
        () if is_blank => (width > 3 && all_votes) || (width > 4 && all_values),
        () => width > 3 || (all_values && !all_votes),
    };
    is_header.then_some(index)
}
