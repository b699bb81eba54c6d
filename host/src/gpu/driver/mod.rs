//! The CUDA driver behind cust: NVIDIA's, opened on first use, or the emulator.
//!
//! Each thread chooses for itself, so that one process can use both at once.

mod symbols;

use super::Error;
use bbc_emulator::{Fault, FaultKind};
use cust::error::CudaResult;
use libloading::Library;
use std::{cell::Cell, ffi::c_void, fmt, marker::PhantomData, sync::OnceLock};

const LIBRARY_NAME: &str = if cfg!(windows) {
    "nvcuda.dll"
} else {
    "libcuda.so.1"
};

/// Values of `CUresult`. cust folds several of these into its `UnknownError`.
mod code {
    pub const SUCCESS: u32 = 0;
    pub const OUT_OF_MEMORY: u32 = 2;
    pub const STUB_LIBRARY: u32 = 34;
    pub const INSUFFICIENT_DRIVER: u32 = 35;
    pub const CALL_REQUIRES_NEWER_DRIVER: u32 = 36;
    pub const NO_DEVICE: u32 = 100;
    pub const INVALID_IMAGE: u32 = 200;
    pub const NO_BINARY_FOR_GPU: u32 = 209;
    pub const INVALID_PTX: u32 = 218;
    pub const JIT_COMPILER_NOT_FOUND: u32 = 221;
    pub const UNSUPPORTED_PTX_VERSION: u32 = 222;
    pub const NOT_FOUND: u32 = 500;
    pub const LAUNCH_TIMEOUT: u32 = 702;
    pub const SYSTEM_DRIVER_MISMATCH: u32 = 803;
    pub const COMPAT_NOT_SUPPORTED_ON_DEVICE: u32 = 804;
    pub const UNKNOWN: u32 = 999;
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Backend {
    Nvidia,
    Emulator,
}

thread_local! {
    static BACKEND: Cell<Backend> = const { Cell::new(Backend::Nvidia) };
    static FIRST_FAILURE: Cell<Option<(&'static str, u32)>> = const { Cell::new(None) };
}

/// Sends this thread's driver calls to one backend until it is dropped, which must be after
/// every cust object made meanwhile.
pub(super) struct Selection {
    previous: Backend,
    _stays_on_its_thread: PhantomData<*const ()>,
}

impl Backend {
    pub(super) fn select(self) -> Result<Selection, Error> {
        if self == Self::Nvidia {
            library().map_err(|reason| Error::NoDriver(reason.into()))?;
        }
        Ok(Selection {
            previous: BACKEND.replace(self),
            _stays_on_its_thread: PhantomData,
        })
    }
}

impl Drop for Selection {
    fn drop(&mut self) {
        BACKEND.set(self.previous);
    }
}

fn library() -> Result<&'static Library, &'static str> {
    static LIBRARY: OnceLock<Result<Library, String>> = OnceLock::new();
    // SAFETY: the driver is made to be opened at run time, and it is never closed.
    let open = || unsafe { Library::new(LIBRARY_NAME) }.map_err(|error| error.to_string());
    LIBRARY.get_or_init(open).as_ref().map_err(String::as_str)
}

fn symbol(name: &str) -> Option<*const c_void> {
    match BACKEND.get() {
        Backend::Emulator => bbc_emulator::symbol(name),
        Backend::Nvidia => {
            // SAFETY: any symbol can be read as an address.
            let symbol = unsafe { library().ok()?.get::<*const c_void>(name.as_bytes()) };
            symbol.ok().map(|address| *address)
        }
    }
}

/// Keeps only the first, since cust's clean-up after a failure may fail as well.
fn record_failure(function: &'static str, code: u32) {
    FIRST_FAILURE.set(FIRST_FAILURE.get().or(Some((function, code))));
}

/// Runs cust calls and reports the first driver call that failed, even one that cust ignores.
pub(super) fn call<T>(calls: impl FnOnce() -> CudaResult<T>) -> Result<T, Failure> {
    FIRST_FAILURE.set(None);
    let result = calls();
    match (FIRST_FAILURE.take(), result) {
        (None, Ok(value)) => Ok(value),
        (None, Err(refusal)) => Err(Failure {
            function: "cust",
            code: code::UNKNOWN,
            description: Some(format!("{refusal:?}")),
            fault: None,
        }),
        (Some((function, code)), _) => Err(Failure {
            function,
            code,
            description: symbols::describe(code),
            fault: bbc_emulator::take_fault().map(Box::new),
        }),
    }
}

/// A failed driver call, with the driver's own code.
#[derive(Debug)]
pub(super) struct Failure {
    function: &'static str,
    code: u32,
    description: Option<String>,
    /// What the emulator caught, which says more than any code.
    fault: Option<Box<Fault>>,
}

impl Failure {
    /// The error for a failure while `kernel` was launched or awaited.
    pub(super) fn in_kernel(self, kernel: &'static str) -> Error {
        match self.code {
            code::LAUNCH_TIMEOUT if self.fault.is_none() => Error::Watchdog { kernel },
            _ => match Error::from(self) {
                Error::Driver(reason) => Error::Launch { kernel, reason },
                specific => specific,
            },
        }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} gave error {}", self.function, self.code)?;
        self.description
            .iter()
            .try_for_each(|text| write!(f, ": {text}"))
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        use code::*;
        if let Some(fault) = failure.fault {
            let lines: Vec<_> = fault
                .to_string()
                .lines()
                .map(|line| line.trim().to_owned())
                .collect();
            return match fault.kind() {
                FaultKind::InvalidPtx => Self::BadPtx(lines.join(", ")),
                _ => Self::Fault(lines.join(", ")),
            };
        }
        let reason = failure.to_string();
        match failure.code {
            STUB_LIBRARY => Self::NoDriver(format!("{LIBRARY_NAME} is only the toolkit's stub")),
            NO_DEVICE => Self::NoDevice,
            INSUFFICIENT_DRIVER | CALL_REQUIRES_NEWER_DRIVER | UNSUPPORTED_PTX_VERSION => {
                Self::DriverTooOld(reason)
            }
            SYSTEM_DRIVER_MISMATCH | COMPAT_NOT_SUPPORTED_ON_DEVICE | JIT_COMPILER_NOT_FOUND => {
                Self::DriverMismatch(reason)
            }
            OUT_OF_MEMORY => Self::OutOfMemory(reason),
            INVALID_IMAGE | NO_BINARY_FOR_GPU | INVALID_PTX | NOT_FOUND => Self::BadPtx(reason),
            _ => Self::Driver(reason),
        }
    }
}
