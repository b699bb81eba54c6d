//! Balanced bicliques: complete subgraphs with no unbalanced butterfly.
//!
//! Fix the vertices of one side. Their common neighbours fall into groups by sign pattern, where a
//! pattern and its negation are one. A biclique is balanced exactly when all its other vertices
//! come from one group, so a group of `s` holds `C(s, q)` of them and none need be listed.

mod forecast;
mod groups;
mod search;

use crate::{
    Graph, Progress, Shard, Side, Warning,
    count::paper::{Anchored, bb2k, m_bbc},
    runtime::Work,
    wording::plural,
};
use groups::{Groups, binomial};
use num_bigint::BigUint;
use std::fmt;

/// A step of the general search takes about as long as this many wedges in buckets.
const SEARCH_STEP: f64 = 16.0;

/// Seconds of one core for each wedge in buckets, and each word that a search compares. To measure
/// them again, divide the time of `bbc bicliques --threads 1` by the work that is forecast.
const WEDGE_SECONDS: f64 = 2e-9;
const WORD_SECONDS: f64 = 1e-9;

/// A whole number of any size. It displays in decimal.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BigCount(BigUint);

impl BigCount {
    /// The number, if it fits.
    pub fn to_u128(&self) -> Option<u128> {
        u128::try_from(&self.0).ok()
    }
}

impl fmt::Display for BigCount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Counts the balanced bicliques with `p` left and `q` right vertices.
///
/// The time can grow exponentially with the smaller of the two; [`biclique_seconds`] guesses it.
pub fn balanced_bicliques(graph: &Graph, p: u32, q: u32, progress: Progress) -> BigCount {
    count(graph, p, q, &Work::new(progress))
}

pub(super) fn count(graph: &Graph, p: u32, q: u32, work: &Work) -> BigCount {
    let (side, fixed, rest) = side_to_fix(graph, p, q);
    if fixed == 0 {
        return BigCount(binomial(graph.vertex_count(side.other()) as u32, rest));
    }
    let layout = || Anchored::new(graph, side, work);
    let new_groups = || Groups::new(rest);
    let groups = match fixed {
        1 => {
            // A star has no butterfly, so all of a vertex's neighbours form one group.
            let (lists, mut groups) = (graph.adjacency(side), new_groups());
            (0..lists.vertex_count()).for_each(|vertex| groups.add(lists.degree(vertex)));
            vec![groups]
        }
        2 if rayon::current_num_threads() == 1 => vec![bb2k::tally_pairs(
            &layout(),
            Shard::WHOLE,
            work,
            new_groups(),
        )],
        2 => m_bbc::tally_pairs(&layout(), Shard::WHOLE, work, new_groups),
        _ => search::groups(&layout(), fixed, rest, work),
    };
    BigCount(work.map(groups, Groups::bicliques).into_iter().sum())
}

/// A guess, good for an order of magnitude, at the seconds that [`balanced_bicliques`] needs on the
/// threads of the current pool. It follows a small sample of the search.
pub fn biclique_seconds(graph: &Graph, p: u32, q: u32, progress: Progress) -> f64 {
    let (side, fixed, rest) = side_to_fix(graph, p, q);
    if fixed < 2 {
        return 0.0;
    }
    let mut seconds = cost_of_fixing(graph, side, 2).exp() * WEDGE_SECONDS;
    if fixed > 2 {
        let work = Work::new(progress);
        let layout = Anchored::new(graph, side, &work);
        seconds += forecast::compared_words(&layout, fixed, rest, &work) * WORD_SECONDS;
    }
    seconds / rayon::current_num_threads() as f64
}

/// A warning for a search that [`biclique_seconds`] expects to take an hour or more.
pub fn biclique_warning(seconds: f64) -> Option<Warning> {
    let hours = seconds / 3_600.0;
    let units = [
        (hours / (365.0 * 24.0), "year"),
        (hours / 24.0, "day"),
        (hours, "hour"),
    ];
    let time = match units.into_iter().find(|&(count, _)| count >= 1.0)? {
        (1000.0.., _) => "thousands of years".into(),
        (count, unit) => format!("about {}", plural(count.round() as usize, unit)),
    };
    Some(Warning::new(format!(
        "this looks hopeless, as it may take {time} or longer; the work grows exponentially with \
         the smaller of p and q, so lower one of them"
    )))
}

/// The side whose vertices are cheaper to enumerate, how many of them, and how many of the others.
fn side_to_fix(graph: &Graph, p: u32, q: u32) -> (Side, u32, u32) {
    let sizes = [(Side::Left, p, q), (Side::Right, q, p)];
    let cost = |&(side, fixed, _): &(Side, u32, u32)| cost_of_fixing(graph, side, fixed);
    sizes[usize::from(cost(&sizes[1]) < cost(&sizes[0]))]
}

/// The logarithm of a bound on the work when `fixed` vertices of `side` are enumerated: the stars
/// that reach so many of them from the other side.
fn cost_of_fixing(graph: &Graph, side: Side, fixed: u32) -> f64 {
    if fixed < 2 {
        // Below any search, and the empty side first: a search needs two vertices on each side.
        return f64::from(fixed) - 2.0;
    }
    let centres = graph.adjacency(side.other());
    let log_stars = |centre| {
        let degree = centres.degree(centre);
        // The search passes through every smaller size, of which the middle has the most stars.
        let steps = if degree < fixed {
            0
        } else {
            fixed.min(degree / 2)
        };
        (0..steps)
            .map(|taken| (f64::from(degree - taken) / f64::from(taken + 1)).ln())
            .sum::<f64>()
    };
    let log_sum = |a: f64, b: f64| a.max(b) + (-(a - b).abs()).exp().ln_1p();
    let parts = Work::silent().map_ranges(centres.vertex_count(), |part| {
        part.map(log_stars).reduce(log_sum)
    });
    let stars = parts.into_iter().flatten().fold(0.0, log_sum);
    if fixed == 2 {
        stars
    } else {
        stars + SEARCH_STEP.ln()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generate::Shape;

    #[test]
    fn every_instruction_set_finds_the_same_bicliques() {
        let graph = Shape::new(30, 200, 3_000).graph(1).unwrap();
        let counts =
            Vec::from_iter(Work::on_each_instruction_set().map(|work| count(&graph, 4, 5, &work)));
        assert!(counts[0].to_u128() > Some(0) && counts.iter().all(|count| *count == counts[0]));
    }
}
