//! What NVIDIA's assembler makes of the PTX.

use super::folders::scratch;
use anyhow::{Context, Result, ensure};
use bbc_kernels::{DEFAULT_TILE_SIZE, ENTRIES, Entry, WARP_SIZE};
use std::path::{Path, PathBuf};
use walkdir::WalkDir;
use xshell::{Shell, cmd};

/// The first is the oldest that runs the kernels, and the one whose occupancy is checked.
pub const ARCHITECTURES: [&str; 4] = ["sm_75", "sm_80", "sm_90", "sm_120"];
const MIN_OCCUPANCY_PERCENT: u32 = 50;

/// Prints each kernel's resources. Fails on a rejection, local memory or low occupancy.
pub fn check(shell: &Shell, ptx: &Path) -> Result<()> {
    let ptxas = find(shell)?;
    let reports = ARCHITECTURES.map(|architecture| assemble(&ptxas, ptx, architecture));
    let reports = reports.into_iter().collect::<Result<Vec<_>>>()?;

    println!(
        "{}, registers for {}:",
        ptx.display(),
        ARCHITECTURES.join(", ")
    );
    for entry in ENTRIES {
        let Entry {
            name, block_size, ..
        } = entry;
        let registers = reports.iter().map(|report| registers(report, name));
        let registers = registers.collect::<Result<Vec<_>>>()?;
        let shared_bytes = entry.shared_bytes(DEFAULT_TILE_SIZE);
        let occupancy = occupancy_percent(block_size, registers[0], shared_bytes);
        println!(
            "  {name:16} {block_size:4} threads, {shared_bytes:5} shared bytes, \
             {occupancy:3}% occupancy on sm_75, no spills, registers {registers:?}"
        );
        ensure!(
            occupancy >= MIN_OCCUPANCY_PERCENT,
            "{name} is under {MIN_OCCUPANCY_PERCENT}% occupancy"
        );
    }
    Ok(())
}

/// What ptxas says about each kernel when it assembles `ptx`.
pub fn assemble(ptxas: &Path, ptx: &Path, architecture: &str) -> Result<String> {
    let shell = Shell::new()?;
    let folder = shell.create_temp_dir()?;
    let cubin = folder.path().join("kernels.cubin");
    let assemble = cmd!(
        shell,
        "{ptxas} --verbose -arch {architecture} {ptx} -o {cubin}"
    );
    let output = assemble.ignore_status().output()?;
    let report = String::from_utf8(output.stderr)?;
    ensure!(
        output.status.success(),
        "ptxas rejects the PTX for {architecture}:\n{report}"
    );
    Ok(report)
}

/// ptxas from NVIDIA's Python wheel, fetched on first use.
pub fn find(shell: &Shell) -> Result<PathBuf> {
    let folder = scratch(shell, "nvidia");
    let search = || {
        let mut files = WalkDir::new(&folder)
            .into_iter()
            .flatten()
            .map(|file| file.into_path());
        files.find(|path| path.file_stem().is_some_and(|name| name == "ptxas"))
    };
    if search().is_none() {
        cmd!(
            shell,
            "python3 -m pip install --quiet --root-user-action=ignore --no-deps --target {folder} nvidia-cuda-nvcc"
        )
        .run()?;
    }
    search().context("the nvidia-cuda-nvcc wheel holds no ptxas")
}

/// The registers of a kernel that uses no local memory.
pub fn registers(report: &str, kernel: &str) -> Result<u32> {
    let (_, section) = report
        .split_once(&format!("Function properties for {kernel}\n"))
        .with_context(|| format!("the PTX has no kernel {kernel}"))?;
    let number_before = |label: &str| {
        let word = section
            .split_once(label)
            .and_then(|(text, _)| text.rsplit(' ').next());
        word.and_then(|word| word.parse::<u32>().ok())
            .with_context(|| format!("ptxas reports no{label} for {kernel}"))
    };
    for label in [
        " bytes stack frame",
        " bytes spill stores",
        " bytes spill loads",
    ] {
        let bytes = number_before(label)?;
        ensure!(bytes == 0, "{kernel} has {bytes}{label}");
    }
    number_before(" registers")
}

/// The theoretical occupancy of an sm_75 multiprocessor.
fn occupancy_percent(block_size: u32, registers: u32, shared_bytes: u32) -> u32 {
    const MAX_WARPS: u32 = 32;
    const MAX_BLOCKS: u32 = 16;
    const SCHEDULERS: u32 = 4;
    const REGISTERS_PER_SCHEDULER: u32 = 16 << 10;
    const SHARED_BYTES: u32 = 64 << 10;
    const ALLOCATION_UNIT: u32 = 256;

    let warps = block_size / WARP_SIZE;
    let warp_registers = (registers * WARP_SIZE).next_multiple_of(ALLOCATION_UNIT);
    let warps_that_fit = MAX_WARPS.min(REGISTERS_PER_SCHEDULER / warp_registers * SCHEDULERS);
    let blocks = (warps_that_fit / warps)
        .min(SHARED_BYTES / shared_bytes.next_multiple_of(ALLOCATION_UNIT))
        .min(MAX_BLOCKS);
    100 * blocks * warps / MAX_WARPS
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_resource_can_limit_occupancy() {
        assert_eq!(occupancy_percent(512, 64, 32 << 10), 100);
        assert_eq!(occupancy_percent(512, 65, 32 << 10), 50);
        assert_eq!(occupancy_percent(512, 64, (32 << 10) + 1), 50);
        assert_eq!(occupancy_percent(128, 255, 1), 25);
        assert_eq!(occupancy_percent(32, 16, 1), 50);
    }

    #[test]
    fn a_spill_fails_only_its_own_kernel() {
        let report = "ptxas info    : Function properties for lean_not\n    \
            0 bytes stack frame, 8 bytes spill stores, 8 bytes spill loads\n\
            ptxas info    : Used 255 registers\n\
            ptxas info    : Function properties for lean\n    \
            0 bytes stack frame, 0 bytes spill stores, 0 bytes spill loads\n\
            ptxas info    : Used 24 registers, used 1 barriers\n";
        assert_eq!(registers(report, "lean").unwrap(), 24);
        let error = registers(report, "lean_not").unwrap_err();
        assert_eq!(error.to_string(), "lean_not has 8 bytes spill stores");
        assert!(registers(report, "absent").is_err());
    }
}
