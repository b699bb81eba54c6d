//! Some of the vertices that remain: their supports, and a way to find the wedges that end in them.

use super::ends::{Lists, MAX_BATCH, Tile};
use crate::{
    graph::Adjacency,
    peel::{Butterflies, cost::Rate, minima::Minima},
    runtime::{
        Work,
        simd::{vectorised, with_isa},
    },
};

/// The support of a vertex that has left. It goes on falling, but never to [`MAX_SUPPORT`].
const GONE: u64 = u64::MAX;
/// Two edges without a common end fix a butterfly, and each butterfly has two such pairs.
const MAX_SUPPORT: u64 = 1 << 62;

#[derive(Clone, Copy)]
pub(super) struct Member {
    pub(super) vertex: u32,
    pub(super) support: u64,
}

pub(super) struct Group {
    vertices: Vec<u32>,
    supports: Minima<u64>,
    remaining: usize,
    /// The limit up to which vertices were last taken, and the places of those that have fallen to
    /// it since. With these at hand, a long chain of small batches needs no search for each.
    fallen: Option<(u64, Vec<u32>)>,
    ends: Ends,
    pub(super) rate: Rate,
    /// Those of all its members, whether they remain or not.
    pub(super) edges: u64,
}

enum Ends {
    Tile(Tile),
    Lists(Lists),
}

impl Group {
    /// A group of at most 512 of the vertices that have `lists`, to `centres` on the other side.
    pub(super) fn tile(lists: &Adjacency, centres: usize, members: &[Member], work: &Work) -> Self {
        let ends: Vec<_> = members
            .iter()
            .map(|member| lists.list(member.vertex as usize))
            .collect();
        Self::new(
            lists,
            members,
            Ends::Tile(Tile::new(&ends, centres, work)),
            Rate::TILE,
        )
    }

    /// A group of any size.
    pub(super) fn lists(
        lists: &Adjacency,
        centres: usize,
        members: &[Member],
        rate: Rate,
        work: &Work,
    ) -> Self {
        let order = Vec::from_iter(members.iter().map(|member| member.vertex));
        let behind = lists.transposed_in_order(&order, centres, work);
        let ends = Lists::new(behind, members.len());
        Self::new(lists, members, Ends::Lists(ends), rate)
    }

    fn new(lists: &Adjacency, members: &[Member], ends: Ends, rate: Rate) -> Self {
        Self {
            vertices: members.iter().map(|member| member.vertex).collect(),
            supports: Minima::new(members.iter().map(|member| member.support).collect(), GONE),
            remaining: members.len(),
            fallen: None,
            ends,
            rate,
            edges: members
                .iter()
                .map(|member| u64::from(lists.degree(member.vertex as usize)))
                .sum(),
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.remaining == 0
    }

    pub(super) fn members(&self) -> impl Iterator<Item = Member> {
        let all = self.vertices.iter().zip(self.supports.keys());
        all.map(|(&vertex, &support)| Member { vertex, support })
            .filter(|member| member.support <= MAX_SUPPORT)
    }

    pub(super) fn least_support(&self, work: &Work) -> u64 {
        vectorised!(work.instructions, || self
            .supports
            .least(self.supports.blocks())
            .unwrap_or(GONE))
    }

    /// Moves the vertices whose support is at most `limit` to `batch`.
    pub(super) fn take_up_to(&mut self, limit: u64, batch: &mut Vec<u32>, work: &Work) {
        debug_assert!(limit <= MAX_SUPPORT);
        let mut take = |place: usize| {
            batch.push(self.vertices[place]);
            self.remaining -= 1;
            GONE
        };
        match &mut self.fallen {
            Some((last_limit, places)) if *last_limit == limit => {
                for place in places.drain(..).map(|place| place as usize) {
                    self.supports.raise(place, take(place));
                }
            }
            fallen => {
                let blocks = self.supports.blocks();
                vectorised!(work.instructions, || self
                    .supports
                    .replace_up_to(blocks, limit, take));
                *fallen = Some((limit, Vec::new()));
            }
        }
    }

    /// Takes over `supports`, which has one for each vertex of the side.
    pub(super) fn set_supports(&mut self, supports: &[u64]) {
        for (support, &vertex) in self.supports.keys_mut().iter_mut().zip(&self.vertices) {
            if *support <= MAX_SUPPORT {
                *support = supports[vertex as usize];
            }
        }
        self.supports.refresh();
        self.fallen = None;
    }

    /// Lowers each support by the butterflies that its vertex shares with those of `batch`.
    pub(super) fn subtract(
        &mut self,
        lists: &Adjacency,
        batch: &[u32],
        by: Butterflies,
        work: &Work,
    ) {
        let supports = &mut self.supports;
        match &mut self.ends {
            Ends::Tile(ends) => {
                self.fallen = None;
                with_isa!(work.instructions, |isa| vectorised!(isa, || {
                    for batch in batch.chunks(MAX_BATCH) {
                        ends.subtract(isa, lists, batch, by, supports.keys_mut());
                    }
                    supports.refresh();
                }));
            }
            Ends::Lists(ends) => {
                for &vertex in batch {
                    ends.subtract(lists.list(vertex as usize), by, |place, lost| {
                        let support = supports.lower(place, |support| support - lost);
                        if let Some((limit, places)) = &mut self.fallen
                            && support <= *limit
                            && support + lost > *limit
                        {
                            places.push(place as u32);
                        }
                    });
                }
            }
        }
    }
}
