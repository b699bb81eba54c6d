//! Withdrawals, rows with their times, and parts of a file.

use crate::*;
use bbc::read::{
    Duplicates, ErrorKind, Label, Record, RecordValue, Source, Time, TimeScale, TimedRows, Zero,
};
use proptest::{collection::vec, prelude::*};
use std::collections::BTreeMap;

fn dropping_zero() -> Options {
    with(|options| options.zero = Some(Zero::Drop))
}

fn timed(file: &str, options: &Options) -> Result<TimedRows, Error> {
    read::timed_rows(Source::stream(file.as_bytes()), options, &|_| {}).map(|read| read.0)
}

#[test]
fn a_dropped_row_withdraws_only_with_a_time() {
    let file = "a,x,1,5\na,y,1,5\nb,x,-1,5\nb,x,0,6\na,y,0,4\n";
    assert_eq!(
        assert_reads(file, &dropping_zero(), "a+x a+y").withdrawn_rows,
        1
    );
    assert_reads(file, &listed(&["1"], &["-1"]), "a+x a+y");
    assert_reads(
        file,
        &with(|options| (options.zero, options.signs) = (Some(Zero::Drop), Signs::Unsigned)),
        "a+x a+y",
    );
    for change in [
        (|options| options.columns = "1,2,3".parse().ok()) as fn(&mut Options),
        |options| options.duplicates = Duplicates::First,
        |options| options.missing = vec!["0".into()],
    ] {
        let mut options = dropping_zero();
        change(&mut options);
        assert_reads(file, &options, "a+x a+y b-x");
    }
    assert_fails(
        "a,x,1,5\na,x,0,5\n",
        &dropping_zero(),
        &["no edges", "withdraw"],
    );
    assert_fails(
        "a,x,0,01/02/2024\na,x,1,02/01/2024\n",
        &dropping_zero(),
        &["day or the month"],
    );
}

#[test]
fn a_fourth_column_of_references_is_no_time_wherever_that_shows() {
    for distance in [0, 9_000] {
        let file = format!(
            "a,x,1,900\nb,y,1,5\nb,y,0,6\n{}a,y,1,7;8\n",
            "a,z,1,1\n".repeat(distance + 1)
        );
        let summary = assert_warns(
            format!("{file}a,x,-1,100\n"),
            &dropping_zero(),
            "a-x a+y a+z b+y",
            &["\"7;8\" is no time"],
        );
        assert_eq!(summary.columns.len(), 3);
        assert_reads(&file, &dropping_zero(), "a+x a+y a+z b+y");
    }
}

#[test]
fn timed_rows_keep_their_order_their_times_and_their_withdrawals() {
    let read = timed(
        "b,x,1,1970-01-02\na,x,0,1970-01-01T01:00+01:00\nb,x,-1,\n",
        &dropping_zero(),
    )
    .unwrap();
    let rows = Vec::from_iter(
        read.rows
            .iter()
            .map(|row| (row.left, row.right, row.sign, row.time)),
    );
    let day = Time::of_microseconds(86_400_000_000);
    let expected = [
        (1, 0, Some(Sign::Positive), day),
        (0, 0, None, Time::of_microseconds(0)),
        (1, 0, Some(Sign::Negative), Time::NONE),
    ];
    assert_eq!((&rows[..], read.scale), (&expected[..], TimeScale::Dates));
    assert_eq!(TimeScale::Dates.parse("2 Jan 1970"), Some(day));

    let unsigned = signs(Signs::Unsigned);
    assert_eq!(
        timed("1 1 1700000000\n1 2 1700000005\n", &unsigned)
            .unwrap()
            .rows[1]
            .time
            .whole(),
        Some(1_700_000_005)
    );
    assert_eq!(
        timed("1 1 -2.5\n", &columns("1,2,,3")).unwrap().rows[0]
            .time
            .number(),
        -2.5
    );
    assert_eq!(
        timed("1 1 1\n", &unsigned).unwrap_err().kind(),
        ErrorKind::NoTimes
    );
    assert_eq!(
        timed("1,1,1,01/02/2024\n", &unsigned).unwrap_err().kind(),
        ErrorKind::Ambiguous
    );
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(64))]

    #[test]
    fn whole_times_stay_exact_and_in_order(a in -(1i64 << 61)..1 << 61, shift in 0..62u32, step in 1..3i64) {
        let a = a >> shift;
        prop_assert_eq!(Time::of_whole(a).whole(), Some(a));
        prop_assert!(Time::of_whole(a) < Time::of_whole(a + step));
    }

    #[test]
    fn the_latest_row_decides_in_a_file_a_part_of_it_and_memory(
        mut rows in vec((0..5usize, 0..4usize, -1..=1i8, 0..6i64), 0..80),
    ) {
        const LABELS: [&str; 5] = ["1", "ann", "12345678901", "007", "0"];
        rows.push((0, 0, 1, 9));
        let mut latest = BTreeMap::new();
        let mut by_time = rows.clone();
        by_time.sort_by_key(|row| row.3);
        latest.extend(by_time.iter().map(|&(left, right, value, _)| ([LABELS[left], LABELS[right]], value)));
        let graph_of = |keep: &dyn Fn(&str) -> bool| {
            let edges = latest.iter().filter(|([left, _], value)| **value != 0 && keep(left));
            let sign = |value: i8| if value > 0 { Sign::Positive } else { Sign::Negative };
            Graph::from_labelled_edges(edges.map(|([left, right], &value)| (left, right, sign(value)))).unwrap()
        };
        let lines = rows.iter().map(|(left, right, value, time)| format!("{},{},{value},{time}\n", LABELS[*left], LABELS[*right]));
        let (file, options) = (format!("user,item,sign,time\n{}", String::from_iter(lines)), dropping_zero());
        prop_assert_eq!(read(&file, &options).unwrap().0, graph_of(&|_| true));

        let keep = |left: Label, _: Label| matches!(left, Label::Number(12_345_678_901) | Label::Text("007"));
        let part = read::filtered(Source::stream(file.as_bytes()), &options, &|_| {}, keep).unwrap().0;
        prop_assert_eq!(part, graph_of(&|left| left == LABELS[2] || left == LABELS[3]));

        let records = rows.iter().map(|&(left, right, value, time)| Record {
            labels: [Label::Text(LABELS[left]), LABELS[right].into()],
            value: RecordValue::Number(value.into()),
            time: Time::of_whole(time),
        });
        let source = Source::records(records, Some(TimeScale::Numbers));
        prop_assert_eq!(read::from_source(source, &options, &|_| {}).unwrap().0, graph_of(&|_| true));
    }
}
