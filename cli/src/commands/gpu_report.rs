//! What a GPU is and what a run did on it, as text and as JSON.

use crate::{
    report::merged,
    table::{Align, Table, duration, grouped, percent},
};
use bbc::gpu::{DeviceInfo, KernelRun, Profile, Run};
use serde_json::{Value, json};

pub fn dotted((major, minor): (u32, u32)) -> String {
    format!("{major}.{minor}")
}

pub fn device_json(info: &DeviceInfo, ptx_compiler: &str) -> Value {
    json!({
        "name": info.name,
        "compute_capability": dotted(info.compute_capability),
        "multiprocessors": info.multiprocessors,
        "memory_bytes": info.memory_bytes,
        "driver_version": dotted(info.driver_version),
        "ptx_compiler": ptx_compiler,
    })
}

pub fn run_json(run: &Run) -> Value {
    json!({
        "name": run.device_name,
        "launches": run.launches,
        "waits": run.waits,
        "uploaded_bytes": run.uploaded_bytes,
        "allocated_bytes": run.allocated_bytes,
        "cleared_bytes": run.cleared_bytes,
        "host_seconds": run.host_seconds,
        "kernel_seconds": run.kernel_seconds,
        "kernels": Vec::from_iter(run.kernels.iter().map(kernel_json)),
    })
}

pub fn kernel_json(kernel: &KernelRun) -> Value {
    let own = json!({"name": kernel.name, "launches": kernel.launches, "seconds": kernel.seconds});
    let counters = kernel.profile.as_ref().map(profile_json);
    merged([own].into_iter().chain(counters))
}

pub fn profile_json(profile: &Profile) -> Value {
    let mut json = Value::from_iter(counters(profile));
    json["active_lane_fraction"] = profile.active_lane_fraction.into();
    json
}

fn counters(profile: &Profile) -> [(&'static str, u64); 7] {
    [
        ("modelled_cycles", profile.modelled_cycles),
        ("warp_instructions", profile.warp_instructions),
        (
            "longest_warp_instructions",
            profile.longest_warp_instructions,
        ),
        ("global_sectors", profile.global_sectors),
        ("global_atomics", profile.global_atomics),
        ("shared_atomics", profile.shared_atomics),
        ("barriers", profile.barriers),
    ]
}

/// What `--profile` prints: a row for each kernel, and the totals.
pub fn profile_text(run: &Run) -> String {
    use Align::{Left, Right};
    let mut kernels = Table::new(&[Left, Right, Right, Right, Right, Right]);
    match run.profile {
        Some(_) => kernels.row(&[
            &"kernel",
            &"launches",
            &"modelled cycles",
            &"instructions",
            &"longest warp",
            &"sectors",
        ]),
        None => kernels.row(&[&"kernel", &"launches", &"time by events"]),
    }
    for kernel in &run.kernels {
        let launches = grouped(kernel.launches);
        match kernel.profile {
            Some(profile) => kernels.row(&[
                &kernel.name,
                &launches,
                &grouped(profile.modelled_cycles),
                &grouped(profile.warp_instructions),
                &grouped(profile.longest_warp_instructions),
                &grouped(profile.global_sectors),
            ]),
            None => kernels.row(&[
                &kernel.name,
                &launches,
                &duration(kernel.seconds.unwrap_or_default()),
            ]),
        }
    }

    let mut totals = Table::new(&[Left, Right]);
    let mut caution = "";
    if let Some(profile) = &run.profile {
        for (name, count) in counters(profile) {
            totals.row(&[&name, &grouped(count)]);
        }
        totals.row(&[
            &"active_lane_fraction",
            &percent(profile.active_lane_fraction),
        ]);
        caution = "\nThe cycles come from a model that was fitted to a simulator. They are not a GPU's time.\n";
    }
    totals.row(&[&"uploaded_bytes", &grouped(run.uploaded_bytes)]);
    totals.row(&[&"allocated_bytes", &grouped(run.allocated_bytes)]);
    totals.row(&[&"cleared_bytes", &grouped(run.cleared_bytes)]);
    format!("\n{kernels}\n{totals}{caution}")
}
