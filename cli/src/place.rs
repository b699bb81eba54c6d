//! What the name of an output stands for, once its links are followed.

use std::{
    fs::{self, File},
    io,
    path::{Path, PathBuf},
};

/// As many links in a row as Linux follows.
const MAX_LINKS: usize = 40;

pub enum Place {
    /// A regular file, which need not exist yet. No part of the path is a link.
    File(PathBuf),
    /// Something that others may have open, and that must be written where it is.
    Stream(File),
}

/// Follows links one at a time. Resolving the whole path would pass through `/dev/stdout` to the
/// file behind it, and would fail at a link whose target does not exist yet.
pub fn resolve(path: &Path) -> io::Result<Place> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MAX_LINKS {
        let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else {
            return Err(io::ErrorKind::IsADirectory.into());
        };
        if path
            .as_os_str()
            .to_string_lossy()
            .ends_with(std::path::is_separator)
        {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        // Windows cannot resolve the folder of a device such as `NUL`.
        let folder = fs::canonicalize(folder).unwrap_or_else(|_| folder.to_owned());
        path = folder.join(name);
        #[cfg(unix)]
        if let Some(stream) = descriptor(&folder, &path) {
            return stream.map(Place::Stream);
        }
        match fs::read_link(&path) {
            Ok(target) => path = folder.join(target),
            Err(_) if fs::metadata(&path).is_ok_and(|found| !found.is_file()) => {
                return File::options().write(true).open(path).map(Place::Stream);
            }
            Err(_) => return Ok(Place::File(path)),
        }
    }
    Err(io::ErrorKind::InvalidFilename.into())
}

/// The open descriptor that `path` in `folder` names, if it names one.
#[cfg(unix)]
fn descriptor(folder: &Path, path: &Path) -> Option<io::Result<File>> {
    use std::os::fd::FromRawFd;

    let number: libc::c_int = path.file_name()?.to_str()?.parse().ok()?;
    let own = Path::new("/proc").join(std::process::id().to_string());
    if !folder.ends_with("fd") || !(folder.starts_with("/proc") || folder == Path::new("/dev/fd")) {
        return None;
    }
    if folder.starts_with("/proc") && !folder.starts_with(own) {
        return Some(File::options().append(true).open(path));
    }
    // A copy shares the descriptor's position, so that whatever writes to it next comes after.
    // SAFETY: the call takes no pointer, and fails on a number that is not open.
    Some(
        match unsafe { libc::fcntl(number, libc::F_DUPFD_CLOEXEC, 0) } {
            ..0 => Err(io::ErrorKind::NotFound.into()),
            // SAFETY: the copy is new, so nothing else owns it.
            copy => Ok(unsafe { File::from_raw_fd(copy) }),
        },
    )
}
