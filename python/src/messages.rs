//! The reader's errors and warnings, with their remedies as keyword arguments.

use bbc::read::{
    self, Argument, Change, ColumnSample, ErrorKind, Message, Piece, Setting, Summary,
};
use pyo3::{
    IntoPyObjectExt, create_exception, exceptions::PyValueError, prelude::*, types::PyDict,
};
use std::io;

create_exception!(
    butterflies,
    ReadError,
    PyValueError,
    "The input is broken, or could mean several things.\n\n\
     `kind` names the sort of problem, and `line` is the line of a file or None. Each of \
     `remedies` is a dictionary of keyword arguments that settles it. If the question is which \
     columns to read, `columns` has each one's `position`, `name`, `role` and first `values`."
);

/// Part of a message. Python has its own words for the places of rows that are in memory.
#[derive(IntoPyObject)]
enum Part {
    Text(String),
    Line(u64),
    /// A keyword for files, which for rows in memory becomes the keyword that names their values.
    Columns((String,)),
}

#[derive(IntoPyObject)]
struct Column {
    position: usize,
    name: Option<String>,
    role: Option<String>,
    values: Vec<String>,
}

/// What an error or a warning says, as data.
#[derive(IntoPyObject)]
struct Said {
    parts: Vec<Part>,
    line: Option<u64>,
    remedies: Vec<Py<PyDict>>,
    columns: Vec<Column>,
}

impl Said {
    fn of(py: Python, message: &Message) -> Self {
        let part = |piece: Piece| {
            let text = piece.worded(&|changes| as_keywords(py, changes));
            match piece {
                Piece::Line(line) => Part::Line(line),
                Piece::Changes(changes) if changes[0].setting == Setting::Columns => {
                    Part::Columns((text,))
                }
                _ => Part::Text(text),
            }
        };
        let column = |column: &ColumnSample| Column {
            position: column.position,
            name: column.name.clone(),
            role: column.role.map(|role| role.to_string()),
            values: column.values.clone(),
        };
        let remedies = message.remedies.iter();
        let complete = remedies.filter_map(|remedy| as_dictionary(py, &remedy.changes));
        Self {
            parts: pieces_of(message).into_iter().map(part).collect(),
            line: message.line,
            columns: message.columns.iter().map(column).collect(),
            remedies: complete.map(Bound::unbind).collect(),
        }
    }
}

fn pieces_of(message: &Message) -> Vec<Piece> {
    message.lines().join(&Piece::Text("\n".into()))
}

/// How an input was understood.
#[derive(IntoPyObject)]
pub struct Account {
    summary: Said,
    sign_rule: String,
    warnings: Vec<Said>,
}

impl Account {
    pub fn of(py: Python, summary: &Summary) -> Self {
        let warnings = summary.messages().iter();
        Self {
            summary: Said::of(py, &summary.note()),
            sign_rule: summary.sign_rule.clone(),
            warnings: warnings.map(|warning| Said::of(py, warning)).collect(),
        }
    }
}

/// An `OSError` if the system could not read the file, or else a `ReadError`.
pub fn read_error(py: Python, error: &read::Error) -> PyErr {
    let mut text = error.origin();
    let pieces = pieces_of(error.message()).into_iter();
    text.extend(pieces.map(|piece| piece.worded(&|changes| as_keywords(py, changes))));
    if let (ErrorKind::Io, Some(kind)) = (error.kind(), error.io_kind()) {
        return io::Error::new(kind, text).into();
    }
    let raised = ReadError::new_err(text);
    let describe = || {
        let exception = raised.value(py);
        let said = Said::of(py, error.message());
        exception.setattr("kind", format!("{:?}", error.kind()))?;
        exception.setattr("line", said.line)?;
        exception.setattr("remedies", said.remedies)?;
        exception.setattr("columns", said.columns)?;
        exception.setattr("_parts", said.parts)
    };
    describe().err().unwrap_or(raised)
}

/// `None` for a value that only the user knows.
fn value_of<'py>(py: Python<'py>, change: &Change) -> Option<Bound<'py, PyAny>> {
    match &change.argument {
        Argument::Switch(on) => on.into_bound_py_any(py).ok(),
        Argument::Text(text) => text.into_bound_py_any(py).ok(),
        Argument::List(items) => items.into_bound_py_any(py).ok(),
        Argument::Open(_) => None,
    }
}

fn as_dictionary<'py>(py: Python<'py>, changes: &[Change]) -> Option<Bound<'py, PyDict>> {
    let keywords = PyDict::new(py);
    for change in changes {
        (keywords.set_item(change.setting.name(), value_of(py, change)?)).ok()?;
    }
    (!changes.is_empty()).then_some(keywords)
}

fn as_keywords(py: Python, changes: &[Change]) -> String {
    let keyword = |change: &Change| {
        let value = match &change.argument {
            Argument::Open(items) if items.contains(',') => {
                format!("[{}]", items.replace(',', ", "))
            }
            Argument::Open(pattern) => pattern.clone(),
            // The debug form of a Python object is its `repr`.
            _ => value_of(py, change).map_or_else(String::new, |value| format!("{value:?}")),
        };
        format!("{}={value}", change.setting.name())
    };
    Vec::from_iter(changes.iter().map(keyword)).join(", ")
}
