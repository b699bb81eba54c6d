//! The columns of a matrix that are about its rows, such as a party or a total, and no vertices.

use super::{
    profile::{Profile, usual_greatest},
    table::Table,
};
use crate::{
    cells::{
        names::{are_alike, is_number, names_totals, names_traits},
        number,
    },
    options::Signs,
};

pub(super) struct SideColumns {
    /// In the file, from 0 and ascending.
    pub(super) positions: Vec<usize>,
    /// Whether there is more than one hint.
    pub(super) is_certain: bool,
}

/// The side columns among `cells`, which are all of a matrix's columns but its labels.
pub(super) fn find(table: &Table, cells: &[Profile]) -> SideColumns {
    let each = |test: &dyn Fn(&Profile) -> bool| Vec::from_iter(cells.iter().map(test));
    // Words fill every column of some matrices, and lists drop those that they do not name.
    let is_listed = matches!(table.options.signs, Signs::Listed { .. });
    let words = each(&|column| !column.is_values() && !is_listed);
    // Two rows may well be large by chance.
    let large = usual_greatest(cells) * if table.data.len() > 2 { 2.0 } else { 100.0 };
    let is_large = |column: &Profile| {
        !column.is_values() || (column.least.is_finite() && column.least > large)
    };
    let has_fractions = each(&|column| column.fractions() > 0);
    let is_measure = |column: &Profile| 2 * column.fractions() > column.cells.len();
    let are_whole = cells.len() > 3 && has_fractions.iter().filter(|&&has| has).count() == 1;
    let hints = [
        each(&|column| names_totals(column.name)),
        at_the_ends(each(&|column| names_traits(column.name))),
        beside_numbered_names(cells),
        (outside_the_votes(cells)).unwrap_or_else(|| {
            at_the_ends(each(&|column| {
                is_large(column) || (are_whole && is_measure(column)) || sums_up(column, cells)
            }))
        }),
        words,
    ]
    .map(|hint| {
        if hint.contains(&false) {
            hint
        } else {
            Vec::new()
        }
    });
    let is_hinted =
        |&(index, _): &(usize, _)| hints.iter().any(|hint| hint.get(index) == Some(&true));
    let mut hinted = Vec::from_iter(cells.iter().enumerate().filter(is_hinted));
    let is_dropped = |column: &Profile| match &table.options.signs {
        Signs::Listed { positive, negative } => {
            let lists_numbers = positive.iter().chain(negative).any(|item| is_number(item));
            !column.is_values() || !(column.is_votes() || lists_numbers)
        }
        _ => false,
    };
    if hinted.len() == cells.len() || hinted.iter().all(|(_, column)| is_dropped(column)) {
        hinted.clear();
    }
    let positions = Vec::from_iter(hinted.iter().map(|(_, column)| column.position));
    SideColumns {
        positions,
        is_certain: hints[4].contains(&true)
            || hints.iter().filter(|hint| hint.contains(&true)).count() > 1,
    }
}

/// Keeps only the marks in the runs that start and end `marks`.
fn at_the_ends(mut marks: Vec<bool>) -> Vec<bool> {
    let unmarked = |mark: &bool| !mark;
    if let (Some(first), Some(last)) = (
        marks.iter().position(unmarked),
        marks.iter().rposition(unmarked),
    ) {
        marks[first..=last].fill(false);
    }
    marks
}

/// Marks the words before names such as `q1,q2,q3`, and on both sides of plain numbers.
fn beside_numbered_names(cells: &[Profile]) -> Vec<bool> {
    let has_digit = |column: &Profile| column.name.contains(|letter: char| letter.is_ascii_digit());
    let start = cells.iter().position(has_digit).unwrap_or(0);
    let last_number = cells.iter().rposition(|column| is_number(column.name));
    let series = start..last_number.map_or(cells.len(), |last| last + 1);
    let is_alike = |index: usize| are_alike(cells[index].name, cells[start].name);
    let is_series = series.len() > 2 && series.clone().all(is_alike);
    Vec::from_iter((0..cells.len()).map(|index| is_series && !series.contains(&index)))
}

/// Whether the first or last of `cells` holds the sum of the others in each row, or their number.
fn sums_up(column: &Profile, cells: &[Profile]) -> bool {
    let others = match cells {
        [end, others @ ..] | [others @ .., end] if end.position == column.position => others,
        _ => return false,
    };
    let value = |column: &Profile, row: usize| number::parse(column.cells[row]).unwrap_or(0.0);
    let adds_up = |term: fn(f64) -> f64| {
        let sum = |row| {
            others
                .iter()
                .map(|other| term(value(other, row)))
                .sum::<f64>()
        };
        (0..column.cells.len()).all(|row| (sum(row) - value(column, row)).abs() < 1e-6)
    };
    others.len() > 2
        && column.cells.len() > 2
        && column.greatest > 2.0
        && (adds_up(|value| value) || adds_up(|value| f64::from(value != 0.0)))
}

/// Marks the numbers outside the one run of columns that holds all the plain votes.
fn outside_the_votes(cells: &[Profile]) -> Option<Vec<bool>> {
    let first = cells.iter().position(|column| column.has_plain_votes)?;
    let start = cells[..first]
        .iter()
        .rposition(|column| !column.is_votes())
        .map_or(0, |at| at + 1);
    let votes = start
        ..start
            + cells[start..]
                .iter()
                .take_while(|column| column.is_votes())
                .count();
    let mut outside = cells[..votes.start].iter().chain(&cells[votes.end..]);
    let are_counts = outside
        .clone()
        .all(|column| !column.has_plain_votes && column.least >= 0.0);
    (votes.len() > 2 && are_counts && outside.any(Profile::is_values))
        .then(|| Vec::from_iter((0..cells.len()).map(|index| !votes.contains(&index))))
}

/// `positions`, with those that the table leaves out already, in the form `2-6,9`.
pub(super) fn as_ranges(table: &Table, positions: &[usize]) -> String {
    let mut is_kept = vec![false; table.file_width];
    for column in &table.columns {
        is_kept[column.position] = positions.binary_search(&column.position).is_err();
    }
    let is_left_out = |position: &usize| !is_kept[*position];
    let all = Vec::from_iter((0..table.file_width).filter(is_left_out));
    let ranges = all.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, .., last] => format!("{}-{}", first + 1, last + 1),
        _ => (run[0] + 1).to_string(),
    });
    // No table has this many margins, and a message must stay short.
    Vec::from_iter(ranges.take(40)).join(",")
}
