//! The licences of the crates in a binary, which ask to travel with it. The Python module's build
//! script uses this file too.

use serde_json::Value;
use std::{fs, io, path::Path, process::Command};

pub const FILE: &str = "LICENSES-THIRD-PARTY";

/// The licence files of the other people's crates that `package` links for `target`. It is in the
/// workspace at `folder`.
pub fn third_party(folder: &Path, package: &str, target: &str) -> io::Result<String> {
    let cargo = |arguments: String| {
        let mut command = Command::new(env!("CARGO"));
        let output = command
            .args(arguments.split(' '))
            .current_dir(folder)
            .output()?;
        match output.status.success() {
            true => Ok(String::from_utf8_lossy(&output.stdout).into_owned()),
            false => Err(io::Error::other(String::from_utf8_lossy(&output.stderr))),
        }
    };
    let tree = cargo(format!(
        "tree --package {package} --target {target} --edges normal,no-proc-macro --prefix none --no-dedupe"
    ))?;
    let metadata = cargo(format!(
        "metadata --format-version 1 --filter-platform {target}"
    ))?;
    let metadata: Value = serde_json::from_str(&metadata)?;
    let mut text = String::new();
    for package in metadata["packages"].as_array().into_iter().flatten() {
        let field = |name: &str| package[name].as_str().unwrap_or_default();
        let title = format!("{} v{}", field("name"), field("version"));
        // The project's own crates have their paths after their titles.
        if !tree.lines().any(|line| line == title) {
            continue;
        }
        text += &format!("==== {title}: {}\n\n", field("license"));
        let files = fs::read_dir(Path::new(field("manifest_path")).with_file_name(""))?;
        let mut files = Vec::from_iter(files.flatten().map(|file| file.path()));
        files.sort();
        for file in files.iter().filter(|file| file.is_file()) {
            let name = file.file_name().unwrap_or_default().to_string_lossy();
            let name = name.to_uppercase();
            if ["LICEN", "COPYING", "NOTICE"]
                .iter()
                .any(|start| name.starts_with(start))
            {
                text += &String::from_utf8_lossy(&fs::read(file)?);
                text += "\n";
            }
        }
    }
    Ok(text)
}
