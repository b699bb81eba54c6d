//! A quick proof that a light anchor's wedges all have different ends, and so close no butterfly.
//!
//! On a large sparse graph that holds for most anchors, and spares them a cache miss for each wedge.

const SLOTS: usize = 1 << 13;

pub(super) struct Sieve {
    /// The last round in which an end fell into each slot. Never cleared: a stale match only sends
    /// an anchor the slow way.
    seen: Box<[u16; SLOTS]>,
    round: u16,
}

impl Sieve {
    /// With more ends than this, two share a slot too often.
    pub(super) const MAX_KEYS: usize = 64;

    pub(super) fn new() -> Self {
        Self {
            seen: Box::new([0; SLOTS]),
            round: 0,
        }
    }

    /// False only if `ends` are all different.
    #[inline(always)]
    pub(super) fn may_repeat(&mut self, ends: impl Iterator<Item = usize>) -> bool {
        self.round = self.round.wrapping_add(1);
        let mut repeats = false;
        for end in ends {
            repeats |= std::mem::replace(&mut self.seen[end % SLOTS], self.round) == self.round;
        }
        repeats
    }
}
