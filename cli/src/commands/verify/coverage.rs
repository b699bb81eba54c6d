//! Which of the kernels' instructions the emulator ran, as text and as JSON.

use crate::table::{Align, Table, grouped, percent};
use bbc::{
    gpu::{Coverage, KernelCoverage},
    verify,
};
use serde_json::{Value, json};

/// The table shows this many spans of missed lines for a kernel. The JSON has all.
const SPANS_SHOWN: usize = 3;

/// A table and the names of the kernels that never ran, and the same as JSON fields.
pub fn report(coverage: &Coverage) -> (String, Value) {
    let has_run = |name: &str| {
        let mut kernels = coverage.kernels().iter();
        kernels.any(|kernel| kernel.name() == name && kernel.lines_run().next().is_some())
    };
    let never_ran: Vec<_> = verify::kernel_names()
        .filter(|name| !has_run(name))
        .collect();
    let mut text = table(coverage);
    if !never_ran.is_empty() {
        text += &format!(
            "Never ran, so not checked: {}.\n`bbc verify --device emulator`, with no file or case, runs every kernel.\n",
            never_ran.join(", ")
        );
    }
    (
        text,
        json!({"coverage": json(coverage), "never_ran": never_ran}),
    )
}

pub fn json(coverage: &Coverage) -> Value {
    let entry = |kernel: &KernelCoverage| {
        json!({
            "kernel": kernel.name(),
            "instructions": kernel.instructions(),
            "ran": kernel.lines_run().count(),
            "share": share(kernel),
            "missed_lines": missed_spans(kernel),
        })
    };
    coverage.kernels().iter().map(entry).collect()
}

fn table(coverage: &Coverage) -> String {
    use Align::{Left, Right};
    if coverage.kernels().is_empty() {
        return String::new();
    }
    let mut table = Table::new(&[Left, Right, Right, Right, Left]);
    table.row(&[
        &"kernel",
        &"instructions",
        &"ran",
        &"share",
        &"PTX lines missed",
    ]);
    for kernel in coverage.kernels() {
        let spans = missed_spans(kernel);
        let mut shown: Vec<_> = (spans.iter().take(SPANS_SHOWN))
            .map(|[first, last]| {
                if first == last {
                    first.to_string()
                } else {
                    format!("{first}-{last}")
                }
            })
            .collect();
        shown.extend((spans.len() > SPANS_SHOWN).then(|| "...".into()));
        table.row(&[
            &kernel.name(),
            &grouped(kernel.instructions()),
            &grouped(kernel.lines_run().count()),
            &percent(share(kernel)),
            &shown.join(", "),
        ]);
    }
    table.to_string()
}

fn share(kernel: &KernelCoverage) -> f64 {
    kernel.lines_run().count() as f64 / kernel.instructions().max(1) as f64
}

/// The first and last line of each stretch of the PTX in which no instruction ran.
fn missed_spans(kernel: &KernelCoverage) -> Vec<[u32; 2]> {
    let run = kernel.lines_run().map(|line| (line, true));
    let mut lines: Vec<_> = run
        .chain(kernel.lines_missed().map(|line| (line, false)))
        .collect();
    lines.sort_unstable();
    let stretches = lines.chunk_by(|(_, before), (_, after)| before == after);
    let missed = stretches.filter(|stretch| !stretch[0].1);
    missed
        .map(|stretch| [stretch[0].0, stretch[stretch.len() - 1].0])
        .collect()
}
