//! A null, applied to one graph.

use super::{
    chain::Chain,
    comparison::Comparison,
    draw::{Drawer, Method},
    expected::{Law, expected_census},
    fit::{Chances, Fit},
    null::Null,
    rounds,
};
#[cfg(feature = "cuda")]
use crate::gpu::{self, Gpu, Resident, Run};
use crate::{
    CountError, Graph, Progress, Side, Sign, Vectors,
    analysis::{census::Census, class::Class, shuffles::Shuffles},
    count::hybrid::Prepared,
    runtime::{Work, simd::Instructions},
};

/// A [`Null`] for one graph: what census it expects, and how it draws signs.
///
/// No result depends on the thread count or the device.
///
/// ```
/// use bbc::{Graph, Sign, analysis::{Class, Null, NullModel}};
///
/// // Three voters pass one bill and reject another, all unanimously.
/// let votes = (0..3).flat_map(|voter| [(voter, 0, Sign::Positive), (voter, 1, Sign::Negative)]);
/// let graph = Graph::from_edges(votes)?;
/// let balanced = |null| {
///     let comparison = NullModel::new(&graph, null, &|_| {}).compare(99, 1, &|_| {});
///     comparison.statistics(&Class::BALANCED)
/// };
/// assert_eq!(balanced(Null::Global).share, Some(1.0));
/// assert_eq!(balanced(Null::Global).expected_share, Some(0.5));
/// // The bills' popularity explains all of that balance.
/// assert_eq!(balanced(Null::Right).expected_share, Some(1.0));
/// # Ok::<(), bbc::GraphError>(())
/// ```
#[derive(Debug)]
pub struct NullModel<'g> {
    graph: &'g Graph,
    null: Null,
    chances: Option<Chances>,
    expected: Option<[f64; 7]>,
    instructions: Instructions,
}

impl<'g> NullModel<'g> {
    /// The most steps that [`new`](Self::new) gives the fit of [`Null::Degrees`].
    pub const FIT_STEPS: u32 = 10_000;

    /// The draws that [`Null::Both`] takes if none are asked for, since its expected shares come
    /// from them.
    pub const DRAWS: u32 = 199;

    /// Fits `null` to `graph` and works out the expected census. That is free for
    /// [`Null::Global`], and [`Null::Both`] leaves it to the draws.
    /// For the others it visits wedges one by one, which on a dense graph takes
    /// as long as tens of censuses.
    pub fn new(graph: &'g Graph, null: Null, progress: Progress) -> Self {
        Self::with_fit_steps(graph, null, Self::FIT_STEPS, progress)
    }

    /// As [`new`](Self::new), with another limit on the steps of the fit.
    pub fn with_fit_steps(graph: &'g Graph, null: Null, steps: u32, progress: Progress) -> Self {
        let work = Work::new(progress);
        let fit_share = if null == Null::Degrees { 0.5 } else { 0.0 };
        let chances =
            (null == Null::Degrees).then(|| Chances::fit(graph, steps, &work.part(fit_share)));
        let mut model = Self {
            graph,
            null,
            chances,
            expected: None,
            instructions: work.instructions,
        };
        let rest = work.part(1.0 - fit_share);
        model.expected = model.law().map(|law| expected_census(graph, law, &rest));
        model
    }

    /// Forces the instruction set of [`compare`](Self::compare)'s censuses.
    ///
    /// # Errors
    ///
    /// [`CountError::UnsupportedVectors`], if this processor lacks it.
    pub fn vectors(self, vectors: Vectors) -> Result<Self, CountError> {
        let instructions =
            Instructions::of(vectors).ok_or(CountError::UnsupportedVectors(vectors))?;
        Ok(Self {
            instructions,
            ..self
        })
    }

    /// How the fit went, under [`Null::Degrees`]. Check that it has converged.
    pub fn fit(&self) -> Option<Fit> {
        self.chances.as_ref().map(|chances| chances.fit)
    }

    /// The signs of rounds 0, 1, 2 and so on under `seed`, as [`compare`](Self::compare) draws
    /// them. [`Graph::with_signs`] makes each a graph, on which any other statistic can be tested.
    pub fn draws(&self, seed: u64) -> impl Iterator<Item = Vec<Sign>> + use<'g> {
        let drawer = self.drawer(seed, &Work::silent());
        (0..=u32::MAX).map(move |round| drawer.draw(round, &Work::silent()))
    }

    /// Takes the census of the graph, and of `shuffles` draws under `seed`. With no shuffles there
    /// are expected shares, but no z-scores or p-values; [`Null::Both`] then takes [`DRAWS`](Self::DRAWS).
    pub fn compare(&self, shuffles: u32, seed: u64, progress: Progress) -> Comparison {
        let (shuffles, [first, rest]) = self.divide(shuffles, progress);
        let prepared = Prepared::new(self.graph, &first);
        let census = Census::of(self.graph, &prepared.wedge_pairs(self.graph, &first));
        let drawn = (shuffles > 0).then(|| {
            let drawer = self.drawer(seed, &rest);
            (rounds::on_cpu(&prepared, &drawer, shuffles, &rest), drawer)
        });
        self.comparison(census, drawn, &rest)
    }

    /// As [`compare`](Self::compare), and with the same result, but `gpu` takes the censuses. The
    /// graph is uploaded once, and then only signs travel. The [`Run`] covers all the censuses.
    ///
    /// # Errors
    ///
    /// If the driver, the device or a kernel fails.
    #[cfg(feature = "cuda")]
    pub fn compare_on(
        &self,
        gpu: &Gpu,
        shuffles: u32,
        seed: u64,
        progress: Progress,
    ) -> Result<(Comparison, Run), gpu::Error> {
        let graph = self.graph;
        let (shuffles, [first, rest]) = self.divide(shuffles, progress);
        let mut resident = Resident::new(gpu, graph)?;
        let census = Census::new(
            resident.census(&|_| first.check())?,
            graph.edge_count(),
            graph.negative_edge_count(),
        );
        first.finish();
        let mut drawn = None;
        if shuffles > 0 {
            let drawer = self.drawer(seed, &rest);
            drawn = Some((
                super::device::on_device(&mut resident, &drawer, shuffles, &rest)?,
                drawer,
            ));
        }
        Ok((self.comparison(census, drawn, &rest), resident.finish()))
    }

    /// The shuffles to draw, and the work of the graph's own census and of theirs.
    fn divide<'p>(&self, shuffles: u32, progress: Progress<'p>) -> (u32, [Work<'p>; 2]) {
        let shuffles = if self.null == Null::Both && shuffles == 0 {
            Self::DRAWS
        } else {
            shuffles
        };
        let work = Work::new(progress).with_instructions(self.instructions);
        let first = 1.0 / (f64::from(shuffles) + 1.0);
        (shuffles, [work.part(first), work.part(1.0 - first)])
    }

    fn comparison(
        &self,
        census: Census,
        drawn: Option<(Shuffles, Drawer)>,
        work: &Work,
    ) -> Comparison {
        let (mut expected, mut mixing) = (self.expected, None);
        if let Some((
            shuffles,
            Drawer {
                method: Method::Chain(chain),
                ..
            },
        )) = &drawn
        {
            expected = Some(Class::ALL.map(|class| shuffles.significance(&census, class).mean));
            mixing = Some(chain.mixing(work));
        }
        Comparison {
            census,
            null: self.null,
            fit: self.fit(),
            mixing,
            shuffles: drawn.map(|(shuffles, _)| shuffles),
            expected,
        }
    }

    /// `None` where the expected census needs no walk over the wedges.
    fn law(&self) -> Option<Law<'_>> {
        match self.null {
            Null::Global | Null::Both => None,
            Null::Left => Some(Law::Within(Side::Left)),
            Null::Right => Some(Law::Within(Side::Right)),
            Null::Degrees => self.chances.as_ref().map(Law::Independent),
        }
    }

    fn drawer(&self, seed: u64, work: &Work) -> Drawer<'g> {
        let graph = self.graph;
        let method = match self.law() {
            None if self.null == Null::Both => Method::Chain(Chain::new(graph, seed, work)),
            None => Method::Permute,
            Some(Law::Within(side)) => Method::within(graph, side),
            Some(Law::Independent(chances)) => Method::independent(graph, chances),
        };
        Drawer {
            graph,
            seed,
            method,
        }
    }
}

/// Takes the census of `rounds` random permutations of the graph's signs, which is
/// [`Null::Global`]. A [`NullModel`] can be stricter.
///
/// The result depends on `seed` but not on the thread count.
#[doc(hidden)]
pub fn shuffle_signs(graph: &Graph, rounds: u32, seed: u64, progress: Progress) -> Shuffles {
    let work = Work::new(progress);
    let prepared = Prepared::new(graph, &work);
    let method = Method::Permute;
    rounds::on_cpu(
        &prepared,
        &Drawer {
            graph,
            seed,
            method,
        },
        rounds,
        &work,
    )
}
