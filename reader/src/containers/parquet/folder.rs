//! A table in many Parquet files, as Spark, Dask, DuckDB and Arrow write it.

use super::{
    meaning::Meaning,
    part::{Column, Origin, Part, Place},
};
use crate::{
    containers::{
        caveats::Caveats,
        members::{MAX_MEMBERS, too_many_members},
    },
    error::{Error, ErrorKind, refusal},
    message::{Message, Remedy},
    progress::ProgressMeter,
    wording::{listing, shown},
};
use hashbrown::HashMap;
use rayon::prelude::*;
use std::{
    fs::{self, File},
    io::{self, Read},
    path::{Path, PathBuf},
};

/// Deeper folders are links that go in a circle.
const MAX_DEPTH: usize = 16;

/// The parts in `folder` and below it, in the order of their names, each with the columns of the first.
pub(super) fn parts_in(
    folder: &Path,
    meter: &ProgressMeter,
    caveats: &Caveats,
) -> Result<Vec<Part>, Error> {
    let has = |name| folder.join(name).exists();
    if has("_delta_log") || has(".hoodie") || (has("metadata") && has("data")) {
        let kind = "a Delta, Hudi or Iceberg table, whose files may hold deleted rows";
        refusal(kind, "export it as plain Parquet")?;
    }
    let mut files = Vec::new();
    list(folder, &[], &mut files)?;
    files.sort_by_cached_key(|(_, names)| (natural_order(&names.join("/")), names.clone()));
    let open = |(path, names): &(PathBuf, Vec<String>)| {
        meter.check();
        open_part(path, names).map_err(|error| error.in_member(Some(&names.join("/"))))
    };
    let opened: Vec<_> = files.par_iter().map(open).collect();
    let mut parts = Vec::<Part>::new();
    let mut others = Vec::new();
    for (part, (_, names)) in opened.into_iter().zip(&files) {
        match part? {
            Some(part) => parts.push(arranged(part, parts.first())?),
            None => others.push(shown(names.join("/"))),
        }
    }
    let others = listing(others);
    if parts.is_empty() {
        let remedy = match &*others {
            "" => "name a file instead".into(),
            _ => format!("name one of its files instead: {others}"),
        };
        let error = ErrorKind::Io.error("this is a directory with no Parquet files in it");
        let error = error.with_io_kind(io::ErrorKind::IsADirectory);
        return Err(error.advise(Remedy::by_hand(remedy)));
    }
    if !others.is_empty() {
        let problem = format!("only the folder's Parquet files were read, and not {others}");
        caveats.warn(Message::new(problem));
    }
    Ok(parts)
}

/// Adds each file's path, and the names that lead to it. Those like `_SUCCESS` are never data.
fn list(
    folder: &Path,
    above: &[String],
    files: &mut Vec<(PathBuf, Vec<String>)>,
) -> Result<(), Error> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if name.starts_with('.') || (name.starts_with('_') && !name.contains('=')) {
            continue;
        }
        if files.len() == MAX_MEMBERS {
            return Err(too_many_members("folder"));
        }
        let names = [above, &[name]].concat();
        match entry.path() {
            path if !path.is_dir() => files.push((path, names)),
            path if above.len() < MAX_DEPTH => list(&path, &names, files)?,
            _ => {
                let problem = format!("the folders are nested past the limit of {MAX_DEPTH}");
                return Err(ErrorKind::Limit.error(problem));
            }
        }
    }
    Ok(())
}

/// A key by which `part-2` comes before `part-10`. The order decides between repeated edges.
fn natural_order(path: &str) -> Vec<(usize, Vec<u8>)> {
    let runs = (path.as_bytes()).chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let digits = |run: &[u8]| run.iter().filter(|byte| byte.is_ascii_digit()).count();
    runs.map(|run| (digits(run), run.into())).collect()
}

/// The part at `path`, or none if it is another kind of file.
fn open_part(path: &Path, names: &[String]) -> Result<Option<Part>, Error> {
    let mut magic = Vec::new();
    if path.is_file() {
        File::open(path)?.take(4).read_to_end(&mut magic)?;
    }
    if magic != b"PAR1" && path.extension().is_none_or(|ending| ending != "parquet") {
        return Ok(None);
    }
    let mut part = Part::open(Place::Path(path.into()))?;
    part.name = Some(names.join("/"));
    let folders = names[..names.len() - 1].iter();
    for (name, value) in folders.filter_map(|folder| folder.split_once('=')) {
        let name = unescaped(name);
        if part.columns.iter().all(|column| column.name != name) {
            let value = unescaped(value).replace("__HIVE_DEFAULT_PARTITION__", "");
            part.columns.push(Column {
                name,
                meaning: Meaning::Text,
                origin: Origin::Constant(value),
            });
        }
    }
    Ok(Some(part))
}

/// `text` without escapes like `%20`.
fn unescaped(text: &str) -> String {
    let mut pieces = text.split('%');
    let mut bytes = Vec::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        match (piece.get(..2)).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].iter().chain(&piece.as_bytes()[2..])),
            None => bytes.extend(b"%".iter().chain(piece.as_bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

/// `part` with its columns in the order of `first`'s.
fn arranged(mut part: Part, first: Option<&Part>) -> Result<Part, Error> {
    fn names(part: &Part) -> impl Iterator<Item = &str> {
        part.columns.iter().map(|column| &*column.name)
    }
    let Some(first) = first.filter(|first| !names(first).eq(names(&part))) else {
        return Ok(part);
    };
    let places = HashMap::<_, _>::from_iter(names(first).zip(0..));
    (part.columns).sort_by_key(|column| *places.get(&*column.name).unwrap_or(&usize::MAX));
    if names(first).eq(names(&part)) {
        return Ok(part);
    }
    let problem = format!(
        "the columns are {}, but those of {} are {}",
        listing(names(&part).map(shown)),
        shown(first.name.as_deref().unwrap_or_default()),
        listing(names(first).map(shown))
    );
    let remedy = Remedy::by_hand("keep one table in the folder, or name one of its files");
    let error = ErrorKind::Ambiguous.error(problem).advise(remedy);
    Err(error.in_member(part.name.as_deref()))
}
