//! Everything that goes to stderr: notes and progress bars.

use bbc::Progress;
pub use bbc::wording::printable;
use indicatif::{DecimalBytes, ProgressBar, ProgressStyle};
use std::{
    io::{self, IsTerminal, Write},
    sync::{
        atomic::{AtomicU64, Ordering::Relaxed},
        mpsc::{self, RecvTimeoutError},
    },
    thread,
    time::Duration,
};

/// Work that ends sooner shows no bar.
const BAR_DELAY: Duration = Duration::from_millis(400);
const REDRAW: Duration = Duration::from_millis(100);
const STEPS: u64 = 10_000;

/// Writes one line to stderr. Unlike `eprintln!`, it survives a closed stream.
pub fn note(line: &str) {
    let _ = writeln!(io::stderr(), "{}", printable(line));
}

/// The bytes that the work at hand has read.
static BYTES: AtomicU64 = AtomicU64::new(0);

/// Gives the bar something to show while the work cannot tell its share.
pub fn show_bytes(bytes: u64) {
    BYTES.store(bytes, Relaxed);
}

/// Runs `work`, with a bar if it lasts and stderr is a terminal.
pub fn with_progress<R>(activity: &str, work: impl FnOnce(Progress) -> R) -> R {
    if !io::stderr().is_terminal() {
        return work(&|_| {});
    }
    show_bytes(0);
    let position = &AtomicU64::new(0);
    thread::scope(|scope| {
        // Dropping the sender tells the drawing thread that the work has ended.
        let (_running, ended) = mpsc::channel::<()>();
        let draw = move || {
            let still_running = |wait| ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
            if !still_running(BAR_DELAY) {
                return;
            }
            let bar = ProgressBar::new(STEPS)
                .with_message(activity.to_owned())
                .with_elapsed(BAR_DELAY);
            while still_running(REDRAW) {
                let position = position.load(Relaxed);
                let style = ProgressStyle::with_template(template(position));
                bar.set_style(style.expect("the template is valid"));
                bar.set_position(position);
                bar.set_prefix(match BYTES.load(Relaxed) {
                    0 => String::new(),
                    bytes => DecimalBytes(bytes).to_string(),
                });
                bar.tick();
            }
            bar.finish_and_clear();
        };
        // With no room for another thread, the work goes on without a bar.
        let _ = thread::Builder::new().spawn_scoped(scope, draw);
        work(&|done| {
            let step = (done * STEPS as f64) as u64;
            if step > position.load(Relaxed) {
                position.store(step, Relaxed);
            }
        })
    })
}

/// Work of unknown length, such as reading a pipe, reports no share, and so none is shown.
fn template(position: u64) -> &'static str {
    match position {
        0 => "{msg} {spinner} {elapsed} {prefix}",
        _ => "{msg} {wide_bar} {percent:>3}% {elapsed}",
    }
}
