//! How a census stands among those of the same edges under signs drawn at random.

use super::{census::Census, class::Class};

/// The censuses of a graph under shuffled signs.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Shuffles {
    pub(super) censuses: Vec<Census>,
}

/// How an observed count stands among those of the shuffles.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Significance {
    /// The shuffles' mean count.
    pub mean: f64,
    /// Their sample standard deviation; zero for fewer than two.
    pub deviation: f64,
    /// How many deviations the observed count lies above the mean, unless the deviation is zero.
    pub z: Option<f64>,
    /// The empirical p-value for "at least as many": `(such shuffles + 1) / (shuffles + 1)`.
    pub p_greater: f64,
    /// The same for "at most as many".
    pub p_less: f64,
    /// The two-sided p-value: twice the smaller of those, and at most 1.
    pub p: f64,
}

impl Shuffles {
    /// The census of each round.
    pub fn censuses(&self) -> &[Census] {
        &self.censuses
    }

    /// Compares the `observed` butterflies in `classes` with the shuffles'. Shuffling keeps the
    /// total, so the z-score and p-values of a count are those of its share too.
    pub fn significance(
        &self,
        observed: &Census,
        classes: impl IntoIterator<Item = Class> + Clone,
    ) -> Significance {
        let observed = observed.count(classes.clone());
        // Differences first: counts past 2^53 would lose their small deviations in a float.
        let excess = |census: &Census| {
            (i128::from(census.count(classes.clone())) - i128::from(observed)) as f64
        };
        let excesses: Vec<f64> = self.censuses.iter().map(excess).collect();
        let rounds = excesses.len() as f64;
        let mean_excess = excesses.iter().sum::<f64>() / rounds.max(1.0);
        let squares = excesses
            .iter()
            .fold(0.0, |sum, excess| sum + (excess - mean_excess).powi(2));
        let deviation = (squares / (rounds - 1.0).max(1.0)).sqrt();
        let p_of = |extreme: fn(&&f64) -> bool| {
            (excesses.iter().filter(extreme).count() as f64 + 1.0) / (rounds + 1.0)
        };
        let (p_greater, p_less) = (
            p_of(|&&excess| excess >= 0.0),
            p_of(|&&excess| excess <= 0.0),
        );
        Significance {
            mean: observed as f64 + mean_excess,
            deviation,
            z: (deviation > 0.0).then(|| (0.0 - mean_excess) / deviation),
            p_greater,
            p_less,
            p: (2.0 * p_greater.min(p_less)).min(1.0),
        }
    }
}
