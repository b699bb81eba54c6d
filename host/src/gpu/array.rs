//! Typed arrays in device memory.

use super::{error::Error, session::Session};
use bbc_kernels::{Global, Workspace};
use bytemuck::Pod;
use cust::memory::{CopyDestination, DeviceBuffer};
use std::{cell::Cell, marker::PhantomData, rc::Rc};

/// Holds bytes, since the kernels' types know nothing of cust's `DeviceCopy`. The driver aligns
/// an allocation for any type. An empty array takes no memory.
pub(super) struct DeviceArray<T> {
    bytes: DeviceBuffer<u8>,
    held_bytes: Rc<Cell<usize>>,
    items: PhantomData<T>,
}

/// The device memory that a count may still take. It leaves an eighth of what is free to the
/// driver and to a display.
pub(super) fn spare_bytes(session: &Session) -> Result<usize, Error> {
    let free = free_bytes(session)?;
    Ok((free - free / 8).min(allowance(session)))
}

fn free_bytes(session: &Session) -> Result<usize, Error> {
    Ok(session.call(cust::memory::mem_get_info)?.0)
}

/// What [`Settings::memory_limit`](super::Settings::memory_limit) leaves.
fn allowance(session: &Session) -> usize {
    let limit = session.settings.memory_limit.unwrap_or(u64::MAX);
    usize::try_from(limit).unwrap_or(usize::MAX) - session.held_bytes.get()
}

impl<T: Pod> DeviceArray<T> {
    /// An array whose items must be written before they are read.
    pub(super) fn unwritten(session: &Session, len: usize) -> Result<Self, Error> {
        let size = len * size_of::<T>();
        if size > allowance(session) {
            let reason = format!("{size} more bytes would pass the memory limit");
            return Err(Error::OutOfMemory(reason));
        }
        // On Windows and WSL the driver would grant more, and then page it over the bus.
        let free = free_bytes(session)?;
        if size > free {
            let reason = format!("{size} bytes are needed, and {free} are free");
            return Err(Error::OutOfMemory(reason));
        }
        // SAFETY: any bytes are valid for `T`, and the host reads only what a copy gives it.
        let bytes = session.call(|| unsafe { DeviceBuffer::uninitialized(size) })?;
        session.held_bytes.update(|held| held + size);
        (session.allocated_bytes).update(|most| most.max(session.held_bytes.get()));
        Ok(Self {
            bytes,
            held_bytes: Rc::clone(&session.held_bytes),
            items: PhantomData,
        })
    }

    pub(super) fn zeroed(session: &Session, len: usize) -> Result<Self, Error> {
        let array = Self::unwritten(session, len)?;
        array.clear(session, len)?;
        Ok(array)
    }

    /// A copy of `items`, which are laid out as `T`s.
    pub(super) fn upload(session: &Session, items: &[impl Pod]) -> Result<Self, Error> {
        let mut array = Self::unwritten(session, size_of_val(items) / size_of::<T>())?;
        array.write(session, items)?;
        Ok(array)
    }

    /// Replaces all items. Like any copy from the host, it comes after the queued launches.
    pub(super) fn write(&mut self, session: &Session, items: &[impl Pod]) -> Result<(), Error> {
        session.wait()?;
        let bytes: &[u8] = bytemuck::cast_slice(items);
        (session.uploaded_bytes).update(|uploaded| uploaded + bytes.len() as u64);
        session.call(|| self.bytes.copy_from(bytes))
    }

    /// Queues the zeroing of the first `len` items.
    pub(super) fn clear(&self, session: &Session, len: usize) -> Result<(), Error> {
        if len == 0 {
            return Ok(());
        }
        let size = len * size_of::<T>();
        (session.cleared_bytes).update(|cleared| cleared + size as u64);
        session.call(|| self.bytes.index(..size).set_zero())
    }

    /// Waits for the queued launches, and reads all items.
    pub(super) fn download(&self, session: &Session) -> Result<Vec<T>, Error> {
        session.wait()?;
        let mut items = vec![T::zeroed(); self.len()];
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(&mut items);
        session.call(|| self.bytes.copy_to(bytes))?;
        Ok(items)
    }

    pub(super) fn len(&self) -> usize {
        self.bytes.len() / size_of::<T>()
    }

    pub(super) fn global(&self) -> Global<T> {
        Global::at(self.bytes.as_device_ptr().as_raw())
    }
}

impl<T> Drop for DeviceArray<T> {
    fn drop(&mut self) {
        self.held_bytes.update(|held| held - self.bytes.len());
    }
}

/// What a grid of persistent blocks needs: a [`Workspace`], and the counter of its tasks.
pub(super) struct PersistentGrid {
    counters: DeviceArray<u64>,
    touched: DeviceArray<u32>,
    next_task: DeviceArray<u32>,
    ends: u32,
    /// The most blocks that can use it.
    pub(super) blocks: u32,
}

impl PersistentGrid {
    /// What one block takes for each end.
    pub(super) const END_BYTES: usize = size_of::<u64>() + size_of::<u32>();

    /// Counters of `ends` ranks for as many of `blocks` as free memory allows.
    pub(super) fn new(session: &Session, ends: u32, blocks: u32) -> Result<Self, Error> {
        let that_fit = spare_bytes(session)?.checked_div(ends as usize * Self::END_BYTES);
        let mut blocks = that_fit.unwrap_or(usize::MAX).min(blocks as usize).max(1) as u32;
        loop {
            match Self::with_blocks(session, ends, blocks) {
                // Free memory may be fragmented, or taken by another process meanwhile.
                Err(Error::OutOfMemory(_)) if blocks > 1 => blocks /= 2,
                result => return result,
            }
        }
    }

    fn with_blocks(session: &Session, ends: u32, blocks: u32) -> Result<Self, Error> {
        let len = ends as usize * blocks as usize;
        Ok(Self {
            counters: DeviceArray::zeroed(session, len)?,
            touched: DeviceArray::unwritten(session, len)?,
            next_task: DeviceArray::unwritten(session, 1)?,
            ends,
            blocks,
        })
    }

    pub(super) fn workspace(&self) -> Workspace {
        Workspace {
            counters: self.counters.global(),
            touched: self.touched.global(),
            ends: self.ends,
        }
    }

    /// The counter from which the blocks claim tasks, reset for the next launch.
    pub(super) fn fresh_task_counter(&self, session: &Session) -> Result<Global<u32>, Error> {
        self.next_task.clear(session, 1)?;
        Ok(self.next_task.global())
    }
}
