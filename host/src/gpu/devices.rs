//! Finding devices, and whether they can run the kernels.

use super::{
    driver::{self, Backend},
    emulation::Emulation,
    error::{Error, MIN_COMPUTE_CAPABILITY, MIN_DRIVER_MAJOR},
    settings::Settings,
};
use crate::Device;
use cust::{CudaApiVersion, CudaFlags, device::DeviceAttribute};

/// A CUDA device or the emulator.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct DeviceInfo {
    /// What to pass to [`Counter::device`](crate::Counter::device).
    pub device: Device,
    /// The name that the driver gives it.
    pub name: String,
    /// Its major and minor compute capability.
    pub compute_capability: (u32, u32),
    /// How many streaming multiprocessors it has.
    pub multiprocessors: u32,
    /// The size of its memory.
    pub memory_bytes: u64,
    /// The major and minor version of CUDA that its driver is for.
    pub driver_version: (u32, u32),
    /// Why it cannot run the kernels, if it cannot.
    pub problem: Option<String>,
    /// The problem, for a program that words its own remedies.
    pub(crate) error: Option<Error>,
}

/// The CUDA devices of this machine, of which there is at least one.
///
/// # Errors
///
/// If there is no driver, it finds no device, or one of its calls fails.
pub fn devices() -> Result<Vec<DeviceInfo>, Error> {
    let _selection = Backend::Nvidia.select()?;
    let listed = |ordinal| Ok(Found::at(ordinal, Device::Cuda(ordinal))?.info);
    (0..device_count()?).map(listed).collect()
}

/// The device that the emulator presents.
pub fn emulator() -> DeviceInfo {
    Emulation::new(&Settings::default()).enter();
    let found = Backend::Emulator
        .select()
        .and_then(|_selection| Found::at(0, Device::Emulator));
    found.map_or_else(
        |error| DeviceInfo {
            device: Device::Emulator,
            name: Device::Emulator.to_string(),
            compute_capability: (0, 0),
            multiprocessors: 0,
            memory_bytes: 0,
            driver_version: (0, 0),
            problem: Some(error.to_string()),
            error: Some(error),
        },
        |found| found.info,
    )
}

/// Starts the selected backend.
fn device_count() -> Result<u32, Error> {
    let count = driver::call(|| {
        cust::init(CudaFlags::empty())?;
        cust::device::Device::num_devices()
    })?;
    (count > 0).then_some(count).ok_or(Error::NoDevice)
}

/// A device of the selected backend.
pub(super) struct Found {
    pub(super) handle: cust::device::Device,
    pub(super) info: DeviceInfo,
    /// Whether a display's watchdog ends kernels after a few seconds.
    pub(super) has_watchdog: bool,
}

impl Found {
    pub(super) fn at(ordinal: u32, device: Device) -> Result<Self, Error> {
        let count = device_count()?;
        if ordinal >= count {
            return Err(Error::NoSuchDevice { ordinal, count });
        }
        let handle = driver::call(|| cust::device::Device::get_device(ordinal))?;
        let attribute = |which| driver::call(|| handle.get_attribute(which)).map(i32::unsigned_abs);
        let name = driver::call(|| handle.name())?;
        let compute_capability = (
            attribute(DeviceAttribute::ComputeCapabilityMajor)?,
            attribute(DeviceAttribute::ComputeCapabilityMinor)?,
        );
        let version = driver::call(CudaApiVersion::get)?;
        let problem = if compute_capability < MIN_COMPUTE_CAPABILITY {
            Some(Error::DeviceTooOld {
                name: name.clone(),
                compute_capability,
            })
        } else if version.major() < MIN_DRIVER_MAJOR {
            let reason = format!("it is for CUDA {}.{}", version.major(), version.minor());
            Some(Error::DriverTooOld(reason))
        } else {
            None
        };
        Ok(Self {
            handle,
            info: DeviceInfo {
                device,
                name,
                compute_capability,
                multiprocessors: attribute(DeviceAttribute::MultiprocessorCount)?,
                memory_bytes: driver::call(|| handle.total_memory())? as u64,
                driver_version: (
                    version.major().unsigned_abs(),
                    version.minor().unsigned_abs(),
                ),
                problem: problem.as_ref().map(Error::to_string),
                error: problem,
            },
            has_watchdog: attribute(DeviceAttribute::KernelExecTimeout)? != 0,
        })
    }
}
