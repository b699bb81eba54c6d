//! `bbc bicliques`.

use crate::{
    context::Context,
    input::InputArgs,
    output,
    report::Subject,
    table::{grouped, plural},
};
use anyhow::Result;
use bbc::analysis;
use clap::value_parser;
use serde_json::json;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  bbc bicliques votes.txt -p 2 -q 10    pairs of voters in full accord, or discord, on 10 bills
  bbc bicliques votes.txt -p 3 -q 3";

/// Count the complete P by Q subgraphs that have no unbalanced butterfly
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The graph, or - for stdin
    file: PathBuf,

    /// Left vertices in a biclique
    #[arg(short, value_parser = value_parser!(u32).range(1..))]
    p: u32,

    /// Right vertices in a biclique
    #[arg(short, value_parser = value_parser!(u32).range(1..))]
    q: u32,

    #[command(flatten)]
    input: InputArgs,
}

pub fn run(args: &Args, context: Context) -> Result<()> {
    let Args { p, q, .. } = *args;
    let subject = Subject::read(&args.file, &args.input, context)?;
    if !context.quiet {
        let (guess, _) = context.timed("planning", |progress| {
            analysis::biclique_seconds(&subject.graph, p, q, progress)
        });
        if context.warn(analysis::biclique_warning(guess)).is_empty() && guess >= 60.0 {
            let minutes = plural((guess / 60.0).round() as usize, "minute");
            context.note(&format!("note: this may take about {minutes}"));
        }
    }
    let (count, seconds) = context.timed("counting", |progress| {
        analysis::balanced_bicliques(&subject.graph, p, q, progress)
    });
    if context.json {
        let fields = json!({"p": p, "q": q, "balanced_bicliques": count.to_string()});
        return output::print_json(&subject.json([fields], rayon::current_num_threads(), seconds));
    }
    output::print(&format!(
        "{}\nbalanced ({p},{q})-bicliques  {}\n\n{}\n",
        subject.heading(),
        grouped(count),
        subject.times(seconds)
    ))
}
