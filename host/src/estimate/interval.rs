//! From a sample's count and its variance to an interval.
//!
//! Butterflies come in clumps, so a count is skewed and a symmetric interval would miss from below.
//! A count x with variance v is taken for k = x²/v independent clumps of v/x butterflies, and gets
//! the Poisson interval for k. With many clumps that is the usual normal interval.

/// The standard deviations on each side of a 95% interval. A known variance would need 1.96. But a
/// sample that misses a busy edge has both too low a count and too low a variance, and 1.96 then
/// holds about 93.5% on skewed graphs. `examples/estimate_coverage.rs` measures this.
const Z_95: f64 = 2.2;
/// The same for a rough range, whose variance is little more than a guess.
const Z_ROUGH: f64 = 3.3;

/// With fewer butterflies, or fewer clumps, the variance is too uncertain for a 95% interval.
const FEWEST_BUTTERFLIES: u64 = 30;
const FEWEST_CLUMPS: f64 = 10.0;

/// An estimated quantity, and the bounds within which the true one probably lies.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Interval {
    /// The estimate.
    pub value: f64,
    /// The lower bound.
    pub low: f64,
    /// The upper bound.
    pub high: f64,
    /// Whether the bounds are a 95% interval. If not, the sample had too few butterflies: the value
    /// may be far off, and the bounds are only a rough, wide range.
    pub reliable: bool,
}

fn deviations(reliable: bool) -> f64 {
    if reliable { Z_95 } else { Z_ROUGH }
}

/// The point `z` standard deviations into a gamma distribution, by Wilson and Hilferty's cube.
fn gamma_quantile(shape: f64, z: f64) -> f64 {
    let ninth = 1.0 / (9.0 * shape);
    shape * (1.0 - ninth + z * ninth.sqrt()).max(0.0).powi(3)
}

impl Interval {
    pub(super) fn certain(value: f64) -> Self {
        Self {
            value,
            low: value,
            high: value,
            reliable: true,
        }
    }

    /// For the butterflies of which a sample has `found`, each with the chance `survival`.
    pub(super) fn of_count(found: u64, variance: f64, survival: f64) -> Self {
        let count = found as f64;
        if survival == 1.0 {
            return Self::certain(count);
        }
        let clump = (variance / count.max(1.0)).max(1.0 - survival);
        let clumps = count / clump;
        let reliable = found >= FEWEST_BUTTERFLIES && clumps >= FEWEST_CLUMPS;
        let z = deviations(reliable);
        let scaled = |shape, z| gamma_quantile(shape, z) * clump / survival;
        let low = if found == 0 { 0.0 } else { scaled(clumps, -z) };
        Self {
            value: count / survival,
            // The sample's own butterflies are certain.
            low: low.max(count),
            high: scaled(clumps + 1.0, z),
            reliable,
        }
    }

    /// For the share `value` among `found` butterflies, where `variance` is that of the share.
    /// This is Wilson's interval, for as many independent butterflies as would vary as much.
    pub(super) fn of_share(value: f64, found: u64, variance: f64, reliable: bool) -> Self {
        let trials = match variance > 0.0 {
            true => value * (1.0 - value) / variance,
            false => found as f64,
        };
        let z = deviations(reliable);
        let pull = z * z / trials;
        let centre = (value + pull / 2.0) / (1.0 + pull);
        let reach = (pull * (value * (1.0 - value) + pull / 4.0)).sqrt() / (1.0 + pull);
        Self {
            value,
            low: (centre - reach).clamp(0.0, value),
            high: (centre + reach).clamp(value, 1.0),
            reliable,
        }
    }
}
