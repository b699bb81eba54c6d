//! A graph on the device, with all the memory that some stages need.
//!
//! Everything is uploaded and allocated before the first launch, because a copy from the host or a
//! free would wait for the launches before it.

use super::{
    assignment::{Assignment, GpuStage, StageMethod},
    lists::DeviceLists,
    passes::{PassInput, Passes},
    sums::Sums,
    tiles::TileGroups,
};
use crate::{
    Graph, Side,
    gpu::{array::DeviceArray, error::Error, session::Session},
    runtime::Work,
};

pub(super) struct DeviceLayout<'g> {
    pub(super) graph: DeviceGraph,
    tiles: Option<(Side, TileGroups<'g>)>,
    passes: Option<Passes<'g>>,
}

/// The parts of a graph that were uploaded.
pub(super) struct DeviceGraph {
    /// The lists of each side that has anchors.
    pub(super) lists: [Option<DeviceLists>; 2],
    /// The offsets of a side that has only centres, if a pass needs them.
    centre_offsets: Option<DeviceArray<u32>>,
}

/// Turns a lack of device memory into `None`.
pub(super) fn if_it_fits<T>(result: Result<T, Error>) -> Result<Option<T>, Error> {
    match result {
        Err(Error::OutOfMemory(_)) => Ok(None),
        other => other.map(Some),
    }
}

impl<'g> DeviceLayout<'g> {
    /// Uploads what `stages` need of `graph`, which has the edges of `job`.
    pub(super) fn new(
        session: &Session<'g>,
        job: &Assignment,
        graph: &Graph,
        stages: &[GpuStage],
    ) -> Result<Self, Error> {
        let graph = DeviceGraph::upload(session, job, graph, stages)?;
        let mut tiles = None;
        for stage in stages {
            if let StageMethod::Tiles { edges } = &stage.method {
                let groups =
                    TileGroups::new(session, job, stage, edges, graph.anchors(stage.side))?;
                tiles = Some((stage.side, groups));
            }
        }
        Ok(Self {
            passes: Passes::new(session, job, stages, |side| graph.pass_input(side))?,
            tiles,
            graph,
        })
    }

    /// Queues its stages.
    pub(super) fn count(
        &self,
        session: &Session,
        job: &Assignment,
        sums: &Sums,
        meter: &Work,
    ) -> Result<(), Error> {
        meter.check();
        if let Some((side, groups)) = &self.tiles {
            groups.count(session, job, self.graph.anchors(*side), sums, meter)?;
        }
        if let Some(passes) = &self.passes {
            passes.count(
                session,
                job,
                |side| self.graph.pass_input(side),
                sums,
                meter,
            )?;
        }
        Ok(())
    }
}

impl DeviceGraph {
    fn upload(
        session: &Session,
        job: &Assignment,
        graph: &Graph,
        stages: &[GpuStage],
    ) -> Result<Self, Error> {
        let upload = |side| {
            let (lists, order) = (graph.adjacency(side), &job.ranked.ranking(side).order);
            let has_anchors = stages.iter().any(|stage| stage.side == side);
            (has_anchors.then(|| DeviceLists::upload(session, lists, order, 0))).transpose()
        };
        let lists = [upload(Side::Left)?, upload(Side::Right)?];
        let passes = stages
            .iter()
            .filter(|stage| matches!(stage.method, StageMethod::Wedges { .. }));
        let centre_offsets = passes
            .map(|stage| stage.side.other())
            .find(|&side| lists[side as usize].is_none())
            .map(|side| DeviceArray::upload(session, &graph.adjacency(side).offsets));
        Ok(Self {
            lists,
            centre_offsets: centre_offsets.transpose()?,
        })
    }

    fn anchors(&self, side: Side) -> &DeviceLists {
        let lists = self.lists[side as usize].as_ref();
        lists.expect("the side of every stage was uploaded")
    }

    fn pass_input(&self, side: Side) -> PassInput<'_> {
        PassInput {
            anchors: self.anchors(side),
            centre_offsets: (self.centre_offsets.as_ref())
                .unwrap_or_else(|| &self.anchors(side.other()).offsets),
        }
    }
}
