//! Looking at the finished graph for what no real two-sided data looks like.

use crate::{Graph, Progress, Side};
use bbc_reader::{Account, Label, Message, Setting, shown};
use hashbrown::HashMap;
use std::borrow::Cow;

/// Fewer edges than this can mirror each other by chance.
const MIRRORED_EDGES: usize = 6;
/// Vertices that are visited between two chances to cancel.
const VERTICES_PER_CHECK: usize = 1 << 12;

/// A side with more labels than this was not typed by hand, and is not checked for slips.
const TYPED_LABELS: usize = 2000;

/// What R, pandas, databases and spreadsheets write where a label is missing.
const MISSING_LABELS: &str = "NA|N/A|n/a|<NA>|NaN|nan|NaT|None|NULL|null|\\N|undefined|?|-|--|(blank)|\
    #N/A|#REF!|#VALUE!|#NAME?|#DIV/0!|#NUM!|#NULL!";
const TOTAL_LABELS: &str = "Total|total|TOTAL|Totals|Grand Total|Grand total|Subtotal|Sum|All|ALL";

/// What a vertex is marked with, besides the colours 1 and 2.
const UNSEEN: u8 = 0;
const COUNTED: u8 = 3;

pub(super) fn check(graph: &Graph, account: &mut Account, progress: Progress) {
    if account.assumes_sides() {
        if let Some(label) = label_of_mixed_sides(graph, progress) {
            let problem = format!(
                "labels such as {} stand in both columns, yet all labels split into two sides, \
                 so the columns seem not to be the sides",
                shown(label)
            );
            let remedy = Setting::Sides
                .to("mixed")
                .which("finds the sides from the edges");
            account.warn(Message::new(problem).advise(remedy));
        } else if !account.denies_sides() && is_mirrored(graph) {
            account.warn(Message::new(
                "every edge is also there in reverse, as in a graph that is not bipartite; \
                 each label was read as a left vertex and as a right one",
            ));
        }
    }
    if let Some(side) = (Side::BOTH.into_iter()).find(|&side| has_signs_as_labels(graph, side)) {
        account.doubt_columns(format!("the {side} labels are all signs"));
    }
    check_words(graph, account);
    let mut twins = (Side::BOTH.into_iter()).filter_map(|side| two_spellings(graph, side));
    if account.may_merge_twins()
        && let Some([first, second]) = twins.next()
    {
        let problem =
            format!("the labels {first} and {second} look alike, but were read as two vertices");
        account.warn(Message::new(problem));
    }
}

/// Two labels of `side` that differ only in case, in the width of their letters or by a last full
/// stop. If many do, the difference is meant, as in ids that use both cases.
fn two_spellings(graph: &Graph, side: Side) -> Option<[String; 2]> {
    let count = Some(graph.vertex_count(side)).filter(|&count| count <= TYPED_LABELS)?;
    let narrow = |letter: char| match u32::from(letter) {
        wide @ 0xff01..=0xff5e => char::from((wide - 0xfee0) as u8),
        _ => letter,
    };
    // Numbers come first among the labels, and have one spelling.
    let labels = (0..count as u32)
        .rev()
        .map(|vertex| graph.label(side, vertex));
    let mut seen = HashMap::new();
    let mut pairs = Vec::new();
    for label in labels.take_while(|label| !is_number(label)) {
        let letters = label.trim_end_matches('.').chars().map(narrow);
        let plain = String::from_iter(letters.flat_map(char::to_lowercase));
        if plain.matches(char::is_alphabetic).count() > 2 {
            let twin = seen.insert(plain, label.clone());
            pairs.extend(twin.map(|twin| [shown(&*label), shown(&*twin)]));
        }
    }
    let are_few = pairs.len() <= 2.max(count / 20);
    pairs.pop().filter(|_| are_few)
}

/// Warns of vertices whose labels stand for no label, or for the totals of a table.
fn check_words(graph: &Graph, account: &mut Account) {
    let is_on = |side, word: &str| graph.vertex(side, word).is_some();
    let is_missing = |word: &&str| Side::BOTH.into_iter().any(|side| is_on(side, word));
    // Totals are joined to most of the other side, which the word "all" in a text is not.
    let sums_up = |side: Side, word: &str| {
        let others = graph.vertex_count(side.other());
        (graph.vertex(side, word))
            .is_some_and(|vertex| 10 * graph.neighbours(side, vertex).count() >= 9 * others)
    };
    let is_total = |word: &&str| {
        let ends = Side::BOTH.map(|side| graph.vertex(side, word));
        let is_corner =
            matches!(ends, [Some(left), Some(right)] if graph.sign(left, right).is_some());
        is_corner || Side::BOTH.into_iter().any(|side| sums_up(side, word))
    };
    let totals = TOTAL_LABELS
        .split('|')
        .filter(|_| !account.has_checked_totals());
    let words = Vec::from_iter(
        MISSING_LABELS
            .split('|')
            .filter(is_missing)
            .chain(totals.filter(is_total)),
    );
    let all = Vec::from_iter(words.iter().map(shown)).join(", ");
    let (problem, effect) = match words.len() {
        0 => return,
        1 => (
            format!(
                "the label {all} was read as a vertex, but it may stand for a missing label or a total"
            ),
            "leaves it out",
        ),
        _ => (
            format!(
                "the labels {all} were read as vertices, but they may stand for missing labels or totals"
            ),
            "leaves them out",
        ),
    };
    account.warn(Message::new(problem).advise(Setting::DropLabels.listing(words).which(effect)));
}

fn labels(graph: &Graph, side: Side) -> impl Iterator<Item = Cow<'_, str>> {
    (0..graph.vertex_count(side) as u32).map(move |vertex| graph.label(side, vertex))
}

fn has_signs_as_labels(graph: &Graph, side: Side) -> bool {
    graph.vertex_count(side) > 1
        && labels(graph, side).all(|label| {
            matches!(
                &*label,
                "-1" | "0" | "1" | "+1" | "+" | "-" | "-1.0" | "0.0" | "1.0"
            )
        })
        && labels(graph, side).any(|label| label.starts_with('-'))
}

/// A square of numbered vertices is often symmetric, but then it has a diagonal as well.
fn is_mirrored(graph: &Graph) -> bool {
    let vertices = 0..graph.vertex_count(Side::Left) as u32;
    let is_mirrored = |vertex| {
        graph
            .neighbours(Side::Left, vertex)
            .eq(graph.neighbours(Side::Right, vertex))
    };
    let has_numbered_loop = |vertex| {
        graph.sign(vertex, vertex).is_some() && is_number(&graph.label(Side::Left, vertex))
    };
    graph.edge_count() >= MIRRORED_EDGES
        && vertices.len() == graph.vertex_count(Side::Right)
        && vertices
            .clone()
            .all(|vertex| is_mirrored(vertex) && !has_numbered_loop(vertex))
        && labels(graph, Side::Left).eq(labels(graph, Side::Right))
}

fn is_number(label: &str) -> bool {
    matches!(label.into(), Label::Number(_))
}

/// A label that both sides have, if joining all such vertices leaves the graph two-colourable.
///
/// Ids that overlap by chance nearly always close an odd cycle, which a search from one of them
/// meets within a few steps. So an ordinary graph costs next to nothing here.
fn label_of_mixed_sides(graph: &Graph, progress: Progress) -> Option<String> {
    let mut colours = graph.shape().map(|count| vec![UNSEEN; count]);
    let mut example = None;
    for start in shared_left_vertices(graph) {
        if colours[0][start as usize] != UNSEEN {
            continue;
        }
        colours[0][start as usize] = 1;
        let (mut reached, mut done, mut twins) = (vec![(Side::Left, start)], 0, 0);
        while let Some(&(side, vertex)) = reached.get(done) {
            let (colour, other) = (colours[side as usize][vertex as usize], side.other());
            let twin = graph.vertex(other, &graph.label(side, vertex));
            twins += usize::from(twin.is_some() && side == Side::Left);
            let neighbours = graph
                .neighbours(side, vertex)
                .map(|(far, _)| (far, 3 - colour));
            for (far, wanted) in neighbours.chain(twin.map(|twin| (twin, colour))) {
                match std::mem::replace(&mut colours[other as usize][far as usize], wanted) {
                    UNSEEN => reached.push((other, far)),
                    found if found != wanted => return None,
                    _ => {}
                }
            }
            done += 1;
            if done % VERTICES_PER_CHECK == 0 {
                progress(1.0);
            }
        }
        // Numbers that merely chain pieces together are two-colourable by chance, as any tree is.
        let label = graph.label(Side::Left, start);
        let mut closes_cycle =
            || reached.len() > 4 && twins >= pieces(graph, &reached, &mut colours);
        if twins > 1 && (!is_number(&label) || closes_cycle()) {
            example.get_or_insert(label);
        }
    }
    example.map(String::from)
}

/// How many components the edges alone make of `vertices`. Marks them all as [`COUNTED`].
fn pieces(graph: &Graph, vertices: &[(Side, u32)], marks: &mut [Vec<u8>; 2]) -> usize {
    let mut is_new = |&(side, vertex): &(Side, u32)| {
        std::mem::replace(&mut marks[side as usize][vertex as usize], COUNTED) != COUNTED
    };
    let (mut pieces, mut stack) = (0, Vec::new());
    for start in vertices {
        if is_new(start) {
            pieces += 1;
            stack.push(*start);
        }
        while let Some((side, vertex)) = stack.pop() {
            let neighbours = graph
                .neighbours(side, vertex)
                .map(|(far, _)| (side.other(), far));
            stack.extend(neighbours.filter(&mut is_new));
        }
    }
    pieces
}

/// The left vertices whose labels the right side has too. Both sides are in the order of their
/// labels, and each leaps to the other's next, so ranges that do not overlap cost a few steps.
fn shared_left_vertices(graph: &Graph) -> impl Iterator<Item = u32> {
    let mut next = [0, 0];
    std::iter::from_fn(move || {
        let mut side = Side::Left;
        while next[side as usize] < graph.vertex_count(side) as u32 {
            let (label, other) = (graph.label(side, next[side as usize]), side.other());
            match graph.seek(other, &label, next[other as usize]) {
                Ok(twin) => {
                    next[other as usize] = twin;
                    next = next.map(|vertex| vertex + 1);
                    return Some(next[0] - 1);
                }
                Err(later) => (next[other as usize], side) = (later, other),
            }
        }
        None
    })
}
