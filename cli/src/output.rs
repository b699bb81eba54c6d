//! Writing results to stdout, or to a file that appears whole or not at all.

use crate::{
    drafts,
    place::{self, Place},
};
use anyhow::{Result, anyhow, bail};
use bbc::{Edge, Sign};
use std::{
    borrow::Cow,
    fs::{self, File},
    io::{self, BufWriter, IsTerminal, Write},
    ops::Range,
    path::{Path, PathBuf},
};
use tempfile::NamedTempFile;

const BUFFER_BYTES: usize = 1 << 16;
/// Threads spell out this many rows at a time, which then stay in the L2 cache.
pub const ROWS_PER_BLOCK: usize = 1 << 13;

pub fn print(text: &str) -> Result<()> {
    Output::Stdout.write(|out| out.write_all(text.as_bytes()))
}

pub fn print_json(value: &serde_json::Value) -> Result<()> {
    print(&without_controls(&format!("{value:#}\n")))
}

/// Escapes the control characters that JSON allows raw but a terminal may obey.
pub fn without_controls(json: &str) -> Cow<'_, str> {
    let is_raw_control = |character| matches!(character, '\u{7f}'..='\u{9f}');
    if !json.contains(is_raw_control) {
        return json.into();
    }
    let escaped = |c: char| {
        if is_raw_control(c) {
            format!("\\u{:04x}", c as u32)
        } else {
            c.into()
        }
    };
    json.chars().map(escaped).collect()
}

/// Whether `path` is a file that is marked read-only, or that this user may not write.
fn is_protected(path: &Path) -> bool {
    let is_denied = |error: io::Error| error.kind() == io::ErrorKind::PermissionDenied;
    fs::metadata(path).is_ok_and(|metadata| {
        metadata.permissions().readonly()
            || File::options().write(true).open(path).is_err_and(is_denied)
    })
}

/// A destination, opened before the work so that a bad path fails at once.
pub enum Output {
    Stdout,
    /// A regular file, replaced only when all is written.
    Replace {
        path: PathBuf,
        draft: NamedTempFile,
    },
    /// An open descriptor, a pipe or a device, which must not be replaced.
    Stream(File),
}

impl Output {
    /// Opens `path`, or stdout for none or `-`.
    pub fn open(path: Option<&Path>) -> Result<Self> {
        let Some(path) = path.filter(|&path| path != Path::new("-")) else {
            return Ok(Self::Stdout);
        };
        let opened = match place::resolve(path) {
            // Renaming over a file needs no right to write it, so its protection is checked here.
            Ok(Place::File(file)) if is_protected(&file) => bail!(
                "cannot write {}: the file is read-only; name another, or make it writable",
                path.display()
            ),
            Ok(Place::File(file)) => Self::replacing(file),
            Ok(Place::Stream(stream)) => Ok(Self::Stream(stream)),
            Err(error) => Err(error),
        };
        opened.map_err(|error| {
            anyhow!(
                "cannot write {}: {}; name a file in a folder that you can write to",
                path.display(),
                error.kind()
            )
        })
    }

    pub fn is_terminal(&self) -> bool {
        match self {
            Self::Stdout => io::stdout().is_terminal(),
            Self::Stream(stream) => stream.is_terminal(),
            Self::Replace { .. } => false,
        }
    }

    fn replacing(path: PathBuf) -> io::Result<Self> {
        let folder = path.parent().unwrap_or(Path::new("."));
        // Created like any other file: tempfile's own are private to their owner.
        let draft = tempfile::Builder::new()
            .prefix(".bbc-")
            .rand_bytes(16)
            .make_in(folder, |draft| {
                drafts::register(draft);
                File::create_new(draft)
            })?;
        if let Ok(metadata) = fs::metadata(&path) {
            draft.as_file().set_permissions(metadata.permissions())?;
        }
        Ok(Self::Replace { path, draft })
    }

    /// Writes tab-separated indices and signs.
    pub fn write_edges(self, edges: &[Edge]) -> Result<()> {
        self.write(|out| {
            let fill = |positions: Range<usize>, block: &mut Vec<u8>| {
                for edge in &edges[positions] {
                    for index in [edge.left, edge.right] {
                        block.extend_from_slice(itoa::Buffer::new().format(index).as_bytes());
                        block.push(b'\t');
                    }
                    block.extend_from_slice(if edge.sign == Sign::Positive {
                        b"1\n"
                    } else {
                        b"-1\n"
                    });
                }
            };
            bbc::in_order(edges.len(), ROWS_PER_BLOCK, &fill, &mut |block| {
                out.write_all(block)
            })
        })
    }

    pub fn write(self, contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        self.try_write(|out| Ok(contents(out)?))
    }

    /// As [`write`](Self::write), for contents whose making can fail too. A file is then left as
    /// it was.
    pub fn try_write<T>(
        self,
        contents: impl FnOnce(&mut (dyn Write + Send)) -> Result<T>,
    ) -> Result<T> {
        let buffered = |target: &mut (dyn Write + Send)| {
            let mut out = BufWriter::with_capacity(BUFFER_BYTES, target);
            let result = contents(&mut out)?;
            out.flush()?;
            Ok(result)
        };
        let (result, name): (Result<T>, _) = match self {
            Self::Stdout => (buffered(&mut io::stdout()), "to stdout".into()),
            Self::Stream(mut file) => (buffered(&mut file), "the output".into()),
            Self::Replace { path, mut draft } => {
                let result = buffered(draft.as_file_mut()).and_then(|result| {
                    draft.as_file().sync_all()?;
                    draft.persist(&path).map_err(|failed| failed.error)?;
                    Ok(result)
                });
                (result, path.display().to_string())
            }
        };
        result.map_err(|error| match error.is::<io::Error>() {
            true => error.context(format!("cannot write {name}")),
            false => error,
        })
    }
}
