//! Peeling sparse edges, by listing the butterflies of each one that leaves.
//!
//! ```text
//! level = the least support, unless the level is higher already
//! batch = the edges whose support is at most the level
//! until the batch is empty:
//!     for each butterfly on an edge of the batch, once, lower the support of its other edges
//!     batch = the edges that thereby fell to the level
//! ```

use crate::{
    peel::{
        cost,
        minima::Minima,
        remnant::Remnant,
        search::{Lister, Scratch},
    },
    runtime::{ScratchPool, Work, memory::as_atomic, simd::vectorised},
};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// The most edges of a batch in one task, which then takes some tens of microseconds.
const EDGES_PER_TASK: usize = 32;
/// A small batch is cut this finely, since its edges differ in cost.
const TASKS_PER_THREAD: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    Staying,
    /// In the batch whose butterflies are being listed.
    Leaving,
    Gone,
}

impl State {
    pub(super) fn remains(self) -> bool {
        self != Self::Gone
    }
}

/// How far peeling came.
pub(super) struct Stop {
    pub(super) states: Vec<State>,
    pub(super) level: u32,
    /// Whether the last batch had so many butterflies that the supports were not lowered for it.
    pub(super) needs_recount: bool,
}

/// Peels from `level` until half of the edges are gone, whose `supports` become their wing
/// numbers. It stops early at a batch that would cost more than `recount_cost`.
pub(super) fn peel(
    remnant: &Remnant,
    supports: &mut [u32],
    mut level: u32,
    recount_cost: f64,
    work: &Work,
) -> Stop {
    let lister = Lister::new(remnant);
    let scratches = ScratchPool::new(|| lister.scratch());
    let threads = rayon::current_num_threads();
    let mut states = vec![State::Staying; supports.len()];
    let mut batch = Vec::new();
    let mut remaining = supports.len();
    let mut needs_recount = false;
    while 2 * remaining > supports.len() && !needs_recount {
        if batch.is_empty() {
            (level, batch) = next_level(supports, &states, level, work);
        }
        let mut butterflies = 0;
        for &edge in &batch {
            states[edge as usize] = State::Leaving;
            butterflies += u64::from(supports[edge as usize]);
        }
        remaining -= batch.len();
        let listing_cost = cost::LISTED_BUTTERFLY * butterflies as f64;
        needs_recount = listing_cost > recount_cost;
        let mut next = Vec::new();
        if !needs_recount && remaining > 0 {
            let round = Round {
                lister: &lister,
                states: &states,
                supports: as_atomic(supports),
                level,
                is_shared: threads > 1
                    && listing_cost + cost::LISTED_EDGE * batch.len() as f64 > cost::SHARING,
            };
            let remove =
                |edges: &[u32]| scratches.with(|scratch| round.remove(scratch, edges, work));
            next = if round.is_shared {
                let even = batch.len().div_ceil(TASKS_PER_THREAD * threads);
                work.map(batch.chunks(even.min(EDGES_PER_TASK)), remove)
                    .concat()
            } else {
                batch
                    .chunks(EDGES_PER_TASK)
                    .inspect(|_| work.check())
                    .flat_map(remove)
                    .collect()
            };
            // Edges of one vertex then follow each other, and find its row at hand.
            next.sort_unstable();
        }
        work.advance(batch.len() as u64);
        for edge in std::mem::replace(&mut batch, next) {
            (states[edge as usize], supports[edge as usize]) = (State::Gone, level);
        }
    }
    Stop {
        states,
        level,
        needs_recount,
    }
}

/// The first level from `level` on at which edges leave, and those edges.
fn next_level(supports: &[u32], states: &[State], level: u32, work: &Work) -> (u32, Vec<u32>) {
    vectorised!(work.instructions, || {
        let key =
            |(&support, &state): (&u32, &State)| support | (u32::MAX * u32::from(!state.remains()));
        let mut keys = vec![0; supports.len()];
        (keys.iter_mut().zip(supports.iter().zip(states)))
            .for_each(|(place, edge)| *place = key(edge));
        let mut keys = Minima::new(keys, u32::MAX);
        let level = keys.least(keys.blocks()).unwrap_or(level).max(level);
        let mut batch = Vec::new();
        keys.replace_up_to(keys.blocks(), level, |edge| {
            batch.push(edge as u32);
            u32::MAX
        });
        (level, batch)
    })
}

/// The removal of one batch.
struct Round<'a> {
    lister: &'a Lister<'a>,
    states: &'a [State],
    supports: &'a [AtomicU32],
    level: u32,
    /// Whether several threads take part.
    is_shared: bool,
}

impl Round<'_> {
    /// Takes one from the support of `edge`, and returns what is left.
    #[inline(always)]
    fn lower(&self, edge: usize) -> u32 {
        let support = &self.supports[edge];
        if self.is_shared {
            return support.fetch_sub(1, Relaxed) - 1;
        }
        let lowered = support.load(Relaxed) - 1;
        support.store(lowered, Relaxed);
        lowered
    }

    /// Takes away the butterflies of `edges`, and returns the edges that fell to the level.
    fn remove(&self, scratch: &mut Scratch, edges: &[u32], work: &Work) -> Vec<u32> {
        let mut fallen = Vec::new();
        vectorised!(work.instructions, || {
            for &edge in edges {
                self.remove_edge(scratch, edge as usize, &mut fallen);
            }
        });
        fallen
    }

    #[inline(always)]
    fn remove_edge(&self, scratch: &mut Scratch, edge: usize, fallen: &mut Vec<u32>) {
        // The support of a leaving edge stands still, so it tells when the search can end.
        let support = self.supports[edge].load(Relaxed);
        let is_leaving = |other: usize| self.states[other] == State::Leaving;
        self.lister.for_each_butterfly::<false>(
            scratch,
            edge,
            support,
            |other| self.states[other].remains(),
            #[inline(always)]
            |others, _| {
                // A butterfly with several leaving edges is left to the first of them.
                if !others
                    .iter()
                    .any(|&other| (other < edge) & is_leaving(other))
                {
                    for other in others {
                        if !is_leaving(other) && self.lower(other) == self.level {
                            fallen.push(other as u32);
                        }
                    }
                }
            },
        );
    }
}
