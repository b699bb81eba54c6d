//! The vertices that remain, in groups whose supports different threads can lower.

use super::{
    group::{Group, Member},
    grouping::Grouping,
};
use crate::{
    Graph, Side,
    graph::Adjacency,
    peel::{
        Butterflies,
        cost::{self, Rate},
    },
    runtime::{Work, simd::BitRow},
};

/// A batch is subtracted in pieces of about this cost, so that progress is reported often.
const PIECE_COST: f64 = 5e7;

/// What stays the same while one side is peeled.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub(super) graph: &'a Graph,
    pub(super) side: Side,
    pub(super) by: Butterflies,
    pub(super) work: &'a Work<'a>,
    /// Given the side's lists, the number of centres and the members.
    pub(super) grouping: fn(&Adjacency, usize, &[Member], &Work) -> Grouping,
}

impl Setting<'_> {
    pub(super) fn edges(self, vertices: impl IntoIterator<Item = u32>) -> u64 {
        let degree = |vertex| self.graph.degree(self.side, vertex) as u64;
        vertices.into_iter().map(degree).sum()
    }
}

pub(super) struct Survivors<'a> {
    setting: Setting<'a>,
    /// Those that still have a vertex.
    groups: Vec<Group>,
    vertices: usize,
    edges: u64,
}

impl<'a> Survivors<'a> {
    /// The `members` come by falling degree.
    pub(super) fn new(setting: Setting<'a>, members: &[Member]) -> Self {
        let Setting {
            graph, side, work, ..
        } = setting;
        let lists = graph.adjacency(side);
        let centres = graph.vertex_count(side.other());
        let edges = setting.edges(members.iter().map(|member| member.vertex));
        let Grouping {
            tiles,
            list_groups,
            listed_wedges,
        } = (setting.grouping)(lists, centres, members, work);
        let (tiled, listed) = members.split_at(members.len().min(tiles * BitRow::BITS));
        let list_groups = list_groups.min(listed.len());

        let tile = |members| Group::tile(lists, centres, members, work);
        // Dealt out in turn, so that every group loses its vertices at the same pace.
        let list_group = |index| {
            let members: Vec<_> = listed[index..]
                .iter()
                .step_by(list_groups)
                .copied()
                .collect();
            let rate = Rate::lists(listed_wedges / list_groups as u64, edges);
            Group::lists(lists, centres, &members, rate, work)
        };
        let mut groups = work.map(0..list_groups, list_group);
        groups.extend(work.map(tiled.chunks(BitRow::BITS), tile));
        Self {
            setting,
            groups,
            vertices: members.len(),
            edges,
        }
    }

    /// Those that remain, by falling degree.
    pub(super) fn members(&self) -> Vec<Member> {
        let mut members: Vec<Member> = self.groups.iter().flat_map(Group::members).collect();
        // Each group is in order, so this only merges.
        members.sort_by_key(|member| std::cmp::Reverse(self.setting.edges([member.vertex])));
        members
    }

    pub(super) fn least_support(&self) -> Option<u64> {
        self.groups
            .iter()
            .map(|group| group.least_support(self.setting.work))
            .min()
    }

    /// Removes the vertices whose support is at most `limit`. Their butterflies still count.
    pub(super) fn take_up_to(&mut self, limit: u64) -> Vec<u32> {
        let mut batch = Vec::new();
        self.groups.retain_mut(|group| {
            group.take_up_to(limit, &mut batch, self.setting.work);
            !group.is_empty()
        });
        let edges = self.setting.edges(batch.iter().copied());
        self.vertices -= batch.len();
        self.edges -= edges;
        self.setting.work.advance(edges);
        batch
    }

    /// About what it costs to subtract every vertex. On average, half of the others are gone by then.
    pub(super) fn cost_of_all(&self) -> f64 {
        self.cost(self.vertices, self.edges) / 2.0
    }

    /// About what it costs to subtract `batch`.
    pub(super) fn cost_of(&self, batch: &[u32]) -> f64 {
        self.cost(batch.len(), self.setting.edges(batch.iter().copied()))
    }

    fn cost(&self, vertices: usize, edges: u64) -> f64 {
        self.groups
            .iter()
            .map(|group| group.rate.of(vertices, edges))
            .sum()
    }

    /// Lowers each support by the butterflies that its vertex shares with those of `batch`.
    pub(super) fn subtract(&mut self, batch: &[u32]) {
        let Setting {
            graph,
            side,
            by,
            work,
            ..
        } = self.setting;
        // Vertices that have left still take their time in a group, until it is made again.
        let grouped_edges: u64 = self.groups.iter().map(|group| group.edges).sum();
        if 2 * self.edges < grouped_edges && self.edges > graph.vertex_count(side.other()) as u64 {
            let members = self.members();
            self.groups.clear();
            *self = Self::new(self.setting, &members);
        }
        let cost = self.cost_of(batch);
        let piece_len = batch.len() as f64 * PIECE_COST / cost.max(PIECE_COST);
        for piece in batch.chunks(piece_len as usize + 1) {
            work.check();
            let subtract =
                |group: &mut Group| group.subtract(graph.adjacency(side), piece, by, work);
            if cost < cost::SHARING {
                self.groups.iter_mut().for_each(subtract);
            } else {
                work.for_each(&mut self.groups, subtract);
            }
        }
    }

    /// Takes over `supports`, which has one for each vertex of the side.
    pub(super) fn set_supports(&mut self, supports: &[u64]) {
        self.groups
            .iter_mut()
            .for_each(|group| group.set_supports(supports));
    }
}
