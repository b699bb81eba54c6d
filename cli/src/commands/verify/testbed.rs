//! The GPU or emulator under test: what it is, and counts on it that always come back.

use super::{args::Args, coverage, patience, trial::Answer};
use crate::{
    commands::gpu_report::{device_json, dotted, kernel_json},
    report::merged,
    table::{Align, Table, duration, plural},
};
use anyhow::{Context, Result, anyhow, bail};
use bbc::{
    CountError, Counter, Device, Graph, Progress,
    gpu::{self, Coverage, DeviceInfo, Gpu, Run, Settings},
    verify::{self, Case, CensusCheck, Effort, Job},
};
use serde_json::{Value, json};
use std::time::Duration;

/// A guess can be this many times too low, and a slow kernel must not be taken for a stuck one.
const GUESS_MARGIN: f64 = 5.0;
/// The fewest seconds that a launch gets on the emulator, and a count on a CUDA device, where the
/// driver also has to compile the PTX.
const LEAST_EMULATOR_SECONDS: f64 = 2.0;
const LEAST_CUDA_SECONDS: f64 = 5.0;
/// A driver that starts from cold can take many seconds.
const OPENING_PATIENCE: Duration = Duration::from_secs(60);

pub struct Testbed {
    info: DeviceInfo,
    settings: Settings,
    time_limit: f64,
    obstacle: Option<&'static str>,
    /// What the emulator ran in all, and since the last call of `take_recent_work`.
    coverage: Coverage,
    recent_coverage: Coverage,
    recent_instructions: u64,
    recent_kernels: Vec<Value>,
}

impl Testbed {
    /// Fails if `device` cannot be used at all, however slow its algorithms would be.
    pub fn open(device: Device, args: &Args) -> Result<Self> {
        let settings = args.engine.settings()?;
        let own_settings = settings.clone();
        let info = patience::within(OPENING_PATIENCE, &|_| {}, move |_| {
            find(device, own_settings)
        })?
        .with_context(|| format!("{device} does not answer; check nvidia-smi"))??;
        Ok(Self {
            info,
            settings,
            time_limit: args.time_limit.into(),
            obstacle: None,
            coverage: Coverage::default(),
            recent_coverage: Coverage::default(),
            recent_instructions: 0,
            recent_kernels: Vec::new(),
        })
    }

    pub fn device(&self) -> Device {
        self.info.device
    }

    /// Why the device can do no more work in this process, if it cannot.
    pub fn obstacle(&self) -> Option<&'static str> {
        self.obstacle
    }

    pub fn perform(
        &mut self,
        job: Job,
        graph: &Graph,
        case: Option<&Case>,
        effort: Option<Effort>,
        progress: Progress,
    ) -> Result<Answer> {
        if let Some(obstacle) = self.obstacle {
            bail!(obstacle);
        }
        let device = self.device();
        let guess = |device| effort.map_or(0.0, |effort| effort.seconds(job.algorithm(), device));
        let allowance = |device, least: f64| {
            Duration::from_secs_f64(
                least
                    .max(self.time_limit)
                    .max(GUESS_MARGIN * guess(device))
                    .ceil(),
            )
        };
        let mut settings = self.settings.clone();
        settings.emulator_launch_time = Some(allowance(Device::Emulator, LEAST_EMULATOR_SECONDS));
        if let Some(case) = case {
            settings = case.settings(settings);
        }
        let emulate = || attempt(job, Device::Emulator, settings.clone(), graph, progress);
        if device == Device::Emulator {
            let (answer, run) = emulate()?;
            self.record(run);
            return Ok(answer);
        }

        let patience = allowance(device, LEAST_CUDA_SECONDS);
        let (own_settings, own_graph) = (settings.clone(), graph.clone());
        let work =
            move |progress: Progress| attempt(job, device, own_settings, &own_graph, progress);
        if let Some(outcome) = patience::within(patience, progress, work)? {
            if let Err(CountError::Gpu(gpu::Error::Launch { .. } | gpu::Error::Watchdog { .. })) =
                outcome
            {
                self.obstacle =
                    Some("an earlier kernel failed, after which the driver needs a new process");
            }
            return Ok(outcome?.0);
        }
        self.obstacle = Some("an earlier kernel still holds the device");
        // A GPU cannot say where it is, but the emulator runs the same PTX and can.
        let can_emulate = case.is_some() || guess(Device::Emulator) <= self.time_limit;
        let diagnosis = match can_emulate.then(emulate) {
            Some(Err(fault)) => format!("run again there, {fault}"),
            Some(Ok(_)) => "it ends there, so raise --time-limit if the device is only slow".into(),
            None => "this graph is too large for it, so try `bbc verify` with no file".into(),
        };
        Err(anyhow!(
            "{device} gave no answer in {}; the emulator can name an endless kernel: {diagnosis}",
            duration(patience.as_secs_f64())
        ))
    }

    fn record(&mut self, run: Option<Run>) {
        if let Some(Run {
            coverage: Some(coverage),
            profile: Some(profile),
            kernels,
            ..
        }) = &run
        {
            self.coverage += coverage;
            self.recent_coverage += coverage;
            self.recent_instructions += profile.warp_instructions;
            self.recent_kernels.extend(kernels.iter().map(kernel_json));
        }
    }

    /// The JSON fields for what the emulator did since the last call.
    pub fn take_recent_work(&mut self) -> Value {
        let coverage = std::mem::take(&mut self.recent_coverage);
        let instructions = std::mem::take(&mut self.recent_instructions);
        let kernels = std::mem::take(&mut self.recent_kernels);
        if self.device() != Device::Emulator {
            return json!({});
        }
        json!({"warp_instructions": instructions, "kernels": kernels, "coverage": coverage::json(&coverage)})
    }

    /// The text and the JSON fields for all that the emulator ran. A CUDA device cannot tell.
    pub fn coverage(&self) -> Option<(String, Value)> {
        (self.device() == Device::Emulator).then(|| coverage::report(&self.coverage))
    }

    /// The text and the JSON fields that a bug report needs.
    pub fn description(&self) -> (String, Value) {
        let info = &self.info;
        let capability = dotted(info.compute_capability);
        let driver = dotted(info.driver_version);
        let (source, compiler) = match &self.settings.ptx {
            Some(ptx) => ("--ptx", verify::compiler_of(ptx).unwrap_or("unknown")),
            None => ("embedded", gpu::ptx_compiler()),
        };
        let hardware = format!(
            "{}: {}, compute capability {capability}, {}, {:.1} GiB",
            info.device,
            info.name,
            plural(info.multiprocessors as usize, "multiprocessor"),
            info.memory_bytes as f64 / f64::from(1 << 30),
        );
        let mut table = Table::new(&[Align::Left; 2]);
        table.row(&[&"device", &hardware]);
        table.row(&[&"driver", &format!("for CUDA {driver}")]);
        table.row(&[&"PTX compiler", &format!("{compiler} ({source})")]);
        let own = json!({"device": info.device.to_string(), "ptx": source});
        let fields = json!({"gpu": merged([own, device_json(info, compiler)])});
        (table.to_string(), fields)
    }
}

/// Opens `device` afresh, since a fault spoils it for all later work.
fn attempt(
    job: Job,
    device: Device,
    settings: Settings,
    graph: &Graph,
    progress: Progress,
) -> Result<(Answer, Option<Run>), CountError> {
    let gpu = Gpu::open(device, settings);
    if job == Job::Census {
        let CensusCheck {
            counts,
            wrong_class,
            run,
            ..
        } = verify::check_census(&gpu, graph, progress)?;
        return Ok((
            Answer {
                counts,
                wrong_class,
            },
            Some(run),
        ));
    }
    let counter = Counter::new().algorithm(job.algorithm()).on(&gpu);
    let report = counter.progress(progress).count(graph)?;
    Ok((report.counts.into(), report.gpu))
}

fn find(device: Device, mut settings: Settings) -> Result<DeviceInfo> {
    let opened = Gpu::open(device, settings.clone()).info().cloned();
    match opened {
        Ok(info) => Ok(info),
        Err(error) if error.is_unavailable() || error == gpu::Error::StalePtx => Err(error.into()),
        // Kernels from `--ptx` that do not load are for the trials to judge.
        Err(_) if settings.ptx.take().is_some() => find(device, settings),
        // A driver that has the device but rejects the kernels is worth a whole report.
        Err(error) => {
            let mut listed = gpu::devices().unwrap_or_default().into_iter();
            Ok(listed.find(|info| info.device == device).ok_or(error)?)
        }
    }
}
