//! A census beside what a null model expects.

use super::{chain::Mixing, fit::Fit, null::Null};
use crate::{
    Warning,
    analysis::{
        census::Census,
        class::Class,
        shuffles::{Shuffles, Significance},
    },
};

/// A graph's census, compared with a [`NullModel`](super::NullModel).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// The census of the graph as it is.
    pub census: Census,
    /// The null that it is compared with.
    pub null: Null,
    /// How the fit went, under [`Null::Degrees`].
    pub fit: Option<Fit>,
    /// How the chain went, under [`Null::Both`].
    pub mixing: Option<Mixing>,
    /// The censuses under drawn signs, unless none were asked for.
    pub shuffles: Option<Shuffles>,
    /// The expected butterflies by class. [`Null::Global`] has a formula in their place.
    pub(super) expected: Option<[f64; 7]>,
}

/// All that a [`Comparison`] says about a set of classes.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// The butterflies in them.
    pub count: u64,
    /// Their share of all butterflies, if there is any.
    pub share: Option<f64>,
    /// The share that the null expects. It is the mean of the draws under [`Null::Both`], and is
    /// computed under the others. Under [`Null::Global`] it is
    /// [`Census::expected_share`]. Under the others it is `None` if there is no butterfly.
    pub expected_share: Option<f64>,
    /// Derr's surprise: by how many standard deviations the count exceeds its expectation, if the
    /// butterflies were independent trials. They share edges, so it overstates the evidence.
    pub surprise: Option<f64>,
    /// How the count stands among the shuffles, if there are any.
    pub significance: Option<Significance>,
}

impl Comparison {
    /// The reasons to doubt what the null expects, or the z-scores and p-values.
    pub fn warnings(&self) -> Vec<Warning> {
        let mut warnings = Vec::from_iter(self.fit.and_then(Fit::warning));
        if self.null == Null::Degrees {
            let problem = "the z-scores and p-values of the degrees null are no test, since it finds \
                significance in random signs";
            warnings.push(Warning::new(problem).advise("for a test, use", "null", Some("both")));
        }
        warnings.extend(self.mixing.and_then(Mixing::warning));
        warnings
    }

    /// The statistics of `classes`, taken together. [`Class::named_sets`] has the usual sets.
    pub fn statistics(&self, classes: &[Class]) -> Statistics {
        let is_chosen = |class: &Class| classes.contains(class);
        let (chosen, census) = (Class::ALL.into_iter().filter(is_chosen), &self.census);
        let expected_share = match self.expected {
            None => Some(census.expected_share(chosen.clone())),
            Some(expected) => {
                let part: f64 = chosen.clone().map(|class| expected[class as usize]).sum();
                let whole: f64 = expected.iter().sum();
                (whole > 0.0).then(|| part / whole)
            }
        };
        let count = census.count(chosen.clone());
        Statistics {
            count,
            share: census.share(chosen.clone()),
            expected_share,
            surprise: expected_share.and_then(|chance| census.surprise_against(count, chance)),
            significance: self
                .shuffles
                .as_ref()
                .map(|shuffles| shuffles.significance(census, chosen)),
        }
    }
}
