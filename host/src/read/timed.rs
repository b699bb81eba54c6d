//! The rows of a file in their order, with their repeats.

use super::{
    checks,
    intake::{after_parsing, batch_of_all, graph_limits, merge_twins, read_blocks, sign_of},
};
use crate::{Graph, Progress, Sign, graph::Builder, runtime::Work};
use bbc_reader::{Block, Error, Format, Options, Signs, Source, Summary, Time, TimeScale, Totals};

/// One row of a file with times.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct TimedRow {
    /// The index of its left vertex in [`TimedRows::pairs`].
    pub left: u32,
    /// The index of its right vertex.
    pub right: u32,
    /// The sign that it gives its edge, or none if it withdraws the edge.
    pub sign: Option<Sign>,
    /// When it does so.
    pub time: Time,
}

/// All rows of a file with times.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct TimedRows {
    // A timeline relies on these agreeing with each other, so the documented way in is read-only.
    #[doc(hidden)]
    pub rows: Vec<TimedRow>,
    #[doc(hidden)]
    pub scale: TimeScale,
    #[doc(hidden)]
    pub pairs: Graph,
}

impl TimedRows {
    /// The rows in the order of the file, with their repeats.
    pub fn rows(&self) -> &[TimedRow] {
        &self.rows
    }

    /// What the times are.
    pub fn scale(&self) -> TimeScale {
        self.scale
    }

    /// An edge for each pair that any row names. It gives the labels, and its signs mean nothing.
    pub fn pairs(&self) -> &Graph {
        &self.pairs
    }
}

/// Reads every row with its time, whatever the rule for signs. No repeats are merged.
///
/// # Errors
/// As [`from_source`](crate::read::from_source), and [`Options::check_timed`], and if the rows
/// have no times, or dates that do not show whether the day or the month comes first.
pub fn timed_rows(
    source: Source,
    options: &Options,
    progress: Progress,
) -> Result<(TimedRows, Summary), Error> {
    options.check_timed()?;
    let mut builder = Builder::new();
    let file = source.file();
    let mut needs = graph_limits();
    needs.times = true;
    let store = |block: &Block| {
        let stored = builder.store(batch_of_all(&builder, block))?;
        Ok((stored, block.effects().to_vec(), block.times().to_vec()))
    };
    let (blocks, mut account) = read_blocks(source, options, progress, needs, store)?;
    let order = Vec::from_iter(blocks.iter().map(|block| block.receipt.0.clone()));
    let mut totals = Totals::default();
    totals.twins = merge_twins(&mut builder, &order, &account);
    let (mut pairs, ends) = builder.finish_with_rows(&order, &after_parsing(progress))?;
    let mut rows = Vec::with_capacity(ends.len());
    for (_, effects, times) in blocks.into_iter().map(|block| block.receipt) {
        let all = ends[rows.len()..].iter().zip(effects).zip(times);
        rows.extend(all.map(|((&[left, right], effect), time)| TimedRow {
            left,
            right,
            sign: sign_of(effect),
            time,
        }));
    }
    if let Signs::Random { positive, seed } = options.signs {
        pairs = pairs.with_random_signs(positive, seed);
        Work::silent().update(&mut rows, |_, row| {
            row.sign = row.sign.and(pairs.sign(row.left, row.right))
        });
    }
    totals.labels = Some(pairs.shape().map(|count| count as u64));
    checks::check(&pairs, &mut account, progress);
    let scale = account.time_scale().unwrap_or(TimeScale::Numbers);
    progress(1.0);
    let in_file = |error| file.into_iter().fold(error, Error::in_file);
    let summary = account.conclude(&totals).map_err(in_file)?;
    Ok((TimedRows { rows, scale, pairs }, summary))
}

/// The rows of a file, as pairs of labels.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct PairRows {
    /// A left and a right index into `labels` for each row, in the order of the file.
    pub rows: Vec<[u32; 2]>,
    /// An edge for each distinct pair. Its signs mean nothing.
    pub labels: Graph,
}

/// Reads the left and the right label of every row, whatever else the row holds. The file is taken
/// for an edge list, unless the options name another format.
///
/// # Errors
/// As [`from_source`](crate::read::from_source).
pub fn pair_rows(
    source: Source,
    options: &Options,
    progress: Progress,
) -> Result<(PairRows, Summary), Error> {
    let mut builder = Builder::new();
    let file = source.file();
    let mut options = options.clone();
    options.signs = Signs::Unsigned;
    options.format.get_or_insert(Format::EdgeList);
    let store = |block: &Block| Ok(builder.store(batch_of_all(&builder, block))?);
    let (blocks, account) = read_blocks(source, &options, progress, graph_limits(), store)?;
    let order = Vec::from_iter(blocks.into_iter().map(|block| block.receipt));
    let mut totals = Totals::default();
    totals.twins = merge_twins(&mut builder, &order, &account);
    let (labels, rows) = builder.finish_with_rows(&order, &after_parsing(progress))?;
    totals.labels = Some(labels.shape().map(|count| count as u64));
    let in_file = |error| file.into_iter().fold(error, Error::in_file);
    Ok((
        PairRows { rows, labels },
        account.conclude(&totals).map_err(in_file)?,
    ))
}
