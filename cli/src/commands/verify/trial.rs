//! One algorithm's turn at one graph.

use crate::{
    report::{counts_json, merged},
    table::{Align, Table, duration, grouped},
};
use bbc::{Algorithm, Counts, Device};
use serde_json::{Value, json};

pub struct Trial {
    pub algorithm: Algorithm,
    pub device: Device,
    pub status: Status,
}

pub enum Status {
    Ran { counts: Counts, seconds: f64 },
    Skipped(String),
    Failed(String),
}

impl Trial {
    pub fn counts(&self) -> Option<Counts> {
        match self.status {
            Status::Ran { counts, .. } => Some(counts),
            _ => None,
        }
    }

    pub fn seconds(&self) -> f64 {
        match self.status {
            Status::Ran { seconds, .. } => seconds,
            _ => 0.0,
        }
    }

    pub fn failure(&self) -> Option<String> {
        match &self.status {
            Status::Failed(reason) => Some(format!("{} failed: {reason}", self.algorithm)),
            _ => None,
        }
    }

    pub fn json(&self) -> Value {
        let status = match &self.status {
            Status::Ran { counts, seconds } => merged([
                json!({"status": "ran", "seconds": seconds}),
                counts_json(*counts),
            ]),
            Status::Skipped(reason) => json!({"status": "skipped", "reason": reason}),
            Status::Failed(reason) => json!({"status": "failed", "reason": reason}),
        };
        merged([
            json!({"algorithm": self.algorithm.name(), "device": self.device.to_string()}),
            status,
        ])
    }
}

pub fn table(trials: &[Trial]) -> String {
    let mut table = Table::new(&[
        Align::Left,
        Align::Left,
        Align::Right,
        Align::Right,
        Align::Right,
    ]);
    table.row(&[&"algorithm", &"device", &"balanced", &"unbalanced", &"time"]);
    let mut remarks = Table::new(&[Align::Left; 3]);
    for trial in trials {
        match &trial.status {
            Status::Ran { counts, seconds } => table.row(&[
                &trial.algorithm,
                &trial.device,
                &grouped(counts.balanced),
                &grouped(counts.unbalanced),
                &duration(*seconds),
            ]),
            Status::Skipped(reason) => remarks.row(&[&"skipped", &trial.algorithm, reason]),
            Status::Failed(reason) => remarks.row(&[&"failed", &trial.algorithm, reason]),
        }
    }
    let remarks = remarks.to_string();
    if remarks.is_empty() {
        table.to_string()
    } else {
        format!("{table}\n{remarks}")
    }
}
