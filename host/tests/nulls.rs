//! Each null model against the enumeration of every signing of a tiny graph.

mod classes;
mod support;

use approx::assert_abs_diff_eq;
use bbc::{
    Cancel, Cancelled, Edge, Graph, Progress, Side, Sign,
    analysis::{self, Class, Null, NullModel},
    generate::Shape,
};
use classes::class_of;
use proptest::prelude::*;
use std::collections::HashMap;
use support::*;

const SILENT: Progress = &|_| {};

/// Bit i says that edge i is negative.
type Signing = u32;

fn signing(signs: impl IntoIterator<Item = Sign>) -> Signing {
    let bits = signs
        .into_iter()
        .map(|sign| u32::from(sign == Sign::Negative));
    bits.zip(0..).map(|(bit, edge)| bit << edge).sum()
}

/// The edges of each vertex on `side`, as bits.
fn stars(graph: &Graph, side: Side) -> Vec<u32> {
    let mut stars = vec![0; graph.vertex_count(side)];
    for (bit, Edge { left, right, .. }) in graph.edges().enumerate() {
        stars[[left, right][side as usize] as usize] |= 1 << bit;
    }
    stars
}

/// Every signing that `null` can draw, with its chance.
fn distribution(graph: &Graph, null: Null) -> Vec<(Signing, f64)> {
    let observed = signing(graph.edges().map(|edge| edge.sign));
    let kept = match null {
        Null::Global => vec![u32::MAX],
        Null::Left => stars(graph, Side::Left),
        Null::Right => stars(graph, Side::Right),
        _ => [stars(graph, Side::Left), stars(graph, Side::Right)].concat(),
    };
    let negative = |signing: Signing, star: u32| (signing & star).count_ones();
    let all = 0..1 << graph.edge_count();
    let keeps = |&other: &Signing| {
        kept.iter()
            .all(|&star| negative(other, star) == negative(observed, star))
    };
    let alike: Vec<Signing> = all.clone().filter(keeps).collect();
    if null != Null::Degrees {
        return alike
            .iter()
            .map(|&other| (other, 1.0 / alike.len() as f64))
            .collect();
    }

    // The most entropy that keeps the degrees on average: plain gradient ascent, over the edges
    // that differ between some two signings with exactly those degrees.
    let free = alike
        .iter()
        .fold(0, |free, other| free | (other ^ observed));
    let edges = || 0..graph.edge_count();
    let mut log_odds = vec![0.0f64; graph.edge_count()];
    let chance = |log_odds: &[f64], edge: usize| match free >> edge & 1 {
        1 => 1.0 / (1.0 + (-log_odds[edge]).exp()),
        _ => f64::from(observed >> edge & 1),
    };
    for &star in kept.iter().cycle().take(400 * kept.len()) {
        let members = edges().filter(|edge| star >> edge & 1 == 1);
        let expected: f64 = members.clone().map(|edge| chance(&log_odds, edge)).sum();
        members.for_each(|edge| log_odds[edge] += f64::from(negative(observed, star)) - expected);
    }
    let chances: Vec<f64> = edges().map(|edge| chance(&log_odds, edge)).collect();
    let weight = |other: Signing| -> f64 {
        edges()
            .map(|edge| [1.0 - chances[edge], chances[edge]][other as usize >> edge & 1])
            .product()
    };
    let possible = all.filter(|other| (other ^ observed) & !free == 0);
    possible.map(|other| (other, weight(other))).collect()
}

/// The mean share of each class over `distribution`.
fn mean_shares(graph: &Graph, distribution: &[(Signing, f64)]) -> Option<[f64; 7]> {
    let edges: Vec<_> = graph
        .edges()
        .map(|edge| [edge.left as usize, edge.right as usize])
        .collect();
    let (mut sums, mut total) = ([0.0; 7], 0.0);
    for_each_butterfly(graph, |lefts, rights, _| {
        let bit = |left, right| edges.binary_search(&[left, right]).unwrap();
        let bits = lefts.map(|left| rights.map(|right| bit(left, right)));
        for (signing, chance) in distribution {
            let negative = bits.map(|row| row.map(|bit| signing >> bit & 1 == 1));
            sums[class_of(negative) as usize] += chance;
        }
        total += 1.0;
    });
    (total > 0.0).then(|| sums.map(|sum| sum / total))
}

/// At most 14 edges, which are dense and mixed enough to leave the degrees some freedom.
fn tiny_graph() -> impl Strategy<Value = Graph> {
    let cells = prop::collection::vec((prop::bool::weighted(0.85), any::<bool>()), 16);
    (2..=5u64, cells).prop_map(|(width, cells)| {
        let present = (0..).zip(cells).filter(|(_, (present, _))| *present);
        let edges =
            present.map(|(cell, (_, negative))| (cell / width, cell % width, sign(negative)));
        graph(&edges.take(14).collect())
    })
}

/// K(3,4) less an edge, with free and fixed edges and unequal chances.
fn uneven() -> Graph {
    let mut edges = complete(3, 4, |left, right| {
        [0b0001, 0b0110, 0b0010][left as usize] >> right & 1 == 1
    });
    edges.pop();
    graph(&edges)
}

fn skewed() -> Graph {
    let mut shape = Shape::new(150, 200, 3_000);
    shape.skew = 2.0;
    shape.graph(3).unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(96))]

    #[test]
    fn expected_shares_are_the_means_of_all_signings(graph in tiny_graph()) {
        for null in [Null::Left, Null::Right, Null::Degrees] {
            let comparison = NullModel::new(&graph, null, SILENT).compare(0, 0, SILENT);
            prop_assert!(comparison.fit.is_none_or(|fit| fit.converged));
            let exact = mean_shares(&graph, &distribution(&graph, null));
            for class in Class::ALL {
                let found = comparison.statistics(&[class]).expected_share;
                let exact = exact.map(|shares| shares[class as usize]);
                prop_assert_eq!(found.map(|share| share == 0.0), exact.map(|share| share == 0.0));
                let gap = found.unwrap_or(0.0) - exact.unwrap_or(0.0);
                prop_assert!(gap.abs() < 1e-7, "{} {:?}: {:?}, not {:?}", null, class, found, exact);
            }
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(48))]

    #[test]
    fn the_chain_of_both_draws_every_signing_with_the_same_degrees_equally_often(graph in tiny_graph()) {
        let exact = distribution(&graph, Null::Both);
        let model = NullModel::new(&graph, Null::Both, SILENT);
        let mut seen = HashMap::<Signing, f64>::new();
        for signs in model.draws(1).take(400 * exact.len()) {
            *seen.entry(signing(signs)).or_default() += 1.0;
        }
        prop_assert_eq!(seen.len(), exact.len());
        // Each is drawn 400 times, give or take 20.
        prop_assert!(exact.iter().all(|(signing, _)| (seen[signing] - 400.0).abs() < 100.0), "{:?}", seen);

        let comparison = model.compare(0, 1, SILENT);
        let movable = exact.iter().fold(0, |free, (other, _)| free | (other ^ exact[0].0));
        prop_assert_eq!(comparison.mixing.unwrap().movable_edges, movable.count_ones() as usize);
        prop_assert_eq!(comparison.shuffles.as_ref().unwrap().censuses().len(), 199);
        for (class, share) in Class::ALL.into_iter().zip(mean_shares(&graph, &exact).into_iter().flatten()) {
            prop_assert!((comparison.statistics(&[class]).expected_share.unwrap() - share).abs() < 0.15);
        }
    }
}

#[test]
fn draws_follow_the_exact_distribution() {
    const DRAWS: usize = 40_000;
    let graph = uneven();
    for &null in Null::ALL {
        let mut seen = HashMap::new();
        for signs in NullModel::new(&graph, null, SILENT).draws(5).take(DRAWS) {
            *seen.entry(signing(signs)).or_insert(0.0) += 1.0;
        }
        let exact = distribution(&graph, null);
        let chi_square: f64 = exact
            .iter()
            .map(|(signing, chance)| {
                let expected = chance * DRAWS as f64;
                (seen.remove(signing).unwrap_or(0.0) - expected).powi(2) / expected
            })
            .sum();
        assert!(seen.is_empty(), "{null} drew the impossible {seen:?}");
        let freedom = exact.len() as f64 - 1.0;
        assert!(
            freedom >= 4.0 && chi_square < freedom + 5.0 * (2.0 * freedom).sqrt(),
            "{null}: {chi_square} on {freedom}"
        );
    }
}

#[test]
fn shuffles_are_the_censuses_of_the_draws_on_any_threads() {
    let graph = skewed();
    for &null in Null::ALL {
        let compare = |threads| {
            on_threads(threads, || {
                NullModel::new(&graph, null, SILENT).compare(9, 4, SILENT)
            })
        };
        let comparison = compare(1);
        assert_eq!(comparison, compare(7));
        let draws = NullModel::new(&graph, null, SILENT).draws(4).take(9);
        let censuses =
            draws.map(|signs| analysis::census(&graph.with_signs(&signs).unwrap(), SILENT));
        assert_eq!(
            comparison.shuffles.unwrap().censuses(),
            Vec::from_iter(censuses)
        );
    }
}

#[cfg(feature = "cuda")]
#[test]
fn a_device_gives_the_same_comparison_and_is_sent_only_signs() {
    use bbc::{
        Device,
        gpu::{Gpu, Settings},
    };
    let gpu = Gpu::open(Device::Emulator, Settings::default());
    let graph = Shape::new(40, 60, 700).graph(1).unwrap();
    for &null in Null::ALL {
        let model = NullModel::new(&graph, null, SILENT);
        let [few, more] = [1, 4].map(|shuffles| {
            let (comparison, run) = model.compare_on(&gpu, shuffles, 7, SILENT).unwrap();
            assert_eq!(comparison, model.compare(shuffles, 7, SILENT));
            run.uploaded_bytes
        });
        assert_eq!(more - few, 3 * 8 * 700u64.div_ceil(64));
    }
    for edges in [Vec::new(), complete(1, 3, |_, right| right == 0)] {
        let graph = support::graph(&edges);
        let model = NullModel::new(&graph, Null::Degrees, SILENT);
        assert_eq!(
            model.compare_on(&gpu, 2, 0, SILENT).unwrap().0,
            model.compare(2, 0, SILENT)
        );
    }
}

#[test]
fn the_shuffles_of_a_skewed_graph_scatter_around_the_expected_shares() {
    // The subgraph has vertices with no edges, and the hubs are mostly negative.
    let graph = skewed().subgraph(|edge| edge.left % 9 != 0 && edge.right % 7 != 0);
    let is_hub = |edge: Edge| {
        graph.degree(Side::Left, edge.left) + graph.degree(Side::Right, edge.right) > 90
    };
    let signs = graph
        .edges()
        .map(|edge| sign(is_hub(edge) != (edge.sign == Sign::Negative)));
    let graph = graph.with_signs(&Vec::from_iter(signs)).unwrap();
    for null in [Null::Left, Null::Right, Null::Degrees] {
        let comparison = NullModel::new(&graph, null, SILENT).compare(400, 1, SILENT);
        let total = comparison.census.counts().total() as f64;
        for (_, classes) in Class::named_sets() {
            let statistics = comparison.statistics(classes);
            let (expected, shuffled) = (
                statistics.expected_share.unwrap(),
                statistics.significance.unwrap(),
            );
            let standard_error = shuffled.deviation / 20.0;
            assert_abs_diff_eq!(
                shuffled.mean,
                expected * total,
                epsilon = 4.5 * standard_error
            );
        }
    }
}

#[test]
fn the_fit_fixes_what_the_degrees_force() {
    let fit = |edges: &Edges| {
        NullModel::new(&graph(edges), Null::Degrees, SILENT)
            .fit()
            .unwrap()
    };
    // In a staircase, each vertex of one sign leaves the next with one sign.
    let staircase = fit(&complete(30, 30, |left, right| left > right));
    assert_eq!((staircase.converged, staircase.fixed_edges), (true, 900));
    // No vertex has one sign here, yet only the two blocks on the diagonal can change.
    let blocks = fit(&complete(6, 6, |left, right| {
        left == right || left / 3 < right / 3
    }));
    assert_eq!((blocks.converged, blocks.fixed_edges), (true, 18));
    // One cycle through all vertices, which a recursive search could not follow.
    let ring = (0..100_000).flat_map(|at| {
        [
            (at, at, Sign::Negative),
            ((at + 1) % 100_000, at, Sign::Positive),
        ]
    });
    assert_eq!(fit(&ring.collect()).fixed_edges, 0);
}

#[test]
fn a_fit_that_is_cut_short_says_so() {
    let graph = skewed();
    let fit = |steps| {
        NullModel::with_fit_steps(&graph, Null::Degrees, steps, SILENT)
            .fit()
            .unwrap()
    };
    let (short, full) = (fit(1), fit(NullModel::FIT_STEPS));
    assert!(!short.converged && short.steps == 1 && short.error > 1e-4);
    assert!(full.converged && full.error <= 1e-9);
    assert_eq!(fit(full.steps), full);
}

#[test]
fn a_null_with_no_freedom_has_no_surprise() {
    let unanimous = graph(&complete(7, 5, |_, right| right < 2));
    for null in [Null::Right, Null::Degrees] {
        let comparison = NullModel::new(&unanimous, null, SILENT).compare(5, 0, SILENT);
        let balanced = comparison.statistics(&Class::BALANCED);
        assert_eq!(
            (balanced.expected_share, balanced.surprise),
            (Some(1.0), None)
        );
        assert_eq!(
            balanced.significance.map(|found| (found.z, found.p)),
            Some((None, 1.0))
        );
    }
    let empty = graph(&Vec::new());
    for &null in Null::ALL {
        let comparison = NullModel::new(&empty, null, SILENT).compare(2, 0, SILENT);
        assert_eq!(comparison.statistics(&Class::ALL).share, None);
    }
}

#[test]
fn fitting_and_shuffling_can_be_cancelled() {
    let graph = skewed();
    for &null in Null::ALL {
        let cancel = Cancel::new();
        let endless = |progress: Progress| {
            NullModel::new(&graph, null, progress).compare(u32::MAX, 0, progress)
        };
        assert_eq!(
            cancel.run(
                &|done| if done > 1e-9 {
                    cancel.cancel()
                },
                endless
            ),
            Err(Cancelled)
        );
    }
}
