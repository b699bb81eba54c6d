//! Removing unfinished output files when the process ends without unwinding: on a signal, or out
//! of memory.

use std::{path::Path, sync::OnceLock};

/// A list that only grows. Reading it takes no lock, so a signal handler may do that.
struct Draft {
    name: system::Name,
    next: OnceLock<Box<Draft>>,
}

static FIRST: OnceLock<Box<Draft>> = OnceLock::new();

/// Has `path` removed on an abrupt end. That does no harm before the file exists, or after it has
/// been renamed.
pub fn register(path: &Path) {
    let Some(name) = system::name_of(path) else {
        return;
    };
    if FIRST.get().is_none() {
        system::remove_all_on_signals();
    }
    let (mut draft, mut slot) = (
        Box::new(Draft {
            name,
            next: OnceLock::new(),
        }),
        &FIRST,
    );
    while let Err(refused) = slot.set(draft) {
        (draft, slot) = (refused, &slot.wait().next);
    }
}

pub fn remove_all() {
    let drafts = std::iter::successors(FIRST.get(), |draft| draft.next.get());
    drafts.for_each(|draft| system::remove(&draft.name));
}

#[cfg(unix)]
mod system {
    use libc::{SIG_DFL, SIG_IGN, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ, c_int};
    use std::{ffi::CString, os::unix::ffi::OsStrExt, path::Path};

    /// Converted ahead, because a handler must not allocate.
    pub type Name = CString;

    pub fn name_of(path: &Path) -> Option<Name> {
        CString::new(path.as_os_str().as_bytes()).ok()
    }

    pub fn remove(name: &Name) {
        // SAFETY: the name is a C string.
        unsafe { libc::unlink(name.as_ptr()) };
    }

    pub fn remove_all_on_signals() {
        for signal in [SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXCPU, SIGXFSZ] {
            // SAFETY: the handler makes only calls that POSIX allows in one.
            unsafe {
                // An ignored signal stays so, as `nohup` needs.
                if libc::signal(signal, end as *const () as libc::sighandler_t) == SIG_IGN {
                    libc::signal(signal, SIG_IGN);
                }
            }
        }
    }

    /// Ends by the same signal, so that a shell sees what happened and stops its script too.
    extern "C" fn end(signal: c_int) {
        super::remove_all();
        // SAFETY: both calls are allowed in a handler, and take no pointer.
        unsafe {
            libc::signal(signal, SIG_DFL);
            libc::raise(signal);
        }
    }
}

#[cfg(not(unix))]
mod system {
    use std::path::{Path, PathBuf};

    /// What shells report for a process that Ctrl-C ended.
    const INTERRUPTED: i32 = 130;

    pub type Name = PathBuf;

    pub fn name_of(path: &Path) -> Option<Name> {
        Some(path.to_owned())
    }

    pub fn remove(name: &Name) {
        let _ = std::fs::remove_file(name);
    }

    pub fn remove_all_on_signals() {
        // Without a handler the output is still whole or absent.
        let _ = ctrlc::set_handler(|| {
            super::remove_all();
            std::process::exit(INTERRUPTED);
        });
    }
}
