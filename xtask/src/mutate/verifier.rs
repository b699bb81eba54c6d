//! Runs the built-in cases of `bbc verify` on the emulator, one process for each.

use crate::command::{items, verify};
use anyhow::{Context, Result, bail, ensure};
use std::{
    collections::HashSet,
    path::{Path, PathBuf},
};

pub struct Verifier {
    bbc: PathBuf,
    /// The cheapest first.
    cases: Vec<Case>,
}

struct Case {
    name: String,
    warp_instructions: u64,
    /// The lines of the sound PTX with an instruction that this case does not run.
    missed_lines: HashSet<u64>,
}

impl Verifier {
    /// Learns what each case costs and reaches. Fails unless all pass with `sound_ptx`.
    pub fn new(bbc: PathBuf, sound_ptx: &Path) -> Result<Self> {
        let report = verify(&bbc, sound_ptx, &[])?;
        ensure!(
            report["verdict"] == "agree",
            "the kernels fail before any mutation; `bbc verify --device emulator --ptx {}` shows how",
            sound_ptx.display()
        );
        let cases = items(&report["cases"]).map(|case| {
            let kernels = items(&case["coverage"]);
            let missed = kernels.flat_map(|kernel| items(&kernel["missed_lines"]));
            let spans = missed.map(|span| Some(span[0].as_u64()?..=span[1].as_u64()?));
            Some(Case {
                name: case["name"].as_str()?.into(),
                warp_instructions: case["warp_instructions"].as_u64()?,
                missed_lines: spans
                    .collect::<Option<Vec<_>>>()?
                    .into_iter()
                    .flatten()
                    .collect(),
            })
        });
        let mut cases: Vec<_> = cases
            .collect::<Option<_>>()
            .context("`bbc verify` describes its cases in another way")?;
        cases.sort_by_key(|case| case.warp_instructions);
        Ok(Self { bbc, cases })
    }

    /// Whether a case fails with `ptx`, which differs from the sound PTX only on `line`. A case that
    /// never gets to that line cannot, and is not run.
    pub fn kills(&self, ptx: &Path, line: usize) -> Result<bool> {
        let reaches = |case: &&Case| !case.missed_lines.contains(&(line as u64));
        for case in self.cases.iter().filter(reaches) {
            let report = verify(&self.bbc, ptx, &["--case", &case.name])?;
            let runs = items(&report["cases"][0]["runs"]);
            for reason in runs.filter_map(|run| run["reason"].as_str()) {
                // Such a mutant would be killed by any graph, and so prove nothing.
                if reason.contains("invalid PTX") || reason.contains("unknown instruction") {
                    bail!("the mutant of line {line} is not PTX that the emulator runs: {reason}");
                }
            }
            if report["verdict"] != "agree" {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
