//! Recognising a container by its first bytes, and opening it.

use super::{
    caveats::Caveats,
    member_stream::{self, Outlet, pump},
    sample::Sampled,
};
use crate::{
    bytes::Bytes,
    error::{Error, ErrorKind},
    message::Remedy,
    options::Options,
    progress::ProgressMeter,
    summary::Wrapping,
    text::lines::Stream,
    wording::shown,
};
use std::{
    fs::File,
    io::{self, Seek, Write},
    path::Path,
    thread::Scope,
};

/// The most bytes that are copied to a temporary file.
const MAX_COPY: u64 = 8 << 30;

pub(crate) enum Contents<'a> {
    /// It is no container that this build reads.
    Other(Stream<'a>),
    /// The bytes of an archive's member.
    Member(Stream<'a>),
    Table(Sampled<'a>),
}

pub(crate) struct Opener<'a, 'env> {
    pub(crate) scope: &'a Scope<'a, 'env>,
    pub(crate) meter: &'a ProgressMeter<'a>,
    pub(crate) caveats: &'a Caveats,
    pub(crate) options: &'a Options,
}

impl<'a> Opener<'a, '_> {
    /// The member that was asked for, unless an archive around this container has given it.
    pub(super) fn wanted(&self, wrapping: &Wrapping) -> Option<&'a str> {
        (self.options.member.as_deref()).filter(|_| wrapping.archive.is_none())
    }

    /// Opens a folder of Parquet files.
    pub(crate) fn open_folder(
        &self,
        folder: &Path,
        wrapping: &mut Wrapping,
    ) -> Result<Sampled<'a>, Error> {
        wrapping.conversion = Some("parquet");
        #[cfg(feature = "parquet")]
        return super::parquet::open_folder(folder, self);
        #[cfg(not(feature = "parquet"))]
        return Err(io::Error::from(io::ErrorKind::IsADirectory).into());
    }

    /// Opens `bytes`, which start with `magic`, and notes in `wrapping` what they were.
    pub(crate) fn open(
        &self,
        magic: &[u8],
        bytes: Bytes<'a>,
        wrapping: &mut Wrapping,
    ) -> Result<Contents<'a>, Error> {
        let Self { meter, caveats, .. } = *self;
        let is_member = wrapping.archive.is_some();
        let wanted = self.wanted(wrapping);
        #[cfg(feature = "archives")]
        if magic.get(257..262) == Some(b"ustar") && magic.contains(&0) && !is_member {
            wrapping.archive = Some("tar");
            let produce =
                move |out: &mut Outlet| super::tar::send_member(bytes.stream, wanted, caveats, out);
            return self
                .start(super::tar::NAME, wrapping, produce)
                .map(Contents::Member);
        }
        #[cfg(feature = "parquet")]
        if magic.starts_with(b"PAR1\x15") || (magic.starts_with(b"PAR1") && magic.contains(&0)) {
            wrapping.conversion = Some("parquet");
            return super::parquet::open_file(as_file(bytes)?, self).map(Contents::Table);
        }
        #[cfg(feature = "archives")]
        if magic.starts_with(b"PK\x03\x04") || magic.starts_with(b"PK\x05\x06") {
            let mut archive = super::zip::open(as_file(bytes)?, meter)?;
            #[cfg(feature = "xlsx")]
            if let Some(main_part) = super::xlsx::main_part(&mut archive)? {
                wrapping.conversion = Some("xlsx");
                return super::xlsx::open(archive, &main_part, self, wrapping).map(Contents::Table);
            }
            super::zip::refuse_other_uses(&archive, is_member)?;
            wrapping.archive = Some("zip");
            let produce = move |out: &mut Outlet| {
                super::zip::send_member(&mut archive, wanted, meter, caveats, out)
            };
            return self
                .start(super::zip::NAME, wrapping, produce)
                .map(Contents::Member);
        }
        Ok(Contents::Other(bytes.stream))
    }

    fn start(
        &self,
        container: &'static str,
        wrapping: &mut Wrapping,
        produce: impl FnOnce(&mut Outlet) -> Result<(), Error> + Send + 'a,
    ) -> Result<Stream<'a>, Error> {
        let (member, stream) = member_stream::start(container, self.scope, self.meter, produce)?;
        wrapping.member = wrapping.member.take().or(member);
        Ok(stream)
    }
}

/// Zip and Parquet keep their index at the end, so a stream is copied to a file with no name.
#[cfg(any(feature = "archives", feature = "parquet"))]
fn as_file(bytes: Bytes) -> Result<File, Error> {
    let mut file = match bytes.file {
        Some(file) => file,
        None => {
            let mut copy = tempfile::tempfile().map_err(no_copy)?;
            let mut length = 0;
            pump("file", bytes.stream, |parcel| {
                length += parcel.len() as u64;
                if length > MAX_COPY {
                    let problem = format!(
                        "the file is past the limit of {} GiB for one in a pipe or an archive",
                        MAX_COPY >> 30
                    );
                    return Err(ErrorKind::Limit
                        .error(problem)
                        .advise(Remedy::by_hand("save it as a file of its own")));
                }
                copy.write_all(&parcel).map_err(no_copy)
            })?;
            copy
        }
    };
    file.rewind()?;
    Ok(file)
}

fn no_copy(error: io::Error) -> Error {
    let folder = shown(std::env::temp_dir().as_os_str().as_encoded_bytes());
    let problem = format!("cannot make a temporary copy in {folder}: {}", error.kind());
    let variable = if cfg!(windows) { "TMP" } else { "TMPDIR" };
    let remedy =
        format!("set {variable} to a folder with room for it, or save it as a file of its own");
    (ErrorKind::Io.error(problem).with_io_kind(error.kind())).advise(Remedy::by_hand(remedy))
}
