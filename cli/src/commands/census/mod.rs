//! `bbc census`.

mod lines;

use crate::{
    context::Context,
    input::InputArgs,
    output::{self, Output},
    plot,
    report::{Subject, counts_json},
    table::{Align, Table, grouped, or_dash, percent},
    usage::usage_error,
};
use anyhow::Result;
use bbc::analysis;
use clap::value_parser;
use lines::{Line, Lines};
use serde_json::{Value, json};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  bbc census votes.txt
  bbc census votes.txt --shuffles 999 --seed 1 --plot census.svg";

/// Count the seven sign classes, and compare them with chance
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The graph, or - for stdin
    file: PathBuf,

    /// Permute the signs this many times, under --seed, for z-scores and p-values
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=10_000_000))]
    shuffles: Option<u32>,

    /// Draw the observed and expected shares
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,

    #[command(flatten)]
    input: InputArgs,
}

pub fn run(args: &Args, context: Context) -> Result<()> {
    let is_svg = |path: &PathBuf| {
        path.extension()
            .is_some_and(|ending| ending.eq_ignore_ascii_case("svg"))
    };
    if args.plot.as_ref().is_some_and(|path| !is_svg(path)) {
        return Err(usage_error(
            "--plot writes SVG; give it a name that ends in .svg",
        ));
    }
    let plot_file = args
        .plot
        .as_deref()
        .map(|path| Output::open(Some(path)))
        .transpose()?;
    let subject = Subject::read(&args.file, &args.input, context)?;
    let (census, mut seconds) = context.timed("counting", |progress| {
        analysis::census(&subject.graph, progress)
    });
    let shuffles = args.shuffles.map(|rounds| {
        let (shuffles, more) = context.timed("shuffling", |progress| {
            analysis::shuffle_signs(&subject.graph, rounds, args.input.seed, progress)
        });
        seconds += more;
        shuffles
    });
    let lines = Lines::new(&census, shuffles.as_ref());

    if let Some(file) = plot_file {
        let name = args.file.file_name().unwrap_or_default().to_string_lossy();
        let name = if name == "-" { "standard input" } else { &name };
        file.write(|out| plot::census::draw(out, name, &census, shuffles.as_ref()))?;
    }
    if context.json {
        let fields = [counts_json(census.counts()), to_json(&lines, args)];
        return output::print_json(&subject.json(fields, rayon::current_num_threads(), seconds));
    }
    let method = match args.shuffles {
        Some(rounds) => format!(
            "z and the two-sided p are from {} shuffles of the signs, seed {}.",
            grouped(rounds),
            args.input.seed
        ),
        None => "Add --shuffles 999 for z-scores and p-values.".into(),
    };
    output::print(&format!(
        "{}\n{}\nSurprise treats butterflies as independent, so it overstates the evidence.\n{method}\n{}\n",
        subject.heading(),
        to_table(&lines, census.counts().total()),
        subject.times(seconds),
    ))
}

fn to_json(lines: &Lines, args: &Args) -> Value {
    let counts =
        |lines: &[Line]| -> Value { lines.iter().map(|line| (line.name, line.count)).collect() };
    let described = lines
        .classes
        .iter()
        .chain(&lines.balance)
        .chain(&lines.groups);
    let case_study = lines
        .case_study
        .iter()
        .map(|(group, line)| json!({"group": group, "pattern": line.name, "count": line.count}));
    json!({
        "classes": counts(&lines.classes),
        "groups": counts(&lines.groups),
        "case_study": case_study.collect::<Value>(),
        "statistics": described.map(|line| (line.name, line.json())).collect::<Value>(),
        "shuffles": args.shuffles.map(|rounds| json!({"rounds": rounds, "seed": args.input.seed})),
    })
}

fn to_table(lines: &Lines, total: u64) -> Table {
    use Align::{Left, Right};
    let mut table = Table::new(&[Left, Right, Right, Right, Right, Right, Right]);
    let shuffled = lines.balance[0].significance.is_some();
    let [z, p] = if shuffled { ["z", "p"] } else { ["", ""] };
    let heading = |table: &mut Table, title: &str| {
        table.row(&[&title, &"count", &"share", &"expected", &"surprise", &z, &p])
    };
    let row = |table: &mut Table, name: &str, line: &Line| {
        let score = |score| or_dash(score, |score: f64| format!("{score:+.1}"));
        let [z, p] = line
            .significance
            .map(|found| [score(found.z), p_value(found.p)])
            .unwrap_or_default();
        table.row(&[
            &name,
            &grouped(line.count),
            &or_dash(line.share, percent),
            &percent(line.expected),
            &score(line.surprise),
            &z,
            &p,
        ]);
    };

    heading(&mut table, "class");
    lines
        .classes
        .iter()
        .for_each(|line| row(&mut table, line.name, line));
    table.row(&[]);
    lines
        .balance
        .iter()
        .for_each(|line| row(&mut table, line.name, line));
    table.row(&[&"butterflies", &grouped(total)]);
    table.row(&[]);
    heading(&mut table, "left pair is");
    for group in &lines.groups {
        row(&mut table, group.name, group);
        for (_, line) in lines
            .case_study
            .iter()
            .filter(|(name, _)| *name == group.name)
        {
            row(&mut table, &format!("  {}", line.name), line);
        }
    }
    table
}

/// Two significant digits, so that a small value never shows as zero.
fn p_value(p: f64) -> String {
    format!("{p:.*}", (1.0 - p.log10().floor()).max(2.0) as usize)
}
