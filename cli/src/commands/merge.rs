//! `bbc merge`.

use crate::{
    context::Context,
    output,
    report::{counts_json, counts_table, merged},
    table::plural,
    terminal,
};
use anyhow::{Context as _, Result, bail, ensure};
use bbc::{Counts, Shard};
use serde::Deserialize;
use serde_json::{Value, json};
use std::{
    fs::File,
    io::{self, BufReader, Read},
    path::{Path, PathBuf},
};

const EXAMPLES: &str = "\
Examples:
  bbc count big.txt --shard 1/2 --json > 1.json
  bbc count big.txt --shard 2/2 --json --device cuda > 2.json
  bbc merge 1.json 2.json";

/// An error names this many missing shards at most.
const MOST_NAMED: usize = 5;

/// Add up the shards of one count
///
/// It fails unless the results are exactly the shares of one count: none missing, none repeated,
/// and all from the same graph, plan and version.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// What `count --shard I/N --json` printed, or - for stdin; a file may hold several results
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
}

/// The JSON of `count`.
#[derive(Deserialize)]
struct CountJson {
    graph: Value,
    butterflies: u64,
    balanced: u64,
    unbalanced: u64,
    algorithm: String,
    device: String,
    threads: u64,
    seconds: Seconds,
    shard: Option<ShardJson>,
    #[serde(default)]
    input: Value,
}

#[derive(Deserialize)]
struct Seconds {
    read: f64,
    count: f64,
}

#[derive(Deserialize)]
struct ShardJson {
    index: u32,
    count: u32,
    fingerprint: Option<FingerprintJson>,
}

#[derive(Deserialize)]
struct FingerprintJson {
    graph: String,
    plan: String,
    version: String,
}

/// One result, and where it came from.
struct Share {
    file: String,
    shard: Shard,
    result: CountJson,
}

pub fn run(args: &Args, context: Context) -> Result<()> {
    let mut shares = Vec::new();
    for path in &args.files {
        shares.extend(read(path)?);
    }
    for share in &shares[1..] {
        shares[0].check_same_count(share)?;
    }
    shares.sort_by_key(|share| share.shard.index());
    check_complete(&shares)?;
    let counts = sum(&shares).context("the sum is more butterflies than any graph has")?;
    if shares.len() > 1 && shares[0].fingerprint().is_none() && !context.quiet {
        terminal::note(
            "warning: these shards have no fingerprint, so only their algorithm and the size of \
             their graph were compared",
        );
    }

    let results = || shares.iter().map(|share| &share.result);
    let algorithms = distinct(results().map(|result| &*result.algorithm));
    let devices = distinct(results().map(|result| &*result.device));
    if !context.json {
        let (table, shards) = (counts_table(counts), plural(shares.len(), "shard"));
        let (algorithms, devices) = (
            terminal::printable(&algorithms),
            terminal::printable(&devices),
        );
        return output::print(&format!("{table}\n{shards} by {algorithms} on {devices}\n"));
    }
    output::print_json(&merged([
        json!({"graph": shares[0].result.graph}),
        counts_json(counts),
        json!({
            "algorithm": algorithms,
            "device": devices,
            "shards": shares.len(),
            "threads": results().map(|result| result.threads).max(),
            "seconds": {
                "read": results().map(|result| result.seconds.read).sum::<f64>(),
                "count": results().map(|result| result.seconds.count).sum::<f64>(),
            },
            "input": shares[0].result.input,
        }),
    ]))
}

/// The results in a file, of which there is at least one.
fn read(path: &Path) -> Result<Vec<Share>> {
    let (file, source): (_, Box<dyn Read>) = if path == Path::new("-") {
        ("stdin".into(), Box::new(io::stdin()))
    } else {
        let file = path.display().to_string();
        let opened = File::open(path).with_context(|| format!("cannot read {file}"))?;
        (file, Box::new(opened))
    };
    let remedy = "give what `bbc count --shard I/N --json` printed";
    let mut shares = Vec::new();
    for result in serde_json::Deserializer::from_reader(BufReader::new(source)).into_iter() {
        let result: CountJson = match result {
            Ok(result) => result,
            Err(error) => bail!("{file} is not the result of a count ({error}); {remedy}"),
        };
        // A whole count is its own only share.
        let (index, count) =
            (result.shard.as_ref()).map_or((1, 1), |shard| (shard.index, shard.count));
        let Some(shard) = Shard::new(index, count) else {
            bail!("{file} has the shard {index}/{count}, which cannot be; {remedy}");
        };
        ensure!(
            result.balanced.checked_add(result.unbalanced) == Some(result.butterflies),
            "the balanced and unbalanced butterflies of {file} are not its total; {remedy}"
        );
        let file = file.clone();
        shares.push(Share {
            file,
            shard,
            result,
        });
    }
    ensure!(!shares.is_empty(), "{file} is empty; {remedy}");
    Ok(shares)
}

impl Share {
    fn fingerprint(&self) -> Option<&FingerprintJson> {
        self.result.shard.as_ref()?.fingerprint.as_ref()
    }

    fn check_same_count(&self, other: &Self) -> Result<()> {
        let Some((difference, remedy)) = self.difference(other) else {
            return Ok(());
        };
        let (own, other) = (&self.file, &other.file);
        bail!(
            "{own} and {other} are not shares of one count: {difference}; count all with {remedy}"
        )
    }

    /// What sets the two counts apart, and what they should have had in common.
    fn difference(&self, other: &Self) -> Option<(String, &'static str)> {
        let versions = "the same version of bbc";
        let methods = "the same algorithm, or with hybrid and g-hybrid";
        let graphs = (
            "their graphs differ".into(),
            "the same file and reading options",
        );
        let differ = |own: &str, other: &str, what, remedy| {
            (own != other).then(|| (format!("their {what} are {own:?} and {other:?}"), remedy))
        };
        if self.shard.count() != other.shard.count() {
            let shards = format!("they are the shards {} and {}", self.shard, other.shard);
            return Some((shards, "the same N in --shard I/N"));
        }
        if self.result.graph != other.result.graph {
            return Some(graphs);
        }
        match (self.fingerprint(), other.fingerprint()) {
            (Some(own), Some(other)) => differ(&own.version, &other.version, "versions", versions)
                .or((own.graph != other.graph).then_some(graphs))
                .or(differ(&own.plan, &other.plan, "plans", methods)),
            // Where there is no fingerprint, each algorithm has a plan of its own.
            (None, None) => {
                let (own, other) = (&self.result.algorithm, &other.result.algorithm);
                differ(own, other, "algorithms", "the same algorithm")
            }
            _ => Some(("only one has a fingerprint".into(), versions)),
        }
    }
}

/// Requires each shard once in `shares`, which are sorted and agree on the number of shards.
fn check_complete(shares: &[Share]) -> Result<()> {
    if let Some([one, other]) = shares.array_windows().find(|[a, b]| a.shard == b.shard) {
        let (shard, one, other) = (one.shard, &one.file, &other.file);
        bail!("shard {shard} is repeated, in {one} and {other}; give each shard once");
    }
    let count = shares[0].shard.count();
    let is_missing = |index: &u32| {
        shares
            .binary_search_by_key(index, |share| share.shard.index())
            .is_err()
    };
    let named = (1..=count).filter(is_missing).take(MOST_NAMED);
    let named: Vec<_> = named.map(|index| format!("{index}/{count}")).collect();
    let missing = count as usize - shares.len();
    let others = if missing > named.len() {
        " and more"
    } else {
        ""
    };
    ensure!(
        missing == 0,
        "{} missing: {}{others}; give the results of all {count}",
        plural(missing, "shard"),
        named.join(", "),
    );
    Ok(())
}

/// `None` if the total passes 64 bits, which only edited results can.
fn sum(shares: &[Share]) -> Option<Counts> {
    let mut totals = shares.iter().map(|share| share.result.butterflies);
    totals.try_fold(0, u64::checked_add)?;
    let counts = shares.iter().map(|share| Counts {
        balanced: share.result.balanced,
        unbalanced: share.result.unbalanced,
    });
    Some(counts.sum())
}

/// Each of `names` once, in the order of their first use.
fn distinct<'a>(names: impl Iterator<Item = &'a str>) -> String {
    let mut seen = Vec::new();
    for name in names {
        if !seen.contains(&name) {
            seen.push(name);
        }
    }
    seen.join(", ")
}
