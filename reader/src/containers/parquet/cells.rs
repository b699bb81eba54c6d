//! A column's values as text.

use jiff::{Timestamp, tz::Offset};
use parquet::{
    basic::{ConvertedType, LogicalType, TimeUnit},
    column::{
        page::PageReader,
        reader::{ColumnReader, ColumnReaderImpl, get_column_reader},
    },
    data_type::DataType,
    errors::{ParquetError, Result},
    schema::types::{ColumnDescPtr, ColumnDescriptor},
};
use std::io::{self, Write};

/// The cells of one column in a batch of rows.
pub(super) trait ColumnCells {
    /// Moves on to the next `rows`.
    fn fetch(&mut self, rows: usize) -> Result<()>;

    /// Writes the next cell. A null is empty.
    fn write_next(&mut self, text: &mut Vec<u8>) -> io::Result<()>;
}

/// What a column's numbers or bytes stand for.
#[derive(Clone, Copy)]
enum Meaning {
    Plain,
    Unsigned,
    /// With this many digits after the point.
    Decimal(i32),
    /// A time since 1970, in units of this many nanoseconds.
    Instant(i128),
    Uuid,
    Half,
}

impl Meaning {
    fn of(column: &ColumnDescriptor) -> Self {
        use ConvertedType::*;
        match (column.logical_type_ref(), column.converted_type()) {
            (Some(LogicalType::Timestamp(time)), _) if time.unit == TimeUnit::NANOS => {
                Self::Instant(1)
            }
            (_, TIMESTAMP_MICROS) => Self::Instant(1_000),
            (_, TIMESTAMP_MILLIS) => Self::Instant(1_000_000),
            (_, DATE) => Self::Instant(86_400_000_000_000),
            (_, DECIMAL) => Self::Decimal(column.type_scale()),
            (_, UINT_32 | UINT_64) => Self::Unsigned,
            (Some(LogicalType::Uuid), _) => Self::Uuid,
            (Some(LogicalType::Float16), _) => Self::Half,
            _ => Self::Plain,
        }
    }

    fn write_number(self, text: &mut Vec<u8>, number: i128) -> io::Result<()> {
        match self {
            Self::Decimal(scale @ 1..) => write!(text, "{number}e-{scale}"),
            Self::Instant(unit)
                if let Some(Ok(time)) = number
                    .checked_mul(unit)
                    .filter(|&nanoseconds| in_range(nanoseconds))
                    .map(Timestamp::from_nanosecond) =>
            {
                match Offset::UTC.to_datetime(time) {
                    time if time.time() == Default::default() => write!(text, "{}", time.date()),
                    time => write!(text, "{time}"),
                }
            }
            _ => text.write_all(itoa::Buffer::new().format(number).as_bytes()),
        }
    }

    fn write_bytes(self, text: &mut Vec<u8>, bytes: &[u8]) -> io::Result<()> {
        match (self, bytes) {
            (Self::Decimal(_), [first, rest @ ..]) if rest.len() < 16 => {
                let number = rest.iter().fold(i128::from(*first as i8), |sum, &byte| {
                    sum << 8 | i128::from(byte)
                });
                self.write_number(text, number)
            }
            (Self::Uuid, _) => bytes.iter().enumerate().try_for_each(|(index, byte)| {
                write!(
                    text,
                    "{}{byte:02x}",
                    if matches!(index, 4 | 6 | 8 | 10) {
                        "-"
                    } else {
                        ""
                    }
                )
            }),
            (Self::Half, &[low, high]) => write!(text, "{}", half::f16::from_le_bytes([low, high])),
            _ => text.write_all(bytes),
        }
    }
}

fn in_range(nanoseconds: i128) -> bool {
    (Timestamp::MIN.as_nanosecond()..=Timestamp::MAX.as_nanosecond()).contains(&nanoseconds)
}

pub(super) fn open(column: ColumnDescPtr, pages: Box<dyn PageReader>) -> Box<dyn ColumnCells> {
    let (meaning, full) = (Meaning::of(&column), column.max_def_level());
    let is_unsigned = matches!(meaning, Meaning::Unsigned);
    match get_column_reader(column, pages) {
        ColumnReader::BoolColumnReader(reader) => {
            typed(reader, full, |text, truth| write!(text, "{truth}"))
        }
        ColumnReader::Int32ColumnReader(reader) => typed(reader, full, move |text, &number| {
            meaning.write_number(
                text,
                if is_unsigned {
                    (number as u32).into()
                } else {
                    number.into()
                },
            )
        }),
        ColumnReader::Int64ColumnReader(reader) => typed(reader, full, move |text, &number| {
            meaning.write_number(
                text,
                if is_unsigned {
                    (number as u64).into()
                } else {
                    number.into()
                },
            )
        }),
        ColumnReader::Int96ColumnReader(reader) => typed(reader, full, |text, time| {
            Meaning::Instant(1_000).write_number(text, time.to_micros().into())
        }),
        ColumnReader::FloatColumnReader(reader) => {
            typed(reader, full, |text, number| write!(text, "{number}"))
        }
        ColumnReader::DoubleColumnReader(reader) => {
            typed(reader, full, |text, number| write!(text, "{number}"))
        }
        ColumnReader::ByteArrayColumnReader(reader) => typed(reader, full, move |text, bytes| {
            meaning.write_bytes(text, bytes.data())
        }),
        ColumnReader::FixedLenByteArrayColumnReader(reader) => {
            typed(reader, full, move |text, bytes| {
                meaning.write_bytes(text, bytes.data())
            })
        }
    }
}

fn typed<T: DataType>(
    reader: ColumnReaderImpl<T>,
    full_level: i16,
    write: impl Fn(&mut Vec<u8>, &T::T) -> io::Result<()> + 'static,
) -> Box<dyn ColumnCells> {
    Box::new(Typed {
        reader,
        full_level,
        write,
        levels: Vec::new(),
        values: Vec::new(),
        next: [0; 2],
    })
}

struct Typed<T: DataType, W> {
    reader: ColumnReaderImpl<T>,
    /// The definition level of a cell that is not null.
    full_level: i16,
    write: W,
    /// Empty if the column has no nulls.
    levels: Vec<i16>,
    values: Vec<T::T>,
    /// The next level and the next value.
    next: [usize; 2],
}

impl<T: DataType, W: Fn(&mut Vec<u8>, &T::T) -> io::Result<()>> ColumnCells for Typed<T, W> {
    fn fetch(&mut self, rows: usize) -> Result<()> {
        self.levels.clear();
        self.values.clear();
        self.next = [0; 2];
        match self
            .reader
            .read_records(rows, Some(&mut self.levels), None, &mut self.values)?
        {
            (read, ..) if read == rows => Ok(()),
            _ => Err(ParquetError::General("a column has too few rows".into())),
        }
    }

    fn write_next(&mut self, text: &mut Vec<u8>) -> io::Result<()> {
        let [level, value] = self.next;
        let is_null = self
            .levels
            .get(level)
            .is_some_and(|&level| level != self.full_level);
        self.next = [level + 1, value + usize::from(!is_null)];
        (self.values.get(value).filter(|_| !is_null))
            .map_or(Ok(()), |value| (self.write)(text, value))
    }
}
