//! What a balanced bitruss demands of each edge.

use crate::Counts;

/// The share of unbalanced butterflies that was asked for is no share.
#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
#[error("epsilon must be from 0 to 1, not {0}")]
pub struct EpsilonError(f64);

/// The balanced and then the unbalanced butterflies of an edge. Together they are fewer than the
/// graph's edges.
#[derive(Clone, Copy)]
pub(super) struct Support(pub(super) [u32; 2]);

impl From<Counts> for Support {
    fn from(counts: Counts) -> Self {
        Self([counts.balanced as u32, counts.unbalanced as u32])
    }
}

impl Support {
    #[inline(always)]
    pub(super) fn total(self) -> u64 {
        u64::from(self.0[0] + self.0[1])
    }
}

#[derive(Clone, Copy)]
pub(super) struct Demand {
    k: f64,
    epsilon: f64,
    /// With fewer balanced butterflies, an edge has too few in all or too many unbalanced ones.
    min_balanced: f64,
}

impl Demand {
    /// The urgency of an edge that meets the demand.
    pub(super) const MET: u32 = 0;
    /// The urgency of an edge that fails whichever others are removed.
    pub(super) const PAST_SAVING: u32 = u32::MAX;

    pub(super) fn new(k: u64, epsilon: f64) -> Result<Self, EpsilonError> {
        if !(0.0..=1.0).contains(&epsilon) {
            return Err(EpsilonError(epsilon));
        }
        let k = k as f64;
        // The product can be rounded across a whole number, so the test of the share has the say.
        let unbalanced = (k * epsilon).round();
        let max_unbalanced = unbalanced - f64::from(unbalanced / k > epsilon);
        Ok(Self {
            k,
            epsilon,
            min_balanced: k - max_unbalanced,
        })
    }

    pub(super) fn is_met(self, support: Support) -> bool {
        self.urgency(support) == Self::MET
    }

    /// How soon an edge should be removed. Between the two extremes, it rises with the edge's
    /// unbalanced share.
    #[inline(always)]
    pub(super) fn urgency(self, Support(support): Support) -> u32 {
        let [balanced, unbalanced] = support.map(f64::from);
        let total = balanced + unbalanced;
        // A quotient is rounded as a decimal is, so 29 of 100 pass at 0.29. By a product they would not.
        let share = unbalanced / total.max(1.0);
        if (total < self.k) | (balanced < self.min_balanced) {
            Self::PAST_SAVING
        } else if share > self.epsilon {
            // Positive numbers order as their bits do.
            (share as f32).to_bits()
        } else {
            Self::MET
        }
    }
}
