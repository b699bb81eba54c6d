//! Where the kernels add up their butterflies.

use crate::{
    Side,
    gpu::{array::DeviceArray, error::Error, session::Session},
};
use bbc_kernels::{Global, PairTotals, View};

/// Every edge, with its own sign.
pub(super) const SIGNED: View = View {
    kept: 0b11,
    sign_mask: 1,
};

/// Totals on the device, for the ends of each side under each view.
pub(super) struct Sums {
    views: &'static [View],
    totals: DeviceArray<PairTotals>,
}

impl Sums {
    pub(super) fn new(session: &Session, views: &'static [View]) -> Result<Self, Error> {
        let totals = DeviceArray::zeroed(session, Side::BOTH.len() * views.len())?;
        Ok(Self { views, totals })
    }

    /// Each view to count under, with the totals that it has on `side`.
    pub(super) fn views(&self, side: Side) -> impl Iterator<Item = (View, Global<PairTotals>)> {
        let places = side as u32 * self.views.len() as u32..;
        let totals = places.map(|place| self.totals.global().skip(place));
        self.views.iter().copied().zip(totals)
    }

    /// Waits for the totals, by side and then by view, and leaves them zero.
    pub(super) fn take(&self, session: &Session) -> Result<[Vec<PairTotals>; 2], Error> {
        let mut left = self.totals.download(session)?;
        self.totals.clear(session, self.totals.len())?;
        let right = left.split_off(self.views.len());
        Ok([left, right])
    }
}
