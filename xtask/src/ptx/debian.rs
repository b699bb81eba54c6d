//! Debian's Rust, unpacked under `target/`. Nothing is installed, so it needs no root.

use super::folders::scratch;
use anyhow::{Context, Result};
use std::{collections::BTreeSet, path::PathBuf};
use xshell::{Shell, cmd};

/// The compiler, the source of its standard library, and clippy.
const PACKAGES: [&str; 3] = ["rustc-web", "rust-web-src", "rust-web-clippy"];

/// The folder that stands for `/usr`, fetched on first use.
pub fn toolchain(shell: &Shell) -> Result<PathBuf> {
    let unpacked = scratch(shell, "debian");
    if !shell.path_exists(&unpacked) {
        // An interrupted fetch must not pass for a finished one.
        let partial = scratch(shell, "debian-partial");
        shell.remove_path(&partial)?;
        let _inside = shell.push_dir(shell.create_dir(&partial)?);
        fetch(shell).context(
            "found no rustup nightly with rust-src, and could not fetch Debian's rustc-web; \
             run `rustup toolchain install nightly --component rust-src,clippy`",
        )?;
        std::fs::rename(partial, &unpacked)?;
    }
    Ok(unpacked.join("usr"))
}

fn fetch(shell: &Shell) -> Result<()> {
    // Package lists of our own are current, and need no right to update the system's.
    let state = shell.create_dir("apt")?;
    shell.create_dir("apt/partial")?;
    let options = &[
        format!("-oDir::State::Lists={}", state.display()),
        format!("-oDir::Cache={}", state.display()),
        "-oAPT::Sandbox::User=root".into(),
    ];
    cmd!(shell, "apt-get {options...} -qq update")
        .quiet()
        .run()?;

    let mut wanted = BTreeSet::new();
    let mut pending = PACKAGES.map(String::from).to_vec();
    while let Some(package) = pending.pop() {
        if wanted.insert(package.clone()) {
            let listing = cmd!(shell, "apt-cache {options...} depends {package}").read()?;
            let needed = dependencies(&listing).filter(|name| must_unpack(shell, name));
            pending.extend(needed.map(String::from));
        }
    }
    eprintln!("Fetching Debian's {wanted:?}");
    cmd!(shell, "apt-get {options...} -qq download {wanted...}")
        .quiet()
        .run()?;
    shell.remove_path(state)?;
    for archive in shell.read_dir(".")? {
        cmd!(shell, "dpkg-deb --extract {archive} .")
            .quiet()
            .run()?;
        shell.remove_path(archive)?;
    }
    Ok(())
}

/// The real packages that `apt-cache depends` lists as required.
fn dependencies(listing: &str) -> impl Iterator<Item = &str> {
    let names = listing
        .lines()
        .filter_map(|line| line.trim().strip_prefix("Depends: "));
    names.filter(|name| !name.starts_with('<'))
}

/// rustc finds its standard library beside itself; other libraries may be the system's.
fn must_unpack(shell: &Shell, package: &str) -> bool {
    let status = cmd!(shell, "dpkg-query --status {package}")
        .ignore_stderr()
        .read();
    package.contains("rust") || !status.is_ok_and(|text| text.contains("ok installed"))
}
