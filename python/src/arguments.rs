//! Arguments that are names of choices.

use bbc::{Side, Warning, plot::Title};
use pyo3::{exceptions::PyValueError, prelude::*};
use std::{fmt::Display, str::FromStr};

/// The library's objection to an argument.
pub fn value_error(error: impl Display) -> PyErr {
    PyValueError::new_err(error.to_string())
}

/// The value that `text` spells, as it would after the command's flag for `keyword`.
pub fn parsed<T: FromStr<Err: Display>>(keyword: &str, text: &str) -> PyResult<T> {
    (text.parse()).map_err(|error| value_error(format!("{keyword}={text:?}: {error}")))
}

/// As [`parsed`], for an argument that may be `None`.
pub fn parsed_if<T: FromStr<Err: Display>>(
    keyword: &str,
    text: Option<impl AsRef<str>>,
) -> PyResult<Option<T>> {
    text.map(|text| parsed(keyword, text.as_ref())).transpose()
}

/// The one of `choices` that has the name `text`.
pub fn chosen<T: Copy>(keyword: &str, text: &str, choices: &[(&str, T)]) -> PyResult<T> {
    let found = choices.iter().find(|(name, _)| *name == text);
    found.map(|&(_, choice)| choice).ok_or_else(|| {
        let names = Vec::from_iter(choices.iter().map(|&(name, _)| name)).join(", ");
        value_error(format!("{keyword}={text:?}: expected one of {names}"))
    })
}

pub fn side_named(text: &str) -> PyResult<Side> {
    chosen("side", text, &Side::BOTH.map(|side| (side.name(), side)))
}

/// The library's warnings, with their options as keyword arguments.
pub fn worded(warnings: impl IntoIterator<Item = Warning>) -> Vec<String> {
    let keyword = |option: &str, value: Option<&str>| {
        format!(
            "{option}={}",
            value.map(|value| format!("'{value}'")).unwrap_or_default()
        )
    };
    (warnings.into_iter().map(|warning| warning.worded(keyword))).collect()
}

/// The heading of a plot: the `title` if there is one, or else one that has the graph's `name`.
pub fn heading<'a>(title: &'a Option<String>, name: &'a str) -> Title<'a> {
    title.as_deref().map_or(Title::Of(name), Title::Exactly)
}
