//! Cancelled work stops early, says so, and leaves the library as it was.

mod support;

use bbc::{Algorithm, Cancel, Cancelled, Counter, Graph, Progress, analysis, generate::Shape};
use std::{panic, sync::Mutex};
use support::*;

fn sample() -> Graph {
    Shape::new(3_000, 4_000, 200_000).graph(1).unwrap()
}

/// Cancels `work` at its first report of work done, and checks that it stopped short.
#[track_caller]
fn assert_stops<T>(name: &str, work: impl FnOnce(Progress) -> T + Send) {
    let (cancel, furthest) = (Cancel::new(), Mutex::new(0.0f64));
    let progress = |done: f64| {
        let mut furthest = furthest.lock().unwrap();
        *furthest = furthest.max(done);
        if done > 0.0 {
            cancel.cancel();
        }
    };
    let outcome = on_threads(2, || cancel.run(&progress, |progress| drop(work(progress))));
    assert_eq!(outcome, Err(Cancelled), "{name}");
    let furthest = furthest.into_inner().unwrap();
    assert!(furthest < 0.75, "{name} went on to {furthest}");
}

#[test]
fn counts_and_analyses_stop_short() {
    let graph = sample();
    let before = bbc::count(&graph);
    for &algorithm in Algorithm::ALL
        .iter()
        .filter(|algorithm| !algorithm.is_gpu())
    {
        assert_stops(algorithm.name(), |progress| {
            Counter::new()
                .algorithm(algorithm)
                .progress(progress)
                .count(&graph)
        });
    }
    assert_stops("census", |progress| analysis::census(&graph, progress));
    assert_stops("per edge", |progress| analysis::per_edge(&graph, progress));
    assert_stops("per vertex", |progress| {
        analysis::per_vertex(&graph, progress)
    });
    assert_stops("shuffles", |progress| {
        analysis::shuffle_signs(&graph, 1_000, 0, progress)
    });
    assert_eq!(bbc::count(&graph), before);
}

#[test]
fn a_hopeless_search_is_foreseen_and_stops_inside_a_branch() {
    let edges = complete(200, 400, |left, right| {
        (left * left * 31 + right * right * 17 + left * right) % 101 < 4
    });
    let graph = graph(&edges);
    assert!(analysis::biclique_seconds(&graph, 20, 20, &|_| {}) > 1e9);
    assert!(analysis::biclique_seconds(&graph, 3, 3, &|_| {}) < 1.0);

    // Only reports from within a branch can reach this number.
    let (cancel, reports) = (Cancel::new(), Mutex::new(0));
    let progress = |_| {
        let mut reports = reports.lock().unwrap();
        *reports += 1;
        if *reports == 1_000 {
            cancel.cancel();
        }
    };
    let search = |progress: Progress| analysis::balanced_bicliques(&graph, 20, 20, progress);
    assert_eq!(cancel.run(&progress, search), Err(Cancelled));
}

#[test]
fn a_switch_left_alone_changes_nothing_and_a_thrown_one_starts_nothing() {
    let (graph, cancel) = (sample(), Cancel::new());
    let census = cancel.run(&|_| {}, |progress| analysis::census(&graph, progress));
    assert_eq!(census, Ok(analysis::census(&graph, &|_| {})));
    cancel.clone().cancel();
    assert_eq!(
        cancel.run(&|_| {}, |_| unreachable!()),
        Err::<(), _>(Cancelled)
    );
}

#[test]
fn a_panic_is_not_taken_for_a_cancellation() {
    let cancel = Cancel::new();
    let outcome = panic::catch_unwind(|| {
        cancel.run(&|_| {}, |_| {
            cancel.cancel();
            panic::resume_unwind(Box::new("a fault"))
        })
    });
    assert_eq!(
        outcome
            .map(|_: Result<(), _>| ())
            .unwrap_err()
            .downcast_ref(),
        Some(&"a fault")
    );
}
