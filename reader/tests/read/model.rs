//! The plainest way from the reader's rows to a graph.

use bbc_reader::{
    Block, Duplicates, Effect, End, Error, ErrorKind, Needs, Options, Sink, Source, Summary, Time,
    Totals,
};
use std::{
    collections::{BTreeMap, BTreeSet},
    io::Read,
};

/// Whether each edge is positive.
pub type Graph = BTreeMap<[String; 2], bool>;

struct Row {
    labels: [String; 2],
    effect: Effect,
    time: Option<Time>,
    line: u64,
}

struct Rows;

impl Sink for Rows {
    type Receipt = Vec<Row>;

    fn store(&self, block: &Block) -> Result<Vec<Row>, Error> {
        let tables = End::BOTH.map(|end| block.labels(end));
        let row = |row: usize| Row {
            labels: [0, 1].map(|end| tables[end].get(block.codes()[row][end]).to_string()),
            effect: block.effects()[row],
            time: block.times().get(row).copied(),
            line: block.lines().get(row).map_or(0, |&line| line.into()),
        };
        Ok((0..block.codes().len()).map(row).collect())
    }

    /// The limits of `bbc::Graph`.
    fn needs(&self) -> Needs {
        let mut needs = Needs::default();
        needs.max_rows = u32::MAX.into();
        needs.max_labels = 1 << 30;
        needs
    }
}

pub fn from_reader(file: impl Read + Send, options: &Options) -> Result<(Graph, Summary), Error> {
    let (blocks, account) = bbc_reader::read(Source::stream(file), options, &Rows, &|_| {})?;
    let mut by_edge = BTreeMap::<_, Vec<_>>::new();
    for block in blocks {
        for row in block.receipt {
            let rows = by_edge.entry(row.labels).or_default();
            if options.duplicates == Duplicates::Error && !rows.is_empty() {
                return Err(ErrorKind::RepeatedEdge.at(block.lines_before + row.line, "a repeat"));
            }
            rows.push((account.time_scale().and(row.time), row.effect));
        }
    }
    let mut graph = Graph::new();
    let mut totals = Totals::default();
    for (labels, rows) in by_edge {
        let (_, kept) = match options.duplicates {
            Duplicates::First => rows[0],
            _ => *rows.iter().max_by_key(|row| row.0).unwrap(),
        };
        totals.merged += rows.len() as u64 - 1;
        totals.disagreeing += rows.iter().filter(|row| row.1 != kept).count() as u64;
        if kept != Effect::Withdrawal {
            graph.insert(labels, kept == Effect::Positive);
        }
    }
    let labels = |end: usize| BTreeSet::from_iter(graph.keys().map(|labels| &labels[end]));
    totals.labels = Some([0, 1].map(|end| labels(end).len() as u64));
    Ok((graph, account.conclude(&totals)?))
}

/// The edges as `left+right` or `left-right`, with spaces between them. Whole numbers come first,
/// in the order of their values.
pub fn edges_of(graph: &Graph) -> String {
    let digits = |label: &String| {
        let is_number = label
            .parse()
            .is_ok_and(|number: u128| number.to_string() == *label);
        if is_number { label.len() } else { usize::MAX }
    };
    let mut edges = Vec::from_iter(graph);
    edges.sort_by_key(|([left, right], _)| (digits(left), left, digits(right), right));
    let edges = edges.into_iter().map(|([left, right], &is_positive)| {
        format!("{left}{}{right}", if is_positive { '+' } else { '-' })
    });
    Vec::from_iter(edges).join(" ")
}
