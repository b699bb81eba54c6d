//! The CUDA driver behind cust: NVIDIA's, opened on first use, or the emulator.
//!
//! Each thread chooses for itself, so that one process can use both at once.

mod backend;
mod code;
mod symbols;

pub(super) use backend::{Backend, BackendSelection};
pub(super) use symbols::time_inside;

use super::error::Error;
use backend::LIBRARY_NAME;
use bbc_emulator::{Fault, FaultKind};
use cust::error::CudaResult;
use std::fmt;
use symbols::FIRST_FAILURE;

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
