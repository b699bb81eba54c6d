//! Build tasks, run as `cargo xtask TASK`.

mod dist;
mod mutate;
mod ptx;

use anyhow::{Context, Result};
use clap::Parser;
use std::path::{Path, PathBuf};
use xshell::Shell;

#[derive(Parser)]
#[command(bin_name = "cargo xtask", about = "Build tasks of this repository")]
enum Task {
    /// Compile the GPU kernels to PTX
    Ptx {
        /// The compiler to use
        #[arg(long, value_enum, default_value = "llvm")]
        compiler: ptx::Compiler,
        /// Where to write the PTX [default: the committed file, which `bbc` embeds]
        #[arg(long, value_name = "FILE")]
        output: Option<PathBuf>,
    },
    /// Check that PTX is current, and that ptxas accepts it without spills or low occupancy
    CheckPtx {
        /// A fresh build to check as well, and to compare with the committed PTX
        #[arg(value_name = "FILE")]
        rebuilt: Option<PathBuf>,
    },
    /// Lint what the workspace never builds: the device code and the cuda_builder route
    LintKernels,
    /// Break barriers, atomics and comparisons in the PTX, and list what `bbc verify` misses
    MutatePtx(mutate::Args),
    /// Pack the binary, completions, manual pages and licences into an archive
    Dist,
}

fn main() -> Result<()> {
    let task = Task::parse();
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent();
    let shell = Shell::new()?;
    shell.change_dir(root.context("xtask is not inside the repository")?);
    // The shell works from the repository's root, but arguments are relative to the caller.
    let absolute = |path: Option<PathBuf>| path.map(std::path::absolute).transpose();
    match task {
        Task::Ptx { compiler, output } => ptx::build(&shell, compiler, absolute(output)?),
        Task::CheckPtx { rebuilt } => ptx::check(&shell, absolute(rebuilt)?),
        Task::MutatePtx(args) => mutate::run(&shell, &args),
        Task::Dist => dist::build(&shell),
        Task::LintKernels => ptx::lint(&shell),
    }
}
