//! The choices of how and where to count, with their names on the command line.

use std::{fmt, str::FromStr};

pub use bbc_reader::ParseError;

pub(crate) fn by_name<T: Copy + fmt::Display>(choices: &[T], name: &str) -> Result<T, ParseError> {
    let names: Vec<_> = choices.iter().map(T::to_string).collect();
    match names.iter().position(|n| n.eq_ignore_ascii_case(name)) {
        Some(found) => Ok(choices[found]),
        None => Err(ParseError {
            expected: format!("one of {}", names.join(", ")),
        }),
    }
}

/// A way to count. All give the same answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// Bit-sliced hub tiles plus vertex-priority wedges: the fastest on a CPU.
    Hybrid,
    /// The paper's Algorithm 2: wedge buckets on all threads.
    MBbc,
    /// The paper's Algorithm 1: wedge buckets on one thread.
    Bb2k,
    /// The paper's baseline: lists every butterfly on one thread and checks its signs.
    SbcListPlusPlus,
    /// The ideas of [`Hybrid`](Self::Hybrid) on a GPU.
    GHybrid,
    /// The paper's Algorithm 3: a block per anchor, counters in shared memory.
    GBbc,
    /// The paper's Algorithm 4: persistent blocks, counters in global memory.
    GBbcPlusPlus,
}

impl Algorithm {
    /// Every algorithm, those for the CPU first.
    pub const ALL: &[Self] = &[
        Self::Hybrid,
        Self::MBbc,
        Self::Bb2k,
        Self::SbcListPlusPlus,
        Self::GHybrid,
        Self::GBbc,
        Self::GBbcPlusPlus,
    ];

    /// The name that [`FromStr`] accepts, such as `g-bbc++`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Hybrid => "hybrid",
            Self::MBbc => "m-bbc",
            Self::Bb2k => "bb2k",
            Self::SbcListPlusPlus => "sbclist++",
            Self::GHybrid => "g-hybrid",
            Self::GBbc => "g-bbc",
            Self::GBbcPlusPlus => "g-bbc++",
        }
    }

    /// Whether it runs as CUDA kernels.
    pub fn is_gpu(self) -> bool {
        matches!(self, Self::GHybrid | Self::GBbc | Self::GBbcPlusPlus)
    }

    /// Whether it uses one thread however many there are.
    pub fn is_serial(self) -> bool {
        matches!(self, Self::Bb2k | Self::SbcListPlusPlus)
    }
}

impl fmt::Display for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Algorithm {
    type Err = ParseError;

    fn from_str(name: &str) -> Result<Self, ParseError> {
        by_name(Self::ALL, name)
    }
}

/// Where to count.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Device {
    /// This machine's processors.
    Cpu,
    /// The CUDA device with this ordinal.
    Cuda(u32),
    /// The GPU kernels' PTX, executed and checked on the CPU.
    Emulator,
}

impl fmt::Display for Device {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Cpu => f.pad("cpu"),
            Self::Cuda(ordinal) => f.pad(&format!("cuda:{ordinal}")),
            Self::Emulator => f.pad("emulator"),
        }
    }
}

impl FromStr for Device {
    type Err = ParseError;

    fn from_str(name: &str) -> Result<Self, ParseError> {
        match name.to_ascii_lowercase().as_str() {
            "cpu" => Ok(Self::Cpu),
            "cuda" => Ok(Self::Cuda(0)),
            "emulator" => Ok(Self::Emulator),
            other => other
                .strip_prefix("cuda:")
                .and_then(|ordinal| ordinal.parse().ok())
                .map(Self::Cuda)
                .ok_or_else(|| ParseError {
                    expected: "cpu, cuda, cuda:N or emulator".into(),
                }),
        }
    }
}

/// The instruction set of [`Algorithm::Hybrid`]'s tile kernel.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Vectors {
    /// AVX-512 with `BW` and `VPOPCNTDQ`.
    Avx512,
    /// AVX2.
    Avx2,
    /// Plain Rust that the compiler vectorises for the target, such as NEON or SSE2.
    Portable,
}

impl Vectors {
    /// Every version, the fastest first.
    pub const ALL: &[Self] = &[Self::Avx512, Self::Avx2, Self::Portable];
}

impl fmt::Display for Vectors {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Avx512 => "avx512",
            Self::Avx2 => "avx2",
            Self::Portable => "portable",
        })
    }
}

impl FromStr for Vectors {
    type Err = ParseError;

    fn from_str(name: &str) -> Result<Self, ParseError> {
        by_name(Self::ALL, name)
    }
}
