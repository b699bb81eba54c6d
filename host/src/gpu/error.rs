//! Why a GPU run failed, and what to do about it.

use crate::Device;
use std::fmt;

/// The PTX targets sm_75, and a driver compiles it for that or any later GPU.
pub(super) const MIN_COMPUTE_CAPABILITY: (u32, u32) = (7, 5);
/// cust calls `cuDevicePrimaryCtxRelease_v2`, which CUDA 11 introduced.
pub(super) const MIN_DRIVER_MAJOR: i32 = 11;

/// Why a GPU run failed. Each message is one line and gives the remedy.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The NVIDIA driver could not be loaded, for the reason given.
    NoDriver(String),
    /// The driver sees no GPU.
    NoDevice,
    /// The driver sees GPUs, but none with this ordinal.
    NoSuchDevice {
        /// The ordinal asked for.
        ordinal: u32,
        /// How many devices there are.
        count: u32,
    },
    /// The driver cannot run the kernels, for the reason given.
    DriverTooOld(String),
    /// The driver's library does not fit its kernel module or the GPU, as after an update.
    DriverMismatch(String),
    /// The GPU predates the instructions that the kernels use.
    DeviceTooOld {
        /// The name of the GPU.
        name: String,
        /// Its major and minor compute capability.
        compute_capability: (u32, u32),
    },
    /// Not even the least that the algorithm needs at once fits on the device.
    OutOfMemory(String),
    /// The PTX did not compile, or lacks a kernel.
    BadPtx(String),
    /// The PTX was compiled for other parameters or limits than this library was.
    StalePtx,
    /// A display's watchdog stopped a kernel.
    Watchdog {
        /// The name in the PTX of the latest kernel queued. The cause may be one queued before it.
        kernel: &'static str,
    },
    /// A kernel did not start, or faulted.
    Launch {
        /// The name in the PTX of the latest kernel queued. The cause may be one queued before it.
        kernel: &'static str,
        /// What the driver said.
        reason: String,
    },
    /// The emulator caught a kernel breaking a rule; the text names kernel, thread and PTX line.
    Fault(String),
    /// Any other driver call failed.
    Driver(String),
    /// A field of [`Settings`](super::Settings) is out of range.
    BadSetting {
        /// What the field sets.
        name: &'static str,
        /// The values that it accepts.
        expected: String,
    },
}

impl Error {
    /// Whether this machine has no such GPU to run the kernels, as opposed to a run that failed.
    pub fn is_unavailable(&self) -> bool {
        matches!(
            self,
            Self::NoDriver(_)
                | Self::NoDevice
                | Self::NoSuchDevice { .. }
                | Self::DriverTooOld(_)
                | Self::DriverMismatch(_)
                | Self::DeviceTooOld { .. }
        )
    }

    /// The message, in which `spelling` writes each device that it offers as a remedy in the way
    /// that a program's users would choose it. [`Display`](fmt::Display) writes `--device cpu`.
    pub fn worded(&self, spelling: &dyn Fn(Device) -> String) -> String {
        let [cpu, emulator] = [Device::Cpu, Device::Emulator].map(spelling);
        let without_gpu = format!("use {cpu}, or {emulator} to run the kernels without a GPU");
        match self {
            Self::NoDriver(reason) => {
                format!("no CUDA driver ({reason}); install NVIDIA's driver, {without_gpu}")
            }
            Self::NoDevice => format!(
                "the CUDA driver found no device; check nvidia-smi and CUDA_VISIBLE_DEVICES, \
                 {without_gpu}"
            ),
            Self::NoSuchDevice { ordinal, count } => format!(
                "there is no device cuda:{ordinal} among the {count} found; `bbc devices` lists them"
            ),
            Self::DriverTooOld(reason) => format!(
                "the CUDA driver is too old ({reason}); update it to one for CUDA \
                 {MIN_DRIVER_MAJOR} or later, {without_gpu}"
            ),
            Self::DriverMismatch(reason) => format!(
                "the CUDA driver does not match this system ({reason}); reboot or reinstall it, \
                 {without_gpu}"
            ),
            Self::DeviceTooOld {
                name,
                compute_capability: (major, minor),
            } => format!(
                "{name} is too old: it has compute capability {major}.{minor} and the kernels \
                 need {}.{}; {without_gpu}",
                MIN_COMPUTE_CAPABILITY.0, MIN_COMPUTE_CAPABILITY.1
            ),
            Self::OutOfMemory(reason) => format!(
                "the device is out of memory ({reason}); free some, choose a larger GPU or use {cpu}"
            ),
            Self::BadPtx(reason) => format!(
                "the kernels' PTX was rejected ({reason}); `cargo xtask check-ptx FILE` says why, \
                 and `cargo xtask ptx` rebuilds it"
            ),
            Self::StalePtx => "the kernels' PTX and this program were compiled from different \
                versions of kernels-gpu/src/parameters or limits.rs; rebuild both, with \
                `cargo xtask ptx` and `cargo build`"
                .into(),
            Self::Watchdog { kernel } => format!(
                "the display watchdog stopped kernel {kernel} or one queued before it; choose a \
                 GPU that drives no display or use {cpu}"
            ),
            Self::Launch { kernel, reason } => format!(
                "the launch of kernel {kernel}, or of one queued before it, failed ({reason}); \
                 {emulator} names the PTX line of a kernel's fault, and {cpu} counts without kernels"
            ),
            Self::Fault(fault) => format!("the emulator stopped a faulty kernel: {fault}"),
            Self::Driver(reason) => {
                format!("the CUDA driver failed ({reason}); check nvidia-smi, or use {cpu}")
            }
            Self::BadSetting { name, expected } => format!("the {name} must be {expected}"),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(&|device| format!("--device {device}")))
    }
}

impl std::error::Error for Error {}
