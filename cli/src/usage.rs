//! Values that several commands take, and mistakes on the command line that clap cannot see.

use crate::terminal;
use bbc::Side;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use std::ffi::OsString;

/// Prints what clap has to say about `arguments`, and ends the process. clap quotes an argument as
/// it is, so its message is escaped if an argument could steer the terminal.
pub fn exit(error: &clap::Error, arguments: &[OsString]) -> ! {
    let has_control = |argument: &OsString| argument.to_string_lossy().contains(char::is_control);
    if error.use_stderr() && arguments.iter().any(has_control) {
        error.to_string().lines().for_each(terminal::note);
        std::process::exit(error.exit_code());
    }
    error.exit()
}

/// Parses `--side`.
pub fn side() -> impl TypedValueParser<Value = Side> {
    PossibleValuesParser::new([Side::Left, Side::Right].map(Side::name)).map(|name| {
        if name == Side::Left.name() {
            Side::Left
        } else {
            Side::Right
        }
    })
}

/// Options that cannot be used together, or a value out of range.
#[derive(Debug)]
pub struct UsageError(String);

impl std::fmt::Display for UsageError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for UsageError {}

pub fn usage_error(message: impl ToString) -> anyhow::Error {
    UsageError(message.to_string()).into()
}
