//! Vertex weights.

use crate::runtime::Work;

/// `count` lognormal weights in falling order.
///
/// They lie at evenly spaced quantiles: with random ones, the largest few would make graphs of one
/// shape differ wildly between seeds.
pub(super) fn lognormal(count: u32, sigma: f64) -> Vec<f64> {
    let weight = |index| (sigma * exceeded_with((f64::from(index) + 0.5) / f64::from(count))).exp();
    Work::silent().tabulate(count as usize, |index| weight(index as u32))
}

/// The value that a standard normal variable exceeds with `chance`, to within 0.0005
/// (Abramowitz and Stegun, formula 26.2.23).
fn exceeded_with(chance: f64) -> f64 {
    if chance > 0.5 {
        return -exceeded_with(1.0 - chance);
    }
    let t = (-2.0 * chance.ln()).sqrt();
    let numerator = 2.515517 + t * (0.802853 + t * 0.010328);
    let denominator = 1.0 + t * (1.432788 + t * (0.189269 + t * 0.001308));
    (t - numerator / denominator).max(0.0)
}

#[cfg(test)]
mod tests {
    use super::exceeded_with;
    use approx::assert_abs_diff_eq;

    #[test]
    fn quantiles_match_the_normal_table() {
        for (chance, value) in [
            (0.5, 0.0),
            (0.025, 1.95996),
            (0.975, -1.95996),
            (1e-6, 4.75342),
        ] {
            assert_abs_diff_eq!(exceeded_with(chance), value, epsilon = 5e-4);
        }
    }
}
