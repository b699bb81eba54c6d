//! Removing the worst edge, one at a time.
//!
//! ```text
//! while an edge fails the demand:
//!     remove the most urgent, and take each of its butterflies from the other three edges
//! ```

use super::{
    demand::{Demand, Support},
    queue::Queue,
};
use crate::{
    peel::{remnant::Remnant, search::Lister},
    runtime::{Work, simd::vectorised},
};

/// Removes edges until the rest meet the `demand`, or `budget` butterflies have been listed.
/// Returns which edges are still present.
pub(super) fn remove(
    remnant: &Remnant,
    mut supports: Vec<Support>,
    demand: Demand,
    budget: u64,
    work: &Work,
) -> Vec<bool> {
    let lister = Lister::new(remnant);
    let mut scratch = lister.scratch();
    let mut queue = Queue::new(supports.len());
    let mut present = vec![true; supports.len()];
    let mut listed = 0;
    vectorised!(work.instructions, || {
        while listed <= budget
            && let Some(edge) = most_urgent(&mut queue, &supports, &present, demand)
        {
            work.advance(1);
            present[edge] = false;
            queue.mark(edge);
            listed += supports[edge].total();
            lister.for_each_butterfly::<true>(
                &mut scratch,
                edge,
                supports[edge].total() as u32,
                |other| present[other],
                #[inline(always)]
                |others, is_balanced| {
                    for other in others {
                        supports[other].0[usize::from(!is_balanced)] -= 1;
                        queue.mark(other);
                    }
                },
            );
        }
    });
    present
}

#[inline(always)]
fn most_urgent(
    queue: &mut Queue,
    supports: &[Support],
    present: &[bool],
    demand: Demand,
) -> Option<usize> {
    queue.most_urgent(
        #[inline(always)]
        |edges| {
            supports[edges.clone()].iter().zip(&present[edges]).map(
                #[inline(always)]
                |(&support, &present)| demand.urgency(support) * u32::from(present),
            )
        },
    )
}
