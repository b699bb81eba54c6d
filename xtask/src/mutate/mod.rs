//! Tests the built-in cases of `bbc verify`, by giving them faulty kernels.
//!
//! ```text
//! for each mutant of the PTX:
//!     for each case that runs the mutated line, the cheapest first:
//!         if the case fails: the mutant is killed; go on to the next
//!     the mutant survives
//! ```

mod mutants;
mod verifier;

use crate::{command, ptx::folders::COMMITTED_PTX};
use anyhow::{Result, ensure};
use clap::ValueEnum;
use mutants::{Kind, Mutant};
use rayon::prelude::*;
use std::path::{PathBuf, absolute};
use verifier::Verifier;
use xshell::Shell;

#[derive(clap::Args)]
pub struct Args {
    /// Try only these kinds of mutant [default: all]
    #[arg(long, value_enum, value_name = "KIND,...", value_delimiter = ',')]
    kinds: Vec<Kind>,
    /// Try only the mutants of this kernel
    #[arg(long, value_name = "NAME")]
    kernel: Option<String>,
    /// Try only this many mutants of each kind
    #[arg(long, value_name = "N")]
    sample: Option<usize>,
    /// Chooses the sample
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// The PTX to mutate [default: the committed file]
    #[arg(long, value_name = "FILE")]
    ptx: Option<PathBuf>,
    /// The program to run [default: a release build, made now]
    #[arg(long, value_name = "FILE")]
    bbc: Option<PathBuf>,
}

/// Lists the survivors. Fails if a barrier or an atomic is among them.
pub fn run(shell: &Shell, args: &Args) -> Result<()> {
    let sound_file = match &args.ptx {
        Some(path) => absolute(path)?,
        None => shell.current_dir().join(COMMITTED_PTX),
    };
    let sound = shell.read_file(&sound_file)?;
    let mutants = choose(Mutant::all(&sound), args);
    ensure!(!mutants.is_empty(), "these options leave no mutant to try");
    let bbc = args.bbc.clone().map_or_else(|| command::build(shell), Ok)?;
    let verifier = Verifier::new(bbc, &sound_file)?;
    eprintln!("Trying {} mutants", mutants.len());

    let is_killed = |mutant: &Mutant| {
        let file = tempfile::NamedTempFile::new()?;
        std::fs::write(&file, mutant.applied_to(&sound))?;
        verifier.kills(file.path(), mutant.line)
    };
    let killed: Vec<bool> = mutants
        .par_iter()
        .with_max_len(1)
        .map(is_killed)
        .collect::<Result<_>>()?;
    let survivors = || {
        mutants
            .iter()
            .zip(&killed)
            .filter(|(_, killed)| !**killed)
            .map(|(mutant, _)| mutant)
    };

    for Mutant {
        kernel,
        line,
        original,
        change,
        ..
    } in survivors()
    {
        println!("survived: {kernel}, line {line}: `{original}` {change}");
    }
    for &kind in Kind::value_variants() {
        let tried = mutants.iter().filter(|mutant| mutant.kind == kind).count();
        let survived = survivors().filter(|mutant| mutant.kind == kind).count();
        if tried > 0 {
            println!("{kind:?} mutants: {} of {tried} killed", tried - survived);
        }
    }
    // Many a shifted comparison changes no result, such as one that picks between two right ways.
    ensure!(
        survivors().all(|mutant| mutant.kind == Kind::Comparison),
        "a barrier or an atomic can be broken unnoticed; remove it if it is needless, or add a \
         case that needs it to host/src/verify/cases.rs"
    );
    Ok(())
}

/// The mutants that `args` ask for, in the order of their lines.
fn choose(mut mutants: Vec<Mutant>, args: &Args) -> Vec<Mutant> {
    mutants.retain(|mutant| {
        (args.kinds.is_empty() || args.kinds.contains(&mutant.kind))
            && args
                .kernel
                .as_ref()
                .is_none_or(|name| *name == mutant.kernel)
    });
    if let Some(sample) = args.sample {
        fastrand::Rng::with_seed(args.seed).shuffle(&mut mutants);
        let mut seen = vec![0; Kind::value_variants().len()];
        mutants.retain(|mutant| {
            seen[mutant.kind as usize] += 1;
            seen[mutant.kind as usize] <= sample
        });
        mutants.sort_by_key(|mutant| mutant.line);
    }
    mutants
}
