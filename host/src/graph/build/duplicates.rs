//! Merging the rows that give the same edge.

use super::batch::KeyedEdge;
use crate::{
    graph::{Adjacency, EDGES_PER_TASK, Link, Side, Sign, sort::grouping::cut},
    runtime::{Work, memory::Buffer},
};
use hashbrown::HashMap;
use std::ops::Range;

pub use bbc_reader::Duplicates;

#[derive(Debug, Default)]
pub(crate) struct Repeats {
    /// Rows that gave way to another.
    pub(crate) merged: u64,
    /// Those among them whose sign differs from the one kept.
    pub(crate) disagreeing: u64,
    /// Under [`Duplicates::Error`], the first edge to appear again.
    pub(crate) first: Option<Repeat>,
}

#[derive(Debug)]
pub(crate) struct Repeat {
    pub(crate) vertices: [u32; 2],
    /// Its first two rows, each as the number of rows before it.
    pub(crate) rows: [u64; 2],
}

pub(super) struct BatchRows<'a> {
    pub(super) rows: &'a [KeyedEdge],
    /// Empty, or one for each row.
    pub(super) times: &'a [i64],
}

/// A repeated edge that takes another look at its rows to settle.
struct Contest {
    vertices: [u32; 2],
    /// Its place among the merged entries.
    position: usize,
    /// Its positive and its negative rows.
    rows: [u32; 2],
}

/// Merges the repeats in the `lists` of `side`, where they lie side by side in row order.
/// `batches` holds the rows if they have times or a repeat is an error, and
/// `slots` what the rows call each vertex.
pub(super) fn merge(
    lists: &mut Adjacency,
    side: Side,
    keep: Duplicates,
    batches: &[BatchRows],
    slots: [&[u32]; 2],
    work: &Work,
) -> Repeats {
    let has_times = batches.iter().any(|batch| !batch.times.is_empty());
    let tasks = lists.cut(EDGES_PER_TASK);
    let lengths = work.map(&tasks, |task| distinct_edges(lists, task));
    let distinct: usize = lengths.iter().sum();
    let mut repeats = Repeats {
        merged: (lists.entries.len() - distinct) as u64,
        ..Repeats::default()
    };
    if repeats.merged == 0 {
        return repeats;
    }

    let mut merged = Adjacency {
        offsets: Buffer::zeroed(lists.offsets.len()),
        entries: Buffer::zeroed(distinct),
    };
    let starts = lengths.iter().scan(0, |total, length| {
        Some(std::mem::replace(total, *total + length))
    });
    let parts = (tasks.iter().zip(starts))
        .zip(cut(&mut merged.offsets[1..], tasks.iter().map(Range::len)))
        .zip(cut(&mut merged.entries, lengths.iter().copied()));
    let outcomes = work.map(parts, |(((task, start), ends), entries)| {
        let (mut filled, mut disagreeing, mut contests) = (0, 0, Vec::new());
        for (vertex, end) in task.clone().zip(ends) {
            for same in lists.list(vertex).chunk_by(|a, b| a.has_vertex_of(*b)) {
                let kept = same[if keep == Duplicates::First {
                    0
                } else {
                    same.len() - 1
                }];
                let negative: u32 = same.iter().map(|entry| entry.negative_bit()).sum();
                let rows = [same.len() as u32 - negative, negative];
                let needs_rows = match keep {
                    Duplicates::Latest => has_times && !rows.contains(&0),
                    Duplicates::Error => same.len() > 1,
                    _ => false,
                };
                if needs_rows {
                    contests.push(Contest {
                        vertices: side.first_of([vertex as u32, kept.vertex()]),
                        position: start + filled,
                        rows,
                    });
                } else {
                    disagreeing += u64::from(rows[usize::from(!kept.is_negative())]);
                }
                entries[filled] = kept;
                filled += 1;
            }
            *end = (start + filled) as u32;
        }
        (disagreeing, contests)
    });
    *lists = merged;
    repeats.disagreeing = outcomes.iter().map(|(disagreeing, _)| disagreeing).sum();
    let contests: Vec<_> = outcomes
        .into_iter()
        .flat_map(|(_, contests)| contests)
        .collect();
    if !contests.is_empty() {
        settle(
            &contests,
            lists,
            keep,
            rows_of(&contests, batches, slots, work),
            &mut repeats,
        );
    }
    repeats
}

/// Compares neighbouring entries across all the lists at once, which vectorises, and then corrects
/// for the borders between lists. No list may be empty.
fn distinct_edges(lists: &Adjacency, vertices: &Range<usize>) -> usize {
    let (offsets, all) = (
        &lists.offsets[vertices.start..=vertices.end],
        &*lists.entries,
    );
    let entries = &all[offsets[0] as usize..offsets[vertices.len()] as usize];
    let alike = |a: Link, b: Link| u32::from(a.has_vertex_of(b));
    let anywhere: u32 = entries
        .iter()
        .zip(&entries[1..])
        .map(|(&a, &b)| alike(a, b))
        .sum();
    let borders = offsets[1..vertices.len()]
        .iter()
        .map(|&start| start as usize);
    let at_borders: u32 = borders.map(|start| alike(all[start - 1], all[start])).sum();
    entries.len() - (anywhere - at_borders) as usize
}

/// A row of a contested edge.
struct Contender {
    contest: usize,
    /// The number of rows before it.
    row: u64,
    time: Option<i64>,
    sign: Sign,
}

/// The rows of the contested edges, in file order.
fn rows_of(
    contests: &[Contest],
    batches: &[BatchRows],
    slots: [&[u32]; 2],
    work: &Work,
) -> impl Iterator<Item = Contender> + use<> {
    let slots_of =
        |contest: &Contest| [0, 1].map(|side| slots[side][contest.vertices[side] as usize]);
    let contest_at: HashMap<[u32; 2], usize> = contests.iter().map(slots_of).zip(0..).collect();
    let starts = batches.iter().scan(0, |total, batch| {
        Some(std::mem::replace(total, *total + batch.rows.len() as u64))
    });
    let found: Vec<Vec<_>> = work.map(batches.iter().zip(starts), |(batch, start)| {
        let contender = |(index, edge): (usize, &KeyedEdge)| {
            Some(Contender {
                contest: *contest_at.get(&[edge.left, edge.right.vertex()])?,
                row: start + index as u64,
                time: batch.times.get(index).copied(),
                sign: edge.right.sign(),
            })
        };
        batch
            .rows
            .iter()
            .enumerate()
            .filter_map(contender)
            .collect()
    });
    found.into_iter().flatten()
}

fn settle(
    contests: &[Contest],
    lists: &mut Adjacency,
    keep: Duplicates,
    rows: impl Iterator<Item = Contender>,
    repeats: &mut Repeats,
) {
    let mut latest = vec![None; contests.len()];
    for Contender {
        contest: index,
        row,
        time,
        sign,
    } in rows
    {
        let contest = &contests[index];
        if let (Some((_, earlier)), Duplicates::Error) = (latest[index], keep) {
            repeats.first = Some(Repeat {
                vertices: contest.vertices,
                rows: [earlier, row],
            });
            return;
        }
        if Some((time, row)) > latest[index] {
            latest[index] = Some((time, row));
            let kept = &mut lists.entries[contest.position];
            *kept = kept.with_sign(sign);
        }
    }
    for contest in contests {
        let kept = lists.entries[contest.position];
        repeats.disagreeing += u64::from(contest.rows[usize::from(!kept.is_negative())]);
    }
}
