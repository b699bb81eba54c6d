//! Compiling with rustc's own NVPTX backend, in the toolchain of `rust-toolchain.toml`.

use super::{device_crate, folders::scratch};
use anyhow::{Context, Result, ensure};
use std::path::{Path, PathBuf};
use xshell::{Cmd, Shell, cmd};

/// Jump threading would copy barriers into divergent branches (rust-lang/rust#137086).
const FLAGS: &str = "-Ctarget-cpu=sm_75 -Zmir-enable-passes=-JumpThreading";
/// Where the `rust-src` component puts the standard library, under a toolchain's root.
const LIBRARY: &str = "lib/rustlib/src/rust/library";
/// Where `.ci/rust-src` unpacks that component if rustup cannot fetch it.
const UNPACKED_SOURCE: &str = "target/rust-src";

/// Whether PTX says which line of Rust each instruction came from.
#[derive(Clone, Copy, PartialEq)]
pub enum SourceLines {
    Omitted,
    Included,
}

/// The compiler's description and the PTX.
pub fn compile(shell: &Shell, lines: SourceLines) -> Result<(String, String)> {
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
        .args((lines == SourceLines::Included).then_some("-Cdebuginfo=line-directives-only"))
        .arg(format!(
            "--remap-path-prefix={}=",
            shell.current_dir().display()
        ))
        .run()
        .map_err(|_| anyhow::anyhow!("the kernels do not compile"))?;
    Ok((toolchain.description, shell.read_file(output)?))
}

/// Runs clippy on the device code, once for each half of its compiler module.
pub fn lint(shell: &Shell) -> Result<()> {
    let toolchain = Toolchain::find(shell)?;
    for features in ["llvm", ""] {
        toolchain
            .cargo("clippy")
            .args(["--features", features, "--", "-Dwarnings"])
            .run()?;
    }
    Ok(())
}

struct Toolchain<'a> {
    shell: &'a Shell,
    description: String,
    /// The source of the standard library.
    library: PathBuf,
    /// The device crate.
    folder: PathBuf,
}

impl<'a> Toolchain<'a> {
    fn find(shell: &'a Shell) -> Result<Self> {
        let version = cmd!(shell, "rustc --version --verbose").read()?;
        let field = |name| {
            let value = version.lines().find_map(|line| line.strip_prefix(name));
            value.with_context(|| format!("rustc's version lacks `{name}`"))
        };
        let release = field("release: ")?;
        let llvm = field("LLVM version: ")?;
        ensure!(
            (shell.read_file("rust-toolchain.toml")?).contains(&format!("\"{release}\"")),
            "this is Rust {release}, and the kernels need the version in rust-toolchain.toml; \
             run the task through rustup, with no `+toolchain` or RUSTUP_TOOLCHAIN"
        );
        let library = standard_library(shell)?;
        let folder = scratch(shell, "llvm");
        device_crate::write_with_edited_cuda_std(shell, &folder)?;
        Ok(Self {
            shell,
            description: format!("rustc {release}, NVPTX backend of LLVM {llvm}"),
            library,
            folder,
        })
    }

    fn cargo(&self, subcommand: &str) -> Cmd<'a> {
        let folder = &self.folder;
        cmd!(
            self.shell,
            "cargo {subcommand} --quiet --release --manifest-path {folder}/Cargo.toml
                --target-dir {folder}/target --target nvptx64-nvidia-cuda -Zbuild-std=core,alloc"
        )
        .quiet()
        // The GPU target and its ABI are unstable. Pinning the compiler keeps them from changing.
        .env("RUSTC_BOOTSTRAP", "1")
        // Cargo has no other way to take the library from outside the toolchain.
        .env("__CARGO_TESTS_ONLY_SRC_ROOT", &self.library)
        .env("RUSTFLAGS", FLAGS)
        .env_remove("CARGO_ENCODED_RUSTFLAGS")
        // An incremental build inlines differently, and so gives other PTX.
        .env("CARGO_INCREMENTAL", "0")
        .env("CUDA_ARCH", "750")
    }
}

/// The source of the standard library, which rustup adds to the toolchain if it is nowhere.
fn standard_library(shell: &Shell) -> Result<PathBuf> {
    let sysroot = cmd!(shell, "rustc --print sysroot").read()?;
    let find = || {
        let roots = [Path::new(&sysroot), Path::new(UNPACKED_SOURCE)];
        let libraries = roots.map(|root| shell.current_dir().join(root).join(LIBRARY));
        (libraries.into_iter()).find(|library| library.join("core/src/lib.rs").is_file())
    };
    if find().is_none() {
        // The error below gives the remedies if this fails.
        _ = cmd!(shell, "rustup component add rust-src").run();
    }
    find().context(
        "the kernels need the source of Rust's standard library; run `rustup component add \
         rust-src`, or `.ci/rust-src`, which can also take it from conda-forge",
    )
}
