//! `bbc merge`.

use crate::{
    context::Context,
    output,
    report::{counts_json, counts_table, merged},
    table::plural,
    terminal,
};
use anyhow::{Context as _, Result, bail, ensure};
use bbc::{Counts, Shard, Share};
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

pub fn run(args: &Args, context: Context) -> Result<()> {
    let mut found = Vec::new();
    for path in &args.files {
        found.extend(read(path)?);
    }
    let shares = Vec::from_iter(found.iter().map(|(share, _)| share.clone()));
    let counts = Shard::merge(&shares)?;
    if shares.len() > 1 && shares[0].version.is_none() {
        context.note(
            "warning: these shards have no fingerprint, so only their algorithm and the size of \
             their graph were compared",
        );
    }

    found.sort_by_key(|(share, _)| share.shard.index());
    let results = || found.iter().map(|(_, result)| result);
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
        json!({"graph": found[0].1.graph}),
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
            "input": found[0].1.input,
        }),
    ]))
}

/// The results in a file, of which there is at least one.
fn read(path: &Path) -> Result<Vec<(Share, CountJson)>> {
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
        let fingerprint = (result.shard.as_ref()).and_then(|shard| shard.fingerprint.as_ref());
        let mut size = result.graph.clone();
        size.sort_all_objects();
        let share = Share {
            name: file.clone(),
            shard,
            counts: Counts {
                balanced: result.balanced,
                unbalanced: result.unbalanced,
            },
            graph: format!("{size} {}", fingerprint.map_or("", |found| &found.graph)),
            plan: fingerprint
                .map_or(&result.algorithm, |found| &found.plan)
                .clone(),
            version: fingerprint.map(|found| found.version.clone()),
        };
        shares.push((share, result));
    }
    ensure!(!shares.is_empty(), "{file} is empty; {remedy}");
    Ok(shares)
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
