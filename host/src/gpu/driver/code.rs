//! Values of `CUresult`. cust folds several of these into its `UnknownError`.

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
