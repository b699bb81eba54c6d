//! From a sparse matrix in memory to a graph.

use super::intake::sign_of;
use crate::{Graph, GraphError, Progress, Sign};
use bbc_reader::{Effect, Error, ErrorKind, Options, Signs, Summary, Totals};
use std::borrow::Cow;

/// Reads compressed sparse rows, with the options for signs applied to `values` as to a file's.
///
/// Left vertex `v` has the entries at `offsets[v]..offsets[v + 1]`. Every row and column is a vertex,
/// whose label is its index. In messages an entry is called a line, and they count from 1.
///
/// ```
/// use bbc::read::{self, Options, Signs};
///
/// let mut options = Options::default();
/// options.signs = Signs::AtLeast(4.0);
/// let (graph, _) = read::from_csr([2, 3], &[0, 2, 3], &[0, 2, 2], &[5, 1, 4], &options, &|_| {})?;
/// assert_eq!((graph.edge_count(), graph.negative_edge_count()), (3, 1));
/// # Ok::<(), read::Error>(())
/// ```
///
/// # Errors
/// If the arrays are not a matrix of this `shape`, if a row has a column twice, or if the values do
/// not fit the options or give no edge.
pub fn from_csr<T: Copy + Into<f64>>(
    shape: [usize; 2],
    offsets: &[u32],
    columns: &[u32],
    values: &[T],
    options: &Options,
    progress: Progress,
) -> Result<(Graph, Summary), Error> {
    let malformed = |error: GraphError| ErrorKind::Damaged.error(format!("the matrix has {error}"));
    let ends = [offsets.first(), offsets.last()].map(|end| end.map(|&end| end as usize));
    if ends != [Some(0), Some(columns.len())] || !offsets.is_sorted() {
        return Err(malformed(GraphError::BadOffsets));
    }
    if values.len() != columns.len() {
        return Err(malformed(GraphError::WrongLength {
            array: "values",
            found: values.len(),
            expected: columns.len(),
        }));
    }
    let (effects, account) = bbc_reader::judge_entries(values, options, progress)?;
    let sign = |effect: &Option<Effect>| effect.and_then(sign_of);
    // Mapping every entry is several times quicker than filtering, and most matrices lose none.
    let mut signs = Vec::from_iter(effects.iter().map(|at| sign(at).unwrap_or(Sign::Positive)));
    let edges = effects
        .iter()
        .filter(|effect| sign(effect).is_some())
        .count();
    let mut offsets = Cow::from(offsets);
    let mut columns = Cow::from(columns);
    if edges < effects.len() {
        let mut start = 0;
        let mut kept = 0;
        for offset in offsets.to_mut() {
            kept += effects[start..*offset as usize]
                .iter()
                .filter_map(sign)
                .count() as u32;
            start = std::mem::replace(offset, kept) as usize;
        }
        let entries = columns.iter().zip(&effects);
        columns = entries
            .filter_map(|(&column, effect)| sign(effect).map(|_| column))
            .collect();
        signs = effects.iter().filter_map(sign).collect();
    }
    let mut graph = Graph::from_csr(shape, &offsets, &columns, &signs).map_err(malformed)?;
    if graph.edge_count() < edges {
        return Err(ErrorKind::RepeatedEdge.error("a row of the matrix has a column twice"));
    }
    if let Signs::Random { positive, seed } = options.signs {
        graph = graph.with_random_signs(positive, seed);
    }
    Ok((graph, account.conclude(&Totals::default())?))
}
