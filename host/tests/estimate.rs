//! Estimates against exact counts, over many seeds.

mod support;

use bbc::{
    Cancel, Cancelled, Graph, Side, Sign,
    estimate::{Estimate, Interval, Sample, Sampler},
    generate::Shape,
    read::{self, Options, Signs, Source, Zero},
};
use support::{complete, graph, on_threads};

const SEEDS: u64 = 200;

type Quantity = fn(&Estimate) -> Interval;

fn generated(left: u32, right: u32, edges: u32, skew: f64) -> Graph {
    let mut shape = Shape::new(left, right, edges);
    shape.skew = skew;
    shape.graph(1).unwrap()
}

fn estimate(graph: &Graph, keep: f64, seed: u64) -> Estimate {
    Sampler::new(keep, seed)
        .unwrap()
        .sample(graph)
        .estimate(&|_| {})
}

fn holds(interval: Interval, truth: f64) -> bool {
    assert!(
        interval.low <= interval.value && interval.value <= interval.high,
        "{interval:?}"
    );
    (interval.low..=interval.high).contains(&truth)
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    values.sum::<f64>() / SEEDS as f64
}

#[test]
fn estimates_are_unbiased_and_intervals_hold_the_truth() {
    let cases = [
        ("dense", generated(60, 200, 6_000, 1.0), 0.3),
        ("skewed", generated(2_000, 3_000, 10_000, 3.0), 0.3),
        ("sparse", generated(1_000, 1_000, 10_000, 0.0), 0.6),
        // All its butterflies hang on wedges between the same two vertices.
        (
            "two hubs",
            graph(&complete(2, 600, |left, right| left == 0 && right % 3 == 0)),
            0.4,
        ),
    ];
    for (name, graph, keep) in cases {
        let counts = bbc::count(&graph);
        let estimates: Vec<_> = (0..SEEDS)
            .map(|seed| estimate(&graph, keep, seed))
            .collect();
        let quantities: [(Quantity, f64); 4] = [
            (|estimate| estimate.balanced, counts.balanced as f64),
            (|estimate| estimate.unbalanced, counts.unbalanced as f64),
            (|estimate| estimate.butterflies, counts.total() as f64),
            (
                |estimate| estimate.balanced_fraction.unwrap(),
                counts.balanced_fraction().unwrap(),
            ),
        ];
        for (index, (quantity, truth)) in quantities.into_iter().enumerate() {
            let intervals = || estimates.iter().map(quantity);
            let held = mean(intervals().map(|interval| f64::from(holds(interval, truth))));
            let bias = mean(intervals().map(|interval| interval.value - truth));
            let spread = mean(intervals().map(|interval| (interval.value - truth).powi(2))).sqrt();
            let reach = mean(intervals().map(|interval| (interval.high - interval.low) / 2.0));
            let case = format!("{name} {index}: {held} held, {bias} off, {spread} against {reach}");
            assert!(held >= 0.9, "{case}");
            assert!(bias.abs() < 4.0 * spread / (SEEDS as f64).sqrt(), "{case}");
            assert!(reach < 3.5 * spread, "{case}");
        }
        let reliable = mean(
            estimates
                .iter()
                .map(|estimate| f64::from(estimate.is_reliable())),
        );
        assert!(reliable > 0.9, "{name}: {reliable}");
    }
}

#[test]
fn too_few_butterflies_give_a_flagged_wide_range() {
    let graph = generated(60, 200, 6_000, 1.0);
    let truth = bbc::count(&graph).balanced as f64;
    for keep in [1e-9, 0.01, 0.03] {
        let estimates = (0..SEEDS).map(|seed| estimate(&graph, keep, seed));
        let held = estimates.map(|estimate| {
            assert!(!estimate.is_reliable() && !estimate.balanced.reliable);
            assert_eq!(
                estimate.balanced_fraction.is_some(),
                estimate.in_sample.total() > 0
            );
            assert!(estimate.balanced.high > 2.0 * estimate.balanced.value);
            f64::from(holds(estimate.balanced, truth))
        });
        assert!(mean(held) > 0.95);
    }
}

#[test]
fn keeping_everything_gives_the_exact_counts() {
    let graph = graph(&complete(3, 3, |left, right| (left, right) == (0, 0)));
    let estimate = estimate(&graph, 1.0, 5);
    let bounds = |interval: Interval| [interval.low, interval.value, interval.high];
    assert_eq!(bounds(estimate.balanced), [5.0; 3]);
    assert_eq!(bounds(estimate.unbalanced), [4.0; 3]);
    assert_eq!(estimate.balanced_fraction.map(bounds), Some([5.0 / 9.0; 3]));
    assert!(estimate.is_reliable());
    for keep in [0.0, -0.5, 1.01, 1e-100, f64::NAN] {
        assert!(Sampler::new(keep, 0).is_err());
    }
}

fn sample_of(text: &str, options: &Options, keep: f64) -> Sample {
    let source = Source::stream(text.as_bytes());
    let sampler = Sampler::new(keep, 3).unwrap();
    sampler.read(source, options, &|_| {}).unwrap().0
}

#[test]
fn the_sample_depends_on_seed_and_labels_alone() {
    let label = |index: u32| match index % 4 {
        0 => index.to_string(),
        1 => format!("00{index}"),
        2 => (u64::MAX - u64::from(index)).to_string(),
        _ => format!("a-rather-long-name-{index}"),
    };
    // Each edge has an early row, and a later one that keeps it, flips it or withdraws it.
    let edges = Shape::new(80, 120, 3_000).generate(1, &|_| {}).unwrap();
    let rows = (0..).zip(&edges).flat_map(|(index, edge): (usize, _)| {
        let ends = format!("{},{}", label(edge.left), label(edge.right));
        [
            format!("{ends},1,1700000001\n"),
            format!("{ends},{},1700000002\n", [1, -1, 0][index % 3]),
        ]
    });
    let rows: Vec<_> = rows.collect();
    let header = || ["left,right,sign,time\n"].into_iter();
    let forwards: String = header().chain(rows.iter().map(String::as_str)).collect();
    let backwards: String = header()
        .chain(rows.iter().rev().map(String::as_str))
        .collect();
    let mut options = Options::default();
    options.zero = Some(Zero::Drop);

    let whole = read::from_reader(forwards.as_bytes(), &options).unwrap().0;
    let expected = Sampler::new(0.4, 3).unwrap().sample(&whole);
    assert!((700..900).contains(&expected.graph().edge_count()));
    for (text, threads) in [(forwards, 1), (backwards.replace(',', "\t"), 3)] {
        on_threads(threads, || {
            let sample = sample_of(&text, &options, 0.4);
            assert_eq!(sample.graph(), expected.graph());
            assert_eq!(sample.estimate(&|_| {}), estimate(&whole, 0.4, 3));
        });
    }
    assert_ne!(
        Sampler::new(0.4, 4).unwrap().sample(&whole).graph(),
        expected.graph()
    );

    let (larger, smaller) = (
        expected.graph(),
        Sampler::new(0.1, 3).unwrap().sample(&whole),
    );
    let within = |side: Side, index| {
        larger
            .vertex(side, &smaller.graph().label(side, index))
            .unwrap()
    };
    for edge in smaller.graph().edges() {
        let sign = larger.sign(
            within(Side::Left, edge.left),
            within(Side::Right, edge.right),
        );
        assert_eq!(sign, Some(edge.sign));
    }
}

fn unsigned_text() -> String {
    let edges = Shape::new(100, 200, 10_000).generate(1, &|_| {}).unwrap();
    (edges.iter())
        .map(|edge| format!("{} {}\n", edge.left, edge.right))
        .collect()
}

#[test]
fn random_signs_are_independent_of_a_sample_with_the_same_seed() {
    let mut options = Options::default();
    options.signs = Signs::Random {
        positive: 0.5,
        seed: 3,
    };
    let sample = sample_of(&unsigned_text(), &options, 0.3);
    let negative = sample
        .graph()
        .edges()
        .filter(|edge| edge.sign == Sign::Negative);
    assert!((1_350..1_650).contains(&negative.count()));
    assert!(sample.estimate(&|_| {}).unbalanced.low > 0.0);
}

#[test]
fn only_a_file_without_signs_is_sure_to_have_no_unbalanced_butterfly() {
    let text = unsigned_text();
    let unsigned = sample_of(&text, &Options::default(), 0.3).estimate(&|_| {});
    assert_eq!(
        (unsigned.unbalanced.high, unsigned.is_reliable()),
        (0.0, true)
    );
    let signed = sample_of(&text.replace('\n', " 1\n"), &Options::default(), 0.3).estimate(&|_| {});
    assert_eq!(signed.balanced, unsigned.balanced);
    assert!(signed.unbalanced.high > 0.0 && !signed.unbalanced.reliable);
}

#[test]
fn the_intervals_can_be_cancelled() {
    let sample = Sampler::new(0.5, 0)
        .unwrap()
        .sample(&generated(60, 200, 6_000, 1.0));
    let cancel = Cancel::new();
    let late = |done| {
        assert!(done < 1.0);
        if done > 0.7 {
            cancel.cancel();
        }
    };
    assert_eq!(
        cancel.run(&late, |progress| sample.estimate(progress)),
        Err(Cancelled)
    );
}
