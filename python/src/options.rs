//! The keyword arguments for reading, as the reader's options.

use crate::{arguments::value_error, messages::read_error};
use bbc::read::{self, Setting};
use pyo3::{prelude::*, types::PyDict};

#[derive(FromPyObject)]
enum Value {
    Switch(bool),
    Text(String),
    List(Vec<String>),
}

/// Options that have been checked against each other.
#[pyclass(frozen, module = "butterflies._native")]
pub struct Options(pub read::Options);

#[pymethods]
impl Options {
    /// Numbers come as text, as they do from the command.
    #[new]
    fn new(keywords: &Bound<PyDict>) -> PyResult<Self> {
        let mut changes = Vec::new();
        for (name, value) in keywords {
            let setting = Setting::named(name.extract()?)
                .ok_or_else(|| value_error(format!("{name}= is no option")))?;
            changes.push(match value.extract()? {
                Value::Switch(on) => setting.switched(on),
                Value::Text(text) => setting.to(text),
                Value::List(items) => setting.listing(items),
            });
        }
        let options = read::Options::from_changes(&changes);
        options
            .map(Self)
            .map_err(|error| read_error(keywords.py(), &error))
    }
}
