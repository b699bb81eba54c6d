//! Which butterflies to list.

use crate::{Side, analysis::class::Class};

/// Conditions that a butterfly must all meet to be [listed](super::for_each_butterfly).
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Selection {
    pub(super) excluded: [bool; 7],
    /// The distinct vertices that it must hold, on the left and on the right.
    pub(super) through: [Vec<u32>; 2],
    pub(super) limit: Option<u64>,
}

impl Selection {
    /// Every butterfly.
    pub fn all() -> Self {
        Self::default()
    }

    /// Only those of these classes.
    #[must_use]
    pub fn classes(mut self, classes: &[Class]) -> Self {
        self.excluded = Class::ALL.map(|class| !classes.contains(&class));
        self
    }

    /// Only those that hold the vertex at `index`, as well as any named before. A vertex of each
    /// side selects the butterflies on their edge, and two of one side those of a pair.
    #[must_use]
    pub fn through(mut self, side: Side, index: u32) -> Self {
        let vertices = &mut self.through[side as usize];
        if !vertices.contains(&index) {
            vertices.push(index);
        }
        self
    }

    /// Only the first `count`. The search ends there.
    #[must_use]
    pub fn limit(mut self, count: u64) -> Self {
        self.limit = Some(count);
        self
    }
}
