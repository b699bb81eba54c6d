//! Writing results to stdout, or to a file that appears whole or not at all.

use crate::drafts;
use anyhow::{Result, anyhow};
use bbc::{Edge, Sign};
use std::{
    borrow::Cow,
    fs::{self, File},
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
};
use tempfile::NamedTempFile;

const BUFFER_BYTES: usize = 1 << 16;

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

pub fn sign_value(sign: Sign) -> i8 {
    if sign == Sign::Positive { 1 } else { -1 }
}

/// Whether `path` is a file that is marked read-only, or that this user may not write.
fn is_protected(path: &Path) -> bool {
    let is_denied = |error: io::Error| error.kind() == io::ErrorKind::PermissionDenied;
    fs::metadata(path).is_ok_and(|metadata| {
        metadata.is_file()
            && (metadata.permissions().readonly()
                || File::options().write(true).open(path).is_err_and(is_denied))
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
    /// A pipe or a device, which must not be replaced.
    Stream(File),
}

impl Output {
    /// Opens `path`, or stdout for none or `-`.
    pub fn open(path: Option<&Path>) -> Result<Self> {
        match path.filter(|&path| path != Path::new("-")) {
            None => Ok(Self::Stdout),
            // Renaming over a file needs no right to write it, so its protection is checked here.
            Some(path) if is_protected(path) => Err(anyhow!(
                "cannot write {}: the file is read-only; name another, or make it writable",
                path.display()
            )),
            Some(path) => Self::open_file(path).map_err(|error| {
                anyhow!(
                    "cannot write {}: {}; name a file in a folder that you can write to",
                    path.display(),
                    error.kind()
                )
            }),
        }
    }

    fn open_file(path: &Path) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        if existing
            .as_ref()
            .is_some_and(|metadata| !metadata.is_file())
        {
            return File::options().write(true).open(path).map(Self::Stream);
        }
        // Following a link keeps the link.
        let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let folder = path.parent().unwrap_or(Path::new("."));
        // Created like any other file: tempfile's own are private to their owner.
        let draft = tempfile::Builder::new()
            .prefix(".bbc-")
            .rand_bytes(16)
            .make_in(folder, |draft| {
                drafts::register(draft);
                File::create_new(draft)
            })?;
        if let Some(metadata) = existing {
            draft.as_file().set_permissions(metadata.permissions())?;
        }
        Ok(Self::Replace { path, draft })
    }

    /// Writes tab-separated indices and signs.
    pub fn write_edges(self, edges: &[Edge]) -> Result<()> {
        self.write(|out| {
            edges.iter().try_for_each(|edge| {
                writeln!(
                    out,
                    "{}\t{}\t{}",
                    edge.left,
                    edge.right,
                    sign_value(edge.sign)
                )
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
