//! Tip numbers.
//!
//! The other side never loses a vertex, so two vertices share the same butterflies for as long as
//! both remain. A vertex that leaves takes those from the support of each other one.
//!
//! ```text
//! count the support of every vertex
//! if there is much to do, cut the vertices into layers, each a range of tip numbers:
//!     choose a limit, and remove vertices in batches until every support is above it
//!     after a batch, lower the supports or count them again, whichever is cheaper
//! for each layer, in parallel, from the supports that it had when its turn came:
//!     remove the vertices of least support, and lower the supports within the layer
//! ```

mod ends;
mod group;
mod grouping;
mod survivors;

use super::{Butterflies, cost};
use crate::{Graph, Progress, Side, count::hybrid::local, graph::ranking::Ranking, runtime::Work};
use group::Member;
use grouping::Grouping;
use survivors::{Setting, Survivors};

/// The tip number of each vertex of `side`, by index.
///
/// It is the greatest `k` for which the vertex lies in a set of vertices of its side that are each
/// in at least `k` butterflies, within the set and the whole other side. The vertices with a number
/// of `k` or more are the graph's `k`-tip. Memory grows with the edges, and not with the butterflies.
pub fn tips(graph: &Graph, side: Side, by: Butterflies, progress: Progress) -> Vec<u64> {
    // A vertex is dealt with twice: when it joins a layer, and when it leaves it.
    let work = Work::new(progress).in_steps(2 * graph.edge_count() as u64);
    let setting = Setting {
        graph,
        side,
        by,
        work: &work,
        grouping: Grouping::cheapest,
    };
    let recount_cost = cost::recount(graph, cost::Recount::MEASURED);
    peel_side(setting, recount_cost, |all| {
        cost::layers(all.cost_of_all(), recount_cost)
    })
}

fn peel_side(
    setting: Setting,
    recount_cost: f64,
    layers: impl Fn(&Survivors) -> usize,
) -> Vec<u64> {
    let Setting {
        graph, side, work, ..
    } = setting;
    let supports = count(setting, graph);
    let lists = graph.adjacency(side);
    let ranked = Ranking::of(lists, work).order;
    let members: Vec<Member> = (ranked.iter())
        .map(|&vertex| Member {
            vertex,
            support: supports[vertex as usize],
        })
        .filter(|member| member.support > 0)
        .collect();
    let edges = setting.edges(members.iter().map(|member| member.vertex));
    work.advance(2 * graph.edge_count() as u64 - 2 * edges);

    let all = Survivors::new(setting, &members);
    let peeled = match layers(&all) {
        1 => {
            work.advance(edges);
            vec![peel(all)]
        }
        layers => {
            let layers = cut(setting, all, members.len().div_ceil(layers), recount_cost);
            work.map(layers, |layer| peel(Survivors::new(setting, &layer)))
        }
    };
    let mut numbers = vec![0; lists.vertex_count()];
    for (vertex, number) in peeled.into_iter().flatten() {
        numbers[vertex as usize] = number;
    }
    numbers
}

/// The supports in `graph`, which is the setting's or a part of it.
fn count(setting: Setting, graph: &Graph) -> Vec<u64> {
    let wanted = Side::BOTH.map(|side| side == setting.side);
    let counts = local::on_vertices(graph, wanted, &setting.work.part(0.0));
    let counts = counts[setting.side as usize].iter();
    counts.map(|&counts| setting.by.among(counts)).collect()
}

/// Cuts the vertices into layers of `least_len` or more, each with lower tip numbers than the next.
fn cut(
    setting: Setting,
    mut rest: Survivors,
    least_len: usize,
    recount_cost: f64,
) -> Vec<Vec<Member>> {
    let mut is_gone = vec![false; setting.graph.vertex_count(setting.side)];
    let mut layers = Vec::new();
    loop {
        let mut layer = rest.members();
        let mut supports: Vec<u64> = layer.iter().map(|member| member.support).collect();
        if supports.len() <= least_len {
            setting
                .work
                .advance(setting.edges(layer.iter().map(|member| member.vertex)));
            layers.push(layer);
            return layers;
        }
        let limit = *supports.select_nth_unstable(least_len - 1).1;
        while let batch @ [_, ..] = &rest.take_up_to(limit)[..] {
            batch
                .iter()
                .for_each(|&vertex| is_gone[vertex as usize] = true);
            if rest.cost_of(batch) <= recount_cost {
                rest.subtract(batch);
            } else {
                let mut pacer = setting.work.pacer();
                let part = (setting.graph).subgraph(|edge| {
                    pacer.visited(1);
                    !is_gone[[edge.left, edge.right][setting.side as usize] as usize]
                });
                rest.set_supports(&count(setting, &part));
            }
        }
        layer.retain(|member| is_gone[member.vertex as usize]);
        layer.shrink_to_fit();
        layers.push(layer);
    }
}

/// Each vertex with its tip number.
fn peel(mut rest: Survivors) -> Vec<(u32, u64)> {
    let mut peeled = Vec::new();
    while let Some(level) = rest.least_support() {
        while let batch @ [_, ..] = &rest.take_up_to(level)[..] {
            rest.subtract(batch);
            peeled.extend(batch.iter().map(|&vertex| (vertex, level)));
        }
    }
    peeled
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::peel::definitions::{BOTH_KINDS, any_edges, graph, skewed, tips_by_definition};
    use proptest::prelude::*;

    fn forced<const TILES: usize, const LISTS: usize>(
        _: &crate::graph::Adjacency,
        _: usize,
        _: &[Member],
        _: &Work,
    ) -> Grouping {
        Grouping {
            tiles: TILES,
            list_groups: LISTS,
            listed_wedges: 1,
        }
    }

    /// Every way must be exact, not only those that the costs happen to choose.
    fn check_every_way(graph: &Graph, side: Side, by: Butterflies) {
        let expected = tips_by_definition(graph, side, by);

        for grouping in [
            forced::<0, 1>,
            forced::<0, 3>,
            forced::<1, 2>,
            forced::<9, 1>,
        ] {
            for (layers, recount_cost) in [(1, 0.0), (3, 0.0), (4, f64::INFINITY)] {
                for work in Work::on_each_instruction_set() {
                    let setting = Setting {
                        graph,
                        side,
                        by,
                        work: &work,
                        grouping,
                    };
                    assert_eq!(peel_side(setting, recount_cost, |_| layers), expected);
                }
            }
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(32))]

        #[test]
        fn every_way_follows_the_definition(edges in any_edges(12)) {
            for (side, by) in Side::BOTH.into_iter().zip(BOTH_KINDS) {
                check_every_way(&graph(&edges), side, by);
                check_every_way(&graph(&edges), side.other(), by);
            }
        }
    }

    #[test]
    fn a_hub_that_is_searched_and_not_walked_loses_no_butterfly() {
        let graph = skewed(12, 300, 700, 3.0);
        for by in BOTH_KINDS {
            check_every_way(&graph, Side::Right, by);
        }
    }

    #[test]
    fn tiles_and_lists_work_side_by_side() {
        check_every_way(
            &skewed(800, 60, 3_000, 0.5),
            Side::Left,
            Butterflies::Balanced,
        );
    }
}
