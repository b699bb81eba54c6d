//! Which butterflies count as support.

use crate::{Counts, Sign, graph::Link};

/// The butterflies that count towards a tip or wing number.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Butterflies {
    /// Those with an even number of negative edges.
    #[default]
    Balanced,
    /// Every one, whatever its signs.
    All,
}

impl Butterflies {
    /// `balanced` or `all`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Balanced => "balanced",
            Self::All => "all",
        }
    }

    #[inline(always)]
    pub(super) fn among(self, counts: Counts) -> u64 {
        match self {
            Self::Balanced => counts.balanced,
            Self::All => counts.total(),
        }
    }

    /// The link with a sign under which exactly these butterflies are balanced.
    #[inline(always)]
    pub(super) fn signed(self, link: Link) -> Link {
        match self {
            Self::Balanced => link,
            Self::All => link.with_sign(Sign::Positive),
        }
    }
}
