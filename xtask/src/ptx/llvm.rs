//! Compiling with rustc's own NVPTX backend.

use super::{debian, device_crate, folders::scratch};
use anyhow::{Context, Result};
use std::{env, path::PathBuf};
use xshell::{Cmd, Shell, cmd};

/// Jump threading would copy barriers into divergent branches (rust-lang/rust#137086).
const FLAGS: &str = "-Ctarget-cpu=sm_75 -Zmir-enable-passes=-JumpThreading";

/// The compiler's description and the PTX.
pub fn compile(shell: &Shell) -> Result<(String, String)> {
    let toolchain = Toolchain::find(shell)?;
    let output = toolchain.folder.join("kernels.ptx");
    let emit = format!("--emit=asm={}", output.display());
    // Otherwise cargo may judge the crate fresh and write nothing.
    shell.remove_path(&output)?;
    toolchain
        .cargo("clean")
        .args(["--package", "bbc-kernels"])
        .run()?;
    // An rlib needs no linker, and is all that is needed while every call is inlined.
    toolchain
        .cargo("rustc")
        .args(["--features", "llvm", "--crate-type", "rlib", "--", &emit])
        .run()?;
    Ok((toolchain.description, shell.read_file(output)?))
}

/// Runs clippy on the device code, once for each half of its compiler module.
pub fn lint(shell: &Shell) -> Result<()> {
    let toolchain = Toolchain::find(shell)?;
    for features in ["llvm", ""] {
        let clippy = toolchain.sysroot.join("bin/clippy-driver");
        toolchain
            .cargo("check")
            .args(["--features", features])
            .env("RUSTC_WORKSPACE_WRAPPER", clippy)
            .env("CLIPPY_ARGS", "-Dwarnings")
            .run()?;
    }
    Ok(())
}

struct Toolchain<'a> {
    shell: &'a Shell,
    sysroot: PathBuf,
    cargo: PathBuf,
    description: String,

    library_path: std::ffi::OsString,
    /// The device crate.
    folder: PathBuf,
}

impl<'a> Toolchain<'a> {
    fn find(shell: &'a Shell) -> Result<Self> {
        let (sysroot, cargo) = match nightly_with_source(shell) {
            Some(sysroot) => (sysroot.clone(), sysroot.join("bin/cargo")),
            None => (debian::toolchain(shell)?, "cargo".into()),
        };
        // Debian keeps libraries in a folder named for the architecture.
        let library_path = env::join_paths(shell.read_dir(sysroot.join("lib"))?)?;
        let version = cmd!(shell, "{sysroot}/bin/rustc --version --verbose")
            .env("LD_LIBRARY_PATH", &library_path)
            .read()?;
        let field = |name| {
            let value = version.lines().find_map(|line| line.strip_prefix(name));
            value.with_context(|| format!("rustc's version lacks `{name}`"))
        };
        let (release, llvm) = (field("release: ")?, field("LLVM version: ")?);
        let folder = scratch(shell, "llvm");
        device_crate::write_with_edited_cuda_std(shell, &folder)?;
        Ok(Self {
            shell,
            sysroot,
            cargo,
            description: format!("rustc {release}, NVPTX backend of LLVM {llvm}"),
            library_path,
            folder,
        })
    }

    fn cargo(&self, subcommand: &str) -> Cmd<'a> {
        let (cargo, folder) = (&self.cargo, &self.folder);
        cmd!(
            self.shell,
            "{cargo} {subcommand} --quiet --release --manifest-path {folder}/Cargo.toml
                --target-dir {folder}/target --target nvptx64-nvidia-cuda -Zbuild-std=core,alloc"
        )
        .quiet()
        .env("RUSTC", self.sysroot.join("bin/rustc"))
        .env("RUSTC_BOOTSTRAP", "1")
        .env("RUSTFLAGS", FLAGS)
        .env_remove("CARGO_ENCODED_RUSTFLAGS")
        // An incremental build inlines differently, and so gives other PTX.
        .env("CARGO_INCREMENTAL", "0")
        .env("LD_LIBRARY_PATH", &self.library_path)
        .env("CUDA_ARCH", "750")
    }
}

/// The sysroot of rustup's nightly, if it is installed along with the source of `core`.
fn nightly_with_source(shell: &Shell) -> Option<PathBuf> {
    let query = cmd!(shell, "rustup run nightly rustc --print sysroot");
    let sysroot = PathBuf::from(query.ignore_stderr().read().ok()?);
    let core = sysroot.join("lib/rustlib/src/rust/library/core/src/lib.rs");
    core.is_file().then_some(sysroot)
}
