//! Random streams that give the same numbers on every platform and thread count.

use rand::{Rng, SeedableRng};
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};

/// The stream of task `index` under `seed`.
pub(crate) fn stream(seed: u64, index: u64) -> Xoshiro256PlusPlus {
    // Both are scrambled, or neighbouring seeds would share their streams in another order.
    let scrambled = |value| SplitMix64::seed_from_u64(value).next_u64();
    Xoshiro256PlusPlus::seed_from_u64(scrambled(scrambled(seed) ^ index))
}
