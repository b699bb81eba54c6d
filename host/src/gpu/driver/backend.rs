//! Which driver the calling thread's calls go to.

use crate::{Device, gpu::error::Error};
use libloading::Library;
use std::{cell::Cell, ffi::c_void, marker::PhantomData, sync::OnceLock};

pub(super) const LIBRARY_NAME: &str = if cfg!(windows) {
    "nvcuda.dll"
} else {
    "libcuda.so.1"
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::gpu) enum Backend {
    Nvidia,
    Emulator,
}

thread_local! {
    /// `None` outside this library's own use of a device.
    static BACKEND: Cell<Option<Backend>> = const { Cell::new(None) };
}

/// Sends this thread's driver calls to one backend until it is dropped, which must be after
/// every cust object made meanwhile.
pub(in crate::gpu) struct BackendSelection {
    previous: Option<Backend>,
    _stays_on_its_thread: PhantomData<*const ()>,
}

impl Backend {
    pub(in crate::gpu) fn of(device: Device) -> Result<Self, Error> {
        match device {
            Device::Cuda(_) => Ok(Self::Nvidia),
            Device::Emulator => Ok(Self::Emulator),
            Device::Cpu => Err(Error::BadSetting {
                name: "device",
                expected: "a CUDA device or the emulator".into(),
            }),
        }
    }

    pub(in crate::gpu) fn select(self) -> Result<BackendSelection, Error> {
        if self == Self::Nvidia {
            library().map_err(|reason| Error::NoDriver(reason.into()))?;
        }
        Ok(BackendSelection {
            previous: BACKEND.replace(Some(self)),
            _stays_on_its_thread: PhantomData,
        })
    }
}

impl Drop for BackendSelection {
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

/// Whether the calling thread is inside this library, and not some other user of CUDA.
pub(super) fn is_selected() -> bool {
    BACKEND.get().is_some()
}

pub(super) fn symbol(name: &str) -> Option<*const c_void> {
    match BACKEND.get().unwrap_or(Backend::Nvidia) {
        Backend::Emulator => bbc_emulator::symbol(name),
        Backend::Nvidia => {
            // SAFETY: any symbol can be read as an address.
            let symbol = unsafe { library().ok()?.get::<*const c_void>(name.as_bytes()) };
            symbol.ok().map(|address| *address)
        }
    }
}
