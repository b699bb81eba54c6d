//! Choosing which vertices go into tiles, and how many groups of lists the others make.

use super::{ends::dominant, group::Member};
use crate::{
    graph::Adjacency,
    peel::cost,
    runtime::{Work, memory::Buffer, simd::BitRow},
};

/// The tiles may have one pair of rows, of 128 bytes, for this many edges.
const EDGES_PER_TILE_CENTRE: usize = 2;
/// Each group of lists has an offset for every centre, so more would take too much memory.
const MAX_LIST_GROUPS: usize = 16;
/// A group of lists must have this many wedges to repay its share of each leaving edge.
const WEDGES_PER_LIST_GROUP: u64 = 1 << 24;

pub(super) struct Grouping {
    /// How many tiles the leading members fill.
    pub(super) tiles: usize,
    pub(super) list_groups: usize,
    /// The wedges from any member to one that is in no tile.
    pub(super) listed_wedges: u64,
}

impl Grouping {
    /// The `members` come by falling degree, and get tiles for as long as those pay.
    pub(super) fn cheapest(
        lists: &Adjacency,
        centres: usize,
        members: &[Member],
        work: &Work,
    ) -> Self {
        let links = |member: &Member| lists.list(member.vertex as usize);
        let mut degrees = Buffer::<u32>::zeroed(centres);
        for member in members {
            links(member)
                .iter()
                .for_each(|link| degrees[link.index()] += 1);
        }
        // For each centre, the members that walk its list when they leave.
        let mut walkers = degrees.clone();
        for hub in members
            .iter()
            .filter_map(|member| dominant(links(member), |centre| degrees[centre]))
        {
            walkers[hub.index()] -= 1;
        }
        let wedges_to = |end: &Member| -> u64 {
            (links(end)
                .iter()
                .map(|link| u64::from(walkers[link.index()])))
            .sum()
        };
        let wedges: Vec<u64> = work.map(members.chunks(BitRow::BITS), |ends| {
            ends.iter().map(wedges_to).sum()
        });
        let edges: usize = members.iter().map(|member| links(member).len()).sum();
        let affordable = edges / (EDGES_PER_TILE_CENTRE * centres.max(1));
        let tiles = (wedges.iter().take(affordable))
            .take_while(|&&wedges| cost::tile_pays(wedges, members.len(), edges as u64, centres))
            .count();
        let listed_wedges = wedges[tiles..].iter().sum();
        let most_groups = rayon::current_num_threads().min(MAX_LIST_GROUPS);
        Self {
            tiles,
            list_groups: ((listed_wedges / WEDGES_PER_LIST_GROUP) as usize).clamp(1, most_groups),
            listed_wedges,
        }
    }
}
