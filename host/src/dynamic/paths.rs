//! The paths of three edges between two vertices. An edge between them closes each into a butterfly.
//!
//! ```text
//! call one of the two the start and the other the goal, whichever way looks cheaper
//! for each neighbour w of the goal:          (w is on the start's side)
//!     each common neighbour of the start and w gives a path, found by
//!         hub and hub:    their cell in the table of hubs
//!         bits and bits:  AND and popcount
//!         list and bits:  a test for each entry of the list
//!         list and list:  binary search, or tests against the start's list turned into bits
//! ```

use super::{
    hubs::Hubs,
    neighbours::{Bits, Neighbours, search},
};
use crate::{
    Sign,
    graph::Link,
    runtime::simd::{Instructions, Isa, vectorised, with_isa},
};
use bytemuck::{Zeroable, cast};

// Costs are in tests of one list entry against bits, which take about a nanosecond. They only choose
// between exact methods. To tune them, run `examples/update_speed.rs` on `mv` and `bc`.
/// Fetching a vertex's neighbours, which are seldom in the cache.
const VISIT: usize = 20;
/// Combining one row of each of two vertices.
const ROW: usize = 2;
/// One binary search in a list.
const SEARCH: usize = 12;

/// The positive and the negative paths, by the product of their signs.
pub(super) type Paths = [u64; 2];

/// Finds paths, and keeps the table of hubs true as edges change.
#[derive(Clone)]
pub(super) struct Finder {
    pub(super) hubs: Hubs,
    /// The estimated cost of the walks so far, which better hubs might have saved.
    pub(super) walked: u64,
    pub(super) instructions: Instructions,
    // The rest are scratch buffers, so that an update allocates nothing.
    last_steps: Vec<Link>,
    light_steps: Vec<Link>,
    /// The start's list as bits. Between updates it is clear.
    marks: Bits,
    /// The start's bits with their signs reversed.
    negated: Bits,
}

impl Finder {
    pub(super) fn new(instructions: Instructions) -> Self {
        Self {
            hubs: Hubs::none(),
            walked: 0,
            instructions,
            last_steps: Vec::new(),
            light_steps: Vec::new(),
            marks: Bits::default(),
            negated: Bits::default(),
        }
    }

    /// The paths between the left and the right vertex of `ends`, whose edge is changing from the
    /// first of `signs` to the second. Meanwhile `sides` must not hold it.
    pub(super) fn between(
        &mut self,
        sides: &[Vec<Neighbours>; 2],
        ends: [u32; 2],
        signs: [Option<Sign>; 2],
    ) -> Paths {
        let edges_at = [0, 1].map(|side| &sides[side][ends[side] as usize]);
        let mut steps_from = [1, 0].map(|goal| edges_at[goal].degree());
        let hub_side = self.hubs.side;
        let through_hubs = self.hubs.rank(ends[hub_side]).map(|rank| {
            let last_steps = edges_at[1 - hub_side].links(&mut self.last_steps);
            let paths = (self.hubs).exchange(rank, signs, last_steps, &mut self.light_steps);
            steps_from[hub_side] = self.light_steps.len();
            paths
        });

        let costs = [0, 1].map(|side| {
            let comparison = match edges_at[side] {
                Neighbours::List(links) => links.len(),
                Neighbours::Bits { bits, .. } => ROW * bits.rows().len(),
            };
            steps_from[side] as u64 * (VISIT + comparison) as u64
        });
        let side = usize::from(costs[1] < costs[0]);
        self.walked = self.walked.saturating_add(costs[side]);
        let (known, last_steps) = match through_hubs {
            Some(paths) if side == hub_side => (paths, &*self.light_steps),
            _ => ([0, 0], edges_at[1 - side].links(&mut self.last_steps)),
        };
        let peers = &sides[side];
        let found = with_isa!(self.instructions, |isa| vectorised!(
            isa,
            || match edges_at[side] {
                _ if last_steps.is_empty() => [0, 0],
                Neighbours::List(start) => from_list(start, last_steps, peers, &mut self.marks),
                Neighbours::Bits { bits, .. } => {
                    self.negated.copy_negated(bits);
                    from_bits(isa, [bits, &self.negated], last_steps, peers)
                }
            }
        ));
        [known[0] + found[0], known[1] + found[1]]
    }
}

/// `start` holds the start's bits, and the same with their signs reversed.
#[inline(always)]
fn from_bits<I: Isa>(
    isa: I,
    start: [&Bits; 2],
    last_steps: &[Link],
    peers: &[Neighbours],
) -> Paths {
    let mut paths = [0; 2];
    let [mut positive, mut negative] = [I::Bits::zeroed(); 2];
    for &last in last_steps {
        match &peers[last.index()] {
            Neighbours::List(links) => add_tested(&mut paths, links, start[0], last),
            Neighbours::Bits { bits, .. } => {
                let sign = last.negative_bit() as usize;
                let starts = start[sign].rows().iter().zip(start[1 - sign].rows());
                for (&row, (&even, &odd)) in bits.rows().iter().zip(starts) {
                    positive = isa.add_ones(positive, isa.and(cast(row), cast(even)), 0);
                    negative = isa.add_ones(negative, isa.and(cast(row), cast(odd)), 0);
                }
            }
        }
    }
    let total = |lanes: I::Bits| cast::<_, [u64; 8]>(lanes).iter().sum::<u64>();
    [paths[0] + total(positive), paths[1] + total(negative)]
}

#[inline(always)]
fn from_list(start: &[Link], last_steps: &[Link], peers: &[Neighbours], marks: &mut Bits) -> Paths {
    let mut paths = [0; 2];
    // Marking the start pays only once searching it has cost as much.
    let (mut searching, mut marked) = (0, false);
    for &last in last_steps {
        match &peers[last.index()] {
            Neighbours::Bits { bits, .. } => add_tested(&mut paths, start, bits, last),
            Neighbours::List(links) if SEARCH * start.len() < links.len() => {
                add_searched(&mut paths, start, links, last);
            }
            Neighbours::List(links) => {
                searching += SEARCH * links.len();
                if searching <= start.len() {
                    add_searched(&mut paths, links, start, last);
                    continue;
                }
                if !marked {
                    marks.toggle(start);
                    marked = true;
                }
                add_tested(&mut paths, links, marks, last);
            }
        }
    }
    if marked {
        marks.toggle(start);
    }
    paths
}

/// Adds the paths through the vertices that are in both `links` and `bits`, and then over `last`.
#[inline(always)]
fn add_tested(paths: &mut Paths, links: &[Link], bits: &Bits, last: Link) {
    for link in links {
        let [positive, negative] = bits.test(link.after(last));
        paths[0] += positive;
        paths[1] += negative;
    }
}

/// As [`add_tested`], for two lists.
#[inline(always)]
fn add_searched(paths: &mut Paths, short: &[Link], long: &[Link], last: Link) {
    for link in short {
        if let Ok(at) = search(long, link.vertex()) {
            paths[link.after(long[at]).after(last).negative_bit() as usize] += 1;
        }
    }
}
