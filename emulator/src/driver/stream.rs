//! Streams and events. Since work is done at once, there is never anything to wait for.

use super::arguments::{Handle, Out};
use super::resources::Event;
use super::state::{new_handle, with_context};
use super::status::{Error, Status};
use std::time::Instant;

const STREAM_NON_BLOCKING: u32 = 1;
const EVENT_BLOCKING_SYNC: u32 = 1;
const EVENT_DISABLE_TIMING: u32 = 2;

fn valid_if(exists: bool) -> Status {
    if exists {
        Ok(())
    } else {
        Err(Error::InvalidHandle)
    }
}

pub fn create(stream: Out<Handle>, flags: u32) -> Status {
    with_context(|context| {
        if flags & !STREAM_NON_BLOCKING != 0 {
            return Err(Error::InvalidValue);
        }
        let handle = new_handle();
        stream.set(handle)?;
        context.streams.insert(handle);
        Ok(())
    })
}

pub fn create_with_priority(stream: Out<Handle>, flags: u32, _priority: i32) -> Status {
    create(stream, flags)
}

pub fn destroy(stream: Handle) -> Status {
    with_context(|context| valid_if(context.streams.remove(&stream)))
}

pub fn synchronise(stream: Handle) -> Status {
    with_context(|context| context.check_stream(stream))
}

pub fn create_event(event: Out<Handle>, flags: u32) -> Status {
    with_context(|context| {
        if flags & !(EVENT_BLOCKING_SYNC | EVENT_DISABLE_TIMING) != 0 {
            return Err(Error::InvalidValue);
        }
        let (handle, is_timed) = (new_handle(), flags & EVENT_DISABLE_TIMING == 0);
        event.set(handle)?;
        context.events.insert(
            handle,
            Event {
                is_timed,
                recorded: None,
            },
        );
        Ok(())
    })
}

pub fn destroy_event(event: Handle) -> Status {
    with_context(|context| valid_if(context.events.remove(&event).is_some()))
}

pub fn record_event(event: Handle, stream: Handle) -> Status {
    with_context(|context| {
        context.check_stream(stream)?;
        context
            .events
            .get_mut(&event)
            .ok_or(Error::InvalidHandle)?
            .recorded = Some(Instant::now());
        Ok(())
    })
}

pub fn await_event(event: Handle) -> Status {
    with_context(|context| valid_if(context.events.contains_key(&event)))
}

/// This is how long the host took to emulate. It says nothing about a GPU.
pub fn elapsed(milliseconds: Out<f32>, start: Handle, end: Handle) -> Status {
    with_context(|context| {
        let time = |event| {
            let timed = context.events.get(&event).filter(|event| event.is_timed);
            timed
                .and_then(|event| event.recorded)
                .ok_or(Error::InvalidHandle)
        };
        let (start, end) = (time(start)?, time(end)?);
        milliseconds.set(1e3 * ((end - start).as_secs_f32() - (start - end).as_secs_f32()))
    })
}
