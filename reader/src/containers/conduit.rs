//! An archive member's bytes, made on a thread of their own and read as a stream.
//!
//! The crates that read archives lend out their members, so none can be kept as a plain reader.
//! On their own thread they also work while the rows are parsed.

use super::damage::{damaged, unreadable};
use crate::{
    error::{Error, ErrorKind},
    progress::ProgressMeter,
    text::lines::Stream,
};
use std::{
    any::Any,
    io::{self, BufRead, Cursor, Read},
    panic::{AssertUnwindSafe, catch_unwind, resume_unwind},
    sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel},
    thread::{self, Scope},
    time::Duration,
};

/// Small enough that reading a file into one needs no rayon thread, which may all be waiting here.
const PARCEL_BYTES: usize = 1 << 18;
const PARCELS_AHEAD: usize = 16;
const CHECK_EVERY: Duration = Duration::from_millis(100);

enum Parcel {
    /// The name of what is read. It comes first.
    Member(Option<String>),
    Bytes(Vec<u8>),
    Failure(Error),
    Cancellation(Box<dyn Any + Send>),
}

/// Where a container puts its bytes.
pub(super) struct Outlet {
    sender: SyncSender<Parcel>,
}

impl Outlet {
    fn send(&self, parcel: Parcel) -> Result<(), Error> {
        (self.sender.send(parcel)).map_err(|_| ErrorKind::Io.error("the reading has stopped"))
    }

    pub(super) fn begin(&self, member: Option<&str>) -> Result<(), Error> {
        self.send(Parcel::Member(member.map(String::from)))
    }

    pub(super) fn bytes(&self, bytes: Vec<u8>) -> Result<(), Error> {
        self.send(Parcel::Bytes(bytes))
    }
}

/// Gives all of `reader` to `take`, a parcel at a time. Returns how many bytes there were.
pub(super) fn pump(
    container: &str,
    mut reader: impl Read,
    mut take: impl FnMut(Vec<u8>) -> Result<(), Error>,
) -> Result<u64, Error> {
    let mut total = 0;
    loop {
        let mut parcel = Vec::with_capacity(PARCEL_BYTES);
        let mut next = reader.by_ref().take(PARCEL_BYTES as u64);
        match next
            .read_to_end(&mut parcel)
            .map_err(|error| unreadable(container, error))?
        {
            0 => return Ok(total),
            read => total += read as u64,
        }
        take(parcel)?;
    }
}

/// Starts `produce`, and returns the member that it chose and the stream of its bytes.
pub(super) fn start<'a>(
    container: &'static str,
    scope: &'a Scope<'a, '_>,
    meter: &'a ProgressMeter,
    produce: impl FnOnce(&mut Outlet) -> Result<(), Error> + Send + 'a,
) -> Result<(Option<String>, Stream<'a>), Error> {
    let (sender, receiver) = sync_channel(PARCELS_AHEAD);
    let mut outlet = Outlet { sender };
    thread::Builder::new().spawn_scoped(scope, move || {
        let last = match catch_unwind(AssertUnwindSafe(|| produce(&mut outlet))) {
            Ok(Ok(())) => return,
            Ok(Err(error)) => Parcel::Failure(error),
            Err(payload) if meter.was_cancelled() => Parcel::Cancellation(payload),
            Err(_) => Parcel::Failure(damaged(container, "its decoder gave up")),
        };
        // If nobody listens, the reading has failed for another reason already.
        let _ = outlet.send(last);
    })?;
    let mut conduit = Conduit {
        receiver,
        meter,
        member: None,
        bytes: Cursor::default(),
        has_ended: false,
    };
    conduit.receive()?;
    Ok((conduit.member.take(), Box::new(conduit)))
}

struct Conduit<'a> {
    receiver: Receiver<Parcel>,
    meter: &'a ProgressMeter<'a>,
    member: Option<String>,
    bytes: Cursor<Vec<u8>>,
    has_ended: bool,
}

impl Conduit<'_> {
    fn receive(&mut self) -> Result<(), Error> {
        loop {
            match self.receiver.recv_timeout(CHECK_EVERY) {
                Ok(Parcel::Member(member)) => self.member = member,
                Ok(Parcel::Bytes(bytes)) => self.bytes = Cursor::new(bytes),
                Ok(Parcel::Failure(error)) => return Err(error),
                Ok(Parcel::Cancellation(payload)) => resume_unwind(payload),
                Err(RecvTimeoutError::Disconnected) => self.has_ended = true,
                Err(RecvTimeoutError::Timeout) => {
                    self.meter.check();
                    continue;
                }
            }
            return Ok(());
        }
    }
}

impl Read for Conduit<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.bytes.fill_buf()?.is_empty() && !self.has_ended {
            self.receive().map_err(Error::into_io)?;
        }
        self.bytes.read(buffer)
    }
}

impl Drop for Conduit<'_> {
    /// The other thread may be far from its next parcel, and must not keep the caller waiting.
    fn drop(&mut self) {
        if !self.has_ended {
            self.meter.abandon();
        }
    }
}
