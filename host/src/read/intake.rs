//! Handing the reader's blocks to the graph builder.

use crate::{
    Graph, GraphError, Progress, Side, Sign,
    graph::{Batch, Builder, Stored},
};
use bbc_reader::{
    Account, Block, Effect, End, Error, ErrorKind, LabelTable, Needs, Options, Placed, Sink,
    Source, Twins,
};

/// The share of a file's reading time that passes before its last byte is parsed.
const PARSING_SHARE: f64 = 0.6;

/// The part of `progress` that is left for building the graph.
pub(super) fn after_parsing(progress: Progress) -> impl Fn(f64) + Sync {
    move |share| progress(PARSING_SHARE + share * (1.0 - PARSING_SHARE))
}

impl From<GraphError> for Error {
    fn from(error: GraphError) -> Self {
        ErrorKind::Limit.error(format!("the graph is past the limits: it has {error}"))
    }
}

/// The most that a graph can take.
pub(super) fn graph_limits() -> Needs {
    let mut needs = Needs::default();
    (needs.max_rows, needs.max_labels) = (Graph::MAX_EDGES, Graph::MAX_VERTICES);
    needs
}

/// Reads `source`, and gives each block to `store`.
pub(super) fn read_blocks<R: Send>(
    source: Source,
    options: &Options,
    progress: Progress,
    needs: Needs,
    store: impl Fn(&Block) -> Result<R, Error> + Sync,
) -> Result<(Vec<Placed<R>>, Account), Error> {
    struct Closure<F>(F, Needs);

    impl<R: Send, F: Fn(&Block) -> Result<R, Error> + Sync> Sink for Closure<F> {
        type Receipt = R;

        fn store(&self, block: &Block) -> Result<R, Error> {
            self.0(block)
        }

        fn needs(&self) -> Needs {
            self.1
        }
    }
    let parsing = |share| progress(share * PARSING_SHARE);
    bbc_reader::read(source, options, &Closure(store, needs), &parsing)
}

/// The sign that a row gives. A withdrawal gives none.
#[inline]
pub(super) fn sign_of(effect: Effect) -> Option<Sign> {
    match effect {
        Effect::Positive => Some(Sign::Positive),
        Effect::Negative => Some(Sign::Negative),
        Effect::Withdrawal => None,
    }
}

pub(super) fn tables_of(block: &Block) -> [LabelTable<'_>; 2] {
    End::BOTH.map(|end| block.labels(end))
}

/// A batch of all the rows of `block`, without their times. Withdrawals are positive in it.
pub(super) fn batch_of_all(builder: &Builder, block: &Block) -> Batch {
    let (mut batch, tables) = (builder.batch(), tables_of(block));
    let [left, right] = Side::BOTH.map(|side| batch.keys(side, tables[side as usize]));
    let signs = (block.effects().iter()).map(|&effect| sign_of(effect).unwrap_or(Sign::Positive));
    let ends = (block.codes().iter()).map(|codes| [left(codes[0]), right(codes[1])]);
    batch.extend(ends.zip(signs));
    batch
}

/// Merges labels such as `7` and `7.0` where it may. Gives one pair, and one that stays apart if
/// there is any.
pub(super) fn merge_twins(
    builder: &mut Builder,
    batches: &[Stored],
    account: &Account,
) -> Option<Twins> {
    let found = Side::BOTH.map(|side| builder.find_twins(side, batches, account.may_merge_twins()));
    found
        .into_iter()
        .flatten()
        .min_by_key(|twins| twins.are_merged)
}

/// What is kept of one block.
pub(super) struct Receipt {
    pub(super) edges: Stored,
    /// The line of each edge, if the reader kept them.
    pub(super) lines: Vec<u32>,
    /// The withdrawals, and for each the number of the block's edges that come before it.
    pub(super) withdrawals: Option<(Stored, Vec<u32>)>,
}

impl Receipt {
    pub(super) fn of_all(builder: &Builder, block: &Block) -> Result<Self, Error> {
        if !block.times().is_empty() && block.effects().contains(&Effect::Withdrawal) {
            return Self::of_rows(builder, block, 0..block.codes().len());
        }
        let mut batch = batch_of_all(builder, block);
        batch.push_times(bytemuck::cast_slice(block.times()));
        Ok(Self {
            edges: builder.store(batch)?,
            lines: block.lines().to_vec(),
            withdrawals: None,
        })
    }

    /// Only the labels of `rows` reach the dictionary.
    pub(super) fn of_rows(
        builder: &Builder,
        block: &Block,
        rows: impl Iterator<Item = usize>,
    ) -> Result<Self, Error> {
        let (tables, times) = (tables_of(block), bytemuck::cast_slice(block.times()));
        let (mut edges, mut lines) = (builder.batch(), Vec::new());
        let (mut withdrawals, mut edges_before) = (None, Vec::new());
        for row in rows {
            let sign = sign_of(block.effects()[row]);
            let batch = if sign.is_some() {
                lines.extend(block.lines().get(row));
                &mut edges
            } else {
                edges_before.push(edges.edge_count() as u32);
                withdrawals.get_or_insert_with(|| builder.batch())
            };
            let [left, right] = Side::BOTH.map(|side| {
                batch.key(
                    side,
                    tables[side as usize].get(block.codes()[row][side as usize]),
                )
            });
            batch.push(left, right, sign.unwrap_or(Sign::Positive));
            batch.push_times(times.get(row..=row).unwrap_or_default());
        }
        let withdrawals = withdrawals.map(|batch| builder.store(batch)).transpose()?;
        Ok(Self {
            edges: builder.store(edges)?,
            lines,
            withdrawals: withdrawals.map(|stored| (stored, edges_before)),
        })
    }
}
