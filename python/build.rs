//! Gathers the licences of the crates in the module, which maturin then adds to the wheel.

#[path = "../xtask/src/licences.rs"]
mod licences;

use std::{env, fs, io, path::Path};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=Cargo.lock");
    let variable = |name| env::var(name).map_err(io::Error::other);
    let text = licences::third_party(Path::new("."), "bbc-python", &variable("TARGET")?)?;
    fs::write(Path::new(&variable("OUT_DIR")?).join(licences::FILE), text)
}
