//! The C entry points. This is public only so that a shared library can export the same list.

pub use super::arguments::{Handle, Out};
use super::{context, device, function, memory, module, stream};
pub use std::ffi::{c_char, c_void};

/// Calls the macro `$each` with every entry point: its name, implementation and parameters.
#[doc(hidden)]
#[macro_export]
macro_rules! entry_points {
    ($each:ident) => {
        $each! {
            cuGetErrorName = device::error_name(code: u32, name: Out<*const c_char>);
            cuGetErrorString = device::error_text(code: u32, text: Out<*const c_char>);

            cuInit = device::initialise(flags: u32);
            cuDriverGetVersion = device::driver_version(version: Out<u32>);
            cuDeviceGetCount = device::count(count: Out<i32>);
            cuDeviceGet = device::get(device: Out<i32>, ordinal: i32);
            cuDeviceGetName = device::name(name: *mut c_char, capacity: i32, device: i32);
            cuDeviceTotalMem_v2 = device::total_memory(bytes: Out<usize>, device: i32);
            cuDeviceGetAttribute = device::attribute(value: Out<u32>, which: u32, device: i32);

            cuDevicePrimaryCtxRetain = context::retain(context: Out<Handle>, device: i32);
            cuDevicePrimaryCtxRelease_v2 = context::release(device: i32);
            cuDevicePrimaryCtxReset_v2 = context::reset(device: i32);
            cuDevicePrimaryCtxSetFlags_v2 = context::set_flags(device: i32, flags: u32);
            cuCtxSetCurrent = context::set_current(context: Handle);
            cuCtxGetCurrent = context::current(context: Out<Handle>);
            cuCtxPushCurrent_v2 = context::push(context: Handle);
            cuCtxPopCurrent_v2 = context::pop(context: Out<Handle>);
            cuCtxGetDevice = context::device(device: Out<i32>);
            cuCtxSynchronize = context::synchronise();

            cuMemGetInfo_v2 = memory::info(free: Out<usize>, total: Out<usize>);
            cuMemAlloc_v2 = memory::allocate(address: Out<u64>, bytes: usize);
            cuMemFree_v2 = memory::free(address: u64);
            cuMemcpyHtoD_v2 = memory::upload(to: u64, from: *const c_void, bytes: usize);
            cuMemcpyDtoH_v2 = memory::download(to: *mut c_void, from: u64, bytes: usize);
            cuMemcpyDtoD_v2 = memory::copy(to: u64, from: u64, bytes: usize);
            cuMemcpyHtoDAsync_v2 =
                memory::upload_on(to: u64, from: *const c_void, bytes: usize, stream: Handle);
            cuMemcpyDtoHAsync_v2 =
                memory::download_on(to: *mut c_void, from: u64, bytes: usize, stream: Handle);
            cuMemsetD8_v2 = memory::fill(to: u64, value: u8, count: usize);
            cuMemsetD16_v2 = memory::fill(to: u64, value: u16, count: usize);
            cuMemsetD32_v2 = memory::fill(to: u64, value: u32, count: usize);
            cuMemsetD8Async = memory::fill_on(to: u64, value: u8, count: usize, stream: Handle);
            cuMemsetD16Async = memory::fill_on(to: u64, value: u16, count: usize, stream: Handle);
            cuMemsetD32Async = memory::fill_on(to: u64, value: u32, count: usize, stream: Handle);

            cuModuleLoadData = module::load(module: Out<Handle>, image: *const c_void);
            cuModuleLoadDataEx = module::load_with_options(
                module: Out<Handle>, image: *const c_void,
                count: u32, options: *const u32, values: *mut *mut c_void
            );
            cuModuleUnload = module::unload(module: Handle);
            cuModuleGetFunction =
                module::function(function: Out<Handle>, module: Handle, name: *const c_char);
            cuModuleGetGlobal_v2 = module::global(
                address: Out<u64>, bytes: Out<usize>, module: Handle, name: *const c_char
            );

            cuFuncGetAttribute = function::attribute(value: Out<i32>, which: u32, function: Handle);
            cuFuncSetAttribute = function::set_attribute(function: Handle, which: u32, value: i32);
            cuOccupancyMaxActiveBlocksPerMultiprocessor = function::occupancy(
                blocks: Out<u32>, function: Handle, threads: i32, shared_bytes: usize
            );
            cuLaunchKernel = function::launch(
                function: Handle, grid_x: u32, grid_y: u32, grid_z: u32,
                block_x: u32, block_y: u32, block_z: u32, shared_bytes: u32,
                stream: Handle, arguments: *const *const c_void, extra: *const *const c_void
            );

            cuStreamCreate = stream::create(stream: Out<Handle>, flags: u32);
            cuStreamCreateWithPriority =
                stream::create_with_priority(stream: Out<Handle>, flags: u32, priority: i32);
            cuStreamDestroy_v2 = stream::destroy(stream: Handle);
            cuStreamQuery = stream::synchronise(stream: Handle);
            cuStreamSynchronize = stream::synchronise(stream: Handle);
            cuEventCreate = stream::create_event(event: Out<Handle>, flags: u32);
            cuEventDestroy_v2 = stream::destroy_event(event: Handle);
            cuEventRecord = stream::record_event(event: Handle, stream: Handle);
            cuEventQuery = stream::await_event(event: Handle);
            cuEventSynchronize = stream::await_event(event: Handle);
            cuEventElapsedTime = stream::elapsed(milliseconds: Out<f32>, start: Handle, end: Handle);
        }
    };
}

macro_rules! define {
    ($($name:ident = $module:ident::$function:ident($($argument:ident: $ty:ty),*);)*) => {
        $(
            /// # Safety
            /// The arguments must be as the CUDA driver API demands for this function.
            #[allow(non_snake_case, unused_unsafe, clippy::too_many_arguments)]
            pub unsafe extern "C" fn $name($($argument: $ty),*) -> u32 {
                // SAFETY: the implementations ask no more than the driver API does.
                let status = unsafe { $module::$function($($argument),*) };
                status.map_or_else(|error| error as u32, |()| 0)
            }
        )*

        /// The `unsafe extern "C"` driver function called `name`, such as `cuMemAlloc_v2`.
        ///
        /// It has the signature that the CUDA driver API gives it, and returns a `CUresult` as a
        /// `u32`. The result is `None` for a function that the emulator lacks.
        pub fn symbol(name: &str) -> Option<*const c_void> {
            match name {
                $(stringify!($name) => Some($name as *const c_void),)*
                _ => None,
            }
        }
    };
}

entry_points!(define);
