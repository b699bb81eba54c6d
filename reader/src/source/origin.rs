//! Where the rows come from.

use super::input::Input;
use crate::{
    bytes::{self, Bytes},
    cells::time::TimeScale,
    containers::{Caveats, Opener},
    error::Error,
    options::Options,
    progress::{OnBytes, ProgressMeter},
    records::{Record, Records},
    text::lines::Stream,
};
use std::{fmt, fs::File, io::Read, path::Path, thread::Scope};

/// What to read.
pub struct Source<'a> {
    origin: Origin<'a>,
    pub(crate) on_bytes: OnBytes<'a>,
    pub(crate) has_two_sides: bool,
}

enum Origin<'a> {
    Path(&'a Path),
    Stdin,
    Stream(Stream<'a>),
    Records(Records<'a>),
}

pub(crate) enum Opened<'s, 'a> {
    Text(Input<'s>),
    Records(Records<'a>),
}

impl<'a> Source<'a> {
    /// The file at `path`, or the folder of Parquet files.
    pub fn path(path: &'a (impl AsRef<Path> + ?Sized)) -> Self {
        Self::new(Origin::Path(path.as_ref()))
    }

    /// The process's standard input, of which nothing may have been read yet.
    pub fn stdin() -> Self {
        Self::new(Origin::Stdin)
    }

    /// Any stream of bytes. It needs no buffering.
    pub fn stream(reader: impl Read + Send + 'a) -> Self {
        Self::new(Origin::Stream(Box::new(reader)))
    }

    /// Rows in memory, whose times are on `scale` or else are not read. The options for signs,
    /// repeated edges, sides and bad rows apply as they do to a file, and a row is called a line.
    pub fn records(
        rows: impl IntoIterator<Item = Record<'a>, IntoIter: Send + 'a>,
        scale: Option<TimeScale>,
    ) -> Self {
        let rows = Box::new(rows.into_iter());
        Self::new(Origin::Records(Records { rows, scale }))
    }

    /// Has `on_bytes` told how many bytes have been read, whenever their total is unknown and the
    /// share of the work done therefore stays at 0.
    #[must_use]
    pub fn counting_bytes(self, on_bytes: &'a (dyn Fn(u64) + Sync)) -> Self {
        Self {
            on_bytes: Some(on_bytes),
            ..self
        }
    }

    /// States that the two sides are known, as a matrix's are, so that labels which both sides use
    /// give no warning.
    #[must_use]
    pub fn with_two_sides(self) -> Self {
        Self {
            has_two_sides: true,
            ..self
        }
    }

    /// Its path, if it has one.
    pub fn file(&self) -> Option<&'a Path> {
        match self.origin {
            Origin::Path(path) => Some(path),
            _ => None,
        }
    }

    fn new(origin: Origin<'a>) -> Self {
        Self {
            origin,
            on_bytes: None,
            has_two_sides: false,
        }
    }

    pub(crate) fn open<'s>(
        self,
        options: &'s Options,
        meter: &'s ProgressMeter,
        caveats: &'s Caveats,
        scope: &'s Scope<'s, '_>,
    ) -> Result<Opened<'s, 'a>, Error>
    where
        'a: 's,
    {
        let opener = Opener {
            scope,
            meter,
            caveats,
            options,
        };
        let bytes = match self.origin {
            Origin::Path(path) if path.is_dir() => {
                return Input::open_folder(path, &opener).map(Opened::Text);
            }
            Origin::Path(path) => Bytes::of_file(File::open(path)?, meter)?,
            Origin::Stdin => bytes::stdin(meter)?,
            Origin::Stream(stream) => Bytes::of_stream(stream, meter),
            Origin::Records(records) => return Ok(Opened::Records(records)),
        };
        Input::open(bytes, &opener).map(Opened::Text)
    }
}

impl fmt::Debug for Source<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut source = f.debug_struct("Source");
        source.field("file", &self.file()).finish_non_exhaustive()
    }
}
