//! The census of each round of drawn signs, on the CPU.
//!
//! Each lane keeps one copy of the graph, and rewrites its signs for round after round.

use super::draw::{Dealer, left_positions};
use crate::{
    Graph, Progress, Sign,
    analysis::{census::Census, shuffles::Shuffles},
    count::hybrid::Prepared,
    graph::Link,
    runtime::{progress::Meter, tasks},
};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The copies of the graph hold at most about this many edges together, or there is just one.
const EDGES_AT_ONCE: usize = 1 << 25;
const EDGES_PER_TASK: usize = 1 << 18;

/// `prepared` must be for the dealer's graph. Signs do not change a plan.
pub(super) fn on_cpu(
    prepared: &Prepared,
    dealer: &Dealer,
    rounds: u32,
    seed: u64,
    progress: Progress,
) -> Shuffles {
    let (graph, meter) = (dealer.graph(), Meter::new(progress, rounds.into()));
    let left_positions = left_positions(graph);
    let next_round = AtomicU64::new(0);
    let draw_next = || {
        let round = u32::try_from(next_round.fetch_add(1, Relaxed)).ok();
        let round = round.filter(|&round| round < rounds)?;
        Some((round, dealer.draw(seed, round, &meter)))
    };
    let lane = |_| {
        let (mut copy, mut censuses, mut drawn) = (None, Vec::new(), draw_next());
        while let Some((round, signs)) = drawn {
            let copy = copy.get_or_insert_with(|| graph.clone());
            set_signs(copy, &signs, &left_positions);
            // A draw is serial, so with fewer lanes than threads it should overlap a census.
            let (census, next) = rayon::join(
                || Census::of(copy, &prepared.wedge_pairs(copy, &|_| meter.check())),
                draw_next,
            );
            censuses.push((round, census));
            drawn = next;
            meter.advance(1);
        }
        censuses
    };
    let lanes = (EDGES_AT_ONCE / graph.edge_count().max(1)).clamp(1, rayon::current_num_threads());
    let mut censuses = Vec::from_iter(tasks::map(0..lanes, lane).into_iter().flatten());
    censuses.sort_unstable_by_key(|&(round, _)| round);
    Shuffles {
        censuses: censuses.into_iter().map(|(_, census)| census).collect(),
    }
}

fn set_signs(graph: &mut Graph, signs: &[Sign], left_positions: &[u32]) {
    fn rewrite<T: Copy + Sync>(links: &mut [Link], sources: &[T], sign: impl Fn(T) -> Sign + Sync) {
        let parts = links
            .chunks_mut(EDGES_PER_TASK)
            .zip(sources.chunks(EDGES_PER_TASK));
        tasks::for_each(parts, |(links, sources)| {
            for (link, &source) in links.iter_mut().zip(sources) {
                *link = link.with_sign(sign(source));
            }
        });
    }
    graph.rewrite_signs(|left, right| {
        rewrite(left, signs, |sign| sign);
        rewrite(right, left_positions, move |position| {
            signs[position as usize]
        });
    });
}
