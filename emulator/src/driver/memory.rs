//! Allocating, copying and filling device memory, and reaching into the host's.

use super::arguments::{Handle, Out};
use super::state::{config, with_context};
use super::status::{Error, Status};
use super::stream;
use crate::memory::Region;
use std::ffi::c_void;

pub fn info(free: Out<usize>, total: Out<usize>) -> Status {
    with_context(|context| {
        let capacity = config().memory_bytes;
        let size = |bytes: u64| bytes.try_into().unwrap_or(usize::MAX);
        free.offer(size(capacity.saturating_sub(context.heap.used_bytes())));
        total.offer(size(capacity));
        Ok(())
    })
}

pub fn allocate(address: Out<u64>, bytes: usize) -> Status {
    with_context(|context| {
        address.set_with(|| match bytes {
            0 => Err(Error::InvalidValue),
            _ => Ok(context.allocate(bytes as u64, config().memory_bytes)?.0),
        })
    })
}

pub fn free(address: u64) -> Status {
    with_context(|context| {
        let is_variable = context.modules.values().any(|module| module.owns(address));
        if address == 0 || !is_variable && context.heap.free(address) {
            Ok(())
        } else {
            Err(Error::InvalidValue)
        }
    })
}

/// Acts on the allocation that holds `bytes` from `address`, with the offset into it.
fn with_span(address: u64, bytes: usize, act: impl FnOnce(&mut Region, usize) -> Status) -> Status {
    with_context(|context| match context.heap.span(address, bytes) {
        _ if bytes == 0 => Ok(()),
        Some((region, offset)) => act(region, offset),
        None => Err(Error::InvalidValue),
    })
}

/// # Safety
/// `from` must be null or hold `bytes` bytes.
pub unsafe fn upload(to: u64, from: *const c_void, bytes: usize) -> Status {
    // SAFETY: the caller vouches for the bytes.
    with_span(to, bytes, |region, offset| unsafe {
        copy_in(region, offset, from, bytes)
    })
}

/// # Safety
/// `from` must be null or hold `bytes` bytes.
pub unsafe fn copy_in(
    region: &mut Region,
    offset: usize,
    from: *const c_void,
    bytes: usize,
) -> Status {
    if from.is_null() {
        return Err(Error::InvalidValue);
    }
    let into = region.overwrite(offset, bytes);
    // SAFETY: both hold `bytes` bytes, and the host has no pointer into a region.
    unsafe {
        into.as_mut_ptr()
            .copy_from_nonoverlapping(from.cast(), bytes)
    };
    Ok(())
}

/// # Safety
/// `to` must be null or have room for `bytes` bytes.
pub unsafe fn download(to: *mut c_void, from: u64, bytes: usize) -> Status {
    with_span(from, bytes, |region, offset| {
        if to.is_null() {
            return Err(Error::InvalidValue);
        }
        // SAFETY: the caller vouches for the room, and it is initialised before it is borrowed.
        let into = unsafe {
            to.write_bytes(0, bytes);
            std::slice::from_raw_parts_mut(to.cast(), bytes)
        };
        region.read_into(offset, into);
        Ok(())
    })
}

/// # Safety
/// As for [`upload`].
pub unsafe fn upload_on(to: u64, from: *const c_void, bytes: usize, stream: Handle) -> Status {
    stream::synchronise(stream)?;
    // SAFETY: the contract is the same.
    unsafe { upload(to, from, bytes) }
}

/// # Safety
/// As for [`download`].
pub unsafe fn download_on(to: *mut c_void, from: u64, bytes: usize, stream: Handle) -> Status {
    stream::synchronise(stream)?;
    // SAFETY: the contract is the same.
    unsafe { download(to, from, bytes) }
}

pub fn copy(to: u64, from: u64, bytes: usize) -> Status {
    let mut staged = Vec::new();
    with_span(from, bytes, |region, offset| {
        staged
            .try_reserve_exact(bytes)
            .map_err(|_| Error::OutOfMemory)?;
        staged.resize(bytes, 0);
        region.read_into(offset, &mut staged);
        Ok(())
    })?;
    with_span(to, bytes, |region, offset| {
        region.overwrite(offset, bytes).copy_from_slice(&staged);
        Ok(())
    })
}

pub fn fill<T: Into<u32>>(to: u64, value: T, count: usize) -> Status {
    let (size, pattern) = (size_of::<T>(), value.into().to_le_bytes());
    let bytes = count.saturating_mul(size);
    with_span(to, bytes, |region, offset| {
        if !offset.is_multiple_of(size) {
            return Err(Error::InvalidValue);
        }
        let elements = region.overwrite(offset, bytes).chunks_exact_mut(size);
        elements.for_each(|element| element.copy_from_slice(&pattern[..size]));
        Ok(())
    })
}

pub fn fill_on<T: Into<u32>>(to: u64, value: T, count: usize, stream: Handle) -> Status {
    stream::synchronise(stream)?;
    fill(to, value, count)
}
