//! Repeated edges and their times.

use crate::*;
use bbc::read::Duplicates;

const REPEATS: &str = "a x -1 900\na y 1 5\na x 1 200\nb x 1 50\nb x -1 50\na y 1 7\n";

fn keeping(rule: Duplicates) -> Options {
    with(|options| options.duplicates = rule)
}

#[test]
fn the_rule_picks_the_row() {
    let summary = assert_reads(REPEATS, &Options::default(), "a-x a+y b-x");
    assert_eq!(
        (
            summary.rows,
            summary.duplicates,
            summary.disagreeing_duplicates
        ),
        (6, 3, 2)
    );
    assert_reads(REPEATS, &columns("1,2,3"), "a+x a+y b-x");
    assert_reads(REPEATS, &keeping(Duplicates::First), "a-x a+y b+x");
    let file = format!("# times\n{REPEATS}");
    assert_fails(
        file,
        &keeping(Duplicates::Error),
        &["line 4:", "\"a\" to \"x\"", "line 2", "--duplicates"],
    );
    assert_reads("1 1 1\n1 2 1\n", &keeping(Duplicates::Error), "1+1 1+2");
}

#[test]
fn times_are_numbers_or_dates() {
    for (later, earlier) in [
        ("100", "99"),
        ("1.5e3", "1499.5"),
        ("-1", "-2"),
        ("1700000000000000001", "1700000000000000000"),
        ("5", ""),
        ("2005-01-02", "2004-12-31"),
        ("2024-01-31 10:00:01", "2024-01-31T10:00:00.5"),
        ("2024-01-31T10:00:00Z", "2024-01-31T12:00:00+05:30"),
        ("2024/10/01", "2024/09/30"),
        ("01.10.2024", "30.09.2024"),
        ("1/10/2024", "30/9/2024"),
        ("10/1/2024 1:00 PM", "9/30/2024 23:00"),
        ("1/2/24", "12/31/23"),
        ("1 Oct 2024", "30 Sep 2024"),
    ] {
        assert_reads(
            format!("a,x,-1,{later}\na,x,1,{earlier}\n"),
            &Options::default(),
            "a-x",
        );
    }
}

#[test]
fn a_fourth_column_of_words_is_no_time() {
    assert_warns(
        "a,x,-1,zebra\na,x,1,ant\n",
        &Options::default(),
        "a+x",
        &["unexplained (4)"],
    );
    assert_fails(
        "a,x,-1,zebra\na,x,1,ant\n",
        &columns("1,2,3,4"),
        &["line 1:", "\"zebra\""],
    );
    assert_fails(
        "a,x,-1,1700000001\na,y,1,1700000002\na,z,1,NaN\n",
        &Options::default(),
        &["line 3:", "time \"NaN\""],
    );
}

#[test]
fn dates_in_an_unknown_order_matter_only_where_signs_disagree() {
    assert_reads(
        "a,x,1,01/02/2024\na,x,1,02/01/2024\n",
        &Options::default(),
        "a+x",
    );
    assert_fails(
        "a,x,1,01/02/2024\na,x,-1,02/01/2024\n",
        &Options::default(),
        &["01/02/2024", "--columns"],
    );
}

#[test]
fn a_large_file_reads_the_same_on_any_number_of_threads() {
    let row = |row: u64| {
        let left = ["", "0", "user ", "\n"][row as usize % 97 / 31];
        format!(
            "\"{left}{}\",{},{},{}\n",
            row * row % 9_973,
            row % 13,
            row % 5,
            row * 7 % 1_009
        )
    };
    let file: String = (0..120_000).map(row).collect();
    let results = [1, 2, 7].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| read(&file, &signs(Signs::AtLeast(2.0))).unwrap())
    });
    assert!(results[0].1.disagreeing_duplicates > 1_000);
    assert!(results[0] == results[1] && results[0] == results[2]);
}
