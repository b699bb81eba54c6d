//! One round of a kernel developer's work: compile, verify, and compare with the committed PTX.

use crate::{
    command::{self, items},
    ptx::{self, Compiler, folders::COMMITTED_PTX, ptxas},
};
use anyhow::{Result, ensure};
use bbc_kernels::{ENTRIES, LAYOUT_HASH, LAYOUT_PREFIX, header_field};
use serde_json::Value;
use std::{path::Path, process::Command, thread};
use xshell::Shell;

const EDITED_PTX: &str = "target/kernels.ptx";
/// The cases that force no setting, on a device like the one that the model was fitted to.
const MEASURED: [&str; 2] = [
    "--case=usual-settings,usual-settings-sparse",
    "--multiprocessors=30",
];

/// Fails unless `bbc verify` agrees on the edited kernels.
pub fn run(shell: &Shell) -> Result<()> {
    let [committed, edited] =
        [COMMITTED_PTX, EDITED_PTX].map(|path| shell.current_dir().join(path));
    ptx::build(shell, Compiler::Llvm, Some(edited.clone()))?;
    let bbc = command::build(shell)?;
    let assembler = ptxas::find(shell)
        .inspect_err(|error| eprintln!("Registers are left out, for want of ptxas: {error:#}"))
        .ok();
    let can_run_committed =
        header_field(&shell.read_file(&committed)?, LAYOUT_PREFIX) == Some(LAYOUT_HASH);

    let measure = |ptx: &Path, can_run: bool| -> Result<Figures> {
        let assemble = |ptxas: &Path| ptxas::assemble(ptxas, ptx, ptxas::ARCHITECTURES[0]);
        let report = can_run.then(|| command::verify(&bbc, ptx, &MEASURED));
        Ok(Figures {
            assembly: assembler.as_deref().map(assemble).transpose()?,
            report: report.transpose()?.unwrap_or_default(),
        })
    };
    let mut verify = Command::new(&bbc);
    verify
        .args(["verify", "--device=emulator", "--ptx"])
        .arg(&edited);
    let (status, before, after) = thread::scope(|scope| {
        let status = scope.spawn(|| verify.status());
        let before = measure(&committed, can_run_committed);
        let after = measure(&edited, true);
        (
            status.join().expect("waiting does not panic"),
            before,
            after,
        )
    });
    ensure!(
        status?.success(),
        "the kernels in {EDITED_PTX} fail `bbc verify`"
    );

    print_table(&before?, &after?)?;
    if !can_run_committed {
        println!("The committed kernels take other parameters, so this build cannot run them.");
    }
    println!("To keep the edit, run `cargo xtask ptx` and commit {COMMITTED_PTX} with the source.");
    Ok(())
}

/// What is known about one PTX file.
struct Figures {
    /// What ptxas said, if it is at hand.
    assembly: Option<String>,
    /// What `bbc verify` said about the measured cases.
    report: Value,
}

impl Figures {
    fn registers(&self, kernel: &str) -> Result<Option<u32>> {
        let registers = |assembly| ptxas::registers(assembly, kernel);
        self.assembly.as_deref().map(registers).transpose()
    }

    fn cycles(&self, kernel: &str) -> Option<u64> {
        let rows = items(&self.report["cases"]).flat_map(|case| items(&case["kernels"]));
        let own_rows = rows.filter(|row| row["name"] == kernel);
        (own_rows.filter_map(|row| row["modelled_cycles"].as_u64())).reduce(|sum, more| sum + more)
    }
}

fn print_table(before: &Figures, after: &Figures) -> Result<()> {
    fn cell(figure: Option<impl ToString>) -> String {
        figure.map_or("-".into(), |figure| figure.to_string())
    }
    println!(
        "\n{:16} {:>20} {:>22}",
        "", "registers on sm_75", "modelled cycles"
    );
    println!("kernel            committed    edited    committed    edited   change");
    for kernel in ENTRIES.map(|entry| entry.name) {
        let cycles = [before, after].map(|figures| figures.cycles(kernel));
        let change = (cycles[0].zip(cycles[1]))
            .map(|(old, new)| format!("{:+.1}%", 100.0 * (new as f64 / old as f64 - 1.0)));
        println!(
            "{kernel:16} {:>10} {:>9} {:>12} {:>9} {:>8}",
            // The committed file lacks a kernel that the edit adds.
            cell(before.registers(kernel).unwrap_or_default()),
            cell(after.registers(kernel)?),
            cell(cycles[0]),
            cell(cycles[1]),
            cell(change),
        );
    }
    println!(
        "\nThe cycles are a model's, for two small graphs on 30 multiprocessors, and not a GPU's time."
    );
    Ok(())
}
