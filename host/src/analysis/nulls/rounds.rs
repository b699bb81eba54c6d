//! The census of each round of drawn signs, on the CPU.
//!
//! Each lane keeps one copy of the graph, and rewrites its signs for round after round.

use super::draw::Drawer;
use crate::{
    Graph, Sign,
    analysis::{census::Census, shuffles::Shuffles},
    count::hybrid::Prepared,
    graph::Link,
    runtime::Work,
};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The copies of the graph hold at most about this many edges together, or there is just one.
const EDGES_AT_ONCE: usize = 1 << 25;
const EDGES_PER_TASK: usize = 1 << 18;

/// `prepared` must be for the drawer's graph. Signs do not change a plan.
pub(super) fn on_cpu(prepared: &Prepared, drawer: &Drawer, rounds: u32, work: &Work) -> Shuffles {
    let graph = drawer.graph;
    let work = work.in_steps(rounds.into());
    let left_positions = graph.left_positions();
    let next_round = AtomicU64::new(0);
    let draw_next = || {
        let round = u32::try_from(next_round.fetch_add(1, Relaxed)).ok();
        let round = round.filter(|&round| round < rounds)?;
        Some((round, drawer.draw(round, &work)))
    };
    let lane = |_| {
        let (mut copy, mut censuses, mut drawn) = (None, Vec::new(), draw_next());
        while let Some((round, signs)) = drawn {
            let copy = copy.get_or_insert_with(|| graph.clone());
            set_signs(copy, &signs, &left_positions, &work);
            // A draw is serial, so with fewer lanes than threads it should overlap a census.
            let (census, next) = rayon::join(
                || Census::of(copy, &prepared.wedge_pairs(copy, &work.part(0.0))),
                draw_next,
            );
            censuses.push((round, census));
            drawn = next;
            work.advance(1);
        }
        censuses
    };
    let lanes = (EDGES_AT_ONCE / graph.edge_count().max(1)).clamp(1, rayon::current_num_threads());
    let mut censuses = Vec::from_iter(work.map(0..lanes, lane).into_iter().flatten());
    censuses.sort_unstable_by_key(|&(round, _)| round);
    Shuffles {
        censuses: censuses.into_iter().map(|(_, census)| census).collect(),
    }
}

fn set_signs(graph: &mut Graph, signs: &[Sign], left_positions: &[u32], work: &Work) {
    fn rewrite<T: Copy + Sync>(
        links: &mut [Link],
        sources: &[T],
        work: &Work,
        sign: impl Fn(T) -> Sign + Sync,
    ) {
        let parts = links
            .chunks_mut(EDGES_PER_TASK)
            .zip(sources.chunks(EDGES_PER_TASK));
        work.for_each(parts, |(links, sources)| {
            for (link, &source) in links.iter_mut().zip(sources) {
                *link = link.with_sign(sign(source));
            }
        });
    }
    graph.rewrite_signs(|left, right| {
        rewrite(left, signs, work, |sign| sign);
        rewrite(right, left_positions, work, move |position| {
            signs[position as usize]
        });
    });
}
