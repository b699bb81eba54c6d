//! The class of a butterfly, found without the library's method.

use bbc::analysis::Class;

/// Names a butterfly by the most negative edges at one left and at one right vertex.
pub fn class_of(negative: [[bool; 2]; 2]) -> Class {
    let [[a, b], [c, d]] = negative.map(|row| row.map(u8::from));
    match (a + b + c + d, (a + b).max(c + d), (a + c).max(b + d)) {
        (0, ..) => Class::AllPositive,
        (1, ..) => Class::OneNegative,
        (2, 2, _) => Class::TwoNegativeAtLeft,
        (2, _, 2) => Class::TwoNegativeAtRight,
        (2, ..) => Class::TwoNegativeOpposite,
        (3, ..) => Class::ThreeNegative,
        _ => Class::AllNegative,
    }
}
