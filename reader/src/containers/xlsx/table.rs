//! Choosing a sheet, and reading it as a sample for detection and then as blocks.

use super::{
    merges::{Filler, Merged, merged_ranges},
    rows::{Cell, Kind, MAX_COLUMNS, Row, Rows},
    workbook::{Sheet, Workbook},
    xml::index_of,
};
use crate::{
    collector::Collector,
    containers::{
        Opener, Sampled,
        caveats::Caveats,
        members::{self, Standing},
        sample::{SAMPLE_BYTES, SampleWriter, row_text},
        zip::Archive,
    },
    error::{Error, ErrorKind, Fault},
    formats::{Grammar, Table, TableScan},
    message::{Message, Remedy},
    options::Options,
    summary::Wrapping,
    tally::Occurrences,
    text::dialect::Field,
    wording::{counted, shown},
};

/// The rows that show whether a sheet holds a table.
const TELLING_ROWS: usize = 40;
/// A few cells beyond this many empty columns are no part of the table.
const WIDE_GAP: usize = 16;

pub(crate) fn open<'a>(
    mut archive: Archive<'a>,
    main_part: &str,
    opener: &Opener<'a, '_>,
    wrapping: &mut Wrapping,
) -> Result<Sampled<'a>, Error> {
    let book = Workbook::read(&mut archive, main_part)?;
    let wanted = opener.wanted(wrapping);
    let sheet = choose_sheet(&mut archive, &book, wanted, opener.caveats)?;
    wrapping.member.get_or_insert_with(|| sheet.name.clone());
    let path = sheet.path.clone();
    let entry = index_of(&archive, &path).and_then(|index| archive.by_index_data(index).ok());
    // The sheet is unpacked twice: for its merged cells, and for its rows.
    (opener.meter).expect(entry.map_or(0, |entry| entry.compressed_size().saturating_mul(2)));
    let merges = merged_ranges(&mut archive, &path)?;

    let mut sample = SampleWriter::new(opener.options);
    let (rows, mut is_whole_file) = first_rows(&mut archive, &book, &path, sample.rows_left())?;
    let width = table_width(&rows);
    let has = |kind| {
        rows.iter()
            .flat_map(|row| &row.cells)
            .any(|cell| cell.kind == kind)
    };
    let doubts_zeros = !has(Kind::Computed);
    if has(Kind::Uncomputed) || (doubts_zeros && has(Kind::DoubtfulZero)) {
        opener.caveats.hint(&computing_formulas());
    }
    let mut is_filled = vec![false; MAX_COLUMNS];
    for cell in rows.iter().flat_map(|row| &row.cells) {
        is_filled[cell.column] |= !lacks_result(cell, doubts_zeros);
    }
    let mut filler = Filler::new(&merges);
    let mut lines = 0;
    for mut row in rows {
        if sample.is_full() {
            is_whole_file = false;
            break;
        }
        filler.fill(&mut row, width)?;
        (lines + 1..row.number).for_each(|_| sample.push([]));
        lines = row.number;
        let mut cells = vec![&[][..]; width];
        for cell in row.cells.iter().filter(|cell| cell.column < width) {
            cells[cell.column] = match lacks_result(cell, doubts_zeros) {
                false => row.text_of(cell),
                true if is_filled[cell.column] => b"",
                // Detection would not see a column that has nothing but such formulas.
                true => b"1",
            };
        }
        sample.push(cells);
    }
    Ok(Sampled {
        head: sample.finish(is_whole_file),
        has_added_names: false,
        table: Box::new(SheetTable {
            archive,
            book,
            path,
            merges,
            width,
            doubts_zeros,
            caveats: opener.caveats,
        }),
    })
}

fn choose_sheet<'b>(
    archive: &mut Archive,
    book: &'b Workbook,
    wanted: Option<&str>,
    caveats: &Caveats,
) -> Result<&'b Sheet, Error> {
    let mut filled = Vec::new();
    let mut standings = Vec::new();
    for sheet in &book.sheets {
        let (rows, _) = first_rows(archive, book, &sheet.path, TELLING_ROWS)?;
        let Some(width) = rows.iter().map(|row| row.cells.len()).max() else {
            continue;
        };
        let is_table = rows.len() > 1 && width > 1;
        let standing = match members::standing(&sheet.name, wanted) {
            standing if wanted.is_some() => standing,
            _ if sheet.is_hidden || !is_table => Standing::Aside,
            Standing::None => Standing::Plausible,
            standing => standing,
        };
        // A sheet's name says little, so any that could be an edge list with values is a rival.
        let is_rival = is_table && (standing > Standing::Aside || width > 2);
        filled.push((sheet, is_rival));
        standings.push((sheet.name.clone(), standing));
    }
    let chosen = members::choose(&standings, wanted, "sheet")?;
    let (sheet, _) = filled.remove(chosen);
    let rivals = filled
        .iter()
        .filter(|&&(_, is_rival)| is_rival && wanted.is_none());
    members::warn_of_rivals(&sheet.name, rivals.map(|(rival, _)| &*rival.name), caveats);
    Ok(sheet)
}

/// At most `count` rows of the sheet at `path`, and whether those are all.
fn first_rows(
    archive: &mut Archive,
    book: &Workbook,
    path: &str,
    count: usize,
) -> Result<(Vec<Row>, bool), Error> {
    let mut reader = Rows::open(archive, book, path)?;
    let mut rows = Vec::new();
    let mut bytes = 0;
    while rows.len() < count && bytes < 8 * SAMPLE_BYTES {
        let mut row = Row::default();
        if !reader.next(&mut row)? {
            return Ok((rows, true));
        }
        bytes += row.bytes();
        rows.push(row);
    }
    Ok((rows, false))
}

/// The columns up to the last cell of `rows`, apart from stray cells far to the right.
fn table_width(rows: &[Row]) -> usize {
    let mut columns = Vec::from_iter(
        rows.iter()
            .flat_map(|row| &row.cells)
            .map(|cell| cell.column),
    );
    columns.sort_unstable();
    let strays_from = columns.len().saturating_sub(rows.len() / 4 + 2);
    let gap = (columns[strays_from..].windows(2)).find(|pair| pair[1] - pair[0] > WIDE_GAP);
    (gap.map(|pair| &pair[0]).or(columns.last())).map_or(0, |last| last + 1)
}

fn lacks_result(cell: &Cell, doubts_zeros: bool) -> bool {
    cell.kind == Kind::Uncomputed || (cell.kind == Kind::DoubtfulZero && doubts_zeros)
}

fn computing_formulas() -> Remedy {
    Remedy::by_hand(
        "to compute the formulas that have no saved result, recalculate and save the workbook in a spreadsheet program",
    )
}

struct SheetTable<'a> {
    archive: Archive<'a>,
    book: Workbook,
    path: String,
    merges: Vec<Merged>,
    /// That of the sample.
    width: usize,
    /// Whether no formula in the sample has a result other than 0.
    doubts_zeros: bool,
    caveats: &'a Caveats,
}

impl Table for SheetTable<'_> {
    fn read(mut self: Box<Self>, scan: &mut TableScan) -> Result<(), Error> {
        let (options, first_line) = (scan.parser.options, scan.first_line);
        let grammar = scan.grammar()?;
        let marks = |columns: Option<Vec<usize>>| {
            let mut marks = vec![columns.is_none(); MAX_COLUMNS];
            let columns = columns.into_iter().flatten().filter(|&at| at < MAX_COLUMNS);
            columns.for_each(|column| marks[column] = true);
            marks
        };
        let mut taker = RowTaker {
            options,
            is_used: marks(grammar.used_columns()),
            is_label: marks(grammar.label_columns()),
            width: grammar.width(),
            doubts_zeros: self.doubts_zeros,
            uncomputed: Occurrences::default(),
            strays: Occurrences::default(),
        };
        let width = grammar.width().unwrap_or(self.width);
        let mut rows = Rows::open(&mut self.archive, &self.book, &self.path)?;
        let mut filler = Filler::new(&self.merges);
        let mut row = Row::default();
        scan.in_one_piece(|writer| {
            let mut lines = 0;
            let mut has_more = true;
            while has_more {
                writer.block(|grammar, out| {
                    let mut bytes = 0;
                    while bytes <= 8 * options.chunk_bytes && has_more {
                        has_more = rows.next(&mut row)?;
                        if has_more {
                            filler.fill(&mut row, width)?;
                            bytes += row.bytes();
                            out.line += row.number - lines - 1;
                            lines = row.number;
                            taker.take(&row, row.number >= first_line, grammar, out)?;
                            out.line += 1;
                        }
                    }
                    Ok(())
                })?;
            }
            Ok(())
        })?;
        if options.columns.is_none() {
            taker.warn(self.caveats);
        }
        Ok(())
    }
}

/// Gives rows to the grammar, and notes the cells that it leaves unread.
struct RowTaker<'a> {
    options: &'a Options,
    is_used: Vec<bool>,
    is_label: Vec<bool>,
    width: Option<usize>,
    doubts_zeros: bool,
    uncomputed: Occurrences,
    strays: Occurrences,
}

impl RowTaker<'_> {
    fn take(
        &mut self,
        row: &Row,
        is_data: bool,
        grammar: &mut dyn Grammar,
        out: &mut Collector,
    ) -> Result<(), Error> {
        let mut fields = vec![Field::default(); self.width.unwrap_or(0)];
        let mut fault = None;
        let mut is_filled = false;
        for cell in &row.cells {
            let is_read = is_data && self.is_used[cell.column];
            if lacks_result(cell, self.doubts_zeros) {
                if is_read {
                    let problem =
                        format!("{} is a formula with no saved result", row.name_of(cell));
                    let error = ErrorKind::Unsupported.at(out.line, problem);
                    return Err(error.advise(computing_formulas()));
                }
                self.uncomputed.note(row.number, || row.name_of(cell));
            } else if is_read {
                let text = row.text_of(cell);
                if cell.kind == Kind::Failed && self.is_label[cell.column] {
                    if out.drops_row(&[text]) {
                        return Ok(());
                    }
                    let name = row.name_of(cell);
                    let text = shown(text);
                    fault = Some(Fault::new(format!(
                        "the label in {name} is the error {text}"
                    )));
                }
                fields.resize(fields.len().max(cell.column + 1), Field::default());
                fields[cell.column] = text.into();
                is_filled = true;
            } else if is_data && self.width.is_some_and(|width| cell.column >= width) {
                self.strays.note(row.number, || row.name_of(cell));
            }
        }
        match fault.or_else(|| is_filled.then(|| grammar.row(&fields, out).err())?) {
            Some(fault) => out.bad_row(fault, &row_text(&fields), self.options),
            None => Ok(()),
        }
    }

    fn warn(&self, caveats: &Caveats) {
        if let Some((line, name)) = &self.uncomputed.first {
            let all = counted(self.uncomputed.count, "such cell");
            let problem = format!(
                "{name} is a formula with no saved result, and was not read ({all} in all)"
            );
            caveats.warn(Message::at(*line, problem).advise(computing_formulas()));
        }
        if let Some((line, name)) = &self.strays.first {
            let all = counted(self.strays.count, "such cell");
            let problem =
                format!("{name} lies to the right of the table, and was not read ({all} in all)");
            caveats.warn(Message::at(*line, problem));
        }
    }
}
