//! The entry points for counting: picks the algorithm and device, then hands over.

pub(crate) mod algorithm;
pub(crate) mod counts;
mod fingerprint;
pub(crate) mod hybrid;
pub(crate) mod merge;
pub(crate) mod paper;
pub(crate) mod plan;
pub(crate) mod shard;

pub use fingerprint::Fingerprint;

#[cfg(feature = "cuda")]
use crate::gpu::{self, Gpu};
use crate::{
    Algorithm, Counts, Device, Graph, Progress, Shard, Vectors,
    runtime::{Work, simd::Instructions},
};
use std::fmt;

/// Counts the butterflies of `graph` in the fastest way on the CPU.
pub fn count(graph: &Graph) -> Counts {
    hybrid::count(graph, Shard::WHOLE, &Work::silent())
}

/// A count with a chosen algorithm, device or shard.
///
/// ```
/// use bbc::{Algorithm, Counter, Graph, Sign};
///
/// let complete = (0..3).flat_map(|left| (0..3).map(move |right| (left, right, Sign::Positive)));
/// let graph = Graph::from_edges(complete)?;
/// let report = Counter::new().algorithm(Algorithm::MBbc).count(&graph)?;
/// assert_eq!(report.counts.balanced, 9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Counter<'a> {
    algorithm: Option<Algorithm>,
    device: Option<Device>,
    vectors: Option<Vectors>,
    shard: Shard,
    progress: Option<Progress<'a>>,
    #[cfg(feature = "cuda")]
    gpu_settings: Option<gpu::Settings>,
    #[cfg(feature = "cuda")]
    open_gpu: Option<&'a Gpu>,
}

impl fmt::Debug for Counter<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Counter")
            .field("algorithm", &self.algorithm)
            .field("device", &self.device)
            .field("vectors", &self.vectors)
            .field("shard", &self.shard)
            .finish_non_exhaustive()
    }
}

/// What a [`Counter`] found, and what ran.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Report {
    /// The butterflies of the graph, or of the chosen shard.
    pub counts: Counts,
    /// The algorithm that ran.
    pub algorithm: Algorithm,
    /// Where it ran.
    pub device: Device,
    /// The instruction set, if the algorithm has versions.
    pub vectors: Option<Vectors>,
    /// Details of a run on a GPU or the emulator.
    #[cfg(feature = "cuda")]
    pub gpu: Option<gpu::Run>,
}

/// Why a [`Counter`] gave no result. It never falls back to another algorithm or device.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CountError {
    /// A CPU algorithm was paired with a GPU, or the reverse.
    #[error("{algorithm} does not run on {device}; leave out the algorithm or the device")]
    WrongDevice {
        /// The algorithm asked for.
        algorithm: Algorithm,
        /// The device asked for.
        device: Device,
    },
    /// This processor lacks the instruction set that was forced.
    #[error("this processor cannot run the {0} kernel; its best is {best}", best = Vectors::best())]
    UnsupportedVectors(Vectors),
    /// A GPU algorithm was asked of a build without the `cuda` feature.
    #[error("this build has no GPU support; build it with the `cuda` feature")]
    BuiltWithoutCuda,
    /// The driver, the device or a kernel failed.
    #[cfg(feature = "cuda")]
    #[error(transparent)]
    Gpu(#[from] gpu::Error),
}

impl<'a> Counter<'a> {
    /// Counts the whole graph with [`Algorithm::Hybrid`] on the CPU, until told otherwise.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the algorithm. A GPU algorithm without a device runs on `Device::Cuda(0)`.
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self {
            algorithm: Some(algorithm),
            ..self
        }
    }

    /// Chooses the device. Without an algorithm, it runs the best one for that device.
    pub fn device(self, device: Device) -> Self {
        Self {
            device: Some(device),
            ..self
        }
    }

    /// Forces an instruction set in place of [`Vectors::best`].
    pub fn vectors(self, vectors: Vectors) -> Self {
        Self {
            vectors: Some(vectors),
            ..self
        }
    }

    /// Counts only a share of the butterflies.
    pub fn shard(self, shard: Shard) -> Self {
        Self { shard, ..self }
    }

    /// Reports progress while counting.
    pub fn progress(self, progress: Progress<'a>) -> Self {
        Self {
            progress: Some(progress),
            ..self
        }
    }

    /// Sets how the GPU algorithms run. The CPU ones ignore it.
    #[cfg(feature = "cuda")]
    pub fn gpu(self, gpu: gpu::Settings) -> Self {
        Self {
            gpu_settings: Some(gpu),
            ..self
        }
    }

    /// Chooses a device that is open already. The count takes the settings that it was opened with,
    /// unless [`gpu`](Self::gpu) gives others; its PTX and its multiprocessors stay as they are.
    #[cfg(feature = "cuda")]
    pub fn on(self, gpu: &'a Gpu) -> Self {
        Self {
            device: Some(gpu.device()),
            open_gpu: Some(gpu),
            ..self
        }
    }

    /// The algorithm and device that [`count`](Self::count) will use. It lets a program refuse
    /// before it reads a large graph.
    ///
    /// # Errors
    ///
    /// If they cannot be used together, or this processor lacks the instruction set.
    pub fn resolve(&self) -> Result<(Algorithm, Device), CountError> {
        self.instructions()?;
        let (algorithm, device) = match (self.algorithm, self.device) {
            (None, None | Some(Device::Cpu)) => (Algorithm::Hybrid, Device::Cpu),
            (None, Some(device)) => (Algorithm::GHybrid, device),
            (Some(algorithm), None) if algorithm.is_gpu() => (algorithm, Device::Cuda(0)),
            (Some(algorithm), device) => (algorithm, device.unwrap_or(Device::Cpu)),
        };
        if algorithm.is_gpu() == (device == Device::Cpu) {
            return Err(CountError::WrongDevice { algorithm, device });
        }
        Ok((algorithm, device))
    }

    fn instructions(&self) -> Result<Instructions, CountError> {
        let vectors = self.vectors.unwrap_or_else(Vectors::best);
        Instructions::of(vectors).ok_or(CountError::UnsupportedVectors(vectors))
    }

    /// What another shard must agree on to add up with this counter's count of `graph`.
    ///
    /// # Errors
    ///
    /// As for [`resolve`](Self::resolve).
    pub fn fingerprint(&self, graph: &Graph) -> Result<Fingerprint, CountError> {
        let (algorithm, device) = self.resolve()?;
        let forced_tiles = match device {
            #[cfg(feature = "cuda")]
            Device::Cuda(_) | Device::Emulator => self.settings().and_then(|gpu| gpu.hub_tiles),
            _ => None::<u32>,
        };
        let forced_tiles = forced_tiles.map(|tiles| tiles as usize);
        Ok(Fingerprint::new(graph, algorithm, self.shard, forced_tiles))
    }

    /// Counts the butterflies of `graph`.
    ///
    /// # Errors
    ///
    /// As for [`resolve`](Self::resolve), and if a GPU is missing or fails.
    pub fn count(&self, graph: &Graph) -> Result<Report, CountError> {
        let (algorithm, device) = self.resolve()?;
        let shard = self.shard;
        let progress = self.progress.unwrap_or(&|_| {});
        let work = &Work::new(progress).with_instructions(self.instructions()?);
        let mut report = Report {
            counts: Counts::default(),
            algorithm,
            device,
            vectors: None,
            #[cfg(feature = "cuda")]
            gpu: None,
        };
        report.counts = match algorithm {
            Algorithm::Hybrid => {
                report.vectors = Some(work.instructions.vectors());
                hybrid::count(graph, shard, work)
            }
            Algorithm::MBbc => paper::m_bbc::count(graph, shard, work),
            Algorithm::Bb2k => paper::bb2k::count(graph, shard, work),
            Algorithm::SbcListPlusPlus => paper::sbclist::count(graph, shard, work),
            #[cfg(feature = "cuda")]
            Algorithm::GHybrid | Algorithm::GBbc | Algorithm::GBbcPlusPlus => {
                let (usual, opened) = (gpu::Settings::default(), std::cell::OnceCell::new());
                let settings = self.settings().unwrap_or(&usual);
                let open = self.open_gpu.filter(|open| open.device() == device);
                let open = open
                    .unwrap_or_else(|| opened.get_or_init(|| Gpu::open(device, settings.clone())));
                let (counts, run) = gpu::count(graph, algorithm, open, shard, settings, progress)?;
                report.gpu = Some(run);
                counts
            }
            #[cfg(not(feature = "cuda"))]
            _ => return Err(CountError::BuiltWithoutCuda),
        };
        Ok(report)
    }

    #[cfg(feature = "cuda")]
    fn settings(&self) -> Option<&gpu::Settings> {
        (self.gpu_settings.as_ref()).or(self.open_gpu.map(Gpu::settings))
    }
}
