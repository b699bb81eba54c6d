//! The errors for a container that cannot be read.

use crate::error::{Error, ErrorKind};
use std::{fmt::Display, io};

/// The error for a `container` whose crate reports `problem`.
pub(super) fn damaged(container: &str, problem: impl Display) -> Error {
    let problem: String = problem.to_string().chars().take(200).collect();
    ErrorKind::Damaged.error(format!(
        "the {container} is truncated or damaged ({problem})"
    ))
}

/// As [`damaged`], unless `error` is the system's or this crate's own.
pub(super) fn unreadable(container: &str, error: io::Error) -> Error {
    match error.raw_os_error().is_some() || error.get_ref().is_some_and(|inner| inner.is::<Error>())
    {
        true => error.into(),
        false => damaged(container, error),
    }
}
