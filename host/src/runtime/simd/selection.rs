//! Choosing an instruction set at run time, and compiling code for it.

use super::portable::Portable;
#[cfg(target_arch = "x86_64")]
use super::{avx2::Avx2, avx512::Avx512};
use crate::Vectors;

/// One of the [`Vectors`], with the proof that this processor has it.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Instructions {
    Portable(Portable),
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(Avx512),
}

impl Instructions {
    pub(crate) fn of(vectors: Vectors) -> Option<Self> {
        match vectors {
            Vectors::Portable => Some(Self::Portable(Portable)),
            #[cfg(target_arch = "x86_64")]
            Vectors::Avx2 => Avx2::detect().map(Self::Avx2),
            #[cfg(target_arch = "x86_64")]
            Vectors::Avx512 => Avx512::detect().map(Self::Avx512),
            #[cfg(not(target_arch = "x86_64"))]
            Vectors::Avx2 | Vectors::Avx512 => None,
        }
    }

    pub(crate) fn best() -> Self {
        let best = Vectors::ALL.iter().find_map(|&vectors| Self::of(vectors));
        best.unwrap_or(Self::Portable(Portable))
    }

    pub(crate) fn vectors(self) -> Vectors {
        match self {
            Self::Portable(_) => Vectors::Portable,
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => Vectors::Avx2,
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => Vectors::Avx512,
        }
    }
}

impl Vectors {
    /// Whether this processor runs it.
    pub fn is_supported(self) -> bool {
        Instructions::of(self).is_some()
    }

    /// The fastest version that this processor runs.
    pub fn best() -> Self {
        Instructions::best().vectors()
    }
}

/// `with_isa!(instructions, |isa| body)` evaluates `body` with the [`Isa`](super::Isa) that
/// `instructions` holds. The body is compiled once for each, so it should be a single call.
macro_rules! with_isa {
    ($instructions:expr, |$isa:ident| $body:expr) => {
        match $instructions {
            $crate::runtime::simd::Instructions::Portable($isa) => $body,
            #[cfg(target_arch = "x86_64")]
            $crate::runtime::simd::Instructions::Avx2($isa) => $body,
            #[cfg(target_arch = "x86_64")]
            $crate::runtime::simd::Instructions::Avx512($isa) => $body,
        }
    };
}

/// `vectorised!(isa, || body)` runs `body` compiled for an [`Isa`](super::Isa) or for
/// [`Instructions`]. Only code inlined into it benefits, so all that it calls must be
/// `#[inline(always)]`.
///
/// The compiled functions are declared where the macro stands, so a profile names their caller.
macro_rules! vectorised {
    ($isa:expr, $task:expr ) => {{
        struct Here;

        impl $crate::runtime::simd::CallSite for Here {
            #[cfg(target_arch = "x86_64")]
            #[target_feature(enable = "avx2,popcnt")]
            unsafe fn avx2<R>(task: impl FnOnce() -> R) -> R {
                task()
            }

            #[cfg(target_arch = "x86_64")]
            #[target_feature(enable = "avx512f,avx512bw,avx512vpopcntdq,popcnt,bmi2,lzcnt")]
            unsafe fn avx512<R>(task: impl FnOnce() -> R) -> R {
                task()
            }
        }

        $crate::runtime::simd::Vectorise::run::<Here, _>(
            $isa,
            #[inline(always)]
            $task,
        )
    }};
}

pub(crate) use {vectorised, with_isa};

/// One use of [`vectorised!`].
pub(crate) trait CallSite {
    /// # Safety
    ///
    /// The processor must have the features that [`Avx2`] proves.
    #[cfg(target_arch = "x86_64")]
    unsafe fn avx2<R>(task: impl FnOnce() -> R) -> R;

    /// # Safety
    ///
    /// The processor must have the features that [`Avx512`] proves.
    #[cfg(target_arch = "x86_64")]
    unsafe fn avx512<R>(task: impl FnOnce() -> R) -> R;
}

/// What [`vectorised!`] can compile for.
pub(crate) trait Vectorise: Copy {
    fn run<S: CallSite, R>(self, task: impl FnOnce() -> R) -> R;
}

impl Vectorise for Instructions {
    #[inline(always)]
    fn run<S: CallSite, R>(self, task: impl FnOnce() -> R) -> R {
        with_isa!(self, |isa| isa.run::<S, R>(task))
    }
}
