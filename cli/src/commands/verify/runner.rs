//! Runs the algorithms on a graph, each where it belongs, and skips those that would take too long.

use super::{
    args::Args,
    gpu::Gpu,
    trial::{Status, Trial},
};
use crate::{context::Context, table::duration};
use anyhow::Result;
use bbc::{
    Algorithm, Counter, Counts, Device, Graph, Progress,
    verify::{Case, Effort},
};

/// The most seconds that a CPU algorithm may be guessed to need on a built-in graph. Only listing
/// the butterflies of the largest takes longer.
const BUILT_IN_CPU_SECONDS: f64 = 0.5;

pub struct Runner {
    /// The device under test, unless that is the CPU.
    pub gpu: Option<Gpu>,
    on_cpu: Counter<'static>,
    time_limit: f64,
    context: Context,
}

impl Runner {
    /// Fails if the device cannot be used at all.
    pub fn new(args: &Args, context: Context) -> Result<Self> {
        let device = args.engine.device.unwrap_or(Device::Cpu);
        args.engine.check_ptx(device)?;
        let on_cpu = args.engine.counter()?;
        let gpu = (device != Device::Cpu).then(|| Gpu::open(device, args));
        Ok(Self {
            gpu: gpu.transpose()?,
            on_cpu,
            time_limit: args.time_limit.into(),
            context,
        })
    }

    /// A trial of each of `algorithms`, the first of which is fast and runs on the CPU. `case` is
    /// the built-in case that `graph` belongs to, if any.
    pub fn trials(
        &mut self,
        algorithms: impl Iterator<Item = Algorithm>,
        graph: &Graph,
        case: Option<&Case>,
    ) -> Result<Vec<Trial>> {
        let (mut effort, mut trials, context) = (None::<Effort>, Vec::new(), self.context);
        for algorithm in algorithms {
            let device = match &self.gpu {
                _ if !algorithm.is_gpu() => Device::Cpu,
                Some(gpu) => gpu.device(),
                None => Device::Cuda(0),
            };
            let guess = effort.map_or(0.0, |effort| effort.seconds(algorithm, device));
            let status = match self.reason_to_skip(algorithm, guess, case) {
                Some(reason) => Status::Skipped(reason),
                None => match context.timed(algorithm.name(), |progress| {
                    self.count(algorithm, graph, case, effort, progress)
                }) {
                    (Ok(counts), seconds) => {
                        effort.get_or_insert_with(|| Effort::of(graph, counts));
                        Status::Ran { counts, seconds }
                    }
                    (Err(error), _) if algorithm.is_gpu() => Status::Failed(format!("{error:#}")),
                    (Err(error), _) => return Err(error),
                },
            };
            trials.push(Trial {
                algorithm,
                device,
                status,
            });
        }
        Ok(trials)
    }

    fn reason_to_skip(
        &self,
        algorithm: Algorithm,
        guess: f64,
        case: Option<&Case>,
    ) -> Option<String> {
        let too_slow = format!("too slow, at roughly {}", duration(guess));
        match (algorithm.is_gpu(), &self.gpu, case) {
            (true, None, _) => {
                Some("unavailable on the CPU; add --device cuda or --device emulator".into())
            }
            (true, Some(gpu), _) if gpu.is_stuck() => {
                Some("an earlier kernel still holds the device".into())
            }
            (true, _, Some(_)) => None,
            (false, _, Some(_)) => (guess > BUILT_IN_CPU_SECONDS).then_some(too_slow),
            (_, _, None) => {
                (guess > self.time_limit).then(|| too_slow + "; raise --time-limit to run it")
            }
        }
    }

    /// The `effort` of `graph`, if known, tells a slow kernel from a stuck one.
    pub fn count(
        &mut self,
        algorithm: Algorithm,
        graph: &Graph,
        case: Option<&Case>,
        effort: Option<Effort>,
        progress: Progress,
    ) -> Result<Counts> {
        match &mut self.gpu {
            Some(gpu) if algorithm.is_gpu() => gpu.count(algorithm, graph, case, effort, progress),
            _ => {
                let counter = self.on_cpu.clone().algorithm(algorithm);
                Ok(counter.progress(progress).count(graph)?.counts)
            }
        }
    }
}
