//! Unpacking gzip, bzip2, xz and zstd, recognised by their first bytes.

use crate::{error, message::Remedy, text::lines::Stream};
use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use ruzstd::decoding::{
    BlockDecodingStrategy, FrameDecoder,
    errors::{FrameDecoderError, ReadFrameHeaderError},
};
use std::io::{self, BufRead, BufReader, ErrorKind, Read};

const BUFFER_BYTES: usize = 1 << 16;
/// The most memory that a header may demand for unpacking. `xz -9` needs 65 MiB.
const MAX_WINDOW: u64 = 256 << 20;

#[derive(Debug, Clone, Copy)]
pub(crate) enum Compression {
    Gzip,
    Bzip2,
    Xz,
    Zstd,
}

pub(crate) fn detect(magic: &[u8]) -> Option<Compression> {
    match magic {
        [0x1f, 0x8b, ..] => Some(Compression::Gzip),
        // "BZh9" alone could start a label, so the mark of a block or of the end must follow.
        [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..]
            if rest.starts_with(b"1AY&SY") || rest.starts_with(b"\x17rE8P\x90") =>
        {
            Some(Compression::Bzip2)
        }
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Compression::Xz),
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
            Some(Compression::Zstd)
        }
        _ => None,
    }
}

impl Compression {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Bzip2 => "bzip2",
            Self::Xz => "xz",
            Self::Zstd => "zstd",
        }
    }

    /// Every member of `packed`, since parallel compressors and `cat` write several.
    pub(crate) fn unpack(self, packed: Stream<'_>) -> Stream<'_> {
        let packed = BufReader::with_capacity(BUFFER_BYTES, packed);
        let decoder: Stream = match self {
            Self::Gzip => Members::read(packed, GzDecoder::new, GzDecoder::into_inner),
            Self::Bzip2 => Members::read(packed, BzDecoder::new, BzDecoder::into_inner),
            Self::Xz => Box::new(lzma_rust2::XzReader::new_mem_limit(
                packed,
                true,
                (MAX_WINDOW >> 10) as u32,
            )),
            Self::Zstd => Box::new(ZstdFrames {
                packed,
                frame: None,
            }),
        };
        Box::new(Unpacking {
            decoder,
            compression: self,
        })
    }
}

/// Names the archive in a decoder's errors.
struct Unpacking<'a> {
    decoder: Stream<'a>,
    compression: Compression,
}

impl Read for Unpacking<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.decoder.read(buffer).map_err(|error| {
            let is_ours = error
                .get_ref()
                .is_some_and(|inner| inner.is::<error::Error>());
            if error.raw_os_error().is_some() || is_ours {
                return error;
            }
            let name = self.compression.name();
            if error.kind() == ErrorKind::OutOfMemory {
                let limit = MAX_WINDOW >> 20;
                let problem =
                    format!("the {name} archive needs a window past the limit of {limit} MiB");
                let long = if matches!(self.compression, Compression::Zstd) {
                    " --long=31"
                } else {
                    ""
                };
                let remedy = format!("unpack it first, or pipe it in from `{name} -dc{long}`");
                return (error::ErrorKind::Limit
                    .error(problem)
                    .advise(Remedy::by_hand(remedy)))
                .into_io();
            }
            let problem = match error.kind() {
                ErrorKind::UnexpectedEof => format!("the {name} archive is truncated"),
                _ => format!("the {name} archive is truncated or damaged ({error})"),
            };
            (error::ErrorKind::Damaged.error(problem))
                .with_io_kind(error.kind())
                .into_io()
        })
    }
}

/// Whether `packed` has ended, or holds only the zeros with which tar programs fill a last block.
fn has_ended(packed: &mut impl BufRead) -> io::Result<bool> {
    if packed.fill_buf()?.first().is_some_and(|&first| first != 0) {
        return Ok(false);
    }
    match packed.bytes().find(|byte| !matches!(byte, Ok(0))) {
        None => Ok(true),
        Some(byte) => byte.and(Err(io::Error::other("something follows its end"))),
    }
}

/// The members of a gzip or bzip2 archive, each through a decoder of its own.
struct Members<R, D> {
    decoder: Option<D>,
    start: fn(R) -> D,
    finish: fn(D) -> R,
}

impl<'a, R: BufRead + 'a, D: Read + Send + 'a> Members<R, D> {
    fn read(packed: R, start: fn(R) -> D, finish: fn(D) -> R) -> Stream<'a> {
        let decoder = Some(start(packed));
        Box::new(Self {
            decoder,
            start,
            finish,
        })
    }
}

impl<R: BufRead, D: Read> Read for Members<R, D> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(decoder) = &mut self.decoder {
            let read = decoder.read(buffer)?;
            if read > 0 || buffer.is_empty() {
                return Ok(read);
            }
            if let Some(mut packed) = self.decoder.take().map(self.finish)
                && !has_ended(&mut packed)?
            {
                self.decoder = Some((self.start)(packed));
            }
        }
        Ok(0)
    }
}

/// The crate's own reader stops after one frame and does not compare checksums.
struct ZstdFrames<R> {
    packed: R,
    frame: Option<FrameDecoder>,
}

impl<R: BufRead> ZstdFrames<R> {
    /// Starts the next frame that holds data. Returns false at the end.
    fn next_frame(&mut self) -> io::Result<bool> {
        while self.frame.is_none() && !has_ended(&mut self.packed)? {
            let mut frame = FrameDecoder::new();
            frame.set_max_window_size(MAX_WINDOW);
            match frame.init(&mut self.packed) {
                Ok(()) => self.frame = Some(frame),
                Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                    length,
                    ..
                })) => {
                    let mut skipped = self.packed.by_ref().take(length.into());
                    if io::copy(&mut skipped, &mut io::sink())? < length.into() {
                        return Err(ErrorKind::UnexpectedEof.into());
                    }
                }
                Err(FrameDecoderError::WindowSizeTooBig { .. }) => {
                    return Err(ErrorKind::OutOfMemory.into());
                }
                Err(error) => return Err(io::Error::other(error)),
            }
        }
        Ok(self.frame.is_some())
    }
}

impl<R: BufRead> Read for ZstdFrames<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.next_frame()?
            && let Some(frame) = &mut self.frame
        {
            if frame.can_collect() > 0 {
                return frame.read(buffer);
            } else if !frame.is_finished() {
                let one = BlockDecodingStrategy::UptoBlocks(1);
                frame
                    .decode_blocks(&mut self.packed, one)
                    .map_err(io::Error::other)?;
            } else if frame
                .get_checksum_from_data()
                .is_some_and(|sum| Some(sum) != frame.get_calculated_checksum())
            {
                return Err(io::Error::other("wrong checksum"));
            } else {
                self.frame = None;
            }
        }
        Ok(0)
    }
}
