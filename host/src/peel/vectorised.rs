//! Compiling plain loops for the processor's best instruction set.

use crate::{
    Vectors,
    runtime::simd::{Isa, Job, dispatch},
};

struct Task<F>(F);

impl<R, F: FnOnce() -> R> Job for Task<F> {
    type Output = R;

    #[inline(always)]
    fn run<I: Isa>(self, isa: I) -> R {
        isa.run(self.0)
    }
}

/// Runs `task`, which with all that it calls must be `#[inline(always)]` to benefit.
#[inline(always)]
pub(super) fn vectorised<R>(task: impl FnOnce() -> R) -> R {
    dispatch(Vectors::best(), Task(task)).expect("the best vectors are supported")
}
