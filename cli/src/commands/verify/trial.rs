//! One algorithm's turn at one graph.

use crate::{
    report::{counts_json, merged},
    table::{Align, Table, duration, grouped},
};
use bbc::{Counts, Device, verify::Job};
use serde_json::{Value, json};

pub struct Trial {
    pub job: Job,
    pub device: Device,
    pub status: Status,
}

pub enum Status {
    Ran { answer: Answer, seconds: f64 },
    Skipped(String),
    Failed(String),
}

pub struct Answer {
    pub counts: Counts,
    /// For a census, the first class on which it differs from the CPU's.
    pub wrong_class: Option<String>,
}

impl From<Counts> for Answer {
    fn from(counts: Counts) -> Self {
        Self {
            counts,
            wrong_class: None,
        }
    }
}

impl Trial {
    pub fn counts(&self) -> Option<Counts> {
        self.answer().map(|answer| answer.counts)
    }

    fn answer(&self) -> Option<&Answer> {
        match &self.status {
            Status::Ran { answer, .. } => Some(answer),
            _ => None,
        }
    }

    /// How its answer differs from the `expected` one, if it has one that does.
    pub fn dissent(&self, expected: Counts) -> Option<String> {
        let (
            name,
            Answer {
                counts,
                wrong_class,
            },
        ) = (self.job.name(), self.answer()?);
        let both = |counts: Counts| {
            format!(
                "{} and {}",
                grouped(counts.balanced),
                grouped(counts.unbalanced)
            )
        };
        let wrong_counts = (*counts != expected).then(|| {
            format!(
                "{} balanced and unbalanced, not {}",
                both(*counts),
                both(expected)
            )
        });
        wrong_counts
            .or(wrong_class.clone())
            .map(|wrong| format!("{name} gave {wrong}"))
    }

    pub fn seconds(&self) -> f64 {
        match self.status {
            Status::Ran { seconds, .. } => seconds,
            _ => 0.0,
        }
    }

    pub fn failure(&self) -> Option<String> {
        match &self.status {
            Status::Failed(reason) => Some(format!("{} failed: {reason}", self.job.name())),
            _ => None,
        }
    }

    /// Why it did not run on a device that it was meant for.
    pub fn skipped_on_gpu(&self) -> Option<&str> {
        match &self.status {
            Status::Skipped(reason) if self.device != Device::Cpu => Some(reason),
            _ => None,
        }
    }

    pub fn json(&self) -> Value {
        let status = match &self.status {
            Status::Ran { answer, seconds } => merged([
                json!({"status": "ran", "seconds": seconds}),
                counts_json(answer.counts),
                answer
                    .wrong_class
                    .as_ref()
                    .map(|wrong| json!({"wrong_class": wrong}))
                    .unwrap_or_default(),
            ]),
            Status::Skipped(reason) => json!({"status": "skipped", "reason": reason}),
            Status::Failed(reason) => json!({"status": "failed", "reason": reason}),
        };
        merged([
            json!({"algorithm": self.job.name(), "device": self.device.to_string()}),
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
            Status::Ran { answer, seconds } => table.row(&[
                &trial.job.name(),
                &trial.device,
                &grouped(answer.counts.balanced),
                &grouped(answer.counts.unbalanced),
                &duration(*seconds),
            ]),
            Status::Skipped(reason) => remarks.row(&[&"skipped", &trial.job.name(), reason]),
            Status::Failed(reason) => remarks.row(&[&"failed", &trial.job.name(), reason]),
        }
    }
    let remarks = remarks.to_string();
    if remarks.is_empty() {
        table.to_string()
    } else {
        format!("{table}\n{remarks}")
    }
}
