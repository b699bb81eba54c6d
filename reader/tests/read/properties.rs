//! Any graph survives every format, and any text reads the same however it is parsed.

use crate::{bytes::compressed, *};
use bbc_reader::{Duplicates, Format, Header};
use proptest::{collection::vec, prelude::*, sample::select};

/// A value of 1, -1 or 0 for each pair of labels.
#[derive(Debug, Clone)]
struct Table {
    lefts: Vec<String>,
    rights: Vec<String>,
    cells: Vec<Vec<i8>>,
}

fn tables(label: &'static str) -> impl Strategy<Value = Table> {
    let labels = || prop::collection::btree_set(label, 2..7).prop_map(Vec::from_iter);
    (labels(), labels()).prop_flat_map(|(lefts, rights)| {
        vec(vec(-1..=1i8, rights.len()), lefts.len()).prop_map(move |mut cells| {
            cells[0][0] = -1;
            let (lefts, rights) = (lefts.clone(), rights.clone());
            Table {
                lefts,
                rights,
                cells,
            }
        })
    })
}

impl Table {
    /// `write(row, column, value)` for each edge, joined.
    fn each_edge(&self, write: impl Fn(usize, usize, i8) -> String) -> String {
        self.edges()
            .map(|(row, column, value)| write(row, column, value) + "\n")
            .collect()
    }

    fn edges(&self) -> impl Iterator<Item = (usize, usize, i8)> {
        let pairs = (0..self.lefts.len())
            .flat_map(|row| (0..self.rights.len()).map(move |column| (row, column)));
        pairs
            .map(|(row, column)| (row, column, self.cells[row][column]))
            .filter(|edge| edge.2 != 0)
    }

    fn graph(&self) -> Graph {
        let labels =
            |row: usize, column: usize| [&self.lefts[row], &self.rights[column]].map(String::clone);
        (self
            .edges()
            .map(|(row, column, value)| (labels(row, column), value > 0)))
        .collect()
    }

    /// The formats that can hold any label.
    fn labelled_files(&self, delimiter: &str) -> Vec<String> {
        let quoted = |labels: &[String]| {
            labels
                .iter()
                .map(|label| format!("\"{}\"", label.replace('"', "\"\"")))
                .collect::<Vec<_>>()
        };
        let (lefts, rights) = (quoted(&self.lefts), quoted(&self.rights));
        let line = |cells: &[i8], between| {
            cells
                .iter()
                .map(i8::to_string)
                .collect::<Vec<_>>()
                .join(between)
                + "\n"
        };
        let list = self.each_edge(|row, column, value| {
            [&*lefts[row], &rights[column], &value.to_string()].join(delimiter)
        });
        let rows = lefts
            .iter()
            .zip(&self.cells)
            .map(|(label, cells)| format!("{label}{delimiter}{}", line(cells, delimiter)));
        let names = (1..)
            .zip(lefts.iter().chain(&rights))
            .map(|(number, name)| format!("{number} {name}\n"));
        let vertices = format!(
            "*Vertices {} {}\n{}",
            lefts.len() + rights.len(),
            lefts.len(),
            names.collect::<String>()
        );
        vec![
            format!("{}\n{list}", ["left", "right", "sign"].join(delimiter)),
            list,
            format!(
                "\"\"{delimiter}{}\n{}",
                rights.join(delimiter),
                rows.collect::<String>()
            ),
            format!(
                "{vertices}*Edges\n{}",
                self.each_edge(|row, column, value| format!(
                    "{} {} {value}",
                    row + 1,
                    lefts.len() + column + 1
                ))
            ),
            format!(
                "{vertices}*Matrix\n{}",
                self.cells
                    .iter()
                    .map(|cells| line(cells, " "))
                    .collect::<String>()
            ),
        ]
    }

    /// The formats that number the vertices from 1.
    fn numbered_files(&self) -> Vec<String> {
        let (rows, columns, edges) = (self.lefts.len(), self.rights.len(), self.edges().count());
        let list =
            self.each_edge(|row, column, value| format!("{} {} {value}", row + 1, column + 1));
        let by_column = (0..columns).flat_map(|column| {
            self.cells
                .iter()
                .map(move |cells| format!("{}\n", cells[column]))
        });
        vec![
            format!("% bip signed\n% {edges} {rows} {columns}\n{list}"),
            format!("{rows} {columns} {}\n{list}", edges + 2),
            format!("{rows}\n{columns}\n{edges}\n{list}"),
            format!(
                "%%MatrixMarket matrix coordinate integer general\n{rows} {columns} {edges}\n{list}"
            ),
            format!(
                "%%MatrixMarket matrix array real general\n{rows} {columns}\n{}",
                by_column.collect::<String>()
            ),
            self.each_edge(|row, column, value| {
                format!("{}:\n{},{value},2005-01-02", row + 1, column + 1)
            }),
            list,
        ]
    }
}

/// Mostly plain rows, with every near miss that the fast path must leave alone or treat alike.
fn messy_rows() -> impl Strategy<Value = (String, &'static str)> {
    let label = || prop_oneof![12 => "[0-9]", 3 => "[0-9]{2,11}", 1 => "[1-9][0-9]{14,20}", 2 => "[ a']?[a-c_0-9]{1,18}[ \u{7f}]?", 1 => "[0-9:/#% \"aé\u{0}\\\\]{0,3}", 1 => "x{28,66}"];
    let value =
        prop_oneof![12 => "-?[01]", 2 => "-?[0-9]\\.[0-9]{1,7}", 1 => "[ 1+\"N\u{0}-]{0,2}"];
    let end = prop_oneof![12 => "\n", 3 => "\r\n", 1 => "[\r\n ,:\t]{1,2}\n?"];
    let row = (label(), label(), value, "[0-9]{1,2}", end, 0..25);
    (
        vec(row, 1..40),
        select(&[" ", "\t", ",", "::"][..]),
        2..=4usize,
    )
        .prop_map(|(rows, delimiter, width)| {
            let lines = rows
                .into_iter()
                .map(|(left, right, value, time, end, oddity)| {
                    let between = if oddity == 0 {
                        delimiter.repeat(2)
                    } else {
                        delimiter.into()
                    };
                    [left, right, value, time][..width - usize::from(oddity == 1)].join(&between)
                        + &end
                });
            (lines.collect(), delimiter)
        })
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(64))]

    #[test]
    fn labelled_graphs_survive_every_format(
        table in tables("[a-cé#%\"][a-c0-9 ,;|:\t\n\"]{0,4}[a-c表\"]"),
        delimiter in select(&[" ", "\t", ",", ";", "|", "::"][..]),
        compression in select(&["none", "none", "gzip", "zstd"][..]),
    ) {
        for file in table.labelled_files(delimiter) {
            let graph = read(compressed(compression, file.as_bytes()), &Options::default()).map(|read| read.0);
            prop_assert_eq!(graph, Ok(table.graph()), "{}", file);
        }
    }

    #[test]
    fn numbered_graphs_survive_every_format(mut table in tables("[a-z]"), end in select(&["\n", "\r\n", "\r"][..])) {
        for labels in [&mut table.lefts, &mut table.rights] {
            *labels = (1..=labels.len()).map(|number| number.to_string()).collect();
        }
        for file in table.numbered_files() {
            let graph = read(file.replace('\n', end), &Options::default()).map(|read| read.0);
            prop_assert_eq!(graph, Ok(table.graph()), "{}", file);
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(600))]

    #[test]
    fn the_fast_path_and_the_chunk_size_change_nothing(
        (file, delimiter) in messy_rows(),
        rule in select(&[Signs::AsWritten, Signs::Above(0.0), Signs::Above(0.0), Signs::Unsigned][..]),
        duplicates in select(&[Duplicates::Latest, Duplicates::Latest, Duplicates::First, Duplicates::Error][..]),
        skip_bad_rows in prop::bool::weighted(0.8),
        chunk_bytes in 1..200usize,
    ) {
        let mut options = signs(rule);
        (options.duplicates, options.skip_bad_rows) = (duplicates, skip_bad_rows);
        (options.format, options.header) = (Some(Format::EdgeList), Header::Rows(0));
        options.delimiter = delimiter.parse().ok();
        let usual = read(&file, &options);
        options.chunk_bytes = chunk_bytes;
        prop_assert_eq!(read(&file, &options), usual);
    }
}

#[test]
fn long_runs_of_plain_rows_read_as_on_the_general_path() {
    let labels: [&dyn Fn(usize) -> String; 6] = [
        &|n| (n % 9).to_string(),
        &|n| (n * 7_919 % 10usize.pow(1 + n as u32 % 10)).to_string(),
        &|n| format!("{:02}", n % 300),
        &|n| format!("user_{}", n * n % 5_003),
        &|n| "abcdefghijklmnopqrst"[n % 4..4 + n % 17].to_owned(),
        &|n| [format!("{n}"), format!("é{n}"), format!("{n}x")][n / 40 % 3].clone(),
    ];
    for (index, left) in labels.iter().enumerate() {
        for (delimiter, end) in [("\t", "\n"), (" ", " \n"), (",", "\r\n")] {
            let right = labels[(index + delimiter.len() + end.len()) % labels.len()];
            let row = |n: usize| {
                let value = ["1", "-1", "2.5", "-0.125", "NA"][n * n % 23 % 5];
                format!(
                    "{}{delimiter}{}{delimiter}{value}{end}",
                    left(n),
                    right(n / 3)
                )
            };
            let options = with(|options| options.missing = vec!["NA".into()]);
            let file = String::from_iter((0..1_500).map(row));
            assert_eq!(read(file, &options).unwrap().1.rows, 1_500);
        }
    }
}

#[test]
fn a_tail_of_nul_bytes_is_not_taken_for_a_known_one() {
    let file = "1 1 1\n".repeat(9) + "1 2\0\0\0\0\0\0\0\0 1\n";
    assert!(read(file, &Options::default()).is_err());
}

#[test]
fn rows_that_blanks_cannot_split_do_not_count_against_tabs() {
    let table = Table {
        lefts: vec!["% \"".into(), "ab 表".into()],
        rights: vec!["%|a 表".into(), "b ,\n\"".into()],
        cells: vec![vec![-1, -1], vec![0, 1]],
    };
    for file in table.labelled_files("\t") {
        let graph = read(&file, &Options::default()).map(|read| read.0);
        assert_eq!(graph, Ok(table.graph()), "{file}");
    }
}

#[test]
fn line_breaks_inside_quotes_do_not_count_as_rows_for_another_delimiter() {
    let table = Table {
        lefts: vec!["\"a".into(), "b".into()],
        rights: vec!["\",\n, c".into(), "d;\n;\n;e".into()],
        cells: vec![vec![-1, 0], vec![-1, 1]],
    };
    for file in [" ", "\t", "|"]
        .iter()
        .flat_map(|delimiter| table.labelled_files(delimiter))
    {
        let graph = read(&file, &Options::default()).map(|read| read.0);
        assert_eq!(graph, Ok(table.graph()), "{file}");
    }
}
