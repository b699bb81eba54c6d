//! `bbc list`.

use crate::{
    context::{Context, timed},
    input::InputArgs,
    report::Subject,
    rows::{Block, RowArgs},
    usage::usage_error,
};
use anyhow::{Result, anyhow};
use bbc::{
    Graph, Side,
    analysis::{self, Butterfly, Class, Selection},
};
use clap::builder::PossibleValuesParser;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  bbc list drugs.csv --class incoherent --limit 20
  bbc list drugs.csv --left D3                through a vertex
  bbc list drugs.csv --left D3 --right T6     through an edge
  bbc list drugs.csv --left D3 --left D4      on a pair";

/// List the butterflies themselves, by class or through a vertex or edge
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The graph, or - for stdin
    file: PathBuf,

    /// Only this class or group of the census; give several to list any of them
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    #[arg(value_parser = PossibleValuesParser::new(Class::named_sets().map(|(name, _)| name)))]
    class: Vec<String>,

    /// Only butterflies through this left vertex; give it twice for a pair
    #[arg(long, value_name = "LABEL", allow_negative_numbers = true)]
    left: Vec<String>,

    /// Only butterflies through this right vertex; with --left, through their edge
    #[arg(long, value_name = "LABEL", allow_negative_numbers = true)]
    right: Vec<String>,

    /// Stop after N butterflies
    #[arg(long, value_name = "N")]
    limit: Option<u64>,

    #[command(flatten)]
    rows: RowArgs,

    #[command(flatten)]
    input: InputArgs,
}

pub fn run(args: &Args, context: Context) -> Result<()> {
    if args.left.len().max(args.right.len()) > 2 {
        return Err(usage_error(
            "a butterfly has two vertices on each side; give --left and --right at most twice each",
        ));
    }
    let destination = args.rows.open(context)?;
    let subject = Subject::read(&args.file, &args.input, context)?;
    let graph = &subject.graph;
    let selection = select(args, graph, context)?;
    destination.write(
        &["left1", "left2", "right1", "right2", "class"],
        &mut |out| {
            let progress = out.progress;
            let spell = |butterfly: &Butterfly, block: &mut Block| {
                for (side, vertices) in
                    [(Side::Left, butterfly.left), (Side::Right, butterfly.right)]
                {
                    block
                        .label(graph, side, vertices[0])
                        .label(graph, side, vertices[1]);
                }
                block.word(butterfly.class.name());
            };
            let (listed, seconds) = timed(|| {
                out.each(
                    |put| analysis::for_each_butterfly(graph, &selection, progress, put),
                    &spell,
                )
            });
            listed?;
            Ok(subject.json([], rayon::current_num_threads(), seconds))
        },
    )
}

fn select(args: &Args, graph: &Graph, context: Context) -> Result<Selection> {
    let mut selection = Selection::all();
    if !args.class.is_empty() {
        let sets =
            Class::named_sets().filter(|(name, _)| args.class.iter().any(|given| given == name));
        selection = selection.classes(&Vec::from_iter(
            sets.flat_map(|(_, classes)| classes).copied(),
        ));
    }
    if let Some(limit) = args.limit {
        selection = selection.limit(limit);
    }
    let lefts = vertices(graph, Side::Left, &args.left)?;
    let rights = vertices(graph, Side::Right, &args.right)?;
    for (&left, left_label) in lefts.iter().zip(&args.left) {
        selection = selection.through(Side::Left, left);
        for (&right, right_label) in rights.iter().zip(&args.right) {
            if graph.sign(left, right).is_none() {
                context.note(&format!(
                    "note: no edge joins {left_label:?} and {right_label:?}, so no butterfly holds both"
                ));
            }
        }
    }
    Ok(rights.into_iter().fold(selection, |selection, right| {
        selection.through(Side::Right, right)
    }))
}

fn vertices(graph: &Graph, side: Side, labels: &[String]) -> Result<Vec<u32>> {
    let find = |label: &String| {
        graph.vertex(side, label).ok_or_else(|| {
            let other = side.other();
            let remedy = match graph.vertex(other, label) {
                Some(_) => format!("there is a {other} one, so try --{other}"),
                None => "labels must match exactly, as `bbc edges FILE` shows them".into(),
            };
            anyhow!("no {side} vertex has the label {label:?}; {remedy}")
        })
    };
    labels.iter().map(find).collect()
}
