//! Defines the driver functions that cust calls, so that nothing links against CUDA.
//!
//! Each one forwards to the calling thread's backend. They are hidden from the dynamic linker, so
//! another library in the process can neither replace them nor call them. Code that is linked into
//! the same binary still finds them, and gets NVIDIA's driver with its results unchanged.

use super::{
    backend::{is_selected, symbol},
    code,
};
use cust::sys::{
    CUcontext, CUdevice, CUdeviceptr, CUevent, CUfunction, CUjit_option, CUmodule, CUstream,
};
use std::{
    cell::Cell,
    ffi::{CStr, c_char, c_int, c_uint, c_void},
    time::{Duration, Instant},
};

thread_local! {
    /// Only the first is kept, since cust's clean-up after a failure may fail as well.
    pub(super) static FIRST_FAILURE: Cell<Option<(&'static str, u32)>> = const { Cell::new(None) };
    static TIME_INSIDE: Cell<Duration> = const { Cell::new(Duration::ZERO) };
}

/// How long this thread has spent in driver calls.
pub(in crate::gpu) fn time_inside() -> Duration {
    TIME_INSIDE.get()
}

/// cust reads a result as a Rust enum of CUDA 11.4's codes, where any other value would be
/// undefined behaviour.
fn known_to_cust(code: u32) -> u32 {
    match code {
        0..=8 | 34 | 100..=102 | 200..=202 | 205..=224 | 300..=304 | 400 | 401 | 500 | 600 => code,
        700..=705 | 708..=720 | 800..=809 | 900..=911 => code,
        _ => code::UNKNOWN,
    }
}

macro_rules! forward {
    ($(fn $name:ident($($argument:ident: $type:ty),*);)*) => {$(
        // Rust has no stable attribute for this. Windows and macOS bind symbols to their library.
        #[cfg(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64")))]
        std::arch::global_asm!(concat!(".hidden ", stringify!($name)));

        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name($($argument: $type),*) -> u32 {
            type Function = unsafe extern "C" fn($($type),*) -> u32;
            let began = Instant::now();
            let code = match symbol(stringify!($name)) {
                // SAFETY: the driver API gives the symbol this signature, and the caller meets
                // the API's conditions on the arguments.
                Some(address) => unsafe {
                    std::mem::transmute::<*const c_void, Function>(address)($($argument),*)
                },
                None => code::CALL_REQUIRES_NEWER_DRIVER,
            };
            if !is_selected() {
                return code;
            }
            TIME_INSIDE.set(TIME_INSIDE.get() + began.elapsed());
            if code != code::SUCCESS {
                FIRST_FAILURE.set(FIRST_FAILURE.get().or(Some((stringify!($name), code))));
            }
            known_to_cust(code)
        }
    )*};
}

forward! {
    fn cuInit(flags: c_uint);
    fn cuDriverGetVersion(version: *mut c_int);
    fn cuGetErrorString(code: u32, text: *mut *const c_char);

    fn cuDeviceGetCount(count: *mut c_int);
    fn cuDeviceGet(device: *mut CUdevice, ordinal: c_int);
    fn cuDeviceGetName(name: *mut c_char, capacity: c_int, device: CUdevice);
    fn cuDeviceGetAttribute(value: *mut c_int, attribute: u32, device: CUdevice);
    fn cuDeviceTotalMem_v2(bytes: *mut usize, device: CUdevice);

    fn cuDevicePrimaryCtxRetain(context: *mut CUcontext, device: CUdevice);
    fn cuDevicePrimaryCtxRelease_v2(device: CUdevice);
    fn cuCtxGetCurrent(context: *mut CUcontext);
    fn cuCtxSetCurrent(context: CUcontext);

    fn cuModuleLoadDataEx(
        module: *mut CUmodule, image: *const c_void,
        option_count: c_uint, options: *mut CUjit_option, values: *mut *mut c_void
    );
    fn cuModuleGetFunction(function: *mut CUfunction, module: CUmodule, name: *const c_char);
    fn cuModuleUnload(module: CUmodule);
    fn cuFuncGetAttribute(value: *mut c_int, attribute: u32, function: CUfunction);

    fn cuMemGetInfo_v2(free: *mut usize, total: *mut usize);
    fn cuMemAlloc_v2(address: *mut CUdeviceptr, bytes: usize);
    fn cuMemFree_v2(address: CUdeviceptr);
    fn cuMemcpyHtoD_v2(to: CUdeviceptr, from: *const c_void, bytes: usize);
    fn cuMemcpyDtoH_v2(to: *mut c_void, from: CUdeviceptr, bytes: usize);
    fn cuMemsetD8_v2(address: CUdeviceptr, value: u8, bytes: usize);

    fn cuStreamCreateWithPriority(stream: *mut CUstream, flags: c_uint, priority: c_int);
    fn cuStreamDestroy_v2(stream: CUstream);
    fn cuEventCreate(event: *mut CUevent, flags: c_uint);
    fn cuEventRecord(event: CUevent, stream: CUstream);
    fn cuEventSynchronize(event: CUevent);
    fn cuEventElapsedTime(milliseconds: *mut f32, start: CUevent, end: CUevent);
    fn cuEventDestroy_v2(event: CUevent);

    fn cuOccupancyMaxActiveBlocksPerMultiprocessor(
        blocks: *mut c_int, function: CUfunction, block_size: c_int, shared_bytes: usize
    );
    fn cuLaunchKernel(
        function: CUfunction,
        grid_x: c_uint, grid_y: c_uint, grid_z: c_uint,
        block_x: c_uint, block_y: c_uint, block_z: c_uint,
        shared_bytes: c_uint, stream: CUstream,
        parameters: *mut *mut c_void, extra: *mut *mut c_void
    );
}

/// What the backend calls the error `code`, if it knows it.
pub(super) fn describe(code: u32) -> Option<String> {
    let mut text = std::ptr::null();
    // SAFETY: `text` is valid for the write of one pointer.
    let found = unsafe { cuGetErrorString(code, &mut text) } == code::SUCCESS && !text.is_null();
    // SAFETY: on success the driver points `text` at a static string that ends in NUL.
    let text = found.then(|| unsafe { CStr::from_ptr(text) })?;
    Some(text.to_string_lossy().into_owned())
}
