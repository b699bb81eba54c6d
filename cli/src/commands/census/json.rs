//! A census as JSON.

use bbc::analysis::{Class, Coherence, Comparison, Statistics};
use serde_json::{Value, json};

pub fn fields(comparison: &Comparison, seed: u64) -> Value {
    let count = |classes: &[Class]| comparison.census.count(classes.iter().copied());
    let case_study = Coherence::ALL.into_iter().flat_map(|group| {
        group.patterns().into_iter().map(move |(pattern, classes)| {
            json!({"group": group.name(), "pattern": pattern, "count": count(classes)})
        })
    });
    let statistics = Class::named_sets()
        .map(|(name, classes)| (name, statistics(comparison.statistics(classes))));
    let fit = comparison.fit.map(|fit| {
        json!({
            "converged": fit.converged, "steps": fit.steps,
            "error": fit.error, "fixed_edges": fit.fixed_edges,
        })
    });
    let shuffles = comparison.shuffles.as_ref();
    json!({
        "classes": Value::from_iter(Class::ALL.map(|class| (class.name(), count(&[class])))),
        "groups": Value::from_iter(Coherence::ALL.map(|group| (group.name(), count(group.classes())))),
        "case_study": Value::from_iter(case_study),
        "null": comparison.null.to_string(),
        "fit": fit,
        "mixing": comparison.mixing.map(|found| json!({"movable_edges": found.movable_edges, "mixed": found.mixed})),
        "statistics": Value::from_iter(statistics),
        "shuffles": shuffles.map(|shuffles| json!({"rounds": shuffles.censuses().len(), "seed": seed})),
    })
}

fn statistics(statistics: Statistics) -> Value {
    let shuffled = statistics.significance.map(|found| {
        json!({
            "mean": found.mean, "deviation": found.deviation, "z": found.z,
            "p": found.p, "p_greater": found.p_greater, "p_less": found.p_less,
        })
    });
    json!({
        "share": statistics.share, "expected_share": statistics.expected_share,
        "surprise": statistics.surprise, "shuffled": shuffled,
    })
}
