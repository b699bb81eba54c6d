//! The p-values must be rarely small on coin flips, and small where camps were planted.

mod support;

use bbc::{
    Graph, Progress,
    analysis::{Class, Comparison, Null, NullModel},
    generate::Shape,
};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use support::*;

const SILENT: Progress = &|_| {};
const TESTS: [Null; 4] = [Null::Global, Null::Left, Null::Right, Null::Both];

/// One skewed graph, each of whose edges is negative with the chance that its ends give.
fn with_chances(seed: u64, chance: impl Fn(u32, u32) -> f64) -> Graph {
    let graph = Shape::new(30, 50, 500).graph(1).unwrap();
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let signs = graph
        .edges()
        .map(|edge| sign(random.random_bool(chance(edge.left, edge.right))));
    graph.with_signs(&Vec::from_iter(signs)).unwrap()
}

fn compare(graph: &Graph, null: Null, shuffles: u32, seed: u64) -> Comparison {
    NullModel::new(graph, null, SILENT).compare(shuffles, seed, SILENT)
}

/// Of 300 graphs, how many have a two-sided p of 0.05 or less for each of three sets of classes.
fn rejections(null: Null, chance: impl Fn(u32, u32) -> f64) -> [usize; 3] {
    let sets = [
        &Class::BALANCED[..],
        &[Class::AllPositive],
        Class::TwoNegativeOpposite.coherence().classes(),
    ];
    let mut rejected = [0; 3];
    for seed in 0..300 {
        let found = compare(&with_chances(seed, &chance), null, 39, seed);
        for (rejected, classes) in rejected.iter_mut().zip(sets) {
            *rejected += usize::from(found.statistics(classes).significance.unwrap().p <= 0.05);
        }
    }
    rejected
}

/// With 39 shuffles a valid test rejects 15 of 300, give or take 3.8.
const ABOUT_FIVE_PERCENT: std::ops::RangeInclusive<usize> = 4..=27;

#[test]
fn coin_flips_are_significant_one_time_in_twenty() {
    for null in TESTS {
        let rejected = rejections(null, |_, _| 0.45);
        assert!(
            rejected
                .iter()
                .all(|count| ABOUT_FIVE_PERCENT.contains(count)),
            "{null}: {rejected:?}"
        );
    }
}

#[test]
fn only_both_allows_for_harsh_raters_and_unpopular_items_together() {
    let chance = |left: u32, right: u32| {
        let odds = [0.2, 1.0, 4.0][left as usize % 3] * [0.25, 3.0][right as usize % 2];
        odds / (1.0 + odds)
    };
    let rejected = rejections(Null::Both, chance);
    assert!(
        rejected
            .iter()
            .all(|count| ABOUT_FIVE_PERCENT.contains(count)),
        "{rejected:?}"
    );
    assert!(rejections(Null::Global, chance)[0] > 100);
}

#[test]
fn planted_camps_are_found() {
    let graph = with_chances(
        1,
        |left, right| if (left + right) % 2 == 1 { 0.8 } else { 0.2 },
    );
    for null in TESTS {
        let found = compare(&graph, null, 199, 1);
        let balanced = found.statistics(&Class::BALANCED).significance.unwrap();
        assert!(
            balanced.p == 0.01 && balanced.z > Some(5.0),
            "{null}: {balanced:?}"
        );
        assert_eq!(found.warnings(), []);
    }
}

#[test]
fn doubts_are_stated() {
    let doubts = |graph: &Graph, null| {
        let warnings = compare(graph, null, 0, 0).warnings();
        String::from_iter(warnings.iter().map(ToString::to_string))
    };
    assert!(doubts(&with_chances(1, |_, _| 0.5), Null::Degrees).contains("no test"));
    let staircase = graph(&complete(9, 9, |left, right| left > right));
    assert!(doubts(&staircase, Null::Both).contains("no edge can change"));
}
