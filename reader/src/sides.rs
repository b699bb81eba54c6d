//! Rows with either side in either column.
//!
//! ```text
//! number the labels in the order in which they are first read
//! for each row: join its two labels in a union-find forest, as opposites
//!     if they were joined already, and as equals, there is an odd cycle
//! a label is left if it equals its tree's root, which is the tree's first label
//! ```

use crate::{
    block::{Block, Effect, End},
    error::{Error, ErrorKind},
    label::Label,
    progress::ProgressMeter,
    setting::Setting,
    sink::{Placed, Store},
    wording::shown,
};
use hashbrown::HashMap;
use std::{
    collections::VecDeque,
    sync::{Mutex, PoisonError},
};

/// A longer cycle is shown only by this many labels at each of its ends.
const SHOWN_AT_EACH_END: usize = 5;

/// All blocks, since the last row can still change the side of the first.
#[derive(Default)]
pub(crate) struct HeldRows(Mutex<Vec<Block>>);

impl HeldRows {
    pub(crate) fn hold(&self, block: &Block) -> usize {
        let copy = block.clone();
        let mut blocks = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        blocks.push(copy);
        blocks.len() - 1
    }

    pub(crate) fn into_blocks(self) -> Vec<Block> {
        self.0.into_inner().unwrap_or_else(PoisonError::into_inner)
    }

    /// Stores the blocks in `order`, with each row's left label first.
    pub(crate) fn pass_on(
        self,
        order: &[Placed<usize>],
        store: Store,
        meter: &ProgressMeter,
    ) -> Result<Vec<Placed<usize>>, Error> {
        let blocks = self.into_blocks();
        let mut colouring = Colouring::default();
        for placed in order {
            meter.check();
            for (labels, effect) in rows_of(&blocks[placed.receipt]) {
                if effect != Effect::Withdrawal {
                    colouring.oppose(labels)?;
                }
            }
        }
        let mut turned = Block::default();
        let pass = |placed: &Placed<usize>| {
            meter.check();
            turned.clear();
            let block = &blocks[placed.receipt];
            for (row, (mut labels, effect)) in rows_of(block).enumerate() {
                match labels.map(|label| colouring.is_right(label)) {
                    [Some(false), Some(true)] => {}
                    [Some(true), Some(false)] => labels.reverse(),
                    // It withdraws an edge that no row gives.
                    _ => continue,
                }
                let codes = End::BOTH.map(|end| turned.code(end, labels[end as usize]));
                turned.codes.push(codes);
                turned.effects.push(effect);
                turned.times.extend(block.times.get(row));
                turned.lines.extend(block.lines.get(row));
            }
            Ok(Placed {
                receipt: store(&turned)?,
                lines_before: placed.lines_before,
            })
        };
        order.iter().map(pass).collect()
    }
}

fn rows_of(block: &Block) -> impl Iterator<Item = ([Label<'_>; 2], Effect)> {
    let [first, second] = End::BOTH.map(|end| block.labels(end));
    let labels = (block.codes.iter()).map(move |&[a, b]| [first.get(a), second.get(b)]);
    labels.zip(block.effects.iter().copied())
}

#[derive(Default)]
struct Colouring<'a> {
    numbers: HashMap<Label<'a>, usize>,
    labels: Vec<Label<'a>>,
    /// Each label's parent, which was read no later, and whether the two are on opposite sides.
    parents: Vec<(usize, bool)>,
    /// The rows that joined two trees.
    spanning: Vec<[usize; 2]>,
}

impl<'a> Colouring<'a> {
    fn oppose(&mut self, labels: [Label<'a>; 2]) -> Result<(), Error> {
        let pair = labels.map(|label| {
            *self.numbers.entry(label).or_insert_with(|| {
                self.parents.push((self.labels.len(), false));
                self.labels.push(label);
                self.labels.len() - 1
            })
        });
        let [(a, a_flips), (b, b_flips)] = pair.map(|number| self.root_of(number));
        if a != b {
            self.parents[a.max(b)] = (a.min(b), a_flips == b_flips);
            self.spanning.push(pair);
        } else if a_flips == b_flips {
            return Err(self.odd_cycle(pair));
        }
        Ok(())
    }

    /// The root of `number`, and whether it is on the other side. Halves the path on the way.
    fn root_of(&mut self, mut number: usize) -> (usize, bool) {
        let mut flips = false;
        while self.parents[number].0 != number {
            let (parent, near) = self.parents[number];
            let (grandparent, far) = self.parents[parent];
            debug_assert!(grandparent <= parent && parent < number);
            self.parents[number] = (grandparent, near ^ far);
            (number, flips) = (grandparent, flips ^ near ^ far);
        }
        (number, flips)
    }

    fn is_right(&mut self, label: Label<'a>) -> Option<bool> {
        let number = *self.numbers.get(&label)?;
        Some(self.root_of(number).1)
    }

    /// The error for a row that closes an odd cycle with the spanning rows.
    fn odd_cycle(&self, [from, to]: [usize; 2]) -> Error {
        let mut arcs = Vec::from_iter(self.spanning.iter().flat_map(|&[a, b]| [[a, b], [b, a]]));
        arcs.sort_unstable();
        let mut toward = vec![None; self.labels.len()];
        let mut queue = VecDeque::from([to]);
        while let Some(near) = queue.pop_front() {
            let start = arcs.partition_point(|arc| arc[0] < near);
            for &[_, far] in arcs[start..].iter().take_while(|arc| arc[0] == near) {
                if far != to && toward[far].is_none() {
                    toward[far] = Some(near);
                    queue.push_back(far);
                }
            }
        }
        let path = std::iter::successors(Some(from), |&number| toward[number]).chain([from]);
        let mut names = Vec::from_iter(path.map(|number| shown(self.labels[number].to_string())));
        let length = names.len() - 1;
        if length > 2 * SHOWN_AT_EACH_END {
            names.splice(
                SHOWN_AT_EACH_END..=length - SHOWN_AT_EACH_END,
                ["...".into()],
            );
        }
        let problem = format!(
            "the graph has no two sides, since {} is an odd cycle of length {length}",
            names.join(" - ")
        );
        let remedy = Setting::Sides
            .to("columns")
            .which("gives each column its own names");
        ErrorKind::OddCycle.error(problem).advise(remedy)
    }
}
