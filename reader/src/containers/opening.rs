//! Recognising a container by its first bytes, and opening it.

use super::conduit::{self, Outlet, pump};
use crate::{
    bytes::Bytes,
    error::{Error, ErrorKind},
    message::Remedy,
    progress::ProgressMeter,
    summary::Wrapping,
    text::lines::Stream,
};
use std::{
    fs::File,
    io::{Seek, Write},
    thread::Scope,
};

/// The most bytes that are copied to a temporary file.
const MAX_COPY: u64 = 8 << 30;

pub(crate) enum Contents<'a> {
    /// It is no container that this build reads.
    Other(Stream<'a>),
    /// The bytes of an archive's member.
    Member(Stream<'a>),
    /// Cells as CSV, and whether their first row was added to name the columns.
    Table(Stream<'a>, bool),
}

pub(crate) struct Opener<'a, 'env> {
    pub(crate) scope: &'a Scope<'a, 'env>,
    pub(crate) meter: &'a ProgressMeter<'a>,
    /// The member that was asked for.
    pub(crate) wanted: Option<&'a str>,
}

impl<'a> Opener<'a, '_> {
    /// Opens `bytes`, which start with `magic`, and notes in `wrapping` what they were.
    pub(crate) fn open(
        &self,
        magic: &[u8],
        bytes: Bytes<'a>,
        wrapping: &mut Wrapping,
    ) -> Result<Contents<'a>, Error> {
        let (meter, is_member) = (self.meter, wrapping.archive.is_some());
        let wanted = self.wanted.filter(|_| !is_member);
        #[cfg(feature = "archives")]
        if magic.get(257..262) == Some(b"ustar") && magic.contains(&0) && !is_member {
            wrapping.archive = Some("tar");
            let produce =
                move |out: &mut Outlet| super::tar::send_member(bytes.stream, wanted, out);
            return self
                .start(super::tar::NAME, wrapping, produce)
                .map(Contents::Member);
        }
        #[cfg(feature = "parquet")]
        if magic.starts_with(b"PAR1\x15") || (magic.starts_with(b"PAR1") && magic.contains(&0)) {
            wrapping.conversion = Some("parquet");
            let file = as_file(bytes)?;
            let produce = move |out: &mut Outlet| super::parquet::send_rows(file, meter, out);
            return Ok(Contents::Table(
                self.start(super::parquet::NAME, wrapping, produce)?,
                true,
            ));
        }
        #[cfg(feature = "archives")]
        if magic.starts_with(b"PK\x03\x04") || magic.starts_with(b"PK\x05\x06") {
            let mut archive = super::zip::open(as_file(bytes)?, meter)?;
            #[cfg(feature = "xlsx")]
            if archive.index_for_name("xl/workbook.xml").is_some() {
                wrapping.conversion = Some("xlsx");
                let produce =
                    move |out: &mut Outlet| super::xlsx::send_sheet(archive, wanted, meter, out);
                return Ok(Contents::Table(
                    self.start(super::xlsx::NAME, wrapping, produce)?,
                    false,
                ));
            }
            super::zip::refuse_other_uses(&archive, is_member)?;
            wrapping.archive = Some("zip");
            let produce =
                move |out: &mut Outlet| super::zip::send_member(&mut archive, wanted, meter, out);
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
        let (member, stream) = conduit::start(container, self.scope, self.meter, produce)?;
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
            let (mut copy, mut length) = (tempfile::tempfile()?, 0);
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
                Ok(copy.write_all(&parcel)?)
            })?;
            copy
        }
    };
    file.rewind()?;
    Ok(file)
}
