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
const PIECE_BYTES: usize = 1 << 18;
const PIECES_AHEAD: usize = 16;
const CHECK_EVERY: Duration = Duration::from_millis(100);

enum Piece {
    /// The name of what is read. It comes first.
    Member(Option<String>),
    Bytes(Vec<u8>),
    Failure(Error),
    Cancellation(Box<dyn Any + Send>),
}

/// Where a container puts its bytes.
pub(super) struct Outlet {
    sender: SyncSender<Piece>,
}

impl Outlet {
    fn send(&self, piece: Piece) -> Result<(), Error> {
        (self.sender.send(piece)).map_err(|_| ErrorKind::Io.error("the reading has stopped"))
    }

    pub(super) fn begin(&self, member: Option<&str>) -> Result<(), Error> {
        self.send(Piece::Member(member.map(String::from)))
    }

    pub(super) fn bytes(&self, bytes: Vec<u8>) -> Result<(), Error> {
        self.send(Piece::Bytes(bytes))
    }
}

/// Gives all of `reader` to `take`, a piece at a time. Returns how many bytes there were.
pub(super) fn pump(
    container: &str,
    mut reader: impl Read,
    mut take: impl FnMut(Vec<u8>) -> Result<(), Error>,
) -> Result<u64, Error> {
    let mut total = 0;
    loop {
        let mut piece = Vec::with_capacity(PIECE_BYTES);
        let mut next = reader.by_ref().take(PIECE_BYTES as u64);
        match next
            .read_to_end(&mut piece)
            .map_err(|error| unreadable(container, error))?
        {
            0 => return Ok(total),
            read => total += read as u64,
        }
        take(piece)?;
    }
}

/// Starts `produce`, and returns the member that it chose and the stream of its bytes.
pub(super) fn start<'a>(
    container: &'static str,
    scope: &'a Scope<'a, '_>,
    meter: &'a ProgressMeter,
    produce: impl FnOnce(&mut Outlet) -> Result<(), Error> + Send + 'a,
) -> Result<(Option<String>, Stream<'a>), Error> {
    let (sender, receiver) = sync_channel(PIECES_AHEAD);
    let mut outlet = Outlet { sender };
    // The Python module tells by a thread's name whose call it works for.
    let name = thread::current().name().unwrap_or("unpacking").to_owned();
    let builder = thread::Builder::new().name(name);
    builder.spawn_scoped(scope, move || {
        let last = match catch_unwind(AssertUnwindSafe(|| produce(&mut outlet))) {
            Ok(Ok(())) => return,
            Ok(Err(error)) => Piece::Failure(error),
            Err(payload) if meter.was_cancelled() => Piece::Cancellation(payload),
            Err(_) => Piece::Failure(damaged(container, "its decoder gave up")),
        };
        // If nobody listens, the reading has failed for another reason already.
        let _ = outlet.send(last);
    })?;
    let mut stream = MemberStream {
        receiver,
        meter,
        member: None,
        bytes: Cursor::default(),
        has_ended: false,
    };
    stream.receive()?;
    Ok((stream.member.take(), Box::new(stream)))
}

struct MemberStream<'a> {
    receiver: Receiver<Piece>,
    meter: &'a ProgressMeter<'a>,
    member: Option<String>,
    bytes: Cursor<Vec<u8>>,
    has_ended: bool,
}

impl MemberStream<'_> {
    fn receive(&mut self) -> Result<(), Error> {
        loop {
            match self.receiver.recv_timeout(CHECK_EVERY) {
                Ok(Piece::Member(member)) => self.member = member,
                Ok(Piece::Bytes(bytes)) => self.bytes = Cursor::new(bytes),
                Ok(Piece::Failure(error)) => return Err(error),
                Ok(Piece::Cancellation(payload)) => resume_unwind(payload),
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

impl Read for MemberStream<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.bytes.fill_buf()?.is_empty() && !self.has_ended {
            self.receive().map_err(Error::into_io)?;
        }
        self.bytes.read(buffer)
    }
}

impl Drop for MemberStream<'_> {
    /// The other thread may be far from its next piece, and must not keep the caller waiting.
    fn drop(&mut self) {
        if !self.has_ended {
            self.meter.abandon();
        }
    }
}
