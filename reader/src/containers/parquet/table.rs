//! The parts of a Parquet table as a sample for detection, and then as blocks.

use super::{
    folder,
    meaning::{Meaning, is_text},
    pages::SharedFile,
    part::{Cursor, Origin, Part, Place, RowGroup, advance},
    plain_rows::PlainRows,
};
use crate::{
    collector::Collector,
    containers::{
        Opener, Sampled,
        keys::{nested_list, warn_of_lists},
        sample::{MAX_CELL, SAMPLE_ROWS, SampleWriter, long_cell, row_text},
    },
    error::{Error, ErrorKind},
    formats::{Grammar, PieceWriter, Table, TableScan},
    options::Options,
    progress::ProgressMeter,
    text::dialect::Field,
};
use rayon::prelude::*;
use std::{fs::File, ops::Range, path::Path};

/// The sample of a very wide table has about this many cells, and each row about this many bytes.
const SAMPLE_CELLS: usize = 1 << 20;
const SAMPLE_ROW_BYTES: usize = 1 << 15;
/// The cells that are decoded at a time, which stay in the cache.
const BATCH_CELLS: usize = 1 << 13;
/// Each piece of a row group unpacks its dictionaries again, so there are few for each thread.
const PIECES_PER_THREAD: u64 = 4;

pub(crate) fn open_file<'a>(file: File, opener: &Opener) -> Result<Sampled<'a>, Error> {
    open(
        vec![Part::open(Place::Open(SharedFile::new(file)?))?],
        opener,
    )
}

pub(crate) fn open_folder<'a>(folder: &Path, opener: &Opener) -> Result<Sampled<'a>, Error> {
    open(
        folder::parts_in(folder, opener.meter, opener.caveats)?,
        opener,
    )
}

fn open<'a>(parts: Vec<Part>, opener: &Opener) -> Result<Sampled<'a>, Error> {
    let mut table = Parts(parts);
    let are_chosen = opener.options.columns.is_some();
    let width = table.0[0].columns.len();
    let rows = SAMPLE_ROWS.min(SAMPLE_CELLS / width.max(1));
    let first_cells = |column| table.first_cells(column, rows, opener.meter);
    let sampled: Vec<_> = (0..width).into_par_iter().map(first_cells).collect();
    let mut columns = Vec::new();
    for (column, outcome) in sampled.into_iter().enumerate() {
        columns.push(match outcome {
            // One id that is no text shows that the others are none either.
            Ok((_, true)) => {
                let all = table.0.iter_mut().map(|part| &mut part.columns[column]);
                (all.filter(|column| column.meaning == Meaning::Unmarked))
                    .for_each(|column| column.meaning = Meaning::Binary);
                table.first_cells(column, rows, opener.meter)?.0
            }
            // If the column is among those chosen, the error comes again.
            Err(error) if are_chosen && error.kind() == ErrorKind::Limit => vec![b"?".into(); rows],
            outcome => outcome?.0,
        });
    }
    let about = &table.0[0].columns;
    if !are_chosen {
        let lists = (about.iter()).filter(|column| matches!(column.origin, Origin::List));
        warn_of_lists(lists.map(|column| column.name.clone()), opener.caveats);
    }
    let mut sample = SampleWriter::new(opener.options);
    sample.push(about.iter().map(|column| column.name.as_bytes()));
    for row in 0..columns.iter().map(Vec::len).min().unwrap_or(0) {
        sample.push(columns.iter().map(|cells| &*cells[row]));
    }
    Ok(Sampled {
        head: sample.finish(table.rows() <= rows as u64),
        has_added_names: true,
        table: Box::new(table),
    })
}

/// There is at least one, and all have the same columns.
struct Parts(Vec<Part>);

/// Rows of one row group, which one thread decodes.
struct Piece<'p> {
    part: &'p Part,
    file: SharedFile,
    group: RowGroup,
    rows: Range<usize>,
}

impl Parts {
    fn rows(&self) -> u64 {
        self.0.iter().map(Part::rows).sum()
    }

    fn groups(&self) -> impl Iterator<Item = (&Part, RowGroup)> {
        (self.0.iter()).flat_map(|part| part.groups.iter().map(move |&group| (part, group)))
    }

    /// The first `rows` of `column`, and whether one of them holds unmarked bytes that are no text.
    fn first_cells(
        &self,
        column: usize,
        rows: usize,
        meter: &ProgressMeter,
    ) -> Result<(Vec<Vec<u8>>, bool), Error> {
        let longest = (SAMPLE_ROW_BYTES / self.0[0].columns.len()).max(64);
        let mut cells = Vec::new();
        let mut has_binary = false;
        let mut buffer = Vec::new();
        let mut groups = self.groups();
        while cells.len() < rows
            && let Some((part, group)) = groups.next()
        {
            meter.check();
            let in_part = |error: Error| error.in_member(part.name.as_deref());
            let cursor = part.cursor(&part.place.file()?, group, column, 0, 1);
            let mut cursors = [cursor.map_err(in_part)?];
            let end = rows.min(cells.len() + group.rows);
            while cells.len() < end {
                for row in 0..advance(&mut cursors, end - cells.len()).map_err(in_part)? {
                    let batch = &cursors[0].batch;
                    has_binary |= batch.meaning == Meaning::Unmarked
                        && batch.bytes(row).is_some_and(|bytes| !is_text(bytes));
                    let text = batch.text(row, &mut buffer);
                    cells.push(text[..text.len().min(longest)].to_vec());
                }
            }
        }
        Ok((cells, has_binary))
    }

    /// `error` with its row counted within its part.
    fn located(&self, error: Error) -> Error {
        let Some(mut line) = error.line() else {
            return error;
        };
        for part in &self.0 {
            if line <= part.rows() {
                break;
            }
            line -= part.rows();
        }
        error.on_line(line)
    }
}

/// Cuts `group` into pieces of about `piece_rows`, but none smaller than two pages of the `used`
/// columns, since a page that two pieces share is unpacked by both.
fn pieces_of<'p>(
    part: &'p Part,
    group: RowGroup,
    used: &[usize],
    mut piece_rows: usize,
) -> Result<Vec<Piece<'p>>, Error> {
    let file = part.place.file()?;
    for &column in used {
        if group.rows > piece_rows {
            piece_rows = piece_rows.max(part.page_rows(&file, group, column)?.saturating_mul(2));
        }
    }
    let piece_rows = group.rows.div_ceil(group.rows.div_ceil(piece_rows));
    let piece = |start: usize| Piece {
        part,
        file: file.clone(),
        group,
        rows: start..group.rows.min(start + piece_rows),
    };
    Ok((0..group.rows).step_by(piece_rows).map(piece).collect())
}

impl Table for Parts {
    fn read(self: Box<Self>, scan: &mut TableScan) -> Result<(), Error> {
        let (options, meter) = (scan.parser.options, scan.parser.meter);
        let columns = &self.0[0].columns;
        let mut used = Vec::from_iter(0..columns.len());
        if let Some(chosen) = scan.grammar()?.used_columns() {
            used = chosen
                .into_iter()
                .filter(|&column| column < columns.len())
                .collect();
            used.sort_unstable();
            used.dedup();
        }
        let mut lists = used.iter().map(|&column| &columns[column]);
        if let Some(list) = lists.find(|column| matches!(column.origin, Origin::List)) {
            return Err(nested_list(&list.name));
        }
        meter.expect(self.rows());
        let share = self.rows() / (PIECES_PER_THREAD * rayon::current_num_threads() as u64);
        let piece_rows = (share as usize).max(options.chunk_bytes).max(1);
        let pieces = self.groups().flat_map(|(part, group)| {
            match pieces_of(part, group, &used, piece_rows) {
                Ok(pieces) => pieces.into_iter().map(Ok).collect(),
                Err(error) => vec![Err(error.in_member(part.name.as_deref()))],
            }
        });
        let decode = |piece: Piece, writer: &mut PieceWriter| {
            (piece.decode(&used, options, meter, writer))
                .map_err(|error| error.in_member(piece.part.name.as_deref()))
        };
        scan.each(pieces, decode)
            .map_err(|error| self.located(error))
    }
}

impl Piece<'_> {
    fn decode(
        &self,
        used: &[usize],
        options: &Options,
        meter: &ProgressMeter,
        writer: &mut PieceWriter,
    ) -> Result<(), Error> {
        let Self {
            part,
            file,
            group,
            rows,
        } = self;
        let open = |&column| part.cursor(file, *group, column, rows.start, used.len());
        let mut cursors = used.iter().map(open).collect::<Result<Vec<_>, _>>()?;
        // The value of a row whose label is dropped must not be judged.
        let may_hurry = options.fast_path && options.drop_labels.is_empty();
        let plan = (writer.grammar().plain_plan())
            .filter(|plan| may_hurry && plan.needed_width() <= part.columns.len());
        let mut plain = plan.map(|plan| PlainRows::new(plan, &part.columns, options));
        let mut as_text = RowsAsText {
            used,
            options,
            fields: vec![Field::default(); part.columns.len()],
            buffer: Vec::new(),
        };
        let block_rows = (options.chunk_bytes / used.len().max(4)).max(1);
        let batch_rows = BATCH_CELLS.div_ceil(used.len().max(1));
        for start in rows.clone().step_by(block_rows) {
            let block_rows = block_rows.min(rows.end - start);
            plain.iter_mut().for_each(PlainRows::start_block);
            writer.block(|grammar, out| {
                let mut left = block_rows;
                while left > 0 {
                    let count = advance(&mut cursors, left.min(batch_rows))?;
                    let batch_of = |column| &cursors[used.partition_point(|&at| at < column)].batch;
                    let mut row = 0;
                    while row < count {
                        if let Some(plain) = &mut plain {
                            row = plain.take(batch_of, row..count, grammar, out);
                        }
                        if row < count {
                            as_text.take(&cursors, row, grammar, out)?;
                            row += 1;
                        }
                    }
                    left -= count;
                }
                Ok(())
            })?;
            meter.advance(block_rows as u64);
        }
        Ok(())
    }
}

/// Gives rows to the grammar, with text in the columns that it uses.
struct RowsAsText<'a> {
    used: &'a [usize],
    options: &'a Options,
    fields: Vec<Field<'static>>,
    buffer: Vec<u8>,
}

impl RowsAsText<'_> {
    fn take(
        &mut self,
        cursors: &[Cursor],
        row: usize,
        grammar: &mut dyn Grammar,
        out: &mut Collector,
    ) -> Result<(), Error> {
        let mut longest = 0;
        for (&column, cursor) in self.used.iter().zip(cursors) {
            let text = cursor.batch.text(row, &mut self.buffer);
            longest = text.len().max(longest);
            text[..text.len().min(MAX_CELL)].clone_into(self.fields[column].to_mut());
        }
        let outcome = match longest {
            0 => Ok(()),
            1..=MAX_CELL => grammar.row(&self.fields, out),
            _ => Err(long_cell()),
        };
        if let Err(fault) = outcome {
            let cells = self.used.iter().map(|&column| &self.fields[column]);
            out.bad_row(fault, &row_text(cells), self.options)?;
        }
        out.line += 1;
        Ok(())
    }
}
