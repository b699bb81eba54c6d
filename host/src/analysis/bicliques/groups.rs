//! A tally of groups by size. Big numbers appear only at the end, once for each size.

use crate::count::paper::PairTally;
use num_bigint::BigUint;
use std::collections::HashMap;

pub(super) struct Groups {
    /// How many vertices a biclique takes from a group.
    rest: u32,
    /// Groups by how far their size exceeds `rest`. Each step of a search adds one, so no count
    /// can overflow.
    by_size: Vec<u64>,
    repeated: HashMap<Repeated, u64>,
}

/// A group that stays whole whichever `missing` of `free` further vertices are fixed.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Repeated {
    pub(super) size: u32,
    pub(super) free: u32,
    pub(super) missing: u32,
}

impl Groups {
    pub(super) fn new(rest: u32) -> Self {
        Self {
            rest,
            by_size: Vec::new(),
            repeated: HashMap::new(),
        }
    }

    #[inline]
    pub(super) fn add(&mut self, size: u32) {
        let Some(excess) = size.checked_sub(self.rest) else {
            return;
        };
        if self.by_size.len() <= excess as usize {
            self.by_size.resize(excess as usize + 1, 0);
        }
        self.by_size[excess as usize] += 1;
    }

    pub(super) fn add_repeated(&mut self, group: Repeated) {
        if group.free >= group.missing {
            *self.repeated.entry(group).or_default() += 1;
        }
    }

    pub(super) fn bicliques(self) -> BigUint {
        let sizes = (0..).zip(self.by_size).filter(|&(_, count)| count > 0);
        let single = sizes.map(|(excess, count)| binomial(self.rest + excess, self.rest) * count);
        let repeated = self.repeated.into_iter().map(|(group, count)| {
            binomial(group.size, self.rest) * binomial(group.free, group.missing) * count
        });
        single.chain(repeated).sum()
    }
}

impl PairTally for Groups {
    #[inline]
    fn add_pair(&mut self, same: u32, differing: u32) {
        self.add(same);
        self.add(differing);
    }
}

pub(super) fn binomial(n: u32, k: u32) -> BigUint {
    if k > n {
        return BigUint::ZERO;
    }
    (0..k.min(n - k)).fold(BigUint::from(1u32), |ways, taken| {
        ways * (n - taken) / (taken + 1)
    })
}
