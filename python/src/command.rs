//! The `bbc` command, for the wheel's script.

use crate::memory;
use pyo3::prelude::*;
use std::{
    ffi::OsString,
    io::{self, Write},
    panic, process,
};

/// The status of a Rust program that panicked.
const PANICKED: u8 = 101;

/// Becomes the command: it takes over the process, and ends it.
#[pyfunction]
pub fn run_command(arguments: Vec<OsString>) {
    memory::fail_as_the_command();
    let status = panic::catch_unwind(|| bbc_cli::status_of(arguments));
    // Only a Rust program's own runtime does this unasked.
    let _ = io::stdout().flush();
    process::exit(status.unwrap_or(PANICKED).into())
}
