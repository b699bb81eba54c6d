//! Runs the algorithms on a graph, each where it belongs, and skips those that would take too long.

use super::{
    args::Args,
    testbed::Testbed,
    trial::{Answer, Status, Trial},
};
use crate::{context::Context, table::duration};
use anyhow::Result;
use bbc::{
    Algorithm, Counter, Device, Graph, Progress,
    verify::{Case, Effort, Job},
};

/// The most seconds that a CPU algorithm may be guessed to need on a built-in graph. The larger ones
/// are there for the kernels, and have too many butterflies to list one by one.
const BUILT_IN_CPU_SECONDS: f64 = 0.01;

pub struct Runner {
    /// The device under test, unless that is the CPU.
    pub testbed: Option<Testbed>,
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
        let testbed = (device != Device::Cpu).then(|| Testbed::open(device, args));
        Ok(Self {
            testbed: testbed.transpose()?,
            on_cpu,
            time_limit: args.time_limit.into(),
            context,
        })
    }

    /// A trial of each of `jobs`, the first of which is fast and runs on the CPU. `case` is
    /// the built-in case that `graph` belongs to, if any.
    pub fn trials(
        &mut self,
        jobs: impl IntoIterator<Item = Job>,
        graph: &Graph,
        case: Option<&Case>,
    ) -> Result<Vec<Trial>> {
        let (mut effort, mut trials, context) = (None::<Effort>, Vec::new(), self.context);
        for job in jobs {
            let algorithm = job.algorithm();
            let device = match &self.testbed {
                _ if !algorithm.is_gpu() => Device::Cpu,
                Some(testbed) => testbed.device(),
                None => Device::Cuda(0),
            };
            let guess = effort.map_or(0.0, |effort| effort.seconds(algorithm, device));
            let status = match self.reason_to_skip(algorithm, guess, case) {
                Some(reason) => Status::Skipped(reason),
                None => match context.timed(job.name(), |progress| {
                    self.perform(job, graph, case, effort, progress)
                }) {
                    (Ok(answer), seconds) => {
                        effort.get_or_insert_with(|| Effort::of(graph, answer.counts));
                        Status::Ran { answer, seconds }
                    }
                    (Err(error), _) if algorithm.is_gpu() => Status::Failed(format!("{error:#}")),
                    (Err(error), _) => return Err(error),
                },
            };
            trials.push(Trial {
                job,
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
        match (algorithm.is_gpu(), &self.testbed, case) {
            (true, None, _) => {
                Some("unavailable on the CPU; add --device cuda or --device emulator".into())
            }
            (true, Some(testbed), _) if let Some(obstacle) = testbed.obstacle() => {
                Some(obstacle.into())
            }
            (true, _, Some(_)) => None,
            (false, _, Some(_)) => (guess > BUILT_IN_CPU_SECONDS).then_some(too_slow),
            (_, _, None) => {
                (guess > self.time_limit).then(|| too_slow + "; raise --time-limit to run it")
            }
        }
    }

    /// The `effort` of `graph`, if known, tells a slow kernel from a stuck one.
    pub fn perform(
        &mut self,
        job: Job,
        graph: &Graph,
        case: Option<&Case>,
        effort: Option<Effort>,
        progress: Progress,
    ) -> Result<Answer> {
        match &mut self.testbed {
            Some(testbed) if job.algorithm().is_gpu() => {
                testbed.perform(job, graph, case, effort, progress)
            }
            _ => {
                let counter = self.on_cpu.clone().algorithm(job.algorithm());
                Ok(counter.progress(progress).count(graph)?.counts.into())
            }
        }
    }
}
