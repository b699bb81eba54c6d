//! `bbc devices`.

use crate::{
    context::Context,
    output,
    report::merged,
    table::{Align, Table},
};
use anyhow::Result;
use bbc::{Device, ListedDevice, Vectors};
use serde_json::{Value, json};

pub fn run(context: Context) -> Result<()> {
    let devices = bbc::devices();
    if context.json {
        return output::print_json(&json!({"devices": Vec::from_iter(devices.iter().map(json))}));
    }
    let mut table = Table::new(&[Align::Left; 3]);
    for device in &devices {
        if device.problem.is_some() {
            table.row(&[&device.name, &"unavailable", &description(device)]);
        } else {
            table.row(&[&device.name, &"ready", &description(device)]);
            table.row(&[&"", &"", &format!("runs {}", algorithms(device).join(", "))]);
        }
    }
    output::print(&table.to_string())
}

fn description(device: &ListedDevice) -> String {
    device.description(&|other| format!("--device {other}"))
}

fn algorithms(device: &ListedDevice) -> Vec<&'static str> {
    Vec::from_iter(device.algorithms.iter().map(|algorithm| algorithm.name()))
}

fn json(device: &ListedDevice) -> Value {
    let mut fields = vec![json!({
        "device": device.name,
        "available": device.problem.is_none(),
        "description": description(device),
        "algorithms": algorithms(device),
    })];
    if device.name == Device::Cpu.to_string() {
        let vectors = Vectors::ALL.iter().filter(|vectors| vectors.is_supported());
        let vectors = Vec::from_iter(vectors.map(Vectors::to_string));
        fields.push(json!({"threads": rayon::current_num_threads(), "vectors": vectors}));
    }
    #[cfg(feature = "cuda")]
    if let Some(info) = &device.gpu {
        fields.push(super::gpu_report::device_json(
            info,
            bbc::gpu::ptx_compiler(),
        ));
    }
    merged(fields)
}
