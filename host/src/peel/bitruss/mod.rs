//! A large balanced bitruss.
//!
//! ```text
//! from all edges, and again from those that the best split into camps does not frustrate:
//!     kept = shrink(those edges)
//!     repeat while it gains:
//!         kept = shrink(kept, and each other edge that would meet the demand if it alone came back)
//! take the larger result
//!
//! shrink: while an edge fails the demand
//!     remove the edges that no removal can save, then the one with the worst unbalanced share
//! ```
//!
//! Shrinking is the greedy rule of Chung, Zhou and Chen. Where listing the butterflies of one edge
//! after another would take long, the worst edges go in batches, each followed by a recount.

mod demand;
mod greedy;
mod queue;

pub use demand::EpsilonError;

use super::{
    cost,
    remnant::{Remnant, only},
};
use crate::{
    Graph, Progress,
    analysis::{camps, caterpillars},
    count::hybrid::local,
    runtime::Work,
};
use demand::{Demand, Support};

// The constants below decide which edges are returned, and a test pins that. So unlike the measured
// costs of `peel::cost`, they must not be tuned for a faster machine.
/// The steps of a recount, and the listing of one butterfly, in rough nanoseconds.
const RECOUNT: cost::Recount = cost::Recount {
    item: 25.0,
    wedge: 2.0,
    tile_vertex: 300.0,
    tile_edge: 3.0,
};
const LISTED_BUTTERFLY: f64 = 10.0;
/// Up to this many butterflies, edges always leave one at a time.
const MAX_UNBATCHED_BUTTERFLIES: u64 = 10_000_000;
/// A batch takes one in this many of the edges that fail. Larger batches lose more good edges.
const FAILING_PER_BATCHED: usize = 32;
/// Removal one at a time goes on for as long as this many recounts take, and then a batch is
/// considered again.
const RECOUNTS_PER_TURN: f64 = 8.0;
/// The most times that edges come back. The first time brings nearly all of the gain.
const MAX_RETURNS: usize = 8;

/// A large balanced (`k`, `epsilon`)-bitruss: a [`subgraph`](Graph::subgraph) in which every edge
/// is in at least `k` butterflies, at most the share `epsilon` of them unbalanced.
///
/// The result always meets that demand, and is the same on any number of threads. The search is a
/// heuristic, so a larger one may exist: the largest is NP-hard to find.
///
/// # Errors
///
/// If `epsilon` is not from 0 to 1.
pub fn bitruss(
    graph: &Graph,
    k: u64,
    epsilon: f64,
    progress: Progress,
) -> Result<Graph, EpsilonError> {
    let demand = Demand::new(k, epsilon)?;
    let work = Work::new(progress);
    let from_all = || {
        grow(
            graph,
            vec![true; graph.edge_count()],
            demand,
            &work.part(0.5),
        )
    };
    let from_camps = || {
        let split = camps::split(graph, 0, &work.part(0.1));
        let kept = Vec::from_iter(graph.edges().map(|edge| !camps::frustrates(&split, edge)));
        // With no frustrated edge, the two starts are one.
        kept.contains(&false)
            .then(|| grow(graph, kept, demand, &work.part(0.4)))
    };
    let (kept, other) = rayon::join(from_all, from_camps);
    let kept = other
        .filter(|other| size(other) > size(&kept))
        .unwrap_or(kept);
    work.finish();
    Ok(only(graph, &kept, &work))
}

fn size(kept: &[bool]) -> usize {
    kept.iter().filter(|&&kept| kept).count()
}

/// Shrinks `kept` to a bitruss, and lets edges return for as long as that gains.
fn grow(graph: &Graph, mut kept: Vec<bool>, demand: Demand, work: &Work) -> Vec<bool> {
    let work = work.in_steps(graph.edge_count() as u64);
    shrink(graph, &mut kept, demand, &work);
    // The edges of later attempts have been reported once already.
    let later = work.part(0.0);
    for _ in 0..MAX_RETURNS {
        let mut attempt = with_returning_edges(graph, &kept, demand, &later);
        if attempt == kept {
            break;
        }
        shrink(graph, &mut attempt, demand, &later);
        if size(&attempt) <= size(&kept) {
            break;
        }
        kept = attempt;
    }
    work.finish();
    kept
}

/// The `kept` edges, and each other one that would meet the `demand` if it alone joined them. It
/// would close a butterfly with each caterpillar of kept edges between its ends.
fn with_returning_edges(graph: &Graph, kept: &[bool], demand: Demand, work: &Work) -> Vec<bool> {
    let removed = || {
        graph
            .edges()
            .enumerate()
            .filter(|&(position, _)| !kept[position])
    };
    let pairs = Vec::from_iter(removed().map(|(_, edge)| (edge.left, edge.right)));
    let found = caterpillars::count(&only(graph, kept, work), &pairs, work);
    let mut attempt = kept.to_vec();
    for ((position, edge), paths) in removed().zip(found) {
        attempt[position] = demand.is_met(paths.closed_by(edge.sign).into());
    }
    attempt
}

/// Removes edges from those `kept` until the rest meet the `demand`.
fn shrink(graph: &Graph, kept: &mut [bool], demand: Demand, work: &Work) {
    loop {
        let part = only(graph, kept, work);
        let counts = local::on_edges(&part, &work.part(0.0));
        let supports: Vec<Support> = counts.into_iter().map(Support::from).collect();
        let Some(batch) = worst(&supports, demand) else {
            return;
        };
        let batched: u64 = batch.iter().map(|&edge| supports[edge].total()).sum();
        let butterflies = supports.iter().map(|support| support.total()).sum::<u64>() / 4;
        let listed_per_recount = cost::recount(&part, RECOUNT) / LISTED_BUTTERFLY;
        let is_small = butterflies <= MAX_UNBATCHED_BUTTERFLIES;

        let mut stays = vec![true; supports.len()];
        if !is_small && batched as f64 > listed_per_recount {
            work.advance(batch.len() as u64);
            batch.into_iter().for_each(|edge| stays[edge] = false);
        } else {
            // An edge in no butterfly matters to no other.
            for (stays, &support) in stays.iter_mut().zip(&supports) {
                *stays = support.total() > 0 || demand.is_met(support);
            }
            let remnant = Remnant::new(&part, |edge| supports[edge].total() > 0, |link| link, work);
            let origins = remnant.origins().iter().map(|&origin| origin as usize);
            let supports = origins.clone().map(|origin| supports[origin]).collect();
            let budget = if is_small {
                u64::MAX
            } else {
                (RECOUNTS_PER_TURN * listed_per_recount) as u64
            };
            let present = greedy::remove(&remnant, supports, demand, budget, work);
            origins
                .zip(present)
                .for_each(|(origin, present)| stays[origin] = present);
        }
        let places = kept.iter_mut().filter(|kept| **kept);
        places.zip(stays).for_each(|(kept, stays)| *kept = stays);
    }
}

/// The edges that are past saving, and the worst of the others that fail, unless none fails.
fn worst(supports: &[Support], demand: Demand) -> Option<Vec<usize>> {
    let (mut batch, mut failing) = (Vec::new(), Vec::new());
    for (edge, &support) in supports.iter().enumerate() {
        match demand.urgency(support) {
            Demand::MET => {}
            Demand::PAST_SAVING => batch.push(edge),
            urgency => failing.push((std::cmp::Reverse(urgency), edge)),
        }
    }
    if let Some(last) = failing.len().div_ceil(FAILING_PER_BATCHED).checked_sub(1) {
        failing.select_nth_unstable(last);
        batch.extend(failing[..=last].iter().map(|&(_, edge)| edge));
    }
    (!batch.is_empty()).then_some(batch)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generate::Shape;

    /// The graph has enough butterflies for batches, so the constants above decide these numbers.
    #[test]
    fn the_search_from_all_edges_keeps_its_released_result() {
        let graph = Shape::like("se").unwrap().graph(1).unwrap();
        let demand = Demand::new(20, 0.3).unwrap();
        for work in Work::on_each_instruction_set() {
            let kept = grow(&graph, vec![true; graph.edge_count()], demand, &work);
            let balanced = crate::count(&only(&graph, &kept, &work)).balanced;
            assert_eq!((size(&kept), balanced), (19_093, 7_405_259));
        }
    }
}
