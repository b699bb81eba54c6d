//! The options of `cuModuleLoadDataEx`. Only the logs matter, as nothing is compiled.

use super::arguments::write_text;
use super::status::{Error, Status};
use std::ffi::c_void;

const INFO_LOG_BUFFER: u32 = 3;
const INFO_LOG_BUFFER_SIZE_BYTES: u32 = 4;
const ERROR_LOG_BUFFER: u32 = 5;
const ERROR_LOG_BUFFER_SIZE_BYTES: u32 = 6;

#[derive(Default)]
pub struct JitOptions<'a> {
    options: &'a [u32],
    values: &'a mut [*mut c_void],
}

impl JitOptions<'_> {
    /// # Safety
    /// Each array must be null or have `count` elements, and each log the room that it claims.
    pub unsafe fn new(count: u32, options: *const u32, values: *mut *mut c_void) -> Status<Self> {
        if count == 0 {
            return Ok(Self::default());
        }
        if options.is_null() || values.is_null() {
            return Err(Error::InvalidValue);
        }
        // SAFETY: the caller vouches for the lengths.
        Ok(unsafe {
            Self {
                options: std::slice::from_raw_parts(options, count as usize),
                values: std::slice::from_raw_parts_mut(values, count as usize),
            }
        })
    }

    pub fn write_logs(&mut self, errors: &str) {
        self.write_log(INFO_LOG_BUFFER, INFO_LOG_BUFFER_SIZE_BYTES, "");
        self.write_log(ERROR_LOG_BUFFER, ERROR_LOG_BUFFER_SIZE_BYTES, errors);
    }

    /// The size is passed in place of a pointer, and is replaced by the length written.
    fn write_log(&mut self, buffer: u32, size: u32, text: &str) {
        let position = |wanted| self.options.iter().position(|&option| option == wanted);
        if let (Some(buffer), Some(size)) = (position(buffer), position(size)) {
            let capacity = self.values[size].addr() as u32 as usize;
            // SAFETY: the caller of `new` vouched for the room.
            let length = unsafe { write_text(self.values[buffer].cast(), capacity, text) };
            self.values[size] = std::ptr::without_provenance_mut(length.unwrap_or(0));
        }
    }
}
