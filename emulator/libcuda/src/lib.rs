//! The emulator under the names of the CUDA driver, to stand in for `libcuda.so.1`.
//!
//! Environment variables shape the device and inject errors; `docs/emulator.md` lists them. Faults
//! go to stderr, since the driver API has no way to describe them.

mod settings;

use bbc_emulator::abi::{Handle, Out, c_char, c_void};
use settings::Settings;
use std::io::Write;
use std::sync::{LazyLock, OnceLock};

const CUDA_ERROR_INVALID_VALUE: u32 = 1;

/// The code of the first kernel that failed. NVIDIA's driver then needs a new process.
static KERNEL_FAILURE: OnceLock<u32> = OnceLock::new();

static SETTINGS: LazyLock<Option<Settings>> = LazyLock::new(|| {
    let variable = |name: &str| std::env::var_os(name).map(|value| value.to_string_lossy().into());
    Settings::read(variable)
        .inspect_err(|problem| complain(problem))
        .ok()
});

fn complain(problem: &dyn std::fmt::Display) {
    // A closed stderr must not become a panic across the C boundary.
    _ = writeln!(std::io::stderr(), "emulated libcuda: {problem}");
}

fn intercept(function: &str, call: impl FnOnce() -> u32) -> u32 {
    let Some(settings) = &*SETTINGS else {
        return CUDA_ERROR_INVALID_VALUE;
    };
    if let Some(code) = settings.injected_error(function) {
        return code;
    }
    if let ("cuDevicePrimaryCtxRetain", Some(&code)) = (function, KERNEL_FAILURE.get()) {
        return code;
    }
    let mut config = settings.config;
    if settings.overcommits && function == "cuMemAlloc_v2" {
        config.memory_bytes = u64::MAX;
    }
    bbc_emulator::configure(config);
    let status = call();
    if matches!(status, 700 | 702 | 710 | 714..=719) {
        _ = KERNEL_FAILURE.set(status);
    }
    if let Some(fault) = bbc_emulator::take_fault() {
        complain(&fault);
    }
    status
}

macro_rules! export {
    ($($name:ident = $_module:ident::$_function:ident($($argument:ident: $ty:ty),*);)*) => {$(
        /// # Safety
        /// The arguments must be as the CUDA driver API demands for this function.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $name($($argument: $ty),*) -> u32 {
            // SAFETY: the contract is the same.
            intercept(stringify!($name), || unsafe { bbc_emulator::abi::$name($($argument),*) })
        }
    )*};
}

bbc_emulator::entry_points!(export);
