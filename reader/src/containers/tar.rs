//! Tar archives, in one pass, since most are compressed and many come through a pipe.
//!
//! ```text
//! for each member that stands higher than all before it:
//!     if it is small, hold it in memory; if it is large, send it on at once
//! at the end choose among all members, and fail if another than the one sent wins
//! ```

use super::{
    caveats::Caveats,
    damage::{damaged, unreadable},
    member_stream::{Outlet, pump},
    members::{self, MAX_MEMBERS, Standing, too_many_members},
};
use crate::{
    error::{Error, ErrorKind},
    text::lines::Stream,
};
use std::{
    cell::Cell,
    io::{self, BufReader, Read},
};

pub(super) const NAME: &str = "tar archive";
/// The largest member that waits in memory for the rest of the archive.
const MAX_HELD: u64 = 32 << 20;
/// The most bytes between two members' data. The `tar` crate keeps long names in memory.
const MAX_HEADERS: u64 = 1 << 20;

pub(super) fn send_member(
    stream: Stream,
    wanted: Option<&str>,
    caveats: &Caveats,
    out: &mut Outlet,
) -> Result<(), Error> {
    let allowance = Cell::new(MAX_HEADERS);
    let stream = BufReader::with_capacity(1 << 16, stream);
    let mut archive = tar::Archive::new(Rationed {
        stream,
        allowance: &allowance,
    });
    let (mut files, mut best) = (Vec::<(String, Standing)>::new(), Standing::None);
    let (mut held, mut sent) = (Vec::new(), None);
    let failure = |error| unreadable(NAME, error);
    for (count, entry) in archive.entries().map_err(failure)?.enumerate() {
        let mut entry = entry.map_err(failure)?;
        if count == MAX_MEMBERS {
            return Err(too_many_members("archive"));
        }
        allowance.set(u64::MAX);
        let (size, path) = (entry.size(), entry.path_bytes());
        let name = String::from_utf8_lossy(&path[..path.len().min(1024)]).into_owned();
        let mut standing = Standing::None;
        if entry.header().entry_type().is_file() && size > 0 {
            standing = members::standing(&name, wanted);
            files.push((name.clone(), standing));
        }
        let leads = standing > best && sent.is_none();
        best = best.max(standing);
        let copied = if leads && size <= MAX_HELD {
            held.clear();
            pump(NAME, &mut entry, |parcel| {
                held.push(parcel);
                Ok(())
            })?
        } else if leads && standing > Standing::Aside {
            sent = Some(files.len() - 1);
            out.begin(Some(&name))?;
            pump(NAME, &mut entry, |parcel| out.bytes(parcel))?
        } else {
            held.retain(|_| !leads);
            io::copy(&mut entry, &mut io::sink()).map_err(failure)?
        };
        if copied < size {
            return Err(damaged(NAME, "it ends inside a member"));
        }
        allowance.set(MAX_HEADERS);
    }
    // Only its very end shows whether a compressed stream is sound.
    io::copy(&mut archive.into_inner().stream, &mut io::sink()).map_err(failure)?;

    let chosen = members::choose_file(&files, wanted, caveats)?;
    match sent {
        Some(sent) if sent == chosen => Ok(()),
        None if !held.is_empty() => {
            out.begin(Some(&files[chosen].0))?;
            held.into_iter().try_for_each(|parcel| out.bytes(parcel))
        }
        _ => Err(members::undecided(&files, wanted, members::FILE)),
    }
}

struct Rationed<'a, R> {
    stream: R,
    allowance: &'a Cell<u64>,
}

impl<R: Read> Read for Rationed<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.stream.read(buffer)?;
        let Some(left) = self.allowance.get().checked_sub(read as u64) else {
            let problem = format!(
                "a header of the {NAME} is longer than the limit of {} MiB",
                MAX_HEADERS >> 20
            );
            return Err(ErrorKind::Limit.error(problem).into_io());
        };
        self.allowance.set(left);
        Ok(read)
    }
}
