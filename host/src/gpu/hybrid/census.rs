//! The census of a graph that stays on the device while its signs change.
//!
//! The kernels tell only two kinds of wedge apart, and a census needs four: `pp`, `pn`, `np` and
//! `nn`, by the signs of the anchor's and of the end's edge. So each layout is counted under four
//! views of the anchors' edges, whose totals determine the seven classes.
//!
//! | The anchors' edges | Wedges of equal signs | Differing ones |
//! |---|---|---|
//! | all | `pp`, `nn` | `pn`, `np` |
//! | the positive | `pp` | `pn` |
//! | the negative | `nn` | `np` |
//! | all, taken as positive | `pp`, `np` | `pn`, `nn` |

use super::{
    assignment::Assignment,
    batches,
    layout::{DeviceLayout, if_it_fits},
    lists::DeviceLists,
    sums::{SIGNED, Sums},
};
use crate::{
    Graph, Progress, Shard, Side,
    analysis::Class,
    gpu::{
        array::DeviceArray, error::Error, handle::Gpu, kernel::LoadedKernel, report::Run,
        session::Session,
    },
};
use bbc_kernels::{PairTotals, SetSigns, View};
use std::num::Wrapping;

const VIEWS: [View; 4] = [
    SIGNED,
    View {
        kept: 0b01,
        ..SIGNED
    },
    View {
        kept: 0b10,
        ..SIGNED
    },
    View {
        sign_mask: 0,
        ..SIGNED
    },
];

/// A graph that is planned and uploaded once, for censuses under any number of signs.
pub(crate) struct Resident<'a> {
    job: Assignment<'a>,
    /// `None` if the device has too little memory, so that each census goes in batches.
    layout: Option<DeviceLayout<'a>>,
    sign_input: Option<SignInput>,
    /// Without a layout, the graph under its latest signs.
    resigned: Option<Graph>,
    sums: Sums,
    // The arrays above need it.
    session: Session<'a>,
}

/// What the kernel that sets signs reads.
struct SignInput {
    negative: DeviceArray<u32>,
    /// The left side's lists, if the layout has no use for them itself.
    left: Option<DeviceLists>,
}

impl<'a> Resident<'a> {
    pub(crate) fn new(gpu: &'a Gpu, graph: &'a Graph) -> Result<Self, Error> {
        let session = Session::new(gpu, gpu.settings())?;
        let job = Assignment::new(&session, graph, Shard::WHOLE)?;
        Self::with_job(session, job)
    }

    pub(super) fn with_job(session: Session<'a>, job: Assignment<'a>) -> Result<Self, Error> {
        let sums = Sums::new(&session, &VIEWS)?;
        Ok(Self {
            layout: if_it_fits(DeviceLayout::new(
                &session,
                &job,
                job.ranked.graph,
                &job.stages,
            ))?,
            job,
            sign_input: None,
            resigned: None,
            sums,
            session,
        })
    }

    /// Gives the edges the signs of [`Graph::with_negative_bits`].
    pub(crate) fn set_signs(&mut self, negative: &[u64]) -> Result<(), Error> {
        let graph = self.job.ranked.graph;
        assert_eq!(
            negative.len(),
            graph.edge_count().div_ceil(64),
            "a bit for each edge"
        );
        if if_it_fits(self.send_signs(negative))?.is_none() {
            self.layout = None;
        }
        if self.layout.is_none() {
            self.resigned = Some(graph.with_negative_bits(negative));
        }
        Ok(())
    }

    /// Queues the new signs of the layout's lists, if there is a layout.
    fn send_signs(&mut self, negative: &[u64]) -> Result<(), Error> {
        let (session, Some(layout)) = (&self.session, &self.layout) else {
            return Ok(());
        };
        let lists = &layout.graph.lists;
        let input = match &mut self.sign_input {
            Some(input) => input,
            empty => {
                let left = self.job.ranked.graph.adjacency(Side::Left);
                let left = lists[0]
                    .is_none()
                    .then(|| DeviceLists::upload(session, left, &[], 0));
                empty.insert(SignInput {
                    left: left.transpose()?,
                    negative: DeviceArray::unwritten(session, 2 * negative.len())?,
                })
            }
        };
        input.negative.write(session, negative)?;
        let left = input.left.as_ref().or(lists[0].as_ref());
        let left = left.expect("the left side was uploaded by one or the other");
        let kernel = LoadedKernel::new(session)?;
        for (side, lists) in Side::BOTH.into_iter().zip(lists) {
            let Some(lists) = lists else { continue };
            let parameters = |vertices| SetSigns {
                vertices,
                negative: input.negative.global(),
                on_right: u32::from(side == Side::Right),
                left_offsets: left.offsets.global(),
                left_entries: left.entries.global(),
            };
            // SAFETY: both sides' lists hold the same edges, and each edge has a bit.
            unsafe { lists.for_each_edge(session, &kernel, lists.ranks(), parameters) }?;
        }
        Ok(())
    }

    /// The butterflies of each class under the latest signs, in the order of [`Class::ALL`].
    pub(crate) fn census(&mut self, progress: Progress) -> Result<[u64; 7], Error> {
        let (session, job, sums) = (&self.session, &self.job, &self.sums);
        let meter = job.meter(progress, VIEWS.len());
        match &self.layout {
            Some(layout) => layout.count(session, job, sums, &meter)?,
            None => {
                let graph = self.resigned.as_ref().unwrap_or(job.ranked.graph);
                batches::count(session, job, graph, sums, &meter)?;
            }
        }
        let [left, right] = sums.take(session)?;
        progress(1.0);
        Ok(Class::ALL.map(|class| {
            (butterflies(class, Side::Left, &left) + butterflies(class, Side::Right, &right)).0
        }))
    }

    /// What all censuses together took.
    pub(crate) fn finish(self) -> Run {
        drop((self.layout, self.sign_input, self.sums));
        self.session.finish()
    }
}

/// The butterflies of `class` whose ends are on `side`, from their totals under [`VIEWS`].
/// A faulty kernel may give any totals, so the arithmetic wraps.
fn butterflies(class: Class, side: Side, totals: &[PairTotals]) -> Wrapping<u64> {
    let [signed, positive, negative, unsigned] = [0, 1, 2, 3];
    let both_differing = |view: usize| Wrapping(totals[view].both_differing);
    let both_equal = |view: usize| Wrapping(totals[view].balanced) - both_differing(view);
    let unbalanced = |view: usize| Wrapping(totals[view].unbalanced);
    let (all_positive, all_negative) = (both_equal(positive), both_equal(negative));
    // Two `pn` or two `np` wedges have their negative edges at the end or at the anchor.
    let at_ends = both_differing(positive) + both_differing(negative);
    // A `pp` wedge with a `pn` one, or with an `np` one.
    let one_negative =
        unbalanced(positive) + (both_equal(unsigned) - all_positive - both_differing(negative));
    match (class, side) {
        (Class::AllPositive, _) => all_positive,
        (Class::AllNegative, _) => all_negative,
        (Class::TwoNegativeAtLeft, Side::Left) | (Class::TwoNegativeAtRight, Side::Right) => {
            at_ends
        }
        (Class::TwoNegativeAtLeft | Class::TwoNegativeAtRight, _) => {
            both_equal(signed) - all_positive - all_negative
        }
        (Class::TwoNegativeOpposite, _) => both_differing(signed) - at_ends,
        (Class::OneNegative, _) => one_negative,
        (Class::ThreeNegative, _) => unbalanced(signed) - one_negative,
    }
}
