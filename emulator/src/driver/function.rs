//! A loaded kernel: its attributes, its occupancy and its launch.

use super::arguments::{Handle, Out};
use super::memory::copy_in;
use super::resources::Function;
use super::state::{self, config, with_context};
use super::status::{Error, Status};
use crate::limits;
use crate::machine::{self, Shape};
use crate::memory::Region;
use std::ffi::c_void;

const MAX_THREADS_PER_BLOCK: u32 = 0;
const SHARED_SIZE_BYTES: u32 = 1;
const CONST_SIZE_BYTES: u32 = 2;
const LOCAL_SIZE_BYTES: u32 = 3;
const NUM_REGS: u32 = 4;
const PTX_VERSION: u32 = 5;
const BINARY_VERSION: u32 = 6;
const CACHE_MODE_CA: u32 = 7;
const MAX_DYNAMIC_SHARED_SIZE_BYTES: u32 = 8;
const PREFERRED_SHARED_MEMORY_CARVEOUT: u32 = 9;

impl Function {
    fn check_shape(&self, shape: &Shape) -> Status {
        let within = |extents: [u32; 3], limits: [u32; 3]| {
            extents
                .iter()
                .zip(limits)
                .all(|(extent, limit)| (1..=limit).contains(extent))
        };
        let fits = within(shape.grid, limits::GRID_DIMENSIONS)
            && within(shape.block, limits::BLOCK_DIMENSIONS)
            && shape.threads_per_block() <= self.kernel.max_threads
            && self
                .kernel
                .required_threads
                .is_none_or(|required| required == shape.block)
            && shape.dynamic_shared_bytes <= self.max_dynamic_shared_bytes;
        if fits {
            Ok(())
        } else {
            Err(Error::InvalidValue)
        }
    }

    /// # Safety
    /// `arguments` must be null or point to a pointer to each of the kernel's arguments.
    unsafe fn gather(&self, arguments: *const *const c_void) -> Status<Region> {
        let mut region =
            Region::new(self.kernel.parameter_bytes()).map_err(|_| Error::OutOfMemory)?;
        region.overwrite(0, region.len());
        region.read_only = true;
        for (index, place) in self.kernel.parameters.iter().enumerate() {
            if arguments.is_null() {
                return Err(Error::InvalidValue);
            }
            // SAFETY: the caller vouches for this pointer, and for the argument behind it.
            unsafe { copy_in(&mut region, place.start, *arguments.add(index), place.len())? };
        }
        Ok(region)
    }
}

fn with_function(handle: Handle, act: impl FnOnce(&mut Function) -> Status) -> Status {
    with_context(|context| {
        act(context
            .functions
            .get_mut(&handle)
            .ok_or(Error::InvalidHandle)?)
    })
}

pub fn attribute(value: Out<i32>, which: u32, function: Handle) -> Status {
    let (major, minor) = config().compute_capability;
    with_function(function, |function| {
        let unsigned = match which {
            MAX_THREADS_PER_BLOCK => function.kernel.max_threads,
            SHARED_SIZE_BYTES => function.kernel.static_shared_bytes(),
            CONST_SIZE_BYTES => function.constant_bytes,
            LOCAL_SIZE_BYTES => function.kernel.frame_bytes() as u32,
            // Only ptxas can tell. This is the most that never limits occupancy.
            NUM_REGS => limits::REGISTERS_PER_MULTIPROCESSOR / limits::THREADS_PER_MULTIPROCESSOR,
            PTX_VERSION => function.target,
            BINARY_VERSION => major.saturating_mul(10).saturating_add(minor),
            CACHE_MODE_CA => 0,
            MAX_DYNAMIC_SHARED_SIZE_BYTES => function.max_dynamic_shared_bytes,
            PREFERRED_SHARED_MEMORY_CARVEOUT => return value.set(function.carveout),
            _ => return Err(Error::InvalidValue),
        };
        value.set(unsigned.cast_signed())
    })
}

pub fn set_attribute(function: Handle, which: u32, value: i32) -> Status {
    with_function(function, |function| {
        let spare = limits::SHARED_BYTES_PER_MULTIPROCESSOR - function.kernel.static_shared_bytes();
        match (which, u32::try_from(value)) {
            (MAX_DYNAMIC_SHARED_SIZE_BYTES, Ok(bytes)) if bytes <= spare => {
                function.max_dynamic_shared_bytes = bytes;
            }
            (PREFERRED_SHARED_MEMORY_CARVEOUT, _) if (-1..=100).contains(&value) => {
                function.carveout = value
            }
            _ => return Err(Error::InvalidValue),
        }
        Ok(())
    })
}

pub fn occupancy(blocks: Out<u32>, function: Handle, threads: i32, shared_bytes: usize) -> Status {
    with_function(
        function,
        |Function {
             kernel,
             max_dynamic_shared_bytes,
             ..
         }| {
            let Ok(threads @ 1..) = u32::try_from(threads) else {
                return Err(Error::InvalidValue);
            };
            if threads > kernel.max_threads || shared_bytes > *max_dynamic_shared_bytes as usize {
                return blocks.set(0);
            }
            blocks.set(limits::resident_blocks(
                threads,
                shared_bytes as u64 + u64::from(kernel.static_shared_bytes()),
            ))
        },
    )
}

/// As on a GPU, a launch whose kernel fails still succeeds: the next call gives the error.
///
/// # Safety
/// `arguments` must be null or point to a pointer to each of the kernel's arguments.
#[expect(
    clippy::too_many_arguments,
    reason = "this is the signature of cuLaunchKernel"
)]
pub unsafe fn launch(
    function: Handle,
    grid_x: u32,
    grid_y: u32,
    grid_z: u32,
    block_x: u32,
    block_y: u32,
    block_z: u32,
    dynamic_shared_bytes: u32,
    stream: Handle,
    arguments: *const *const c_void,
    extra: *const *const c_void,
) -> Status {
    let shape = Shape {
        grid: [grid_x, grid_y, grid_z],
        block: [block_x, block_y, block_z],
        dynamic_shared_bytes,
    };
    with_context(|context| {
        context.check_stream(stream)?;
        let function = context
            .functions
            .get(&function)
            .ok_or(Error::InvalidHandle)?;
        function.check_shape(&shape)?;
        if !extra.is_null() {
            return Err(if arguments.is_null() {
                Error::NotSupported
            } else {
                Error::InvalidValue
            });
        }
        // SAFETY: the contract is the same.
        let parameters = unsafe { function.gather(arguments) }?;
        let (activity, outcome) = machine::run(
            &function.kernel,
            shape,
            parameters,
            &mut context.heap,
            &config(),
            state::launch_time_limit(),
        );
        state::record(&function.blank_coverage, activity);
        if let Err(fault) = outcome {
            context.failure = Some(fault.kind().into());
            state::report(fault);
        }
        Ok(())
    })
}
