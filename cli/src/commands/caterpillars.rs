//! `bbc caterpillars`.

use crate::{
    context::Context,
    input::InputArgs,
    report::Subject,
    rows::RowArgs,
    table::{grouped, plural},
    usage::usage_error,
};
use anyhow::Result;
use bbc::{
    Side,
    analysis::{self, Caterpillars},
    read::{self, Columns, PairRows},
};
use serde_json::json;
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  bbc caterpillars known.csv --pairs unknown.csv -o features.csv
  bbc caterpillars ratings.csv --positive-min 4 --pairs wanted.csv --pair-columns user,film";

/// Count the paths of three edges between given pairs, which suggest the sign of an edge
///
/// An edge between the two would close each path into a butterfly. The letters are the signs along
/// the path from the left vertex. The vote is the paths with an even number of negative edges less
/// those with an odd number, so a vote above zero speaks for a positive edge.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The graph, or - for stdin
    file: PathBuf,

    /// A left and a right label in each row, or - for stdin; they need not be edges of the graph
    #[arg(long, value_name = "FILE")]
    pairs: PathBuf,

    /// The two columns of --pairs [default: those named as the graph's are, or else the first two]
    #[arg(long, value_name = "LEFT,RIGHT")]
    pair_columns: Option<Columns>,

    #[command(flatten)]
    rows: RowArgs,

    #[command(flatten)]
    input: InputArgs,
}

pub fn run(args: &Args, context: Context) -> Result<()> {
    if args.file == Path::new("-") && args.pairs == args.file {
        return Err(usage_error("the graph and --pairs cannot both be stdin"));
    }
    let destination = args.rows.open(context)?;
    let subject = Subject::read(&args.file, &args.input, context)?;
    let graph = &subject.graph;
    let pairs = read_pairs(args, &subject, context)?;
    let PairRows { labels, rows, .. } = &pairs.graph;

    // An index that the graph does not have gives zeros.
    let [lefts, rights] = Side::BOTH.map(|side| {
        let index = |own| {
            graph
                .vertex(side, &labels.label(side, own))
                .unwrap_or(u32::MAX)
        };
        Vec::from_iter((0..labels.vertex_count(side) as u32).map(index))
    });
    let indices = Vec::from_iter(
        rows.iter()
            .map(|&[left, right]| (lefts[left as usize], rights[right as usize])),
    );
    let unknown = indices
        .iter()
        .filter(|&&(left, right)| left.max(right) == u32::MAX)
        .count();
    if unknown > 0 {
        context.note(&format!(
            "note: {} of {} had an unknown label, which is not in the graph, and got zeros",
            grouped(unknown),
            plural(rows.len(), "pair")
        ));
    }
    let (found, seconds) = context.timed("counting", |progress| {
        analysis::caterpillars(graph, &indices, progress)
    });

    let columns = [&["left", "right"][..], &Caterpillars::PATTERNS, &["vote"]].concat();
    destination.write(&columns, &mut |out| {
        out.all(rows.len(), &|positions, block| {
            for ([left, right], paths) in
                positions.map(|position| (rows[position], found[position]))
            {
                block
                    .label(labels, Side::Left, left)
                    .label(labels, Side::Right, right);
                for count in paths.counts() {
                    block.count(count.into());
                }
                block.integer(paths.vote());
            }
        })?;
        let fields =
            json!({"pairs": rows.len(), "unknown_pairs": unknown, "pairs_input": pairs.input});
        Ok(subject.json([fields], rayon::current_num_threads(), seconds))
    })
}

fn read_pairs(args: &Args, subject: &Subject, context: Context) -> Result<Subject<PairRows>> {
    let read = |columns| {
        Subject::read_with(
            &args.pairs,
            &args.input.for_pairs(columns),
            context,
            read::pair_rows,
        )
    };
    if args.pair_columns.is_some() {
        return read(args.pair_columns.clone());
    }
    let [left, right] = Side::BOTH.map(|side| &subject.input["columns"][side.name()]);
    // A pipe could not be read a second time.
    if let Some((left, right)) = left["name"].as_str().zip(right["name"].as_str())
        && let Ok(names) = format!("{left},{right}").parse()
        && args.pairs.is_file()
        && let Ok(pairs) = read(Some(names))
    {
        return Ok(pairs);
    }
    if left["position"].as_u64() > right["position"].as_u64() {
        context.note(
            "warning: the graph's file has the right side before the left, and the pairs are read \
             with the left side first; if they are not so, give --pair-columns",
        );
    }
    read(None)
}
