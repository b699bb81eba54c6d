//! What a report says around its trials: the device before them, and the coverage after.

use super::{testbed::Testbed, trial::Trial, verdict::Verdict};
use crate::{report::merged, terminal};
use bbc::Device;
use serde_json::{Value, json};

pub struct Surroundings {
    device: String,
    coverage: String,
    /// Fields for the report's JSON object.
    pub fields: Value,
}

impl Surroundings {
    pub fn of<'t>(
        testbed: Option<&Testbed>,
        mut trials: impl Iterator<Item = &'t Trial>,
        verdict: &Verdict,
    ) -> Self {
        let (device, device_fields) = testbed.map(Testbed::description).unwrap_or_default();
        // A count that fails leaves no coverage, so its kernels would seem never to have run.
        let is_whole =
            !trials.any(|trial| trial.device != Device::Cpu && trial.failure().is_some());
        let coverage = testbed.filter(|_| is_whole).and_then(Testbed::coverage);
        let (coverage, coverage_fields) = coverage.unwrap_or_default();
        let own = json!({"verdict": verdict.name(), "version": env!("CARGO_PKG_VERSION")});
        Self {
            device,
            coverage,
            fields: merged([own, device_fields, coverage_fields]),
        }
    }

    /// The whole report for people.
    pub fn text(&self, heading: &str, trials: &str, summary: &str) -> String {
        let summary = terminal::printable(summary) + "\n";
        let parts = [heading, &self.device, trials, &self.coverage, &summary];
        Vec::from_iter(parts.into_iter().filter(|part| !part.is_empty())).join("\n")
    }
}
