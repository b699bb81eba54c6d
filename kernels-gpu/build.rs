//! Hashes the source that both the host and the kernels compile in, as `LAYOUT_HASH`.

use std::{fs, io, path::PathBuf};

const LIMITS: &str = "src/limits.rs";
const PARAMETERS: &str = "src/parameters";

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed={LIMITS}\ncargo::rerun-if-changed={PARAMETERS}");
    let mut files = vec![PathBuf::from(LIMITS)];
    for entry in fs::read_dir(PARAMETERS)? {
        files.push(entry?.path());
    }
    files.retain(|file| file.extension().is_some_and(|ending| ending == "rs"));
    files.sort();

    // FNV-1a, which needs no dependency. Line endings differ between checkouts.
    let mut hash = 0xcbf2_9ce4_8422_2325_u64;
    for file in files {
        for byte in fs::read(file)?.into_iter().filter(|&byte| byte != b'\r') {
            hash = (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
        }
    }
    println!("cargo::rustc-env=LAYOUT_HASH={hash:016x}");
    Ok(())
}
