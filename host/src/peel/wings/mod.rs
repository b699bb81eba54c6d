//! Wing numbers.
//!
//! ```text
//! count the support of every edge
//! while edges remain:
//!     lay them out afresh
//!     if they are dense, finish with a table of pairs
//!     else peel half of them by listing their butterflies
//! ```

mod listing;
mod part;
mod rounds;
mod table;

use super::{
    Butterflies, cost,
    remnant::{Remnant, only},
};
use crate::{Graph, Progress, count::hybrid::local, runtime::Work};

/// The wing number of each edge, in the order of [`Graph::edges`].
///
/// It is the greatest `k` for which the edge lies in a set of edges that are each in at least `k`
/// butterflies within the set. The edges with a number of `k` or more are the graph's `k`-wing,
/// also called its `k`-bitruss. Memory grows with the edges, and not with the butterflies.
pub fn wings(graph: &Graph, by: Butterflies, progress: Progress) -> Vec<u64> {
    peel(
        graph,
        by,
        &Work::new(progress),
        cost::recount(graph, cost::Recount::MEASURED),
        table::is_worthwhile,
    )
}

/// `wants_table` decides from the edges that remain, and the sum of their supports.
fn peel(
    graph: &Graph,
    by: Butterflies,
    work: &Work,
    recount_cost: f64,
    wants_table: impl Fn(&Remnant, u64) -> bool,
) -> Vec<u64> {
    let work = work.in_steps(graph.edge_count() as u64);
    let count = |graph: &Graph| local::on_edges(graph, &work.part(0.0)).into_iter();
    // An edge's place holds its support until it leaves, and its wing number from then on.
    let mut numbers: Vec<u64> = count(graph).map(|counts| by.among(counts)).collect();
    let mut remnant = Remnant::new(
        graph,
        |edge| numbers[edge] > 0,
        |link| by.signed(link),
        &work,
    );
    work.advance((graph.edge_count() - remnant.edge_count()) as u64);
    let mut level = 0;
    while remnant.edge_count() > 0 {
        let origins = remnant.origins().iter();
        // An edge is in fewer butterflies than the graph has edges.
        let mut supports: Vec<u32> = origins
            .map(|&origin| numbers[origin as usize] as u32)
            .collect();
        let support_sum = supports.iter().copied().map(u64::from).sum();
        let stop = if wants_table(&remnant, support_sum) {
            table::peel(&remnant, &mut supports, level, &work);
            None
        } else {
            Some(listing::peel(
                &remnant,
                &mut supports,
                level,
                recount_cost,
                &work,
            ))
        };
        for (&origin, number) in remnant.origins().iter().zip(supports) {
            numbers[origin as usize] = number.into();
        }
        let Some(stop) = stop else { break };
        (remnant, level) = (
            remnant.only(|edge| stop.states[edge].remains(), &work),
            stop.level,
        );
        if stop.needs_recount && remnant.edge_count() > 0 {
            let mut kept = vec![false; graph.edge_count()];
            (remnant.origins().iter()).for_each(|&origin| kept[origin as usize] = true);
            let places = numbers.iter_mut().zip(&kept).filter(|&(_, &kept)| kept);
            for ((number, _), counts) in places.zip(count(&only(graph, &kept, &work))) {
                *number = by.among(counts);
            }
        }
    }
    numbers
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        Side,
        peel::definitions::{
            BOTH_KINDS, any_edges, graph, on_threads, skewed, wings_by_definition,
        },
    };
    use proptest::prelude::*;

    /// Every way must be exact, not only those that the costs happen to choose.
    fn check_every_way(graph: &Graph, by: Butterflies) {
        let expected = wings_by_definition(graph, by);
        Work::on_each_instruction_set().for_each(|work| check_on(graph, by, &expected, &work));
    }

    fn check_on(graph: &Graph, by: Butterflies, expected: &[u64], work: &Work) {
        for recount_cost in [0.0, 300.0, f64::INFINITY] {
            assert_eq!(peel(graph, by, work, recount_cost, |_, _| false), expected);
            // The table takes over after some listing.
            let late = |rest: &Remnant, _| {
                2 * rest.edge_count() <= graph.edge_count() && table::fits(rest)
            };
            assert_eq!(peel(graph, by, work, recount_cost, late), expected);
        }
        let counts = local::on_edges(graph, work);
        let remnant = Remnant::new(graph, |_| true, |link| by.signed(link), work);
        let origins = || remnant.origins().iter().map(|&origin| origin as usize);
        let ways = [table::peel_in_parts::<u16>, table::peel_in_parts::<u32>];
        for side in Side::BOTH {
            for (peel, parts) in ways.into_iter().zip([3, 1]) {
                let mut numbers: Vec<u32> = origins()
                    .map(|origin| by.among(counts[origin]) as u32)
                    .collect();
                peel(&remnant, side, parts, &mut numbers, 0, work);
                assert!(
                    numbers
                        .into_iter()
                        .map(u64::from)
                        .eq(origins().map(|origin| expected[origin]))
                );
            }
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(48))]

        #[test]
        fn every_way_follows_the_definition(edges in any_edges(12)) {
            for by in BOTH_KINDS {
                check_every_way(&graph(&edges), by);
            }
        }
    }

    #[test]
    fn every_way_copes_with_hubs_and_threads() {
        let graph = skewed(150, 400, 2_500, 1.5);
        on_threads(3, || check_every_way(&graph, Butterflies::Balanced));
    }
}
