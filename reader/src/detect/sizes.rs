//! The sizes that headers state, and what else they say about the graph.

use super::sample::{Sample, SampleRow, column, mostly};
use crate::{
    cells::{
        names::{is_sign, whole_number},
        number,
    },
    error::{Error, ErrorKind},
    remarks::{Remarks, StatedSizes},
    setting::Setting,
    text::fields::filled_width,
    wording::shown,
};

/// A collection whose comments mark its edge lists, which have no header among their rows.
#[derive(Debug, Clone, Copy)]
pub(super) enum Publisher {
    /// `is_counts` says that weights count repeats, so that a row without one means 1.
    Konect {
        is_counts: bool,
    },
    Snap,
}

fn stated(row: &SampleRow, vertices: [u64; 2], edges: u64) -> StatedSizes {
    StatedSizes {
        line: row.start.line,
        vertices,
        are_bounds: false,
        edges: Some(edges),
    }
}

/// The sizes in a row of `left right edges`.
pub(super) fn in_row(row: &SampleRow) -> Option<StatedSizes> {
    whole_numbers(row).map(|[left, right, edges]| stated(row, [left, right], edges))
}

/// The sizes of a UCI bag of words: documents, words and entries on a line each.
pub(super) fn in_three_lines(rows: &[SampleRow]) -> Option<StatedSizes> {
    let number = |index: usize| whole_numbers(rows.get(index)?).map(|[only]| only);
    Some(stated(rows.first()?, [number(0)?, number(1)?], number(2)?))
}

fn whole_numbers<const N: usize>(row: &SampleRow) -> Option<[u64; N]> {
    let cells = row.cells[..filled_width(&row.cells)].iter();
    let numbers: Option<Vec<_>> = cells.map(|cell| whole_number(cell)).collect();
    numbers?.try_into().ok()
}

/// Reads KONECT's and SNAP's comments.
pub(super) fn read_comments(comments: &[SampleRow], remarks: &mut Remarks) -> Option<Publisher> {
    let mut publisher = None;
    for (index, comment) in comments.iter().enumerate() {
        let header = shown(comment.text);
        let says = |what| comment.message(format!("the header {header} says that {what}"));
        let one_mode = "the graph is not bipartite; the first column was read as the left side and the second as the right";
        let words = Vec::from_iter(comment.words());
        let numbers = Vec::from_iter(comment.words().map(whole_number));
        match (comment.text[0], &words[..]) {
            (b'%', [mode @ ("bip" | "sym" | "asym"), kind @ ..]) if index == 0 => {
                let is_counts = matches!(kind, ["unweighted" | "positive", ..]);
                publisher = Some(Publisher::Konect { is_counts });
                remarks.states_two_sides = *mode == "bip";
                remarks.one_mode = (*mode != "bip").then(|| says(one_mode));
                if kind.first() == Some(&"dynamic") {
                    (remarks.warnings).push(says(
                        "1 and -1 add and remove edges; they were read as values like any other",
                    ));
                }
            }
            (b'#', ["Directed" | "Undirected", "graph" | "graph:", ..]) if index == 0 => {
                (publisher, remarks.one_mode) = (Some(Publisher::Snap), Some(says(one_mode)));
            }
            (b'%', [_, _, _]) if index == 1 && publisher.is_some() => {
                if let [Some(edges), Some(left), Some(right)] = numbers[..] {
                    let sizes = remarks.sizes.insert(stated(comment, [left, right], edges));
                    sizes.are_bounds = !remarks.states_two_sides;
                }
            }
            (b'#', ["Nodes:", _, "Edges:", _]) if let Some(edges) = numbers[3] => {
                let sizes = remarks.sizes.insert(stated(comment, [0, 0], edges));
                sizes.are_bounds = true;
            }
            _ => {}
        }
    }
    publisher
}

/// Whether the row at `index` is `left right edges`, as in Derr's files, and not an edge.
///
/// Sizes bound the ids below them, and an edge count is far from a sign or a rating. It need not
/// be the count of the rows, since a training split keeps the full graph's.
pub(crate) fn is_size_row(sample: &Sample, index: usize, width: usize) -> Result<bool, Error> {
    let (row, rest) = (&sample.rows[index], &sample.rows[index + 1..]);
    let values = || column(rest, 2).filter_map(number::parse);
    let has_signs =
        mostly(column(rest, 2), is_sign) && values().all(|value| matches!(value, -1.0 | 0.0 | 1.0));
    // With only 1 below it, the row may be the one larger count or rating.
    let has_both_signs =
        has_signs && column(rest, 2).any(|cell| is_sign(cell) && number::parse(cell) != Some(1.0));
    let doubt = || {
        let [sizes, edge] = [index + 1, index].map(|rows| Setting::Header.to(rows));
        let problem = "cannot tell the meaning of the numbers";
        Err((row.error(ErrorKind::Ambiguous, problem))
            .advise(sizes.which("takes them for the sizes LEFT RIGHT EDGES"))
            .advise(edge.which("takes them for an edge")))
    };
    let Some([left, right, edges @ (2..)]) = whole_numbers(row).filter(|_| !rest.is_empty()) else {
        // A spreadsheet may have rewritten the sizes, as 1.45E+02 or 27.083.
        let is_lone_weight =
            number::parse(row.cell(2)) >= Some(10.0) && has_both_signs && rest.len() >= 10;
        let is_doubtful = width == 3 && is_lone_weight;
        return if is_doubtful { doubt() } else { Ok(false) };
    };
    let are_within = |side: usize, size: u64, last_id: u64| {
        let labels: hashbrown::HashSet<_> = column(rest, side).collect();
        let mut ids = labels.iter().filter_map(|label| whole_number(label));
        labels.len() as u64 <= size && ids.all(|id| id <= last_id)
    };
    // Some files number the right side after the left.
    let bounds_ids = are_within(0, left, left) && are_within(1, right, left.saturating_add(right));
    // A small weight on the first edge, as in "1 1 3", can equal the count of rows by chance.
    if !bounds_ids && edges <= 10 && edges > left.saturating_mul(right) {
        return Ok(false);
    }
    let covers_rows = edges >= rest.len() as u64;
    let counts_rows = sample.is_whole_file && edges == rest.len() as u64;
    let largest = values().fold(1.0, |largest: f64, value| largest.max(value.abs()));
    let stands_out = edges as f64 > 10.0 * largest;

    let (is_sizes, is_doubtful) = match (width, has_signs) {
        (3, true) => (
            counts_rows || (bounds_ids && (covers_rows || has_both_signs)),
            covers_rows && (has_both_signs || stands_out),
        ),
        (3, false) => (
            (stands_out && (counts_rows || (bounds_ids && covers_rows)))
                || (bounds_ids && counts_rows && edges > 10),
            bounds_ids && counts_rows,
        ),
        _ => (counts_rows || (bounds_ids && covers_rows), false),
    };
    if is_doubtful && !is_sizes {
        doubt()
    } else {
        Ok(is_sizes)
    }
}
