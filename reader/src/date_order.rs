//! Dates whose form only the whole file settles: those such as 01/02/2024, which may have the day
//! or the month first, and those with a year of two digits.
//!
//! Their blocks are held in memory until the last row is read.

use crate::{
    block::Block,
    cells::{
        dates::{DateClues, TimeFormat},
        time::Time,
    },
    error::Error,
    progress::ProgressMeter,
    sink::{Placed, Store},
};

/// Stores the `blocks` in `order`, with their dates in the form that all of them show. Also returns
/// whether they show one. If not, all dates are made equal.
pub(crate) fn settle(
    mut blocks: Vec<Block>,
    order: &[Placed<usize>],
    format: TimeFormat,
    store: Store,
    meter: &ProgressMeter,
) -> Result<(Vec<Placed<usize>>, bool), Error> {
    let mut clues = DateClues::new(format);
    for placed in order {
        meter.check();
        (blocks[placed.receipt].times.iter()).for_each(|&time| clues.note(time));
    }
    let is_settled = clues.are_conclusive();
    let pass_on = |placed: &Placed<usize>| {
        meter.check();
        let mut block = std::mem::take(&mut blocks[placed.receipt]);
        for time in &mut block.times {
            *time = if is_settled {
                clues.settled(*time)
            } else {
                Time::NONE
            };
        }
        Ok(Placed {
            receipt: store(&block)?,
            lines_before: placed.lines_before,
        })
    };
    let order = order.iter().map(pass_on).collect::<Result<_, Error>>()?;
    Ok((order, is_settled))
}
