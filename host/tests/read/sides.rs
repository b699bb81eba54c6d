//! Files with either side in either column.

use crate::*;
use bbc::read::{Duplicates, Sides};
use proptest::{collection::vec, prelude::*};

fn mixed() -> Options {
    with(|options| options.sides = Sides::Mixed)
}

#[test]
fn the_first_label_of_each_component_is_left() {
    let file = "tea ann 1\nx y -1\nbob tea -1\nann gin 1\ny z 1\ngin bob 1\n";
    assert_reads(file, &mixed(), "gin+ann gin+bob tea+ann tea-bob x-y z+y");
    let (_, summary) = read(file, &Options::default()).unwrap();
    assert!(
        summary.messages()[0]
            .worded(&as_flags)
            .contains("--sides mixed")
    );
}

#[test]
fn the_two_directions_are_repeats_of_one_edge() {
    let file = "a x -1 9\nx a 1 5\nx b 1 5\nb x 0 6\nb y 1 1\ny a 1 1\n";
    let mut options = mixed();
    options.zero = Some(read::Zero::Drop);
    assert_reads(file, &options, "a-x a+y b+y");
    options.duplicates = Duplicates::Error;
    assert_fails(file, &options, &["line 2:", "repeats line 1"]);
}

#[test]
fn an_odd_cycle_is_shown() {
    assert_fails(
        "p q\na b\nc b\nb d\nc a\n",
        &with(|options| {
            (options.sides, options.header) = (Sides::Mixed, read::Header::Rows(0));
        }),
        &["\"c\" - \"b\" - \"a\" - \"c\"", "length 3"],
    );
    assert_fails("1 2\n2 2\n", &mixed(), &["\"2\" - \"2\""]);
    let ring: String = (0..1001)
        .map(|vertex| format!("{vertex} {}\n", (vertex + 1) % 1001))
        .collect();
    assert_fails(ring, &mixed(), &["length 1001", "..."]);
}

#[test]
fn ids_that_overlap_by_chance_give_no_warning() {
    assert_reads("1 2\n2 3\n3 4\n", &Options::default(), "1+2 2+3 3+4");
    assert_reads(
        "1 3\n1 4\n3 4\n3 5\n",
        &Options::default(),
        "1+3 1+4 3+4 3+5",
    );
    let triangle = "1 2\n2 1\n1 3\n3 1\n2 3\n3 2\n";
    assert_warns(
        triangle,
        &Options::default(),
        "1+2 1+3 2+1 2+3 3+1 3+2",
        &["also there in reverse"],
    );
}

#[test]
fn a_square_matrix_of_all_vertices_is_noticed() {
    let file = "%%MatrixMarket matrix array real skew-symmetric\n3 3\n1\n0\n-2\n";
    let warnings = ["expanded", "--sides mixed"];
    assert_warns(file, &Options::default(), "1-2 2+1 2+3 3-2", &warnings);
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(48))]

    #[test]
    fn turned_rows_are_noticed_and_turned_back(
        rows in vec((0..9u64, 100..109u64, any::<bool>(), any::<bool>()), 0..60),
    ) {
        // These rows join everything to vertex 0, which is read first, and turn two of its edges.
        let frame = (100..109).map(|right| (0, right, false, right > 106));
        let rows = Vec::from_iter(frame.chain((1..9).map(|left| (left, 107, true, false))).chain([(1, 100, false, false)]).chain(rows));
        let line = |&(left, right, is_negative, is_turned): &(u64, u64, bool, bool)| {
            let (first, second) = if is_turned { (right, left) } else { (left, right) };
            format!("{first} {second} {}\n", if is_negative { -1 } else { 1 })
        };
        let file: String = rows.iter().map(line).collect();
        let sign = |is_negative| if is_negative { Sign::Negative } else { Sign::Positive };
        let expected = Graph::from_edges(rows.iter().map(|row| (row.0, row.1, sign(row.2)))).unwrap();
        prop_assert_eq!(read(&file, &mixed()).unwrap().0, expected);
        let by_columns = with(|options| options.expects_repeats = true);
        prop_assert_eq!(read(&file, &by_columns).unwrap().1.warnings.len(), 1);
    }
}
