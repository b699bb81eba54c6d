//! Any bytes, under any options, give a sound graph or a one-line error. The fast path and the size
//! of the chunks change neither.

use bbc::{
    Graph, Side,
    read::{self, Duplicates, Format, Header, Options, Sides, Signs, Source, Zero},
};
use std::io::{Cursor, Write};
use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

/// The options come from the last bytes, so that ordinary files serve as seeds.
fn options_from([rules, layout, flags, _]: [u8; 4]) -> Options {
    let words = |list: &[&str]| list.iter().map(|&word| word.into()).collect();
    let mut options = Options::default();
    options.signs = match rules % 8 {
        3 => Signs::AtLeast(3.0),
        4 => Signs::Unsigned,
        5 => Signs::Random {
            positive: 0.5,
            seed: 1,
        },
        6 => Signs::Listed {
            positive: words(&["1", "y"]),
            negative: words(&["2", "-"]),
        },
        _ => Signs::AsWritten,
    };
    options.zero =
        [None, None, Some(Zero::Drop), Some(Zero::Negative)][usize::from(rules >> 3 & 3)];
    options.duplicates = match rules >> 5 {
        6 => Duplicates::First,
        7 => Duplicates::Error,
        _ => Duplicates::Latest,
    };
    match layout >> 3 {
        16 => options.format = Format::ALL.get(usize::from(layout % 8)).copied(),
        17 => options.header = Header::Rows(usize::from(layout % 8)),
        18 => {
            options.columns = pick(
                &[
                    "1,2",
                    "2,1,3",
                    "1,2,3,4",
                    "3,1,5",
                    "a,b",
                    "drug,2,effect",
                    "1+3,2,4",
                ],
                layout,
            )
        }
        19 => options.delimiter = pick(&["space", "tab", ",", "::", ":", "-", "."], layout),
        20 => {
            options.encoding = pick(
                &["utf-8", "utf-16be", "latin1", "shift_jis", "iso-2022-jp"],
                layout,
            )
        }
        22 => options.ignore_columns = pick(&["1", "2-3", "3-", "party,2"], layout),
        23 => options.sides = Sides::Mixed,
        24 => options.member = pick(&["a.csv", "Autumn"], layout),
        25 => options.drop_labels = words(&["1", "NA", "Total", ""]),
        26 => options.strict = true,
        21 => options.missing = words(&["", "NA", "9"]),
        _ => {}
    }
    options.skip_bad_rows = flags & 1 != 0;
    options.quotes = flags & 0xc0 != 0xc0;
    options.comments = flags & 0x30 != 0x30;
    options
}

fn pick<T: std::str::FromStr>(names: &[&str], choice: u8) -> Option<T> {
    names[usize::from(choice) % names.len()].parse().ok()
}

fn assert_sound(graph: &Graph) {
    let edges = graph.edges().map(|edge| {
        (
            graph.label(Side::Left, edge.left),
            graph.label(Side::Right, edge.right),
            edge.sign,
        )
    });
    assert!(graph.edge_count() > 0);
    assert_eq!(*graph, Graph::from_labelled_edges(edges).unwrap());
}

fn assert_one_line(text: &str) {
    assert!(
        text.len() < 4000 && !text.contains(char::is_control),
        "{text:?}"
    );
}

/// A workbook of a sheet, shared strings and styles, which `parts` holds with NUL between them.
/// Changes to a whole workbook would never get past its checksums.
fn workbook_of(parts: &[u8]) -> Vec<u8> {
    let fixed: [&[u8]; 2] = [
        br#"<workbook><sheet name="a" id="1"/><calcPr fullCalcOnLoad="1"/></workbook>"#,
        br#"<Relationship Id="1" Type="worksheet" Target="a.xml"/>"#,
    ];
    let names = [
        "workbook.xml",
        "_rels/workbook.xml.rels",
        "a.xml",
        "sharedStrings.xml",
        "styles.xml",
    ];
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, part) in names
        .iter()
        .zip(fixed.into_iter().chain(parts.split(|&byte| byte == 0)))
    {
        archive.start_file(format!("xl/{name}"), stored).unwrap();
        archive.write_all(part).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

pub fn check(input: &[u8]) {
    let (file, choices) = input.split_last_chunk().unwrap_or((input, &[0; 4]));
    let workbook = file.starts_with(b"<worksheet").then(|| workbook_of(file));
    let file = workbook.as_deref().unwrap_or(file);
    let mut options = options_from(*choices);
    if choices[2] & 0x0e == 0x0e {
        match read::timed_rows(Source::stream(file), &options, &|_| {}) {
            Ok((timed, _)) => assert!(
                timed
                    .rows
                    .iter()
                    .all(|row| timed.pairs.sign(row.left, row.right).is_some())
            ),
            Err(error) => assert_one_line(&error.to_string()),
        }
    }
    let fast = read::from_reader(file, &options);
    (options.fast_path, options.chunk_bytes) = (false, usize::from(choices[3]) + 1);
    match (fast, read::from_reader(file, &options)) {
        (Ok(fast), Ok(general)) => {
            assert_eq!(fast, general);
            assert_sound(&fast.0);
            assert_one_line(&fast.1.to_string());
            fast.1
                .warnings
                .iter()
                .for_each(|warning| assert_one_line(warning));
        }
        (Err(fast), Err(general)) => {
            assert_one_line(&fast.to_string());
            // Reading ahead can meet a damaged archive before the parser meets a bad row.
            if fast.io_kind().or(general.io_kind()).is_none() {
                assert_eq!(fast.to_string(), general.to_string());
            }
        }
        (fast, general) => panic!("{fast:?} against {general:?}"),
    }
}
