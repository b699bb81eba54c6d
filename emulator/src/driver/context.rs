//! Primary contexts, and each thread's stack of current ones.

use super::arguments::{Handle, Out};
use super::state::{self, lock, with_context, with_context_stack};
use super::status::{Error, Status};

pub fn retain(context: Out<Handle>, device: i32) -> Status {
    let device = state::device(device)?;
    context.set_with(|| {
        let mut primary = lock(&device.primary);
        primary.retained += 1;
        primary.context.get_or_insert_default();
        Ok(device.handle)
    })
}

pub fn release(device: i32) -> Status {
    let device = state::device(device)?;
    let mut primary = lock(&device.primary);
    primary.retained = primary
        .retained
        .checked_sub(1)
        .ok_or(Error::InvalidContext)?;
    if primary.retained == 0 {
        primary.context = None;
    }
    Ok(())
}

pub fn reset(device: i32) -> Status {
    lock(&state::device(device)?.primary).context = None;
    Ok(())
}

/// The flags say how the host waits and what it maps, which makes no difference here.
pub fn set_flags(device: i32, flags: u32) -> Status {
    state::device(device)?;
    u8::try_from(flags)
        .map(drop)
        .map_err(|_| Error::InvalidValue)
}

pub fn set_current(context: Handle) -> Status {
    with_context_stack(|stack| {
        let device = (context != 0)
            .then(|| state::device_of_context(context))
            .transpose()?;
        stack.pop();
        stack.extend(device);
        Ok(())
    })
}

pub fn current(context: Out<Handle>) -> Status {
    with_context_stack(|stack| context.set(stack.last().map_or(0, |device| device.handle)))
}

pub fn push(context: Handle) -> Status {
    with_context_stack(|stack| state::device_of_context(context).map(|device| stack.push(device)))
}

pub fn pop(context: Out<Handle>) -> Status {
    with_context_stack(|stack| {
        context.offer(stack.pop().ok_or(Error::InvalidContext)?.handle);
        Ok(())
    })
}

pub fn device(device: Out<i32>) -> Status {
    with_context_stack(|stack| {
        if stack.is_empty() {
            Err(Error::InvalidContext)
        } else {
            device.set(0)
        }
    })
}

pub fn synchronise() -> Status {
    with_context(|_| Ok(()))
}
