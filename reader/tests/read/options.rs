//! Options that are set by name.

use crate::*;
use bbc_reader::{Duplicates, Setting, Zero};

#[test]
fn a_remedy_can_be_applied() {
    let file = "a,x,yes\na,y,no\n";
    let mut options = signs(Signs::AtLeast(4.0));
    let error = from_reader(file.as_bytes(), &options).unwrap_err();
    for change in &error.remedies()[0].changes {
        options.apply(change).unwrap();
    }
    assert_reads(file, &options, "a+x a-y");
}

#[test]
fn changes_are_checked_against_each_other_in_any_order() {
    let random = Options::from_changes(&[Setting::Seed.to(7), Setting::RandomSigns.to(0.5)]);
    let expected = Signs::Random {
        positive: 0.5,
        seed: 7,
    };
    assert_eq!(random.unwrap().signs, expected);
    for (changes, words) in [
        (
            vec![Setting::Unsigned.switched(true), Setting::PositiveMin.to(4)],
            "--positive-min 4 cannot be used with --unsigned",
        ),
        (vec![Setting::Negative.to(1)], "needs --positive"),
        (
            vec![Setting::Sides.to("both")],
            "--sides both: expected one of columns, mixed",
        ),
    ] {
        let error = Options::from_changes(&changes)
            .unwrap_err()
            .worded(&as_flags);
        assert!(error.contains(words), "{error}");
    }
    let mut lists = listed(&["1"], &["2"]);
    lists.zero = Some(Zero::Drop);
    assert!(lists.check().is_err());
    let first = with(|options| options.duplicates = Duplicates::First);
    assert!(first.check().is_ok() && first.check_timed().is_err());
}
