//! An open device: its context and the loaded kernels.

use super::{
    devices::{DeviceInfo, Found},
    driver::{self, Backend},
    emulation::Emulation,
    error::Error,
    settings::Settings,
};
use crate::Device;
use bbc_kernels::{LAYOUT_HASH, LAYOUT_PREFIX, header_field};
use cust::{context::Context, module::Module};
use std::{
    fmt,
    panic::{self, AssertUnwindSafe},
    sync::{Arc, OnceLock, mpsc},
    thread::{self, JoinHandle},
};

/// A CUDA device or the emulator, kept open for any number of counts from any thread.
///
/// Starting a driver and compiling the kernels can take longer than a count, so it happens once,
/// and in the background. After a kernel has faulted, every count on this handle fails.
///
/// ```
/// use bbc::{Counter, Device, generate::Shape, gpu::{Gpu, Settings}};
///
/// let gpu = Gpu::open(Device::Emulator, Settings::default());
/// for seed in 0..3 {
///     let graph = Shape::new(20, 30, 200).graph(seed)?;
///     assert_eq!(Counter::new().on(&gpu).count(&graph)?.counts, bbc::count(&graph));
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Gpu {
    device: Device,
    settings: Settings,
    // These drop in order, so that the keeper is the last to hold what it loaded.
    loaded: Arc<OnceLock<Result<LoadedDevice, Error>>>,
    _close: mpsc::Sender<()>,
    _keeper: Keeper,
}

/// What the keeper opened. The module needs the context, so it drops first.
pub(super) struct LoadedDevice {
    pub(super) module: Module,
    pub(super) context: Context,
    pub(super) device: Found,
}

/// The thread that opens the device and later closes it. The emulator has a device for each
/// thread, so both must happen on one that lives as long as the handle.
struct Keeper(Option<JoinHandle<()>>);

impl Drop for Keeper {
    fn drop(&mut self) {
        // The results stand even if closing failed.
        let _ = self.0.take().map(JoinHandle::join);
    }
}

impl Gpu {
    /// Starts to open `device` and returns at once. If that fails, [`info`](Self::info) and every
    /// count say why.
    pub fn open(device: Device, settings: Settings) -> Self {
        Self::open_with(device, settings, LoadedDevice::new)
    }

    fn open_with(
        device: Device,
        settings: Settings,
        load: fn(Device, &Settings) -> Result<LoadedDevice, Error>,
    ) -> Self {
        let loaded = Arc::new(OnceLock::new());
        let (close, closed) = mpsc::channel();
        let result = Arc::clone(&loaded);
        let own_settings = settings.clone();
        let keep = move || {
            let mut _selection = None;
            let open = AssertUnwindSafe(|| {
                own_settings.validate()?;
                _selection = Some(Backend::of(device)?.select()?);
                load(device, &own_settings)
            });
            // Others wait for a result, so there must be one even after a panic.
            let panicked = |_| Err(Error::Driver("the thread that opens it panicked".into()));
            _ = result.set(panic::catch_unwind(open).unwrap_or_else(panicked));
            // Nothing is ever sent: this returns when the handle drops.
            let _ = closed.recv();
            drop(result);
        };
        let keeper = thread::Builder::new().name("bbc-gpu".into()).spawn(keep);
        if let Err(reason) = &keeper {
            loaded.get_or_init(|| Err(Error::Driver(format!("no thread to open it: {reason}"))));
        }
        Self {
            device,
            settings,
            loaded,
            _close: close,
            _keeper: Keeper(keeper.ok()),
        }
    }

    /// The device that was asked for.
    pub fn device(&self) -> Device {
        self.device
    }

    /// Waits until the device is open, and describes it.
    ///
    /// # Errors
    ///
    /// If the settings are out of range, there is no such device, or the kernels do not load on it.
    pub fn info(&self) -> Result<&DeviceInfo, Error> {
        Ok(&self.loaded()?.device.info)
    }

    pub(crate) fn settings(&self) -> &Settings {
        &self.settings
    }

    pub(super) fn loaded(&self) -> Result<&LoadedDevice, Error> {
        self.loaded.wait().as_ref().map_err(Error::clone)
    }
}

impl fmt::Debug for Gpu {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Gpu")
            .field("device", &self.device)
            .finish_non_exhaustive()
    }
}

impl LoadedDevice {
    fn new(device: Device, settings: &Settings) -> Result<Self, Error> {
        let ptx = settings.ptx.as_deref().unwrap_or(bbc_kernels::PTX);
        // PTX that `cargo xtask ptx` did not write has no header to go by.
        if super::compiler_of(ptx).is_some()
            && header_field(ptx, LAYOUT_PREFIX) != Some(LAYOUT_HASH)
        {
            return Err(Error::StalePtx);
        }
        let ordinal = if let Device::Cuda(ordinal) = device {
            ordinal
        } else {
            Emulation::new(settings).enter();
            0
        };
        let device = Found::at(ordinal, device)?;
        device.info.error.clone().map_or(Ok(()), Err)?;
        let context = driver::call(|| Context::new(device.handle))?;
        Ok(Self {
            module: driver::call(|| Module::from_ptx(ptx, &[]))?,
            context,
            device,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_while_opening_is_an_error() {
        let gpu = Gpu::open_with(Device::Emulator, Settings::default(), |_, _| {
            panic!("as planned")
        });
        assert!(matches!(gpu.info(), Err(Error::Driver(reason)) if reason.contains("panicked")));
    }
}
