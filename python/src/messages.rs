//! The reader's errors and warnings, with their remedies as keyword arguments.

use bbc::read::{self, Argument, Change, ErrorKind, Summary};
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
     `remedies` is a dictionary of keyword arguments that settles it."
);

/// How an input was understood.
#[derive(IntoPyObject)]
pub struct Account {
    summary: String,
    sign_rule: String,
    warnings: Vec<String>,
}

impl Account {
    pub fn of(py: Python, summary: &Summary) -> Self {
        let spelling = |changes: &[Change]| as_keywords(py, changes);
        let warnings = summary.messages().iter();
        Self {
            summary: summary.to_string(),
            sign_rule: summary.sign_rule.clone(),
            warnings: warnings.map(|warning| warning.worded(&spelling)).collect(),
        }
    }
}

/// An `OSError` if the system could not read the file, or else a `ReadError`.
pub fn read_error(py: Python, error: &read::Error) -> PyErr {
    let text = error.worded(&|changes| as_keywords(py, changes));
    if let (ErrorKind::Io, Some(kind)) = (error.kind(), error.io_kind()) {
        return io::Error::new(kind, text).into();
    }
    let raised = ReadError::new_err(text);
    let describe = || {
        let exception = raised.value(py);
        exception.setattr("kind", format!("{:?}", error.kind()))?;
        exception.setattr("line", error.line())?;
        let remedies = error.remedies().iter();
        let complete = remedies.filter_map(|remedy| as_dictionary(py, &remedy.changes));
        exception.setattr("remedies", Vec::from_iter(complete))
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
