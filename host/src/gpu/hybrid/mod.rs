//! The host side of `g-hybrid`: bit-sliced tiles for the hubs of one side, then vertex-priority
//! wedges on the graph without those hubs.
//!
//! ```text
//! rank both sides, and choose a plan by the GPU's cost model     (assignment, costs)
//! upload the lists of each side that the plan anchors on         (layout, lists)
//! for each group of tiles: queue the rows, then the counting     (tiles)
//! for each pass: queue end lists and counting, in bands          (passes, wedges)
//! wait once, and read the totals                                 (sums)
//! ```
//!
//! The host touches no edge unless device memory is short, and then it works in [`batches`].

mod assignment;
mod batches;
mod bins;
mod census;
mod costs;
mod layout;
mod lists;
mod passes;
mod sums;
#[cfg(test)]
mod tests;
mod tiles;
mod wedges;

pub(crate) use census::Resident;

use crate::{
    Counts, Graph, Progress, Shard,
    gpu::{error::Error, session::Session},
};
use assignment::Assignment;
use layout::{DeviceLayout, if_it_fits};
use sums::Sums;

pub(super) fn count(
    session: &Session,
    graph: &Graph,
    shard: Shard,
    progress: Progress,
) -> Result<Counts, Error> {
    count_stages(session, &Assignment::new(session, graph, shard)?, progress)
}

fn count_stages(session: &Session, job: &Assignment, progress: Progress) -> Result<Counts, Error> {
    let graph = job.ranked.graph;
    let sums = Sums::new(session, &[sums::SIGNED])?;
    let meter = job.meter(progress, 1);
    let layout = if_it_fits(DeviceLayout::new(session, job, graph, &job.stages))?;
    match &layout {
        Some(layout) => layout.count(session, job, &sums, &meter)?,
        None => batches::count(session, job, graph, &sums, &meter)?,
    }
    let totals = sums.take(session)?.into_iter().flatten();
    let counts = totals.map(|totals| Counts {
        balanced: totals.balanced,
        unbalanced: totals.unbalanced,
    });
    Ok(counts.sum())
}
