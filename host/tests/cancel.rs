//! Cancelled work stops early, says so, and leaves the library as it was.

mod support;

use bbc::{
    Algorithm, Cancel, Cancelled, Counter, Graph, Progress, Side,
    analysis::{self, Null, NullModel},
    generate::Shape,
    peel::{self, Butterflies},
};
use std::{
    panic,
    sync::{
        Mutex,
        atomic::{AtomicUsize, Ordering::Relaxed},
    },
};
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
    assert_stops("camps", |progress| analysis::camps(&graph, 0, progress));
    let pairs = Vec::from_iter(graph.edges().map(|edge| (edge.left, edge.right)));
    assert_stops("caterpillars", |progress| {
        analysis::caterpillars(&graph, &pairs, progress)
    });
    assert_eq!(bbc::count(&graph), before);
}

/// Cancelling at the first report shows only that the first phase checks.
#[test]
fn work_stops_at_whichever_report_the_switch_is_thrown() {
    let graph = Shape::new(700, 900, 9_000).graph(1).unwrap();
    let null = |null, progress: Progress| {
        drop(NullModel::new(&graph, null, progress).compare(2, 0, progress))
    };
    let jobs: [&(dyn Fn(Progress) + Sync); 9] = [
        &|progress| drop(analysis::per_edge(&graph, progress)),
        &|progress| drop(analysis::per_vertex(&graph, progress)),
        &|progress| drop(analysis::camps(&graph, 0, progress)),
        &|progress| null(Null::Degrees, progress),
        &|progress| null(Null::Both, progress),
        &|progress| drop(peel::tips(&graph, Side::Left, Butterflies::All, progress)),
        &|progress| drop(peel::wings(&graph, Butterflies::All, progress)),
        &|progress| drop(peel::bitruss(&graph, 3, 0.4, progress)),
        &|progress| drop(Shape::new(700, 900, 9_000).generate(1, progress)),
    ];
    for (index, job) in jobs.into_iter().enumerate() {
        // The reports that were made, and whether the job came to its end.
        let run = |last_report: usize| {
            let (cancel, reports) = (Cancel::new(), AtomicUsize::new(0));
            let progress = |_| {
                if reports.fetch_add(1, Relaxed) == last_report {
                    cancel.cancel();
                }
            };
            let mut has_ended = false;
            let _ = on_threads(1, || {
                cancel.run(&progress, |progress| {
                    job(progress);
                    has_ended = true;
                })
            });
            (reports.into_inner(), has_ended)
        };
        let (all, _) = run(usize::MAX);
        for last in (0..all).step_by(all / 24 + 1).chain([all - 1]) {
            assert!(
                !run(last).1,
                "job {index} passed over report {last} of {all}"
            );
        }
    }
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
