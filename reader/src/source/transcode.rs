//! Converting UTF-16, or a named encoding, to UTF-8 as it streams past.

use crate::{error::ErrorKind, options, setting::Setting, text::lines::Stream};
use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};
use std::io::{self, BufRead, BufReader, Read};

const BUFFER_BYTES: usize = 1 << 16;

/// The encoding to convert from, if the bytes cannot be parsed as they are.
pub(crate) fn detect(magic: &[u8], named: Option<options::Encoding>) -> Option<&'static Encoding> {
    if magic.starts_with(b"\xff\xfe\0\0") {
        return None;
    }
    if let Some((marked, _)) = Encoding::for_bom(magic) {
        return (marked != UTF_8 || named.is_some()).then_some(marked);
    }
    // Without a mark, UTF-16 shows in ASCII characters that alternate with zeros.
    let (units, _) = magic.as_chunks::<2>();
    let mostly_ascii = |unit: fn([u8; 2]) -> u16| {
        let ascii = units
            .iter()
            .filter(|&&bytes| matches!(unit(bytes), 9..=13 | 32..=126));
        !units.contains(&[0, 0]) && 2 * ascii.count() > units.len().max(4)
    };
    match named {
        Some(named) => Some(named.0),
        None if mostly_ascii(u16::from_le_bytes) => Some(UTF_16LE),
        None if mostly_ascii(u16::from_be_bytes) => Some(UTF_16BE),
        None => None,
    }
}

pub(crate) fn to_utf8<'a>(stream: Stream<'a>, encoding: &'static Encoding) -> Stream<'a> {
    // The buffer spares the transcoder requests too small to hold one character.
    let transcoder = Transcoder {
        source: BufReader::with_capacity(BUFFER_BYTES, stream),
        decoder: encoding.new_decoder_with_bom_removal(),
        lines: 0,
        finished: false,
    };
    Box::new(BufReader::with_capacity(BUFFER_BYTES, transcoder))
}

/// Fails on malformed text, where replacing it could merge two labels.
struct Transcoder<'a> {
    source: BufReader<Stream<'a>>,
    decoder: Decoder,
    lines: usize,
    finished: bool,
}

impl Read for Transcoder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while !self.finished {
            let input = self.source.fill_buf()?;
            self.finished = input.is_empty();
            let (result, read, written) =
                self.decoder
                    .decode_to_utf8_without_replacement(input, buffer, self.finished);
            self.source.consume(read);
            self.lines += memchr::memchr_iter(b'\n', &buffer[..written]).count();
            if let DecoderResult::Malformed(..) = result {
                let problem = format!("the text is not valid {}", self.decoder.encoding().name());
                let error = ErrorKind::Damaged.at(self.lines as u64 + 1, problem);
                let remedy = Setting::Encoding
                    .like("NAME")
                    .which("names another encoding");
                return Err(error.advise(remedy).into_io());
            }
            if written > 0 {
                return Ok(written);
            }
        }
        Ok(0)
    }
}
