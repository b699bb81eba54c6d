//! `cargo xtask dist`: an archive that needs nothing else to run.

use crate::licences;
use anyhow::Result;
use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use xshell::{Shell, cmd};

const COMPLETIONS: [(&str, &str); 4] = [
    ("bash", "bbc.bash"),
    ("zsh", "_bbc"),
    ("fish", "bbc.fish"),
    ("powershell", "_bbc.ps1"),
];
const COPIED: [&str; 5] = [
    "README.md",
    "LICENSE-MIT",
    "LICENSE-APACHE",
    "docs",
    "examples/drug-target.csv",
];

/// Builds `dist/bbc-VERSION-ARCH-OS.tar.gz` in the target folder, and prints its path.
pub fn build(shell: &Shell) -> Result<()> {
    let cargo = env!("CARGO");
    // Selecting a package would change the features, and build again what `cargo run` has built.
    cmd!(shell, "{cargo} build --release --locked --bin bbc").run()?;
    let metadata = cargo_metadata::MetadataCommand::new()
        .current_dir(shell.current_dir())
        .exec()?;
    let target = metadata.target_directory.as_std_path();
    let binary = target.join(format!("release/bbc{EXE_SUFFIX}"));

    let name = format!("bbc-{}-{ARCH}-{OS}", env!("CARGO_PKG_VERSION"));
    let dist = target.join("dist");
    let stage = dist.join(&name);
    shell.remove_path(&stage)?;
    shell.copy_file(&binary, shell.create_dir(&stage)?)?;
    for entry in COPIED
        .iter()
        .flat_map(|path| walkdir::WalkDir::new(shell.current_dir().join(path)))
    {
        let entry = entry?;
        if entry.file_type().is_file() {
            let relative = entry.path().strip_prefix(shell.current_dir())?;
            shell.write_file(stage.join(relative), shell.read_binary_file(entry.path())?)?;
        }
    }
    for (kind, file) in COMPLETIONS {
        shell.write_file(
            stage.join("completions").join(file),
            cmd!(shell, "{binary} completions {kind}").output()?.stdout,
        )?;
    }
    cmd!(shell, "{binary} man {stage}/man").run()?;
    shell.write_file(
        stage.join(licences::FILE),
        licences::third_party(&shell.current_dir(), "bbc-cli", "host-tuple")?,
    )?;

    let archive = dist.join(format!("{name}.tar.gz"));
    cmd!(shell, "tar -czf {archive} -C {dist} {name}").run()?;
    println!("{}", archive.display());
    Ok(())
}
