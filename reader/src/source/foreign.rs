//! Naming the files that hold no table of text.

use crate::{
    compression,
    error::{Error, ErrorKind, refusal},
    setting::Setting,
    text::lines::{count_lines, lines},
    wording::shown,
};

const SAVE_AS_CSV: &str = "save it as CSV";
const WITHOUT_ARCHIVES: &str =
    "extract the file that holds the edges, or build with the cargo feature `archives`";
const EXTRACT: &str = "extract the file that holds the edges";

/// First bytes, the kind of file, and what to do with it.
const BINARY_KINDS: &[(&[u8], &str, &str)] = &[
    (
        b"\xd0\xcf\x11\xe0",
        "an Excel spreadsheet (.xls), an encrypted one or another Office file",
        "save it as CSV or as a plain .xlsx",
    ),
    (b"PK\x03\x04", "a zip archive", WITHOUT_ARCHIVES),
    (b"7z\xbc\xaf", "a 7-Zip archive", EXTRACT),
    (b"Rar!", "a RAR archive", EXTRACT),
    (b"\x04\x22\x4d\x18", "an LZ4 archive", "unpack it first"),
    (b"\x1f\x9d", "a compress (.Z) archive", "unpack it first"),
    (
        b"PAR1",
        "a Parquet file",
        "save it as CSV, or build with the cargo feature `parquet`",
    ),
    (b"ARROW1", "an Arrow or Feather file", SAVE_AS_CSV),
    (
        b"SQLite format 3",
        "an SQLite database",
        "export the edges as CSV",
    ),
    (b"\x89HDF", "an HDF5 file", SAVE_AS_CSV),
    (b"\x93NUMPY", "a NumPy array", SAVE_AS_CSV),
    (
        b"MATLAB",
        "a MATLAB file",
        "save it as Matrix Market or CSV",
    ),
    (b"RDX", "an R data file", SAVE_AS_CSV),
    (b"X\n\0\0", "an R data file", SAVE_AS_CSV),
    (b"\x89PNG", "a PNG image", "pass a file of edges"),
    (b"\xff\xd8\xff", "a JPEG image", "pass a file of edges"),
    (b"\xff\xfe\0\0", "UTF-32 text", "save it as UTF-8"),
    (b"\0\0\xfe\xff", "UTF-32 text", "save it as UTF-8"),
];

/// Fails if `magic`, the start of a file, is not text.
pub(crate) fn refuse_binary(magic: &[u8]) -> Result<(), Error> {
    if magic.starts_with(b"%PDF-") {
        return refusal("a PDF document", "save its table as CSV");
    }
    // A text file may well start with the label "PAR1", so the names below need this evidence too.
    let is_control = |byte: &&u8| matches!(byte, 0 | 2..=8 | 14..=25);
    let controls = magic.iter().filter(is_control).count();
    if controls == 0 {
        return Ok(());
    }
    let holds = |part: &[u8]| memchr::memmem::find(magic, part).is_some();
    let office_parts = [
        &b"[Content_Types]"[..],
        b"xl/",
        b"docProps/",
        b"_rels/",
        b"opendocument",
    ];
    if magic.starts_with(b"PK\x03\x04") && office_parts.into_iter().any(holds) {
        return refusal(
            "a spreadsheet (.xlsx or .ods) or another Office file",
            SAVE_AS_CSV,
        );
    }
    if magic.starts_with(b"PK\x03\x04") && holds(b".npy") {
        return refusal("a NumPy or SciPy .npz file", "save it as Matrix Market");
    }
    if magic.get(257..262) == Some(b"ustar") {
        return match cfg!(feature = "archives") {
            true => refusal("a tar archive inside another archive", "extract it first"),
            false => refusal("a tar archive", WITHOUT_ARCHIVES),
        };
    }
    if let Some(inner) = compression::detect(magic) {
        return refusal(
            &format!("a {} archive inside another", inner.name()),
            "unpack it once",
        );
    }
    if let Some((_, kind, advice)) = BINARY_KINDS
        .iter()
        .find(|(start, ..)| magic.starts_with(start))
    {
        return refusal(kind, advice);
    }
    // A stray control character is left to the row that holds it.
    if controls < 4 {
        return Ok(());
    }
    let first = magic.iter().position(|byte| is_control(&byte)).unwrap_or(0);
    let problem = format!(
        "found the control characters {}, so this is a binary file, not text",
        shown(&magic[first..magic.len().min(first + 12)]),
    );
    let error = ErrorKind::Unsupported.at(count_lines(&magic[..first]) + 1, problem);
    Err(error.advise(
        Setting::Encoding
            .to("utf-16le")
            .which("reads it if it is UTF-16"),
    ))
}

/// Fails if `text` starts as a kind of text that is no table.
pub(crate) fn refuse_other_text(text: &[u8]) -> Result<(), Error> {
    let first = lines(text.trim_ascii_start()).next().unwrap_or_default();
    let start = first[..first.len().min(64)]
        .trim_ascii()
        .to_ascii_lowercase();
    let starts = |prefixes: &[&str]| {
        prefixes
            .iter()
            .any(|prefix| start.starts_with(prefix.as_bytes()))
    };
    if starts(&["<!doctype html", "<html"]) {
        refusal("an HTML page", "download the data file itself")
    } else if starts(&["<?xml", "<graphml", "<gexf"]) {
        refusal("XML", "export the edges as CSV")
    } else if starts(&["{\"", "{'", "[{", "[["]) || matches!(&*start, b"{" | b"[") {
        let advice = match cfg!(feature = "json-lines") {
            true => "export the edges as CSV, as JSON Lines or as one array of records",
            false => "export the edges as CSV; JSON needs the cargo feature `json-lines`",
        };
        refusal("JSON", advice)
    } else if starts(&["graph [", "creator \""]) {
        refusal("a GML graph", "export the edges as CSV")
    } else if starts(&["@relation"]) {
        refusal("a Weka ARFF file", "save it as CSV")
    } else if starts(&["version https://git-lfs"]) {
        refusal("a Git LFS pointer", "fetch the data with `git lfs pull`")
    } else if is_ucinet(text) {
        refusal(
            "a UCINET DL file",
            "export it from UCINET as CSV or for Pajek",
        )
    } else if lines(text)
        .take(20)
        .filter(|line| !line.is_empty())
        .all(is_roll_call)
        && !text.trim_ascii().is_empty()
    {
        refusal(
            "a Voteview .ord file of fixed columns",
            "download the same votes as CSV, which has the columns icpsr, rollnumber and cast_code",
        )
    } else {
        Ok(())
    }
}

/// Whether `text` opens with `DL` and one of that language's keywords.
fn is_ucinet(text: &[u8]) -> bool {
    const KEYWORDS: &str = "n nr nc nm format labels data row col column diagonal";
    let start = String::from_utf8_lossy(&text[..text.len().min(100)]).to_ascii_lowercase();
    let mut words = start
        .split([' ', '\t', '\r', '\n', ',', '=', ':'])
        .filter(|word| !word.is_empty());
    words.next() == Some("dl")
        && words
            .next()
            .is_some_and(|word| KEYWORDS.split(' ').any(|known| known == word))
        && start.contains(['=', ':'])
}

/// Whether `line` is a member of a congress: numbers, the state from column 13, the party from
/// column 21, the name, and from column 37 a digit for each vote.
fn is_roll_call(line: &[u8]) -> bool {
    let is_numbers = |part: &[u8]| {
        part.iter()
            .all(|&byte| byte.is_ascii_digit() || byte == b' ')
    };
    let line = line.trim_ascii_end();
    line.len() > 36
        && is_numbers(&line[..12])
        && line[12].is_ascii_alphabetic()
        && is_numbers(&line[20..23])
        && line[36..].iter().all(u8::is_ascii_digit)
}
