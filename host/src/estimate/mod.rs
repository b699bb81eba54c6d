//! Approximate counts with 95% intervals, from a sample of the edges.
//!
//! If each edge is kept with chance p, a butterfly is kept with chance p⁴. The sample's exact count
//! over p⁴ is therefore an unbiased estimate. [`Sampler::read`] draws the sample from a file that need
//! not fit in memory, and [`Sampler::sample`] from a graph.
//!
//! ```
//! use bbc::{estimate::Sampler, generate::Shape};
//!
//! let graph = Shape::new(200, 300, 20_000).graph(1)?;
//! let balanced = Sampler::new(0.3, 7)?.sample(&graph).estimate(&|_| {}).balanced;
//! assert!(balanced.reliable);
//! assert!((balanced.low..balanced.high).contains(&(bbc::count(&graph).balanced as f64)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod interval;
mod sampler;
mod variance;

pub use interval::Interval;
pub use sampler::{BadKeep, Sample, Sampler};

use crate::{Counts, Progress, Shard, Warning, count::hybrid, runtime::Work, wording::grouped};
use variance::Covariance;

/// The share of the work that counting the sample takes.
const COUNTING_SHARE: f64 = 0.6;

/// What a sample says about the whole graph.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The balanced butterflies.
    pub balanced: Interval,
    /// The unbalanced butterflies.
    pub unbalanced: Interval,
    /// All butterflies.
    pub butterflies: Interval,
    /// The balanced share, if the sample has any butterfly. As a ratio, it is unbiased only in the
    /// limit of many.
    pub balanced_fraction: Option<Interval>,
    /// The exact counts of the sample itself.
    pub in_sample: Counts,
}

impl Estimate {
    /// Whether the sample has enough butterflies for every interval.
    pub fn is_reliable(&self) -> bool {
        let fraction = self.balanced_fraction.iter();
        let mut all = fraction.chain([&self.balanced, &self.unbalanced, &self.butterflies]);
        all.all(|interval| interval.reliable)
    }

    /// Why the intervals cannot all be trusted, unless they can.
    pub fn warning(&self) -> Option<Warning> {
        let kind = match (self.balanced.reliable, self.unbalanced.reliable) {
            _ if self.is_reliable() => return None,
            (true, false) if self.butterflies.reliable => "unbalanced ",
            (false, true) if self.butterflies.reliable => "balanced ",
            _ => "",
        };
        let problem = format!(
            "the sample has too few {kind}butterflies for a 95% interval, or they share too many \
             edges ({} balanced, {} unbalanced)",
            grouped(self.in_sample.balanced),
            grouped(self.in_sample.unbalanced),
        );
        Some(Warning::new(problem).advise("count exactly, or raise", "keep", None))
    }
}

impl Sample {
    /// Counts the sample, and scales its counts to the whole graph.
    pub fn estimate(&self, progress: Progress) -> Estimate {
        let Sampler { keep, seed, .. } = self.sampler;
        let work = Work::new(progress);
        let found = hybrid::count(&self.graph, Shard::WHOLE, &work.part(COUNTING_SHARE));
        let covariance = Covariance::of(
            &self.graph,
            found,
            keep,
            seed,
            &work.part(1.0 - COUNTING_SHARE),
        );

        let count =
            |found, b, u| Interval::of_count(found, covariance.variance(b, u), keep.powi(4));
        let balanced = count(found.balanced, 1.0, 0.0);
        let unbalanced = match self.all_positive {
            true => Interval::certain(0.0),
            false => count(found.unbalanced, 0.0, 1.0),
        };
        let balanced_fraction = found.balanced_fraction().map(|share| {
            if self.all_positive || keep == 1.0 {
                return Interval::certain(share);
            }
            // To first order, the share errs by the balanced count less that share of the total.
            let variance =
                covariance.variance(1.0 - share, -share) / (found.total() as f64).powi(2);
            Interval::of_share(
                share,
                found.total(),
                variance,
                balanced.reliable && unbalanced.reliable,
            )
        });
        Estimate {
            balanced,
            unbalanced,
            butterflies: count(found.total(), 1.0, 1.0),
            balanced_fraction,
            in_sample: found,
        }
    }
}
