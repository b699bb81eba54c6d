//! Drawing distinct cells of a matrix in proportion to their row's and column's weight.
//!
//! Redrawing repeats would stall on dense or very skewed shapes. Instead each cell arrives at an
//! exponential time whose rate is its weight, and the earliest are taken: the same distribution.
//! Only cells that arrive before a horizon are visited, by geometric skips along each row.

use crate::{
    Progress,
    runtime::{Work, random},
};
use rand::RngExt;
use rand_distr::Exp1;

/// The rows are dealt in turn to this many tasks, which evens out their falling weights.
const TASKS: usize = 1 << 10;

#[derive(Clone, Copy)]
pub(super) struct Cell {
    log_time: f32,
    pub(super) row: u32,
    pub(super) column: u32,
}

/// The first `count` cells in order of arrival. Both lists of weights must be falling.
pub(super) fn earliest(
    rows: &[f64],
    columns: &[f64],
    count: usize,
    seed: u64,
    progress: Progress,
) -> Vec<Cell> {
    // The margin makes a second round rare.
    let mut horizon = horizon_for(
        rows,
        columns,
        1.01 * count as f64 + 5.0 * (count as f64).sqrt(),
    );
    loop {
        let work = Work::new(progress).in_steps(2 * count as u64);
        let parts = work.collect(rows.len().min(TASKS), &|task| {
            let mut cells = Vec::new();
            for row in (task..rows.len()).step_by(TASKS) {
                let before = cells.len();
                add_arrivals(row as u32, rows[row] * horizon, columns, seed, &mut cells);
                work.advance((cells.len() - before) as u64);
            }
            cells.shrink_to_fit();
            cells
        });
        if parts.iter().map(Vec::len).sum::<usize>() >= count {
            let mut cells = work.sorted(parts, |a, b| {
                a.log_time
                    .total_cmp(&b.log_time)
                    .then((a.row, a.column).cmp(&(b.row, b.column)))
            });
            cells.truncate(count);
            return cells;
        }
        horizon *= 1.5;
    }
}

/// The chance that a cell arrives before the horizon, when `rate` arrivals are due by then.
fn chance(rate: f64) -> f64 {
    -(-rate).exp_m1()
}

fn add_arrivals(row: u32, row_rate: f64, columns: &[f64], seed: u64, cells: &mut Vec<Cell>) {
    let mut rng = random::stream(seed, row.into());
    let mut column = 0;
    while let Some(heaviest) = columns.get(column) {
        // Skip as if all later columns were as heavy as this one, then correct by rejection.
        let bound = row_rate * heaviest;
        column = column.saturating_add((rng.sample::<f64, _>(Exp1) / bound) as usize);
        let Some(weight) = columns.get(column) else {
            break;
        };
        let rate = row_rate * weight;
        let draw = rng.random::<f64>() * chance(bound);
        if draw < chance(rate) {
            let time = -(-draw).ln_1p() / rate;
            cells.push(Cell {
                log_time: time.ln() as f32,
                row,
                column: column as u32,
            });
        }
        column += 1;
    }
}

/// About the time by which `expected` cells have arrived, or one by which all have.
fn horizon_for(rows: &[f64], columns: &[f64], expected: f64) -> f64 {
    let (rows, columns) = (bins(rows), bins(columns));
    let arrived_by = |time: f64| -> f64 {
        let pairs = rows
            .iter()
            .flat_map(|row| columns.iter().map(move |column| (row, column)));
        pairs
            .map(|(row, column)| row.size * column.size * chance(time * row.mean * column.mean))
            .sum()
    };
    let lightest = rows[rows.len() - 1].mean * columns[columns.len() - 1].mean;
    let (mut early, mut late) = (1e-80, 100.0 / lightest);
    while late > 1.001 * early {
        let middle = f64::sqrt(early * late);
        if arrived_by(middle) < expected {
            early = middle
        } else {
            late = middle
        }
    }
    late
}

struct Bin {
    size: f64,
    mean: f64,
}

/// Groups falling weights that are within a fifth of each other.
fn bins(mut weights: &[f64]) -> Vec<Bin> {
    let mut bins = Vec::new();
    while let Some(heaviest) = weights.first() {
        let bin;
        (bin, weights) =
            weights.split_at(weights.partition_point(|&weight| weight > 0.8 * heaviest));
        let size = bin.len() as f64;
        bins.push(Bin {
            size,
            mean: bin.iter().sum::<f64>() / size,
        });
    }
    bins
}
