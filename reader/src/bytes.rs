//! The bytes of a file or a stream, counted as they are read.

use crate::{progress::ProgressMeter, text::lines::Stream};
use std::{
    fs::File,
    io::{self, Read, Seek},
};

pub(crate) struct Bytes<'a> {
    pub(crate) stream: Stream<'a>,
    /// The same bytes, if they are a whole regular file and can be read in any order.
    pub(crate) file: Option<File>,
}

impl<'a> Bytes<'a> {
    pub(crate) fn of_file(mut file: File, meter: &'a ProgressMeter) -> io::Result<Self> {
        let metadata = file.metadata()?;
        if !metadata.is_file() {
            return Ok(Self::of_stream(Box::new(Pipe { file, meter }), meter));
        }
        let start = file.stream_position()?;
        let remaining = metadata.len().saturating_sub(start);
        meter.expect(remaining);
        Ok(Self {
            file: (start == 0).then(|| file.try_clone()).transpose()?,
            ..Self::of_stream(Box::new(RegularFile { file, remaining }), meter)
        })
    }

    pub(crate) fn of_stream(stream: Stream<'a>, meter: &'a ProgressMeter) -> Self {
        Self {
            stream: Box::new(Counted { stream, meter }),
            file: None,
        }
    }
}

/// As a file, standard input shows its size if it has one.
pub(crate) fn stdin<'a>(meter: &'a ProgressMeter) -> io::Result<Bytes<'a>> {
    #[cfg(unix)]
    return Bytes::of_file(
        std::os::fd::AsFd::as_fd(&io::stdin())
            .try_clone_to_owned()?
            .into(),
        meter,
    );
    #[cfg(not(unix))]
    return Ok(Bytes::of_stream(Box::new(io::stdin()), meter));
}

pub(crate) struct Counted<'a, R> {
    pub(crate) stream: R,
    pub(crate) meter: &'a ProgressMeter<'a>,
}

impl<R: Read> Read for Counted<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.stream.read(buffer)?;
        self.meter.count_bytes(read)?;
        Ok(read)
    }
}

impl<R: Seek> Seek for Counted<'_, R> {
    fn seek(&mut self, position: io::SeekFrom) -> io::Result<u64> {
        self.stream.seek(position)
    }
}

/// A pipe or a terminal. While nothing comes, the reading can still be cancelled.
struct Pipe<'a> {
    file: File,
    meter: &'a ProgressMeter<'a>,
}

impl Read for Pipe<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while is_silent(&self.file) {
            self.meter.count_bytes(0)?;
        }
        self.file.read(buffer)
    }
}

/// Whether a tenth of a second passes with nothing to read.
#[cfg(unix)]
fn is_silent(file: &File) -> bool {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};
    let wait = Timespec {
        tv_sec: 0,
        tv_nsec: 100_000_000,
    };
    let ready = poll(&mut [PollFd::new(file, PollFlags::IN)], Some(&wait));
    matches!(ready, Ok(0) | Err(rustix::io::Errno::INTR))
}

#[cfg(not(unix))]
fn is_silent(_: &File) -> bool {
    false
}

/// A file whose large reads are shared between threads.
///
/// Copying out of the page cache on one thread would cap the parsers. Mapping the file would count
/// all of it as the process's memory, and crash if it shrank meanwhile.
struct RegularFile {
    file: File,
    remaining: u64,
}

impl Read for RegularFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.remaining.min(buffer.len() as u64) as usize;
        let read = match read_in_parallel(&mut self.file, &mut buffer[..length])? {
            true => length,
            false => self.file.read(buffer)?,
        };
        self.remaining = self.remaining.saturating_sub(read as u64);
        Ok(read)
    }
}

/// Fills `buffer`, unless it is too small for that to pay.
#[cfg(unix)]
fn read_in_parallel(file: &mut File, buffer: &mut [u8]) -> io::Result<bool> {
    use rayon::prelude::*;
    use std::os::unix::fs::FileExt;
    const PIECE: usize = 1 << 18;

    if buffer.len() < 2 * PIECE {
        return Ok(false);
    }
    let start = file.stream_position()?;
    let pieces = buffer.par_chunks_mut(PIECE).enumerate();
    pieces
        .try_for_each(|(index, piece)| file.read_exact_at(piece, start + (index * PIECE) as u64))?;
    file.seek_relative(buffer.len() as i64)?;
    Ok(true)
}

#[cfg(not(unix))]
fn read_in_parallel(_: &mut File, _: &mut [u8]) -> io::Result<bool> {
    Ok(false)
}
