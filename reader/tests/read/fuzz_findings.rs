//! Inputs on which the fuzzer once broke the reader.

use crate::*;

#[test]
fn a_row_that_cannot_be_split_is_no_header_of_a_matrix() {
    assert_fails("one\n1 b \"open\n", &Options::default(), &["line "]);
}
