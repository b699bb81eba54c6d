//! Choosing edges by their labels.

use crate::{
    Graph, Progress, Side,
    read::{self, ColumnRole, Label, Options, Signs, Source, Summary},
};
use rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;

/// Sets this choice apart from the random signs that the same seed gives the same labels.
const PURPOSE: u64 = u64::from_be_bytes(*b"sampling");
/// The least chance to keep an edge. Less would leave under a dozen edges of 10¹⁰.
const LEAST_KEEP: f64 = 1e-9;

/// The chance to keep an edge is out of range.
#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
#[error("the share of edges to keep must be from {LEAST_KEEP:e} to 1, such as 0.1, not {0}")]
pub struct BadKeep(f64);

/// A rule that keeps each edge with one chance.
///
/// Whether it keeps an edge depends on the seed and the edge's two labels alone. All rows of an edge
/// are therefore kept or left together, and the same edges give the same sample in any order, from
/// any format and on any number of threads. With one seed, a larger sample holds every smaller one.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Sampler {
    pub(super) keep: f64,
    pub(super) seed: u64,
    salts: [u64; 2],
    /// The greatest hash that is kept.
    bound: u64,
}

/// The edges that a [`Sampler`] kept.
#[derive(Debug, Clone)]
pub struct Sample {
    pub(super) graph: Graph,
    pub(super) sampler: Sampler,
    /// Whether the whole graph is known to have no negative edge.
    pub(super) all_positive: bool,
}

impl Sample {
    /// The kept edges, and only their vertices.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }
}

impl Sampler {
    /// Keeps each edge with the chance `keep`.
    ///
    /// # Errors
    ///
    /// If `keep` is not from 10⁻⁹ to 1.
    pub fn new(keep: f64, seed: u64) -> Result<Self, BadKeep> {
        if !(LEAST_KEEP..=1.0).contains(&keep) {
            return Err(BadKeep(keep));
        }
        Ok(Self {
            keep,
            seed,
            salts: [0, 1].map(|side| mix(mix(mix(seed) ^ PURPOSE) ^ side)),
            // The conversion saturates, so a chance of 1 keeps every hash.
            bound: (keep * 2f64.powi(64)) as u64,
        })
    }

    /// Reads the sample, and never holds the other rows.
    ///
    /// # Errors
    ///
    /// Wherever reading the whole graph would fail, but for its size and for a repeated edge that is
    /// not kept.
    pub fn read(
        &self,
        source: Source,
        options: &Options,
        progress: Progress,
    ) -> Result<(Sample, Summary), read::Error> {
        let (graph, summary) = read::filtered(source, options, progress, |left, right| {
            self.keeps(self.hash(Side::Left, left), self.hash(Side::Right, right))
        })?;
        let sample = Sample {
            graph,
            sampler: *self,
            all_positive: is_unsigned(options, &summary),
        };
        Ok((sample, summary))
    }

    /// The sample of a graph in memory. It equals the one [`read`](Self::read) from the graph's file.
    pub fn sample(&self, graph: &Graph) -> Sample {
        let [left, right] = Side::BOTH.map(|side| {
            let labels =
                (0..graph.vertex_count(side) as u32).map(|vertex| graph.label(side, vertex));
            Vec::from_iter(labels.map(|label| self.hash(side, Label::from(&*label))))
        });
        let kept =
            graph.subgraph(|edge| self.keeps(left[edge.left as usize], right[edge.right as usize]));
        Sample {
            graph: kept.without_isolated_vertices(),
            sampler: *self,
            all_positive: graph.negative_edge_count() == 0,
        }
    }

    /// Library hashers promise no stable output, and a seed must give the same sample everywhere.
    #[inline(always)]
    fn hash(&self, side: Side, label: Label) -> u64 {
        let salt = self.salts[side as usize];
        match label {
            Label::Number(number) => mix(salt ^ number),
            Label::Text(text) => {
                let (words, rest) = text.as_bytes().as_chunks();
                let last = rest
                    .iter()
                    .fold(1, |word, &byte| word << 8 | u64::from(byte));
                let words = words.iter().map(|&word| u64::from_le_bytes(word));
                words
                    .chain([last])
                    .fold(!salt, |state, word| mix(state ^ word))
            }
        }
    }

    #[inline(always)]
    fn keeps(&self, left: u64, right: u64) -> bool {
        mix(left.wrapping_add(right)) <= self.bound
    }
}

/// Whether no row could have given a negative edge.
fn is_unsigned(options: &Options, summary: &Summary) -> bool {
    let roles = || summary.columns.iter().map(|column| column.role);
    let has_no_values = summary.container.is_none()
        && roles().any(|role| role == ColumnRole::Left)
        && roles().all(|role| role != ColumnRole::Value);
    options.signs == Signs::Unsigned || (options.signs == Signs::AsWritten && has_no_values)
}

#[inline(always)]
fn mix(state: u64) -> u64 {
    SplitMix64::seed_from_u64(state).next_u64()
}
