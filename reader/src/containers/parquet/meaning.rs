//! What a column's numbers or bytes stand for, and how they are written as text.

use jiff::{SignedDuration, civil};
use parquet::{
    basic::{ConvertedType, LogicalType, TimeUnit, Type},
    schema::types::ColumnDescriptor,
};
use std::io::{self, Write};

/// The widest decimal, which is Arrow's of 256 bits, and the most digits after its point.
const MAX_DECIMAL_BYTES: usize = 32;
const MAX_SCALE: i32 = 80;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Meaning {
    Signed,
    Unsigned,
    Truth,
    Half,
    Float,
    Double,
    /// With this many digits after the point.
    Decimal(usize),
    /// A time since 1970, in units of this many nanoseconds.
    Instant(i64),
    Uuid,
    Text,
    /// Bytes of no stated kind. Older writers store text so.
    Unmarked,
    /// Bytes that are written in hexadecimal.
    Binary,
}

impl Meaning {
    pub(super) fn of(column: &ColumnDescriptor) -> Self {
        use ConvertedType::*;
        let logical = column.logical_type_ref();
        match (column.physical_type(), column.converted_type(), logical) {
            (Type::BOOLEAN, ..) => Self::Truth,
            (Type::FLOAT, ..) => Self::Float,
            (Type::DOUBLE, ..) => Self::Double,
            (Type::INT96, ..) => Self::Instant(1),
            (.., Some(LogicalType::Timestamp(time))) if time.unit == TimeUnit::NANOS => {
                Self::Instant(1)
            }
            (_, TIMESTAMP_MICROS, _) => Self::Instant(1_000),
            (_, TIMESTAMP_MILLIS, _) => Self::Instant(1_000_000),
            (_, DATE, _) => Self::Instant(86_400_000_000_000),
            (_, DECIMAL, _) => Self::Decimal(column.type_scale().clamp(0, MAX_SCALE) as usize),
            (_, UINT_32 | UINT_64, _) => Self::Unsigned,
            (Type::INT32 | Type::INT64, ..) => Self::Signed,
            (.., Some(LogicalType::Uuid)) => Self::Uuid,
            (.., Some(LogicalType::Float16)) => Self::Half,
            (_, UTF8 | ENUM | JSON, _) => Self::Text,
            _ => Self::Unmarked,
        }
    }

    /// Writes an integer, or the bits of a float.
    pub(super) fn write_number(self, text: &mut Vec<u8>, number: i128) -> io::Result<()> {
        match self {
            Self::Truth => write!(text, "{}", number != 0),
            Self::Float => write!(text, "{}", f32::from_bits(number as u32)),
            Self::Double => write!(text, "{}", f64::from_bits(number as u64)),
            Self::Unsigned => text.write_all(itoa::Buffer::new().format(number as u64).as_bytes()),
            Self::Decimal(scale) => {
                let mut digits = itoa::Buffer::new();
                write_decimal(
                    text,
                    number < 0,
                    digits.format(number.unsigned_abs()),
                    scale,
                )
            }
            Self::Instant(unit) if let Some(time) = date_of(number.saturating_mul(unit.into())) => {
                match time.time() == civil::Time::midnight() {
                    true => write!(text, "{}", time.date()),
                    false => write!(text, "{time}"),
                }
            }
            _ => text.write_all(itoa::Buffer::new().format(number).as_bytes()),
        }
    }

    pub(super) fn write_bytes(self, text: &mut Vec<u8>, bytes: &[u8]) -> io::Result<()> {
        let hexadecimal = |text: &mut Vec<u8>, bytes: &[u8]| {
            let digits = bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]);
            text.extend(digits.map(|digit| b"0123456789abcdef"[usize::from(digit)]));
            Ok(())
        };
        match (self, bytes) {
            (Self::Text, _) => text.write_all(bytes),
            (Self::Unmarked, _) if is_text(bytes) => text.write_all(bytes),
            (Self::Decimal(_), [first, rest @ ..]) if rest.len() < 16 => {
                let shift_in = |sum, &byte| sum << 8 | i128::from(byte);
                self.write_number(text, rest.iter().fold((*first as i8).into(), shift_in))
            }
            (Self::Decimal(scale), [first, rest @ ..]) if rest.len() < MAX_DECIMAL_BYTES => {
                write_decimal(text, *first >= 0x80, &digits_of(bytes), scale)
            }
            (Self::Instant(1), _) if let Some(time) = spark_time(bytes) => {
                self.write_number(text, time)
            }
            (Self::Uuid, _) if bytes.len() == 16 => {
                for group in [0..4, 4..6, 6..8, 8..10] {
                    hexadecimal(text, &bytes[group])?;
                    text.push(b'-');
                }
                hexadecimal(text, &bytes[10..])
            }
            (Self::Half, &[low, high]) => write!(text, "{}", half::f16::from_le_bytes([low, high])),
            _ => {
                text.extend(b"0x");
                hexadecimal(text, bytes)
            }
        }
    }
}

/// Whether `bytes` are UTF-8 with no control character but blanks.
pub(super) fn is_text(bytes: &[u8]) -> bool {
    let is_control = |byte: &u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
    !bytes.iter().any(is_control) && str::from_utf8(bytes).is_ok()
}

/// The nanoseconds since 1970 in Spark's form: those within a day, and then the Julian day.
pub(super) fn spark_time(bytes: &[u8]) -> Option<i128> {
    const JULIAN_DAY_OF_1970: i128 = 2_440_588;
    let (within_day, day) = bytes.split_first_chunk()?;
    let days = i128::from(i32::from_le_bytes(day.try_into().ok()?)) - JULIAN_DAY_OF_1970;
    Some(days * 86_400_000_000_000 + i128::from(i64::from_le_bytes(*within_day)))
}

/// The time `nanoseconds` after 1970 began, if its year has at most four digits.
fn date_of(nanoseconds: i128) -> Option<civil::DateTime> {
    let since = SignedDuration::try_from_nanos_i128(nanoseconds)?;
    civil::date(1970, 1, 1)
        .at(0, 0, 0, 0)
        .checked_add(since)
        .ok()
}

fn write_decimal(
    text: &mut Vec<u8>,
    is_negative: bool,
    digits: &str,
    scale: usize,
) -> io::Result<()> {
    let sign = if is_negative { "-" } else { "" };
    write!(text, "{sign}{digits:0>width$}", width = scale + 1)?;
    if scale > 0 {
        text.insert(text.len() - scale, b'.');
    }
    Ok(())
}

/// The digits of the size of a big-endian number in two's complement.
fn digits_of(bytes: &[u8]) -> String {
    const BASE: u64 = 1_000_000_000_000_000;
    let is_negative = bytes[0] >= 0x80;
    // The digits in groups of fifteen, the lowest first.
    let mut groups = [0; 6];
    for (place, &byte) in bytes.iter().enumerate() {
        let mut carry = match is_negative {
            true => u64::from(!byte) + u64::from(place + 1 == bytes.len()),
            false => byte.into(),
        };
        for group in &mut groups {
            carry += *group * 256;
            *group = carry % BASE;
            carry /= BASE;
        }
    }
    let digits = String::from_iter(groups.iter().rev().map(|group| format!("{group:015}")));
    digits.trim_start_matches('0').into()
}
