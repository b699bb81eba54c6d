//! Turning the `parquet` crate's errors and panics into this crate's errors.

use crate::{
    containers::damage::{damaged, unreadable},
    error::Error,
};
use parquet::errors::ParquetError;
use std::{
    cell::Cell,
    io,
    panic::{self, AssertUnwindSafe},
    sync::Once,
};

pub(super) const NAME: &str = "Parquet file";

thread_local! {
    static IS_DECODING: Cell<bool> = const { Cell::new(false) };
}

/// Runs `decode`, which calls the `parquet` crate. That crate panics on some damaged files.
///
/// Only a panic hook can keep such a panic's message from being printed. The one installed here
/// passes every other panic on to the hook that was there before.
pub(super) fn guarded<T>(decode: impl FnOnce() -> Result<T, ParquetError>) -> Result<T, Error> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let earlier = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !IS_DECODING.get() {
                earlier(info);
            }
        }));
    });
    IS_DECODING.set(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(decode));
    IS_DECODING.set(false);
    (outcome.unwrap_or_else(|_| Err(broken("its decoder gave up")))).map_err(|error| match error {
        ParquetError::External(inner) => match inner.downcast::<io::Error>() {
            Ok(error) => unreadable(NAME, *error),
            Err(other) => damaged(NAME, other),
        },
        ParquetError::General(problem) => damaged(NAME, problem),
        other => damaged(NAME, other),
    })
}

pub(super) fn broken(problem: impl ToString) -> ParquetError {
    ParquetError::General(problem.to_string())
}

/// Wraps `error` to pass through the `parquet` crate unchanged.
pub(super) fn own(error: Error) -> ParquetError {
    ParquetError::External(Box::new(error.into_io()))
}
