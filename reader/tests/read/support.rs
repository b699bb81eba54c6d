//! Options and assertions for tests of reading. The tests of the `bbc` crate use them too, with
//! their own `Graph`, `from_reader` and `edges_of`.

use crate::{Graph, edges_of, from_reader};
use bbc_reader::{Argument, Change, Error, Options, Signs, Summary};

pub fn with(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

pub fn signs(signs: Signs) -> Options {
    with(|options| options.signs = signs)
}

pub fn listed(positive: &[&str], negative: &[&str]) -> Options {
    let [positive, negative] =
        [positive, negative].map(|list| list.iter().map(|&word| word.into()).collect());
    signs(Signs::Listed { positive, negative })
}

pub fn columns(columns: &str) -> Options {
    with(|options| options.columns = Some(columns.parse().unwrap()))
}

/// Spells remedies briefly, much as the command does.
pub fn as_flags(changes: &[Change]) -> String {
    let flag = |change: &Change| {
        let name = change.setting.name().replace('_', "-");
        match &change.argument {
            Argument::Switch(on) => format!("--{}{name}", if *on { "" } else { "no-" }),
            Argument::Text(text) | Argument::Open(text) => format!("--{name} {text}"),
            Argument::List(items) => format!("--{name} {}", items.join(",")),
        }
    };
    Vec::from_iter(changes.iter().map(flag)).join(" ")
}

/// Reads `file` as usual, and checks that the general path in tiny chunks gives the same.
#[track_caller]
pub fn read(file: impl AsRef<[u8]>, options: &Options) -> Result<(Graph, Summary), String> {
    let once = |options| {
        from_reader(file.as_ref(), options).map_err(|error: Error| error.worded(&as_flags))
    };
    let mut general = options.clone();
    (general.fast_path, general.chunk_bytes) = (false, 3 + file.as_ref().len() / 100);
    let usual = once(options);
    assert_eq!(usual, once(&general));
    usual
}

/// Checks the edges of `file`, and that each of `warnings` is part of one warning, in order.
#[track_caller]
pub fn assert_warns(
    file: impl AsRef<[u8]>,
    options: &Options,
    edges: &str,
    warnings: &[&str],
) -> Summary {
    let text = String::from_utf8_lossy(file.as_ref());
    let (graph, summary) =
        read(&file, options).unwrap_or_else(|error| panic!("{error} for {text:?}"));
    assert_eq!(edges_of(&graph), edges, "{text:?}");
    let matches = summary
        .messages()
        .iter()
        .zip(warnings)
        .all(|(warning, part)| warning.worded(&as_flags).contains(part));
    assert!(
        matches && summary.warnings.len() == warnings.len(),
        "{:?} for {text:?}",
        summary.warnings
    );
    summary
}

/// Checks the edges of `file`, and that it gives no warning.
#[track_caller]
pub fn assert_reads(file: impl AsRef<[u8]>, options: &Options, edges: &str) -> Summary {
    assert_warns(file, options, edges, &[])
}

/// Checks that `file` gives a one-line error that holds all of `parts`.
#[track_caller]
pub fn assert_fails(file: impl AsRef<[u8]>, options: &Options, parts: &[&str]) {
    match read(file, options) {
        Ok((graph, summary)) => panic!("read {summary}: {}", edges_of(&graph)),
        Err(error) => {
            assert!(parts.iter().all(|part| error.contains(part)), "{error}");
            assert!(
                error.len() < 600 && !error.contains(char::is_control),
                "{error:?}"
            );
        }
    }
}
