//! Timelines against a brute-force count of each time's rows.

mod support;

use bbc::{
    Cancel, Cancelled, Graph,
    generate::Shape,
    read::{self, Source, TimedRows, Zero},
    timeline::{self, Error, Length, Method, Moment, Options, Timeline, Times},
};
use proptest::{prelude::*, test_runner::RngSeed};
use std::collections::BTreeMap;
use support::{brute_force, sign};

const METHODS: [Method; 3] = [Method::Auto, Method::Update, Method::Recount];

/// Left, right, a value of which 0 withdraws the edge, and a time.
type Row = (u64, u64, i8, i64);

fn read_rows(lines: impl IntoIterator<Item = String>) -> TimedRows {
    let text: String = lines.into_iter().map(|line| line + "\n").collect();
    let text = format!("left,right,sign,time\n{text}");
    let mut options = read::Options::default();
    options.zero = Some(Zero::Drop);
    options.columns = Some("left,right,sign,time".parse().unwrap());
    let source = Source::stream(text.as_bytes());
    read::timed_rows(source, &options, &|_| {}).unwrap().0
}

fn numbered(rows: &[Row]) -> TimedRows {
    read_rows(
        rows.iter()
            .map(|(left, right, value, time)| format!("{left},{right},{value},{time}")),
    )
}

/// An edge of its own at each time.
fn dated(times: &[&str]) -> TimedRows {
    read_rows(
        (0..)
            .zip(times)
            .map(|(index, time)| format!("a{index},b{index},1,{time}")),
    )
}

fn graph_at(rows: &[Row], time: i64, window: Option<i64>) -> Graph {
    let within = |row: &&Row| row.3 <= time && window.is_none_or(|length| row.3 > time - length);
    let mut rows: Vec<_> = rows.iter().filter(within).collect();
    rows.sort_by_key(|row| row.3);
    let latest: BTreeMap<_, _> = rows.iter().map(|row| ((row.0, row.1), row.2)).collect();
    let edges = latest.into_iter().filter(|&(_, value)| value != 0);
    Graph::from_edges(edges.map(|((left, right), value)| (left, right, sign(value < 0)))).unwrap()
}

fn every(step: &str) -> Times {
    Times::Every(step.parse().unwrap())
}

fn at(moments: &[&str]) -> Times {
    Times::At(moments.iter().map(|text| text.parse().unwrap()).collect())
}

fn count(rows: &TimedRows, times: Times, window: Option<&str>) -> Result<Timeline, Error> {
    let mut options = Options::new(times);
    options.window = window.map(|length| length.parse().unwrap());
    timeline::count(rows, &options, &|_| {})
}

/// Each point's time and edges, as `time=edges`.
fn edges(rows: &TimedRows, times: Times, window: Option<&str>) -> String {
    let points = count(rows, times, window).unwrap().points;
    let points = points
        .iter()
        .map(|point| format!("{}={}", point.time, point.edges));
    points.collect::<Vec<_>>().join(" ")
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 96, rng_seed: RngSeed::Fixed(17), ..ProptestConfig::default() })]

    #[test]
    fn every_point_is_the_graph_of_its_rows(
        mut rows in prop::collection::vec((0..6u64, 0..8u64, -1..=1i8, -20..40i64), 0..200),
        times in prop::collection::vec(-25..70i64, 0..12),
        window in prop::option::of(1..50i64),
    ) {
        rows.push((0, 0, 1, 0));
        let timed = numbered(&rows);
        let mut options = Options::new(Times::At(times.iter().map(|&time| time.into()).collect()));
        options.window = window.map(|length| length.to_string().parse().unwrap());
        for method in METHODS {
            options.method = method;
            let points = timeline::count(&timed, &options, &|_| {}).unwrap().points;
            prop_assert_eq!(points.len(), times.len());
            for (point, &time) in points.iter().zip(&times) {
                let graph = graph_at(&rows, time, window);
                prop_assert_eq!(
                    (point.time, point.edges, point.negative_edges, point.counts),
                    (time.into(), graph.edge_count(), graph.negative_edge_count(), brute_force(&graph))
                );
            }
        }
    }
}

fn skewed_rows() -> Vec<Row> {
    let edges = Shape::new(150, 400, 8_000).generate(3, &|_| {}).unwrap();
    // Each edge comes twice, and a burst of rows shares one time.
    let rows = (0..)
        .zip(edges.iter().chain(&edges))
        .map(|(index, edge): (i64, _)| {
            let time = if index % 3 == 0 {
                500
            } else {
                index * 7_919 % 1_009
            };
            (
                edge.left.into(),
                edge.right.into(),
                [1, 1, -1, 1, 0, -1, 1][index as usize % 7],
                time,
            )
        });
    rows.collect()
}

#[test]
fn the_methods_agree_on_a_skewed_graph() {
    let rows = skewed_rows();
    let timed = numbered(&rows);
    for window in [None, Some(30), Some(400)] {
        let [auto, updated, recounted] = METHODS.map(|method| {
            let mut options = Options::new(every("7"));
            options.window = window.map(|length: i64| length.to_string().parse().unwrap());
            options.method = method;
            timeline::count(&timed, &options, &|_| {}).unwrap()
        });
        assert_eq!(
            (&auto.points, &updated.points),
            (&recounted.points, &recounted.points)
        );
        assert_eq!((updated.recounts, recounted.updates), (0, 0));
        let graph = graph_at(&rows, 511, window);
        let point = auto.points[73];
        assert_eq!((point.time, point.counts), (511.into(), bbc::count(&graph)));

        let balanced = bbc::analysis::Class::ALL
            .into_iter()
            .filter(|class| class.is_balanced());
        let expected = bbc::analysis::census(&graph, &|_| {}).expected_share(balanced);
        approx::assert_relative_eq!(
            point.expected_balanced_fraction().unwrap(),
            expected,
            epsilon = 1e-12
        );
    }
}

#[test]
fn steps_fall_on_multiples_and_cover_every_row() {
    let numbers = dated(&["-7", "10", "21"]);
    assert_eq!(edges(&numbers, every("10"), None), "0=1 10=2 20=2 30=3");
    assert_eq!(
        edges(&numbers, every("10"), Some("10")),
        "0=1 10=1 20=0 30=1"
    );

    let dates = dated(&[
        "2023-11-30T12:00:00Z",
        "2024-01-01",
        "2024-02-29T23:59:59-01:00",
    ]);
    assert_eq!(
        edges(&dates, every("1mo"), None),
        "2023-12-01=1 2024-01-01=2 2024-02-01=2 2024-03-01=2 2024-04-01=3"
    );
    assert_eq!(
        edges(&dates, every("3mo"), Some("3mo")),
        "2024-01-01=2 2024-04-01=1"
    );
    assert_eq!(
        edges(&dates, every("1y"), None),
        "2024-01-01=2 2025-01-01=3"
    );
    // 1 January 2024 was a Monday.
    let week = dated(&["2023-12-31T07:00", "2024-01-01T01:00"]);
    assert_eq!(edges(&week, every("1w"), None), "2024-01-01=1 2024-01-08=2");
    assert_eq!(
        edges(&week, every("0.5d"), None),
        "2023-12-31T12:00:00Z=1 2024-01-01=1 2024-01-01T12:00:00Z=2"
    );
    let old = dated(&["1789-03-04", "1791-03-03"]);
    assert_eq!(
        edges(&old, every("2y"), Some("2y")),
        "1790-01-01=1 1792-01-01=1"
    );
}

#[test]
fn fractions_and_nanoseconds_are_exact() {
    let tenths = dated(&["-0.1", "0.1", "0.2", "0.3"]);
    assert_eq!(
        edges(&tenths, every("0.1"), Some("0.1")),
        "-0.1=1 0=0 0.1=1 0.2=1 0.3=1"
    );
    let close = dated(&[
        "1700000000000000001",
        "1700000000000000002",
        "1700000000000000003",
    ]);
    assert_eq!(
        edges(&close, at(&["1700000000000000002"]), Some("1")),
        "1700000000000000002=1"
    );
}

#[test]
fn unix_times_of_any_unit_take_dates() {
    for (zeros, unit) in [
        ("", "seconds"),
        ("000", "milliseconds"),
        ("000000", "microseconds"),
        ("000000000", "nanoseconds"),
    ] {
        // The last second of January 2024, and the first two of February.
        let times =
            [1_706_745_599, 1_706_745_600, 1_706_745_601].map(|time| format!("{time}{zeros}"));
        let rows = dated(&times.each_ref().map(String::as_str));
        assert_eq!(
            edges(&rows, every("1mo"), Some("1mo")),
            "2024-02-01=2 2024-03-01=1"
        );
        assert_eq!(
            edges(&rows, at(&["2024-02-01", &times[2]]), Some("1s")),
            format!("2024-02-01=1 {}=1", times[2])
        );
        let timeline = count(&rows, every("1d"), None).unwrap();
        assert_eq!(
            (timeline.unix_unit, timeline.warnings.len()),
            (Some(unit), 0)
        );
    }
    let years = dated(&["1990", "2020"]);
    assert!(count(&years, every("1y"), None).unwrap().warnings[0].contains("with no unit"));
    assert_eq!(count(&years, every("1"), None).unwrap().unix_unit, None);
}

#[test]
fn a_window_of_a_month_may_step_back() {
    let rows = dated(&["2023-02-28T06:00", "2023-03-31"]);
    let times = at(&["2023-03-30", "2023-03-30T12:00", "2023-03-31"]);
    assert_eq!(
        edges(&rows, times, Some("1mo")),
        "2023-03-30=1 2023-03-30T12:00:00Z=0 2023-03-31=2"
    );
    for longest in ["100000y", "4000000000000000000s"] {
        assert_eq!(
            edges(&rows, at(&["2024-01-01"]), Some(longest)),
            "2024-01-01=2"
        );
    }
}

#[test]
fn an_empty_time_is_before_all_others() {
    let rows = dated(&["5", "", "6"]);
    assert_eq!(edges(&rows, every("1"), None), "5=2 6=3");
    assert_eq!(edges(&rows, every("1"), Some("4e18")), "5=1 6=2");
    assert!(count(&rows, every("1"), None).unwrap().warnings[0].contains("empty in 1 "));
}

#[test]
fn options_that_make_no_sense_are_refused() {
    for text in [
        "", "0", "-1", "0d", "1m", "d", "1.5mo", "nan", "inf", "1e30", "1e18w", "1e-9s",
    ] {
        assert_eq!(text.parse::<Length>(), Err(Error::BadLength(text.into())));
    }
    for text in ["", "soon", "2024-02-30", "01/02/2024", "nan"] {
        assert_eq!(text.parse::<Moment>(), Err(Error::BadMoment(text.into())));
    }
    let dates = dated(&["2020-01-01", "2024-01-01"]);
    let refusal = |times, window| count(&dates, times, window).unwrap_err();
    assert_eq!(refusal(every("7"), None), Error::NoUnit("7".into()));
    assert_eq!(refusal(every("1y"), Some("7")), Error::NoUnit("7".into()));
    assert_eq!(
        refusal(at(&["2022"]), None),
        Error::NumberAmongDates("2022".into())
    );
    assert_eq!(
        refusal(every("1s"), None),
        Error::TooManyPoints("1s".into())
    );
    assert_eq!(
        refusal(every("20000y"), None),
        Error::OutOfRange("20000y".into())
    );
}

#[test]
fn every_method_can_be_cancelled() {
    let rows = numbered(&skewed_rows());
    for method in METHODS {
        let mut options = Options::new(every("100"));
        options.method = method;
        let cancel = Cancel::new();
        let midway = |done| {
            assert!(done < 1.0);
            if done > 0.2 {
                cancel.cancel();
            }
        };
        let outcome = cancel.run(&midway, |progress| {
            timeline::count(&rows, &options, progress)
        });
        assert_eq!(outcome, Err(Cancelled));
    }
}
