//! Seeded tables whose columns are added to, renamed and permuted. Each must give its graph, a
//! warning or an error, and so must the remedies that it is offered.

use crate::*;
use bbc_reader::{Argument, ErrorKind, Remedy, Setting};

/// The settings that choose one reading of a table among several.
const READINGS: [Setting; 3] = [Setting::Columns, Setting::Format, Setting::IgnoreColumns];

/// SplitMix64.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ mixed >> 31) % bound as u64) as usize
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).for_each(|last| items.swap(last, self.below(last + 1)));
    }
}

#[derive(Clone, Copy)]
struct Row {
    left: usize,
    right: usize,
    is_positive: bool,
}

struct Column {
    name: &'static str,
    cells: Vec<String>,
}

struct Table {
    text: String,
    options: Options,
    graph: Graph,
}

/// Rows in the order of time, with at least one butterfly and both signs.
fn rows(random: &mut Random, has_repeats: bool) -> Vec<Row> {
    let size = random.pick(&[6, 6, 6, 6, 12, 12, 20, 45]);
    let lefts = 5 + random.below(size);
    let rights = 5 + random.below(size);
    let percent = 35 + random.below(50);
    let mut rows = Vec::new();
    for (left, right) in (0..lefts * rights).map(|cell| (cell / rights, cell % rights)) {
        let is_corner = left < 3 && right < 3;
        let is_positive = if is_corner {
            left != right
        } else {
            random.below(5) < 3
        };
        let row = Row {
            left,
            right,
            is_positive,
        };
        rows.extend((is_corner || random.below(100) < percent).then_some(row));
    }
    for _ in (0..rows.len() / 6).filter(|_| has_repeats) {
        let row = random.pick(&rows);
        rows.push(Row {
            is_positive: !row.is_positive,
            ..row
        });
    }
    rows
}

fn labels(random: &mut Random, name: &'static str, ids: impl Iterator<Item = usize>) -> Column {
    let (prefix, first, step) = random.pick(&[
        ("", 1, 1),
        ("", 0, 1),
        ("", 1000, 37),
        (&name[..1], 1, 1),
        (name, 10, 3),
    ]);
    let cells = ids
        .map(|id| format!("{prefix}{}", first + step * id))
        .collect();
    Column { name, cells }
}

/// The column of values if there is one, and the options that read it.
fn values(random: &mut Random, rows: &[Row]) -> (Option<Column>, Options) {
    let (names, positive, negative, options): (&[_], &[_], &[_], _) = match random.below(6) {
        0 | 1 => (
            &["sign", "interaction", "choice"],
            &["1"],
            &["-1"],
            Options::default(),
        ),
        2 => (&["liked", "is_correct"], &["1"], &["0"], Options::default()),
        3 => (
            &["rating", "overall", "grade"],
            &["4", "5"],
            &["1", "2", "3"],
            signs(Signs::AtLeast(4.0)),
        ),
        4 => (
            &["vote", "action"],
            &["yea"],
            &["nay"],
            listed(&["yea"], &["nay"]),
        ),
        _ => return (None, signs(Signs::Unsigned)),
    };
    let name = random.pick(names);
    let cell = |row: &Row| {
        random
            .pick(if row.is_positive { positive } else { negative })
            .to_string()
    };
    (
        Some(Column {
            name,
            cells: rows.iter().map(cell).collect(),
        }),
        options,
    )
}

/// A column that is no part of the graph.
fn extra(random: &mut Random, kind: usize, rows: &[Row]) -> Column {
    let name = [
        "verified", "party", "genre", "price", "hints", "id", "comment", "site", "year", "trend",
        "name", "weight",
    ][kind];
    let cell = |(index, row): (usize, &Row)| match name {
        "verified" => random.below(2).to_string(),
        "party" => format!("p{}", row.left % 3),
        "genre" => (row.right % 4 + 1).to_string(),
        "price" => format!("{}.{:02}", random.below(90), random.below(100)),
        "hints" => random.below(6).to_string(),
        "id" => (index + 1).to_string(),
        "comment" => format!("remark {}", random.below(5000)),
        "site" => "north".into(),
        "year" => (1995 + random.below(8)).to_string(),
        "trend" => random.pick(&["1", "-1"]).into(),
        "name" => format!("Person {}", row.left),
        _ => "1".into(),
    };
    Column {
        name,
        cells: rows.iter().enumerate().map(cell).collect(),
    }
}

/// A table with `extras` further columns. With none, its columns are in the usual order.
fn table(random: &mut Random, extras: usize) -> Table {
    let has_times = random.below(4) == 0;
    let rows = rows(random, has_times);
    let names = random.pick(&[
        ["user", "item"],
        ["source", "target"],
        ["legislator", "motion"],
        ["plant", "bee"],
    ]);
    let mut columns = vec![
        labels(random, names[0], rows.iter().map(|row| row.left)),
        labels(random, names[1], rows.iter().map(|row| row.right)),
    ];
    let (value, options) = values(random, &rows);
    let edge = |(index, row): (usize, &Row)| {
        (
            [0, 1].map(|side| columns[side].cells[index].clone()),
            row.is_positive || value.is_none(),
        )
    };
    // A map keeps the last of an edge's rows, which is the latest.
    let mut graph = Graph::new();
    graph.extend(rows.iter().enumerate().map(edge));
    columns.extend(value);
    if has_times {
        let as_dates = random.below(2) == 0;
        let time = |step: usize| match as_dates {
            true => format!(
                "{}-{:02}-{:02}",
                2000 + step / 336,
                step / 28 % 12 + 1,
                step % 28 + 1
            ),
            false => (1_600_000_000 + 977 * step).to_string(),
        };
        let name = random.pick(&["timestamp", "date", "posted"]);
        columns.push(Column {
            name,
            cells: (0..rows.len()).map(time).collect(),
        });
    }
    let mut kinds = Vec::from_iter(0..12);
    random.shuffle(&mut kinds);
    columns.extend(
        kinds[..extras]
            .iter()
            .map(|&kind| extra(random, kind, &rows)),
    );
    match random.below(3) {
        _ if extras == 0 => {}
        0 => random.shuffle(&mut columns[2..]),
        _ => random.shuffle(&mut columns),
    }

    let mut order = Vec::from_iter(0..rows.len());
    if random.below(2) == 0 {
        random.shuffle(&mut order);
    }
    let delimiter = random.pick(&[",", "\t"]);
    let line = |cell: &dyn Fn(usize, &Column) -> String| {
        let cells = columns
            .iter()
            .enumerate()
            .map(|(index, column)| cell(index, column));
        Vec::from_iter(cells).join(delimiter) + "\n"
    };
    let mut text = match random.below(5) {
        0 => String::new(),
        1 => line(&|index, _| format!("field_{}", char::from(b'k' + index as u8))),
        _ => line(&|_, column| column.name.into()),
    };
    text.extend(
        order
            .into_iter()
            .map(|row| line(&|_, column| column.cells[row].clone())),
    );
    Table {
        text,
        options,
        graph,
    }
}

enum Outcome {
    Right,
    /// The remedies of the warnings, or those of an error with its kind.
    Told(Vec<Remedy>, Option<ErrorKind>),
    Wrong,
}

/// Whether two graphs are the same, apart from their labels and the order of their sides.
fn are_alike(found: &Graph, expected: &Graph) -> bool {
    let turned = found
        .iter()
        .map(|([left, right], &sign)| ([right.clone(), left.clone()], sign));
    // A person's name serves as well as the id, and gives the same degrees.
    let degrees = |graph: &Graph| {
        let mut degrees = std::collections::BTreeMap::<_, [usize; 2]>::new();
        for (labels, &sign) in graph {
            (labels.iter().enumerate())
                .for_each(|end| degrees.entry(end).or_default()[usize::from(sign)] += 1);
        }
        let mut degrees = Vec::from_iter(degrees.into_values());
        degrees.sort_unstable();
        degrees
    };
    let has_names = found
        .keys()
        .flatten()
        .any(|label| label.starts_with("Person"));
    found == expected
        || Graph::from_iter(turned) == *expected
        || (has_names && degrees(found) == degrees(expected))
}

fn outcome(table: &Table, options: &Options) -> Outcome {
    match from_reader(table.text.as_bytes(), options) {
        Err(error) => Outcome::Told(error.remedies().into(), Some(error.kind())),
        Ok((_, summary)) if !summary.messages().is_empty() => {
            let remedies = summary
                .messages()
                .iter()
                .flat_map(|warning| warning.remedies.clone());
            Outcome::Told(remedies.collect(), None)
        }
        Ok((graph, _)) if are_alike(&graph, &table.graph) => Outcome::Right,
        Ok(_) => Outcome::Wrong,
    }
}

fn start_of(table: &Table) -> String {
    let lines = Vec::from_iter(table.text.lines().take(4)).join(" | ");
    format!(
        "{lines} ({} lines, {:?})",
        table.text.lines().count(),
        table.options.signs
    )
}

#[test]
fn clean_tables_are_read_in_silence() {
    for seed in 0..500 {
        let table = table(&mut Random(seed), 0);
        let (graph, summary) = from_reader(table.text.as_bytes(), &table.options).unwrap();
        // Two columns of words under unknown names give nothing to tell the header by.
        let is_header_unclear = |warning: &String| warning.contains("was read as data");
        if !summary.warnings.iter().any(is_header_unclear) {
            assert!(
                graph == table.graph && summary.warnings.is_empty(),
                "seed {seed}: {:?} for {}",
                summary.warnings,
                start_of(&table)
            );
        }
    }
}

#[test]
fn no_table_is_misread_in_silence_and_its_remedies_work() {
    let mut faults = Vec::new();
    let [mut asked, mut settled, mut offers, mut others] = [0; 4];
    for seed in 0..3_000 {
        let table = table(&mut Random(seed), 1 + seed as usize % 4);
        let remedies = match outcome(&table, &table.options) {
            Outcome::Right => continue,
            Outcome::Told(remedies, _) => remedies,
            Outcome::Wrong => {
                faults.push(format!("seed {seed} is misread: {}", start_of(&table)));
                continue;
            }
        };
        let mut is_settled = false;
        let is_complete = |remedy: &&Remedy| {
            let mut changes = remedy.changes.iter();
            changes.len() > 0 && changes.all(|change| !matches!(change.argument, Argument::Open(_)))
        };
        for remedy in remedies.iter().filter(is_complete) {
            let mut options = table.options.clone();
            (remedy.changes.iter()).for_each(|change| options.apply(change).unwrap());
            let flags = as_flags(&remedy.changes);
            offers += 1;
            match outcome(&table, &options) {
                Outcome::Right => is_settled = true,
                Outcome::Told(_, None) => {}
                Outcome::Told(_, Some(kind)) if kind != ErrorKind::Options => {}
                // Where two readings fit equally, each is offered, and only one is the table's.
                Outcome::Wrong if READINGS.contains(&remedy.changes[0].setting) => {
                    others += 1;
                }
                _ => faults.push(format!(
                    "seed {seed} is misled by {flags}: {}",
                    start_of(&table)
                )),
            }
        }
        asked += 1;
        settled += usize::from(is_settled);
    }
    println!(
        "{settled} of {asked} questions are settled; {others} of {offers} offers choose another graph"
    );
    assert!(faults.is_empty(), "{}\n{}", faults.len(), faults.join("\n"));
    assert!(100 * settled >= 98 * asked && 9 * others <= offers);
}
