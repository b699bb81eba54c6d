//! `bbc devices`.

use crate::{
    context::Context,
    output,
    table::{Align, Table, plural},
};
use anyhow::Result;
use bbc::{Algorithm, Vectors};
use serde::Serialize;
use serde_json::{Value, json};

#[derive(Serialize)]
struct ListedDevice {
    device: String,
    available: bool,
    /// What it is, or why it cannot be used.
    description: String,
    algorithms: Vec<&'static str>,
    #[serde(flatten)]
    details: Value,
}

pub fn run(context: Context) -> Result<()> {
    let entries: Vec<_> = [cpu()].into_iter().chain(gpus()).collect();
    if context.json {
        return output::print_json(&json!({"devices": entries}));
    }
    let mut table = Table::new(&[Align::Left; 3]);
    for entry in &entries {
        let status = if entry.available {
            "ready"
        } else {
            "unavailable"
        };
        table.row(&[&entry.device, &status, &entry.description]);
        if entry.available {
            table.row(&[&"", &"", &format!("runs {}", entry.algorithms.join(", "))]);
        }
    }
    output::print(&table.to_string())
}

fn algorithms(on_gpu: bool) -> Vec<&'static str> {
    Algorithm::ALL
        .iter()
        .filter(|algorithm| algorithm.is_gpu() == on_gpu)
        .map(|algorithm| algorithm.name())
        .collect()
}

fn cpu() -> ListedDevice {
    let threads = rayon::current_num_threads();
    let vectors: Vec<_> = Vectors::ALL
        .iter()
        .filter(|vectors| vectors.is_supported())
        .map(Vectors::to_string)
        .collect();
    ListedDevice {
        device: "cpu".into(),
        available: true,
        description: format!("{}; {}", plural(threads, "thread"), vectors.join(", ")),
        algorithms: algorithms(false),
        details: json!({"threads": threads, "vectors": vectors}),
    }
}

fn no_cuda(reason: impl ToString) -> ListedDevice {
    ListedDevice {
        device: "cuda".into(),
        available: false,
        description: reason.to_string(),
        algorithms: Vec::new(),
        details: json!({}),
    }
}

#[cfg(not(feature = "cuda"))]
fn gpus() -> Vec<ListedDevice> {
    vec![no_cuda(bbc::CountError::BuiltWithoutCuda)]
}

#[cfg(feature = "cuda")]
fn gpus() -> Vec<ListedDevice> {
    use bbc::gpu::{self, DeviceInfo};

    let entry = |info: DeviceInfo| {
        let (major, minor) = info.compute_capability;
        let problem = info
            .problem
            .as_ref()
            .map(|problem| format!("; {problem}"))
            .unwrap_or_default();
        ListedDevice {
            device: info.device.to_string(),
            available: info.problem.is_none(),
            description: format!(
                "{}, sm_{major}{minor}, {}, {:.1} GiB{problem}",
                info.name,
                plural(info.multiprocessors as usize, "multiprocessor"),
                info.memory_bytes as f64 / f64::from(1 << 30),
            ),
            algorithms: if info.problem.is_none() {
                algorithms(true)
            } else {
                Vec::new()
            },
            details: json!({
                "name": info.name,
                "compute_capability": format!("{major}.{minor}"),
                "multiprocessors": info.multiprocessors,
                "memory_bytes": info.memory_bytes,
                "driver_version": format!("{}.{}", info.driver_version.0, info.driver_version.1),
                "ptx_compiler": gpu::ptx_compiler(),
            }),
        }
    };
    let mut entries = match gpu::devices() {
        Ok(devices) => devices.into_iter().map(entry).collect(),
        Err(error) => vec![no_cuda(error)],
    };
    entries.push(entry(gpu::emulator()));
    entries
}
