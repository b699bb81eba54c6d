//! The options that choose columns.

use super::parse_error::{ParseError, expected};
use std::{ops::RangeInclusive, str::FromStr};

/// The columns of an edge list. They parse from `LEFT,RIGHT[,VALUE[,TIME]]`, each a name in the
/// header or a position from 1. `VALUE` may be empty before a `TIME`. `A+B` makes one label of two
/// columns, unless a column has that very name.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Columns(pub(crate) [Option<Column>; 4]);

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Column {
    /// From 0.
    Index(usize),
    Name(String),
}

impl Column {
    /// Where it starts, from 0, if it is given by positions alone, as `3` and `1+3` are.
    pub(crate) fn first_index(&self) -> Option<usize> {
        match self {
            Self::Index(index) => Some(*index),
            Self::Name(parts) => {
                let indices: Option<Vec<_>> = parts.split('+').map(index_in).collect();
                indices?.first().copied()
            }
        }
    }
}

/// The index from 0 of the position from 1 in `text`.
pub(crate) fn index_in(text: &str) -> Option<usize> {
    Some(text.trim().parse::<u32>().ok()?.checked_sub(1)? as usize)
}

impl Columns {
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter_map(|column| match column {
            Some(column @ Column::Name(name)) if column.first_index().is_none() => Some(&**name),
            _ => None,
        })
    }
}

impl FromStr for Columns {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let parts: Vec<&str> = text.split(',').map(str::trim).collect();
        if !(2..=4).contains(&parts.len()) {
            return Err(expected(
                "LEFT,RIGHT[,VALUE[,TIME]], as header names or positions from 1",
            ));
        }
        let mut columns = [const { None }; 4];
        for (role, &part) in parts.iter().enumerate() {
            let column = Some(match part.parse::<u32>() {
                Ok(0) => return Err(expected("positions that count from 1")),
                Ok(position) => Column::Index(position as usize - 1),
                Err(_) if !part.is_empty() => Column::Name(part.into()),
                Err(_) if role == 2 && parts.len() == 4 => continue,
                Err(_) => return Err(expected("a name or a position between commas")),
            });
            if columns.contains(&column) {
                return Err(expected("each column once"));
            }
            columns[role] = column;
        }
        Ok(Self(columns))
    }
}

/// Columns to leave out. They parse from a list such as `party,2-6,9` of names in the header,
/// positions from 1 and ranges of positions. `7-` runs to the last column.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct IgnoredColumns {
    pub(crate) names: Vec<String>,
    /// From 0.
    pub(crate) ranges: Vec<RangeInclusive<usize>>,
}

impl IgnoredColumns {
    pub(crate) fn covers(&self, index: usize) -> bool {
        self.ranges.iter().any(|range| range.contains(&index))
    }
}

impl FromStr for IgnoredColumns {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let mut ignored = Self::default();
        for part in text.split(',').map(str::trim) {
            let (first, last) = part.split_once('-').unwrap_or((part, part));
            let last = match last {
                "" => Ok(usize::MAX),
                last => last.parse(),
            };
            match (first.parse::<usize>(), last) {
                (Ok(first @ 1..), Ok(last)) if first <= last => {
                    ignored.ranges.push(first - 1..=last - 1);
                }
                (Ok(_), Ok(_)) => return Err(expected("positions that count up from 1")),
                _ if part.is_empty() => {
                    return Err(expected("a name, a position or a range between commas"));
                }
                _ => ignored.names.push(part.into()),
            }
        }
        Ok(ignored)
    }
}
