//! The options that say where and how to count, shared by the commands that can use a GPU.

use crate::usage::usage_error;
use anyhow::Result;
use bbc::{Algorithm, CountError, Counter, Device, Vectors};
use clap::{
    builder::{PossibleValuesParser, TypedValueParser},
    value_parser,
};
use std::path::PathBuf;

#[cfg(feature = "cuda")]
type Gpu = bbc::gpu::Gpu;
#[cfg(not(feature = "cuda"))]
type Gpu = std::convert::Infallible;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Device")]
pub struct EngineArgs {
    /// Where to count: cpu, cuda, cuda:N or emulator
    #[arg(long, short, value_name = "DEVICE")]
    pub device: Option<Device>,

    /// Force hybrid's instruction set [default: the best that this processor runs]
    #[arg(long, env = "BBC_VECTORS", value_name = "SET", value_parser = named(Vectors::ALL))]
    pub vectors: Option<Vectors>,

    /// Run the kernels in this PTX file in place of the embedded ones
    #[arg(long, value_name = "FILE")]
    ptx: Option<PathBuf>,

    /// Seed for the order in which the emulator runs warps and blocks
    #[arg(long, value_name = "S", default_value_t = 0)]
    schedule_seed: u64,

    /// The size of the emulator's device [default: 4]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=128))]
    multiprocessors: Option<u32>,
}

impl EngineArgs {
    /// A counter with every option but the device, which not all algorithms of a command share.
    pub fn counter(&self) -> Result<Counter<'static>> {
        let counter = self.plain_counter();
        #[cfg(feature = "cuda")]
        let counter = counter.gpu(self.settings()?);
        Ok(counter)
    }

    /// A counter without the options for kernels, which it gets from what [`open`](Self::open) gives.
    pub fn plain_counter(&self) -> Counter<'static> {
        (self.vectors.into_iter()).fold(Counter::new(), Counter::vectors)
    }

    /// What the options say about running kernels.
    #[cfg(feature = "cuda")]
    pub fn settings(&self) -> Result<bbc::gpu::Settings> {
        use anyhow::Context;
        let mut settings = bbc::gpu::Settings::default();
        settings.schedule_seed = self.schedule_seed;
        settings.emulator_multiprocessors = self.multiprocessors;
        if let Some(path) = &self.ptx {
            let text = std::fs::read_to_string(path);
            settings.ptx = Some(text.with_context(|| {
                format!(
                    "cannot read {} as PTX; `cargo xtask ptx` writes such a file",
                    path.display()
                )
            })?);
        }
        Ok(settings)
    }

    /// Starts to open `device`, unless it is the CPU. Call it before reading, so that the two overlap.
    pub fn open(&self, device: Device) -> Result<Option<Gpu>> {
        self.check_ptx(device)?;
        match device {
            Device::Cpu => Ok(None),
            #[cfg(feature = "cuda")]
            _ => Ok(Some(Gpu::open(device, self.settings()?))),
            #[cfg(not(feature = "cuda"))]
            _ => Err(CountError::BuiltWithoutCuda.into()),
        }
    }

    /// Refuses `--ptx` where no kernel would run, so that nobody thinks theirs was tried, and
    /// likewise `--multiprocessors` without the emulator.
    pub fn check_ptx(&self, device: Device) -> Result<()> {
        if self.ptx.is_some() && device == Device::Cpu {
            return Err(usage_error(
                "--ptx needs --device cuda or --device emulator",
            ));
        }
        if self.multiprocessors.is_some() && device != Device::Emulator {
            return Err(usage_error("--multiprocessors needs --device emulator"));
        }
        Ok(())
    }
}

/// As [`Counter::resolve`], with a wrong pairing reported as bad usage.
pub fn resolve(counter: &Counter) -> Result<(Algorithm, Device)> {
    counter.resolve().map_err(|error| match error {
        CountError::WrongDevice { .. } => usage_error(error),
        _ => error.into(),
    })
}

/// The host threads that `algorithm` uses.
pub fn threads_of(algorithm: Algorithm) -> usize {
    if algorithm.is_serial() {
        1
    } else {
        rayon::current_num_threads()
    }
}

/// Parses one of `choices`, and lists them in the help and in completions.
pub fn named<T>(choices: &'static [T]) -> impl TypedValueParser<Value = T>
where
    T: Copy + std::fmt::Display + std::str::FromStr<Err = bbc::ParseError> + Send + Sync,
{
    PossibleValuesParser::new(choices.iter().map(T::to_string)).try_map(|name| name.parse::<T>())
}
