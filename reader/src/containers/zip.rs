//! Zip archives.

use super::{
    caveats::Caveats,
    damage::{damaged, unreadable},
    member_stream::{Outlet, pump},
    members::{self, MAX_MEMBERS, Standing, too_many_members},
};
use crate::{
    bytes::Counted,
    error::{Error, ErrorKind, refusal},
    message::Remedy,
    progress::ProgressMeter,
};
use std::{fs::File, io::BufReader};
use zip::{ZipArchive, result::ZipError};

pub(super) const NAME: &str = "zip archive";

pub(super) type Archive<'a> = ZipArchive<BufReader<Counted<'a, File>>>;

pub(super) fn failure(error: ZipError) -> Error {
    match error {
        ZipError::Io(error) => unreadable(NAME, error),
        ZipError::UnsupportedArchive(_) | ZipError::CompressionMethodNotSupported(_) => {
            let problem = format!(
                "the member is encrypted, or packed by a method other than deflate ({error})"
            );
            ErrorKind::Unsupported
                .error(problem)
                .advise(Remedy::by_hand("extract it first"))
        }
        _ => damaged(NAME, error),
    }
}

pub(super) fn open<'a>(file: File, meter: &'a ProgressMeter) -> Result<Archive<'a>, Error> {
    meter.expect(file.metadata()?.len());
    let file = BufReader::with_capacity(
        1 << 16,
        Counted {
            stream: file,
            meter,
        },
    );
    let archive = ZipArchive::new(file).map_err(failure)?;
    match archive.len() > MAX_MEMBERS {
        true => Err(too_many_members("archive")),
        false => Ok(archive),
    }
}

/// Fails for the kinds of file that are zip archives only on the inside.
pub(super) fn refuse_other_uses(archive: &Archive, is_member: bool) -> Result<(), Error> {
    let has = |name| archive.index_for_name(name).is_some();
    if has("[Content_Types].xml") || has("mimetype") {
        refusal(
            "a spreadsheet (.ods or .xlsb) or another Office file",
            "save it as CSV or .xlsx",
        )
    } else if !archive.is_empty() && archive.file_names_raw().all(|name| name.ends_with(b".npy")) {
        refusal(
            "a NumPy or SciPy .npz file",
            "save it as Matrix Market, or load it in Python",
        )
    } else if is_member {
        refusal("a zip archive inside another archive", "extract it first")
    } else {
        Ok(())
    }
}

pub(super) fn send_member(
    archive: &mut Archive,
    wanted: Option<&str>,
    meter: &ProgressMeter,
    caveats: &Caveats,
    out: &mut Outlet,
) -> Result<(), Error> {
    let (mut files, mut places) = (Vec::<(String, Standing)>::new(), Vec::new());
    for index in 0..archive.len() {
        let entry = archive.by_index_data(index).map_err(failure)?;
        let name = entry.name().map_err(failure)?;
        if !entry.is_dir() && entry.size() > 0 {
            files.push((name.to_string(), members::standing(&name, wanted)));
            places.push((index, entry.compressed_size()));
        }
    }
    let chosen = members::choose_file(&files, wanted, caveats)?;
    let (index, packed_size) = places[chosen];
    meter.expect(packed_size);
    let member = archive.by_index(index).map_err(failure)?;
    out.begin(Some(&files[chosen].0))?;
    pump(NAME, member, |parcel| out.bytes(parcel)).map(drop)
}
