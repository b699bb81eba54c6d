//! Removing unfinished output files when the process ends without unwinding: on a signal, or out
//! of memory.

use std::{path::Path, sync::OnceLock};

/// A command writes its rows and at most one picture. Reading a slot takes no lock, so a signal
/// handler may do it.
static DRAFTS: [OnceLock<system::Name>; 2] = [const { OnceLock::new() }; 2];

/// Has `path` removed on an abrupt end. That does no harm before the file exists, or after it has
/// been renamed.
pub fn register(path: &Path) {
    let Some(name) = system::name_of(path) else {
        return;
    };
    let slot = DRAFTS
        .iter()
        .position(|slot| slot.set(name.clone()).is_ok());
    debug_assert!(slot.is_some(), "more drafts than slots");
    if slot == Some(0) {
        system::remove_all_on_signals();
    }
}

pub fn remove_all() {
    DRAFTS
        .iter()
        .filter_map(OnceLock::get)
        .for_each(system::remove);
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
