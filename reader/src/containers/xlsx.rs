//! Excel workbooks. A sheet is streamed, but the text that all sheets share is held in memory.

use super::{
    conduit::{Outlet, damaged, pump},
    members::{self, Standing},
    zip::{Archive, failure},
};
use crate::{
    error::{Error, ErrorKind},
    message::Remedy,
    progress::ProgressMeter,
    wording::shown,
};
use calamine::{DataRef, Reader, SheetVisible, Xlsx};
use std::io::{Read, Seek, Write};

pub(super) const NAME: &str = "workbook";
/// The most that a sheet may unpack to.
const MAX_SHEET: u64 = 2 << 30;
/// The most that the shared text may unpack to.
const MAX_SHARED: u64 = 128 << 20;
/// The most that any other part may unpack to.
const MAX_OTHER: u64 = 32 << 20;
/// The longest text or tag. Excel's own limit for a cell is 32,767 characters.
const MAX_TOKEN: usize = 1 << 20;
/// Excel's own limits.
const MAX_ROWS: u32 = 1 << 20;
const MAX_COLUMNS: u32 = 1 << 14;
/// The cells that show whether a sheet is a table, and how wide.
const FIRST_CELLS: usize = 1 << 15;

pub(super) fn send_sheet(
    mut archive: Archive,
    wanted: Option<&str>,
    meter: &ProgressMeter,
    out: &mut Outlet,
) -> Result<(), Error> {
    check_parts(&mut archive)?;
    let mut file = archive.into_inner();
    meter.expect(file.get_ref().stream.metadata()?.len());
    file.rewind()?;
    let mut workbook = Xlsx::new(file).map_err(|error| damaged(NAME, error))?;
    let (mut sheets, mut widths) = (Vec::new(), Vec::new());
    for sheet in workbook.sheets_metadata().to_vec() {
        let Some((rows, width)) = first_extent(&mut workbook, &sheet.name)? else {
            continue;
        };
        let is_aside =
            wanted.is_none() && (sheet.visible != SheetVisible::Visible || rows < 2 || width < 2);
        let standing = match members::standing(&sheet.name, wanted) {
            Standing::None if wanted.is_none() => Standing::Plausible,
            standing => standing,
        };
        sheets.push((
            sheet.name,
            if is_aside { Standing::Aside } else { standing },
        ));
        widths.push(width);
    }
    let chosen = members::choose(&sheets, wanted, "sheet")?;
    out.begin(Some(&sheets[chosen].0))?;
    let mut cells = (workbook.worksheet_cells_reader(&sheets[chosen].0))
        .map_err(|error| damaged(NAME, error))?;
    // A sheet stores no empty cells, so each row is filled up to the table's width.
    let (mut row, mut texts) = (0, vec![Vec::new(); widths[chosen] as usize]);
    while let Some(cell) = cells.next_cell().map_err(|error| damaged(NAME, error))? {
        let (cell_row, column) = cell.get_position();
        if cell_row < row || cell_row >= MAX_ROWS || column >= MAX_COLUMNS {
            return Err(damaged(
                NAME,
                "a cell is out of order, or past Excel's limits",
            ));
        }
        if cell.get_value() == &DataRef::Empty {
            continue;
        }
        if cell_row > row {
            out.row(texts.iter().map(Vec::as_slice))?;
            texts.truncate(widths[chosen] as usize);
            texts.iter_mut().for_each(Vec::clear);
            (row + 1..cell_row).try_for_each(|_| out.row([]))?;
            row = cell_row;
        }
        texts.resize(texts.len().max(column as usize + 1), Vec::new());
        write_cell(&mut texts[column as usize], cell.get_value())?;
    }
    out.row(texts.iter().map(Vec::as_slice))
}

/// The rows with a value among a sheet's first cells, and their width. None if there are none.
fn first_extent(
    workbook: &mut Xlsx<impl Read + Seek>,
    sheet: &str,
) -> Result<Option<(u32, u32)>, Error> {
    let mut cells = match workbook.worksheet_cells_reader(sheet) {
        Err(calamine::XlsxError::NotAWorksheet(_)) => return Ok(None),
        cells => cells.map_err(|error| damaged(NAME, error))?,
    };
    let (mut rows, mut width, mut last_row, mut filled) = (0, 0, None, 0);
    while filled < FIRST_CELLS
        && let Some(cell) = cells.next_cell().map_err(|error| damaged(NAME, error))?
    {
        let (row, column) = cell.get_position();
        if cell.get_value() != &DataRef::Empty {
            rows += u32::from(last_row.replace(row) != Some(row));
            (width, filled) = (width.max(column.min(MAX_COLUMNS) + 1), filled + 1);
        }
    }
    Ok((rows > 0).then_some((rows, width)))
}

fn write_cell(text: &mut Vec<u8>, value: &DataRef) -> std::io::Result<()> {
    text.clear();
    match value {
        DataRef::Int(number) => write!(text, "{number}"),
        DataRef::Float(number) => write!(text, "{number}"),
        DataRef::SharedString(words) => text.write_all(words.as_bytes()),
        DataRef::String(words) | DataRef::DateTimeIso(words) | DataRef::DurationIso(words) => {
            text.write_all(words.as_bytes())
        }
        DataRef::Bool(truth) => write!(text, "{truth}"),
        // Past this number of days, the year has five digits.
        DataRef::DateTime(date)
            if date.is_datetime() && (1.0..2_958_466.0).contains(&date.as_f64()) =>
        {
            let (year, month, day, hour, minute, second, milli) = date.to_ymd_hms_milli();
            write!(text, "{year:04}-{month:02}-{day:02}")?;
            match (hour, minute, second, milli) {
                (0, 0, 0, 0) => Ok(()),
                _ => write!(text, "T{hour:02}:{minute:02}:{second:02}.{milli:03}"),
            }
        }
        DataRef::DateTime(duration) => write!(text, "{}", duration.as_f64()),
        DataRef::Error(error) => write!(text, "{error}"),
        DataRef::Empty => Ok(()),
    }
}

/// Unpacks the XML once without keeping it. `calamine` has no limits of its own, and it stops short
/// of the checksums.
fn check_parts(archive: &mut Archive) -> Result<(), Error> {
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(failure)?;
        let name = part.name().map_err(failure)?.to_lowercase();
        let limit = match &*name {
            _ if name.contains("worksheets/") => MAX_SHEET,
            _ if name.ends_with("sharedstrings.xml") => MAX_SHARED,
            _ if name.contains("media/")
                || name.contains("pivotcache")
                || name.ends_with("calcchain.xml") =>
            {
                continue;
            }
            _ => MAX_OTHER,
        };
        let past = |what: &str, limit: u64| {
            let problem = format!(
                "{what} {} of the workbook is past the limit of {} MiB",
                shown(&name),
                limit >> 20
            );
            Err(ErrorKind::Limit
                .error(problem)
                .advise(Remedy::by_hand("save the sheet as CSV")))
        };
        if part.size() > limit {
            return past("the part", limit);
        }
        let (mut length, mut since_tag) = (0, 0);
        pump(NAME, part, |parcel| {
            length += parcel.len() as u64;
            since_tag = memchr::memrchr(b'<', &parcel)
                .map_or(since_tag + parcel.len(), |at| parcel.len() - at);
            match () {
                () if length > limit => past("the part", limit),
                () if since_tag > MAX_TOKEN && name.ends_with(".xml") => {
                    past("a text in the part", MAX_TOKEN as u64)
                }
                () => Ok(()),
            }
        })?;
    }
    Ok(())
}
