//! From values to signs.

use crate::*;
use bbc_reader::Zero;

/// An edge from `v` to 1, 2 and so on for each value.
fn file(values: &[&str]) -> String {
    (1..)
        .zip(values)
        .map(|(right, value)| format!("v;{right};{value}\n"))
        .collect()
}

fn zero(rule: Zero, signs: Signs) -> Options {
    with(|options| (options.zero, options.signs) = (Some(rule), signs))
}

#[test]
fn signs_need_no_option() {
    for values in [
        ["1", "-1"],
        ["+", "-"],
        ["+1", "\u{2212}1"],
        ["+", "\u{2013}"],
        ["2.5", "-1e-3"],
        ["1.0", "0.0"],
    ] {
        assert_reads(file(&values), &Options::default(), "v+1 v-2");
    }
    assert_reads(file(&["-1", "-1"]), &Options::default(), "v-1 v-2");
    let rule = |file: &str, edges| assert_reads(file, &Options::default(), edges).sign_rule;
    assert!(rule("v 1 1\nv 2 0\n", "v+1 v-2").contains("0 is negative"));
    assert!(rule("v 1\nv 2\n", "v+1 v+2").contains("every edge is positive"));
}

#[test]
fn other_values_ask_for_a_rule() {
    let options = Options::default();
    assert_fails(
        file(&["1", "0", "-1"]),
        &options,
        &["line 2:", "--zero drop"],
    );
    assert_fails(
        file(&["1", "5", "3"]),
        &options,
        &["line 2:", "from 1 to 5", "--positive-min", "--unsigned"],
    );
    assert_fails(
        file(&["0", "1", "2"]),
        &options,
        &["line 3:", "from 0 to 2"],
    );
    assert_fails(file(&["-2", "-1"]), &options, &["line 1:", "not signs"]);
    assert_fails(
        file(&["yes", "no"]),
        &options,
        &["line 1:", "\"yes\"", "--positive"],
    );
    assert_fails(file(&["5", "-", "3"]), &options, &["line 2:", "--missing"]);
    assert_fails(
        "1 1\n1 2\n",
        &signs(Signs::AtLeast(1.0)),
        &["need values", "--columns"],
    );
    // The whole file decides, however far down the evidence is.
    assert_fails(
        "1 1 1\n1 2 0\n".repeat(5_000) + "1 3 -1\n",
        &options,
        &["--zero"],
    );
}

#[test]
fn zero_is_dropped_or_negative() {
    let values = file(&["1", "0", "-1"]);
    assert_eq!(
        assert_reads(&values, &zero(Zero::Drop, Signs::AsWritten), "v+1 v-3").dropped_rows,
        1
    );
    assert_reads(
        &values,
        &zero(Zero::Negative, Signs::AsWritten),
        "v+1 v-2 v-3",
    );
    assert_reads(
        file(&["8", "0", "3"]),
        &zero(Zero::Drop, Signs::Above(5.0)),
        "v+1 v-3",
    );
    assert_fails(
        file(&["8", "0", "3"]),
        &zero(Zero::Drop, Signs::AsWritten),
        &["not signs"],
    );
}

#[test]
fn thresholds_differ_at_the_bound() {
    let values = file(&["-3", "3.5", "4", "4.000000001"]);
    assert_reads(&values, &signs(Signs::AtLeast(4.0)), "v-1 v-2 v+3 v+4");
    assert_reads(&values, &signs(Signs::Above(4.0)), "v-1 v-2 v-3 v+4");
    assert_reads(&values, &signs(Signs::Above(-3.0)), "v-1 v+2 v+3 v+4");
    assert_fails(
        file(&["4", "NaN"]),
        &signs(Signs::AtLeast(4.0)),
        &["line 2:", "NaN"],
    );
}

#[test]
fn a_comma_before_three_digits_needs_evidence() {
    let mut options = signs(Signs::AtLeast(4.0));
    assert_reads(file(&["3,219", "4,5"]), &options, "v-1 v+2");
    assert_fails(
        file(&["3,219", "5"]),
        &options,
        &["line 1:", "thousands", "--decimal-comma"],
    );
    assert_fails(file(&["3.219", "4,5"]), &options, &["line 1:", "thousands"]);
    options.decimal_comma = true;
    assert_reads(file(&["3,219", "5"]), &options, "v-1 v+2");
}

#[test]
fn lists_drop_what_they_do_not_name() {
    let values = file(&["Yea", "1.0", "nay", "absent", "6", "9", ""]);
    let summary = assert_reads(
        values,
        &listed(&["yea", "1"], &["nay", "6.0"]),
        "v+1 v+2 v-3 v-5",
    );
    assert_eq!((summary.rows, summary.dropped_rows), (7, 3));
    assert_reads(file(&["y", "Y"]), &listed(&["Y"], &["y"]), "v-1 v+2");
    assert_fails(file(&["1"]), &listed(&["1"], &["1.0"]), &["both list"]);
    let missing = with(|options| options.missing = vec!["NA".into(), String::new()]);
    assert_eq!(
        assert_reads(file(&["1", "NA", "", "-1"]), &missing, "v+1 v-4").dropped_rows,
        2
    );
}
