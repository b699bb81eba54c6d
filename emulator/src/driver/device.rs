//! Initialisation, and what the driver and the device say of themselves.

use super::arguments::{Out, write_text};
use super::state::{self, config};
use super::status::{self, Error, Status};
use crate::limits;
use std::ffi::{CStr, c_char};

pub fn initialise(flags: u32) -> Status {
    if flags != 0 {
        return Err(Error::InvalidValue);
    }
    state::initialise();
    Ok(())
}

pub fn driver_version(version: Out<u32>) -> Status {
    version.set(config().driver_version)
}

pub fn error_name(code: u32, out: Out<*const c_char>) -> Status {
    give(status::wording(code).map(|(name, _)| name), out)
}

pub fn error_text(code: u32, out: Out<*const c_char>) -> Status {
    give(status::wording(code).map(|(_, text)| text), out)
}

fn give(words: Option<&'static CStr>, out: Out<*const c_char>) -> Status {
    out.set(words.map_or(std::ptr::null(), CStr::as_ptr))?;
    words.map(drop).ok_or(Error::InvalidValue)
}

pub fn count(count: Out<i32>) -> Status {
    state::check_initialised()?;
    count.set(1)
}

pub fn get(device: Out<i32>, ordinal: i32) -> Status {
    state::device(ordinal)?;
    device.set(ordinal)
}

/// # Safety
/// `name` must be null or have room for `capacity` bytes.
pub unsafe fn name(name: *mut c_char, capacity: i32, device: i32) -> Status {
    state::device(device)?;
    // SAFETY: the caller vouches for the room.
    unsafe {
        write_text(
            name.cast(),
            capacity.try_into().unwrap_or(0),
            "PTX emulator",
        )
    }
    .map(drop)
}

pub fn total_memory(bytes: Out<usize>, device: i32) -> Status {
    state::device(device)?;
    bytes.set(config().memory_bytes.try_into().unwrap_or(usize::MAX))
}

pub fn attribute(value: Out<u32>, which: u32, device: i32) -> Status {
    const MAX_THREADS_PER_BLOCK: u32 = 1;
    const MAX_BLOCK_DIM_X: u32 = 2;
    const MAX_GRID_DIM_X: u32 = 5;
    const MAX_SHARED_MEMORY_PER_BLOCK: u32 = 8;
    const TOTAL_CONSTANT_MEMORY: u32 = 9;
    const WARP_SIZE: u32 = 10;
    const MAX_REGISTERS_PER_BLOCK: u32 = 12;
    const MULTIPROCESSOR_COUNT: u32 = 16;
    const KERNEL_EXEC_TIMEOUT: u32 = 17;
    const MAX_THREADS_PER_MULTIPROCESSOR: u32 = 39;
    const COMPUTE_CAPABILITY_MAJOR: u32 = 75;
    const COMPUTE_CAPABILITY_MINOR: u32 = 76;
    const MAX_SHARED_MEMORY_PER_MULTIPROCESSOR: u32 = 81;
    const MAX_REGISTERS_PER_MULTIPROCESSOR: u32 = 82;
    const MAX_SHARED_MEMORY_PER_BLOCK_OPTIN: u32 = 97;
    const MAX_BLOCKS_PER_MULTIPROCESSOR: u32 = 106;
    const END_OF_CUDA_11_4: u32 = 120;

    state::device(device)?;
    let config = config();
    value.set(match which {
        MAX_THREADS_PER_BLOCK => limits::THREADS_PER_BLOCK,
        MAX_BLOCK_DIM_X..MAX_GRID_DIM_X => {
            limits::BLOCK_DIMENSIONS[(which - MAX_BLOCK_DIM_X) as usize]
        }
        MAX_GRID_DIM_X..MAX_SHARED_MEMORY_PER_BLOCK => {
            limits::GRID_DIMENSIONS[(which - MAX_GRID_DIM_X) as usize]
        }
        MAX_SHARED_MEMORY_PER_BLOCK => limits::SHARED_BYTES_PER_BLOCK,
        TOTAL_CONSTANT_MEMORY => limits::CONSTANT_BYTES,
        WARP_SIZE => limits::WARP_SIZE as u32,
        MAX_REGISTERS_PER_BLOCK | MAX_REGISTERS_PER_MULTIPROCESSOR => {
            limits::REGISTERS_PER_MULTIPROCESSOR
        }
        MULTIPROCESSOR_COUNT => config.multiprocessors,
        KERNEL_EXEC_TIMEOUT => config.instruction_limit.is_some().into(),
        MAX_THREADS_PER_MULTIPROCESSOR => limits::THREADS_PER_MULTIPROCESSOR,
        COMPUTE_CAPABILITY_MAJOR => config.compute_capability.0,
        COMPUTE_CAPABILITY_MINOR => config.compute_capability.1,
        MAX_SHARED_MEMORY_PER_MULTIPROCESSOR | MAX_SHARED_MEMORY_PER_BLOCK_OPTIN => {
            limits::SHARED_BYTES_PER_MULTIPROCESSOR
        }
        MAX_BLOCKS_PER_MULTIPROCESSOR => limits::BLOCKS_PER_MULTIPROCESSOR,
        0 | END_OF_CUDA_11_4.. => return Err(Error::InvalidValue),
        // Textures, clocks, buses and optional features: the emulator has none.
        _ => 0,
    })
}
