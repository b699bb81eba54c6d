//! The flags for reading a file. Each is one of the reader's settings, which parses and checks it.

use bbc::read::{Change, Setting};
use clap::{Arg, ArgAction, ArgMatches, builder::PossibleValue, parser::ValueSource, value_parser};

/// What follows a flag.
#[derive(Clone, Copy)]
enum Takes {
    /// Nothing. The flag turns its setting on, or off if its name starts with `no-`.
    Nothing,
    Seed,
    Text(&'static str),
    List(&'static str),
    /// One of these names, each with its help.
    Rule(&'static [(&'static str, &'static str)]),
}
use Takes::*;

/// A flag's name, what follows it, and its help.
type Flag = (&'static str, Takes, &'static str);

#[rustfmt::skip]
const SIGNS: &[Flag] = &[
    ("positive-min", Text("X"), "Values of at least X are positive, and the rest negative"),
    ("positive-above", Text("X"), "Values above X are positive, and the rest negative"),
    ("positive", List("A,B"), "Words or numbers that are positive. Rows with unlisted values are dropped"),
    ("negative", List("C,D"), "Words or numbers that are negative"),
    ("unsigned", Nothing, "Ignore the values: every edge is positive"),
    ("random-signs", Text("P"), "Ignore the values: each distinct edge is positive with chance P"),
    ("seed", Seed, "Seed for everything random"),
    ("zero", Rule(&[("drop", "No edge"), ("negative", "A negative edge")]), "What a value of 0 means"),
    ("missing", List("A,B"), "Words or numbers that mean no edge, such as NA or 99"),
];

#[rustfmt::skip]
const READING: &[Flag] = &[
    ("columns", Text("LEFT,RIGHT[,VALUE[,TIME]]"), "The columns to use, by header name or position from 1. A+B makes one label of two columns"),
    ("ignore-columns", Text("A,B,2-6"), "Columns to leave out before anything is detected, by name, position or range"),
    ("drop-labels", List("A,B"), "Leave out the vertices with these labels, on either side, such as NA or Total"),
    ("sides", Rule(&[
        ("columns", "The first is left and the second right, each with its own names"),
        ("mixed", "One set of names, with either side in either column"),
    ]), "How the two labels of a row map to the two sides [default: columns]"),
    ("member", Text("NAME"), "The file to read in a zip or tar archive, or the sheet in a workbook"),
    ("duplicates", Rule(&[
        ("latest", "The greatest time, and the later row on a tie or with no time"),
        ("first", "The first row"),
        ("error", "None: stop at a repeated edge"),
    ]), "Which row counts when an edge repeats [default: latest]"),
    ("skip-bad-rows", Nothing, "Leave out and tally malformed rows, rather than stop at the first"),
    ("strict", Nothing, "Stop with an error at any warning about the file"),
    ("format", Text("FORMAT"), "edge-list, matrix, adjacency-list, matrix-market, pajek or netflix [default: detected]"),
    ("delimiter", Text("DELIMITER"), "space, tab, comma, semicolon, pipe, :: or one character [default: detected]"),
    ("header", Text("ROWS"), "Rows above the data: auto, yes, no or their number [default: auto]"),
    ("encoding", Text("ENCODING"), "Such as utf-8, utf-16le, latin1 or shift_jis [default: detected]"),
    ("decimal-comma", Nothing, "Read 1,234 as a fraction even if no other value shows a decimal comma"),
    ("no-quotes", Nothing, "Read double quotes as ordinary text"),
    ("no-comments", Nothing, "Read lines that start with # or % as data"),
];

pub(super) fn arguments() -> impl Iterator<Item = Arg> {
    let argument = |&(name, takes, help): &Flag, heading| {
        let flag = Arg::new(name).long(name).help(help).help_heading(heading);
        match takes {
            Nothing => flag.action(ArgAction::SetTrue),
            Seed => (flag.value_name("S").default_value("0")).value_parser(value_parser!(u64)),
            Text(form) => flag.value_name(form).allow_negative_numbers(true),
            List(form) => (flag.value_name(form).action(ArgAction::Append))
                .value_delimiter(',')
                .value_parser(list_item)
                .allow_hyphen_values(true),
            Rule(rules) => {
                let rules = (rules.iter()).map(|&(name, help)| PossibleValue::new(name).help(help));
                flag.value_name("RULE").value_parser(Vec::from_iter(rules))
            }
        }
    };
    let signs = SIGNS.iter().map(move |flag| argument(flag, "Signs"));
    signs.chain(
        READING
            .iter()
            .map(move |flag| argument(flag, "Reading the file")),
    )
}

/// The changes that the given flags ask for.
pub(super) fn changes(matches: &ArgMatches) -> Vec<Change> {
    let change = |&(name, takes, _): &Flag| {
        (matches.value_source(name)).filter(|&source| source == ValueSource::CommandLine)?;
        let keyword = name.trim_start_matches("no-").replace('-', "_");
        let setting = Setting::named(&keyword).expect("each flag is named after its setting");
        let mut texts = matches.get_raw(name)?.map(|text| text.to_string_lossy());
        Some(match takes {
            Nothing => setting.switched(!name.starts_with("no-")),
            List(_) => setting.listing(texts),
            _ => setting.to(texts.next()?),
        })
    };
    SIGNS.iter().chain(READING).filter_map(change).collect()
}

/// Lists may start with `-` or `-1`, so a forgotten list would swallow the next option.
fn list_item(item: &str) -> Result<String, &'static str> {
    match item
        .strip_prefix("--")
        .is_some_and(|name| name.starts_with(char::is_alphabetic))
    {
        true => Err("expected a list of values, not another option"),
        false => Ok(item.into()),
    }
}
