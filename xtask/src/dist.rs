//! `cargo xtask dist`: an archive that needs nothing else to run.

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
        stage.join("LICENSES-THIRD-PARTY"),
        third_party_licences(shell, &metadata)?,
    )?;

    let archive = dist.join(format!("{name}.tar.gz"));
    cmd!(shell, "tar -czf {archive} -C {dist} {name}").run()?;
    println!("{}", archive.display());
    Ok(())
}

/// The licence files of the crates in the binary, which ask to travel with it.
fn third_party_licences(shell: &Shell, metadata: &cargo_metadata::Metadata) -> Result<String> {
    let cargo = env!("CARGO");
    let format = "{p}";
    let tree = cmd!(shell, "{cargo} tree --package bbc-cli --edges normal,no-proc-macro --prefix none --format {format}").read()?;
    let mut text = String::new();
    for package in metadata
        .packages
        .iter()
        .filter(|package| package.source.is_some())
    {
        let title = format!("{} v{}", package.name, package.version);
        if !tree
            .lines()
            .any(|line| line.trim_end_matches(" (*)") == title)
        {
            continue;
        }
        text += &format!(
            "==== {title}: {}\n\n",
            package.license.as_deref().unwrap_or("see below")
        );
        for file in shell.read_dir(package.manifest_path.with_file_name(""))? {
            let name = file
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .to_uppercase();
            if file.is_file()
                && ["LICEN", "COPYING", "NOTICE"]
                    .iter()
                    .any(|start| name.starts_with(start))
            {
                text += &String::from_utf8_lossy(&shell.read_binary_file(&file)?);
                text += "\n";
            }
        }
    }
    Ok(text)
}
