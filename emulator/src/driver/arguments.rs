//! What C callers pass: handles, places for results, and text.

use super::status::{Error, Status};
use std::ffi::{CStr, c_char};

/// A context, module, function, stream or event. Handles are numbers that are never used twice.
pub type Handle = usize;

/// Where a C caller wants a result. Only C callers make these, and they vouch for the pointer.
#[derive(Debug)]
#[repr(transparent)]
pub struct Out<T>(*mut T);

impl<T> Out<T> {
    pub(super) fn set(self, value: T) -> Status {
        self.set_with(|| Ok(value))
    }

    /// Calls `make` only if there is somewhere to put its result, so that nothing leaks.
    pub(super) fn set_with(self, make: impl FnOnce() -> Status<T>) -> Status {
        if self.0.is_null() {
            return Err(Error::InvalidValue);
        }
        let value = make()?;
        // SAFETY: the driver API requires a pointer that is not null to be valid for this write.
        unsafe { self.0.write_unaligned(value) };
        Ok(())
    }

    /// For a result that the caller may decline by passing null.
    pub(super) fn offer(self, value: T) {
        _ = self.set(value);
    }
}

/// # Safety
/// `text` must be null, or end with a zero byte and outlive `'a`.
pub unsafe fn read_text<'a>(text: *const c_char) -> Status<&'a CStr> {
    // SAFETY: the caller vouches for all but null.
    (!text.is_null())
        .then(|| unsafe { CStr::from_ptr(text) })
        .ok_or(Error::InvalidValue)
}

/// Writes as much of `text` as fits with a zero byte after it, and gives that length.
///
/// # Safety
/// `to` must be null or have room for `capacity` bytes.
pub unsafe fn write_text(to: *mut u8, capacity: usize, text: &str) -> Status<usize> {
    if to.is_null() || capacity == 0 {
        return Err(Error::InvalidValue);
    }
    let length = text.floor_char_boundary(capacity - 1);
    // SAFETY: `length` is less than `capacity`.
    unsafe {
        to.copy_from_nonoverlapping(text.as_ptr(), length);
        to.add(length).write(0);
    }
    Ok(length)
}
