//! The `bbc` command: arguments, progress and output. The counting is in the `bbc` library.
//!
//! This library exists for the binary and its tests, and has no stable interface.

mod commands;
mod context;
mod drafts;
mod engine;
mod help;
mod input;
mod out_of_memory;
mod output;
mod place;
mod plot;
mod report;
mod rows;
mod table;
mod terminal;
mod usage;

#[doc(hidden)]
pub use out_of_memory::Allocator;

use clap::{CommandFactory, FromArgMatches};
use commands::Cli;
use context::{Context, Outcome};
use std::{ffi::OsString, io, process::ExitCode};
use usage::UsageError;

#[doc(hidden)]
pub fn main() -> ExitCode {
    status_of(std::env::args_os()).into()
}

/// Runs the command with `arguments`, the first of which is its name, and gives its exit status.
/// It takes rayon's global pool and may end the process.
#[doc(hidden)]
pub fn status_of(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let mut command = help::grouped(Cli::command());
    let arguments = Vec::from_iter(arguments);
    let matches = command.try_get_matches_from_mut(&arguments);
    let cli = matches.and_then(|matches| {
        Cli::from_arg_matches(&matches).map_err(|error| error.format(&mut command))
    });
    match run(cli.unwrap_or_else(|error| usage::exit(&error, &arguments))) {
        Ok(Outcome::Done) => 0,
        Ok(Outcome::Disagreement) => 3,
        Err(error) if is_closed_pipe(&error) => 0,
        Err(error) => {
            terminal::note(&format!("error: {error:#}"));
            if let Some(failure) = error.downcast_ref::<input::ReadFailure>() {
                (failure.details().iter()).for_each(|line| terminal::note(line));
            }
            if error.is::<UsageError>() { 2 } else { 1 }
        }
    }
}

fn run(cli: Cli) -> anyhow::Result<Outcome> {
    let threads = cli.threads.map_or(0, usize::from);
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    out_of_memory::make_room_for(cli.threads.map_or(cores, usize::from));
    // The main thread joins the pool, so that starting a parallel step wakes no extra thread.
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .use_current_thread()
        .build_global()
        .map_err(|error| anyhow::anyhow!("cannot start the threads ({error}); lower --threads"))?;
    cli.command.run(Context {
        json: cli.json,
        quiet: cli.quiet,
    })
}

/// A reader that stops early, as `head` does, is no failure.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let mut causes = error
        .chain()
        .filter_map(|cause| cause.downcast_ref::<io::Error>());
    causes.any(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}
