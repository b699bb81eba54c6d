//! Why a GPU run failed, and what to do about it.

/// The PTX targets sm_75, and a driver compiles it for that or any later GPU.
pub(super) const MIN_COMPUTE_CAPABILITY: (u32, u32) = (7, 5);
/// cust calls `cuDevicePrimaryCtxRelease_v2`, which CUDA 11 introduced.
pub(super) const MIN_DRIVER_MAJOR: i32 = 11;

const WITHOUT_GPU: &str = "use --device cpu, or --device emulator to run the kernels without a GPU";

/// Why a GPU run failed. Each message is one line and gives the remedy.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The NVIDIA driver could not be loaded, for the reason given.
    #[error("no CUDA driver ({0}); install NVIDIA's driver, {WITHOUT_GPU}")]
    NoDriver(String),
    /// The driver sees no GPU.
    #[error(
        "the CUDA driver found no device; check nvidia-smi and CUDA_VISIBLE_DEVICES, {WITHOUT_GPU}"
    )]
    NoDevice,
    /// The driver sees GPUs, but none with this ordinal.
    #[error("there is no device cuda:{ordinal} among the {count} found; `bbc devices` lists them")]
    NoSuchDevice {
        /// The ordinal asked for.
        ordinal: u32,
        /// How many devices there are.
        count: u32,
    },
    /// The driver cannot run the kernels, for the reason given.
    #[error(
        "the CUDA driver is too old ({0}); update it to one for CUDA {MIN_DRIVER_MAJOR} or later, \
         {WITHOUT_GPU}"
    )]
    DriverTooOld(String),
    /// The driver's library does not fit its kernel module or the GPU, as after an update.
    #[error(
        "the CUDA driver does not match this system ({0}); reboot or reinstall it, {WITHOUT_GPU}"
    )]
    DriverMismatch(String),
    /// The GPU predates the instructions that the kernels use.
    #[error(
        "{name} is too old: it has compute capability {}.{} and the kernels need {}.{}; \
         {WITHOUT_GPU}",
        compute_capability.0, compute_capability.1,
        MIN_COMPUTE_CAPABILITY.0, MIN_COMPUTE_CAPABILITY.1
    )]
    DeviceTooOld {
        /// The name of the GPU.
        name: String,
        /// Its major and minor compute capability.
        compute_capability: (u32, u32),
    },
    /// Not even the least that the algorithm needs at once fits on the device.
    #[error(
        "the device is out of memory ({0}); free some, choose a larger GPU or use --device cpu"
    )]
    OutOfMemory(String),
    /// The PTX did not compile, or lacks a kernel.
    #[error(
        "the kernels' PTX was rejected ({0}); `cargo xtask check-ptx FILE` says why, and \
         `cargo xtask ptx` rebuilds it"
    )]
    BadPtx(String),
    /// A display's watchdog stopped a kernel.
    #[error(
        "the display watchdog stopped kernel {kernel} or one queued before it; choose a GPU that \
         drives no display or use --device cpu"
    )]
    Watchdog {
        /// The name in the PTX of the latest kernel queued. The cause may be one queued before it.
        kernel: &'static str,
    },
    /// A kernel did not start, or faulted.
    #[error(
        "the launch of kernel {kernel}, or of one queued before it, failed ({reason}); --device \
         emulator names the PTX line of a kernel's fault, and --device cpu counts without kernels"
    )]
    Launch {
        /// The name in the PTX of the latest kernel queued. The cause may be one queued before it.
        kernel: &'static str,
        /// What the driver said.
        reason: String,
    },
    /// The emulator caught a kernel breaking a rule; the text names kernel, thread and PTX line.
    #[error("the emulator stopped a faulty kernel: {0}")]
    Fault(String),
    /// Any other driver call failed.
    #[error("the CUDA driver failed ({0}); check nvidia-smi, or use --device cpu")]
    Driver(String),
    /// A field of [`Settings`](super::Settings) is out of range.
    #[error("the {name} must be {expected}")]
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
}
