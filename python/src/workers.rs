//! Running the library on threads of our own, while the caller waits without the GIL.
//!
//! Each call has a pool to itself, so one that hangs or is given up delays no other. Rayon's global
//! pool is never used: it could not be started again after a fork.

use crate::memory;
use bbc::{Cancel, Progress};
use pyo3::{
    exceptions::{PyMemoryError, PyRuntimeError, PyValueError},
    prelude::*,
};
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::{
    io,
    panic::{self, AssertUnwindSafe},
    process,
    sync::{
        Mutex, PoisonError,
        atomic::{AtomicUsize, Ordering::Relaxed},
        mpsc::{self, Receiver},
    },
    thread,
    time::Duration,
};

/// How long a signal may wait for Python's handler.
const SIGNAL_DELAY: Duration = Duration::from_millis(50);
/// How long cancelled work may take to stop. After that it is left to stop on its own.
const STOPPING_TIME: Duration = Duration::from_secs(1);

/// What a new thread needs: its stack, and as much again to start with.
const THREAD_BYTES: usize = 4 << 20;

const OUT_OF_MEMORY: &str = "out of memory, and what this call had taken stays taken; allow the \
    process more, lower threads=, or let estimate(path, keep=0.1) work on a tenth of the edges";

/// The number of threads for a call, or `None` for all cores.
pub type Threads = Option<u16>;

struct Pool {
    workers: ThreadPool,
    threads: Threads,
    process: u32,
    number: usize,
}

static NEXT_POOL: AtomicUsize = AtomicUsize::new(1);
/// The pool of the last call that ended well.
static IDLE: Mutex<Option<Pool>> = Mutex::new(None);

/// Runs `work`. If a signal handler raises meanwhile, as that of Ctrl-C does, it cancels the work.
pub fn run<T: Send + 'static>(
    py: Python,
    threads: Threads,
    work: impl FnOnce(Progress) -> T + Send + 'static,
) -> PyResult<T> {
    memory::keep_spare();
    let pool = take_pool(py, threads)?;
    let stalled = memory::stalled_outside_pools();
    let cancel = Cancel::new();
    let (sender, mut receiver) = mpsc::channel();
    let switch = cancel.clone();
    pool.workers.spawn(move || {
        let outcome = panic::catch_unwind(AssertUnwindSafe(|| switch.run(&|_| {}, work)));
        // Nobody listens to work that was given up.
        let _ = sender.send(outcome);
    });
    let error = loop {
        if let Some(outcome) = wait(py, &mut receiver, SIGNAL_DELAY) {
            swap_idle(py, Some(pool));
            let result = outcome.unwrap_or_else(|cause| panic::resume_unwind(cause));
            return Ok(result.expect("the switch is thrown only after this loop"));
        }
        if memory::has_stalled(pool.number) || memory::stalled_outside_pools() != stalled {
            break PyMemoryError::new_err(OUT_OF_MEMORY);
        }
        if let Err(error) = py.check_signals() {
            break error;
        }
    };
    cancel.cancel();
    wait(py, &mut receiver, STOPPING_TIME);
    Err(error)
}

fn wait<T: Send>(py: Python, receiver: &mut Receiver<T>, time: Duration) -> Option<T> {
    py.detach(move || receiver.recv_timeout(time).ok())
}

fn take_pool(py: Python, threads: Threads) -> PyResult<Pool> {
    if threads == Some(0) {
        return Err(PyValueError::new_err("threads must be at least 1"));
    }
    if let Some(pool) = swap_idle(py, None).filter(|pool| pool.threads == threads) {
        return Ok(pool);
    }
    let number = NEXT_POOL.fetch_add(1, Relaxed);
    let builder = ThreadPoolBuilder::new().num_threads(threads.map_or(0, usize::from));
    let mut lacks_memory = false;
    let builder = builder.spawn_handler(|worker| {
        // The C library ends the process if a thread gets its stack, and then no memory to start with.
        lacks_memory = !memory::could_map(THREAD_BYTES);
        match lacks_memory {
            true => Err(io::ErrorKind::OutOfMemory.into()),
            false => (thread::Builder::new()
                .name(memory::thread_name(number))
                .spawn(|| worker.run()))
            .map(drop),
        }
    });
    let workers = builder.build().map_err(|error| {
        let problem = format!("cannot start the threads ({error}); lower threads=");
        match lacks_memory {
            true => PyMemoryError::new_err(problem),
            false => PyRuntimeError::new_err(problem),
        }
    })?;
    Ok(Pool {
        workers,
        threads,
        process: process::id(),
        number,
    })
}

/// It takes the GIL's token, so that no thread holds the lock while another forks.
fn swap_idle(_: Python, pool: Option<Pool>) -> Option<Pool> {
    let mut idle = IDLE.lock().unwrap_or_else(PoisonError::into_inner);
    let earlier = std::mem::replace(&mut *idle, pool)?;
    if earlier.process != process::id() {
        // Its threads are in the parent process, and may have held locks that dropping it needs.
        std::mem::forget(earlier);
        return None;
    }
    Some(earlier)
}
