//! The parts of a result that several commands share, as JSON and as text.

use crate::{
    context::Context,
    input::InputArgs,
    table::{Align, Table, duration, grouped, percent},
};
use anyhow::Result;
use bbc::{
    Counts, Graph, Progress, Side,
    read::{self, Options, Source, Summary},
};
use serde_json::{Value, json};
use std::path::Path;

/// A graph that was read, whole or in another form, with what every result says about it.
pub struct Subject<T = Graph> {
    pub graph: T,
    pub read_seconds: f64,
    /// How the file was understood.
    pub input: Value,
}

impl<T> Subject<T> {
    /// Reads with one of the library's ways to read.
    pub fn read_with(
        path: &Path,
        input: &InputArgs,
        context: Context,
        read: impl FnOnce(Source, &Options, Progress) -> Result<(T, Summary), read::Error>,
    ) -> Result<Self> {
        let (loaded, read_seconds) =
            context.timed("reading", |progress| input.load_with(path, progress, read));
        let loaded = loaded?;
        loaded.notes.iter().for_each(|line| context.note(line));
        Ok(Self {
            graph: loaded.graph,
            read_seconds,
            input: loaded.summary,
        })
    }

    /// The JSON object of a command that has no one graph to describe.
    pub fn json_without_graph(
        &self,
        fields: impl IntoIterator<Item = Value>,
        threads: usize,
        count_seconds: f64,
    ) -> Value {
        let closing = json!({
            "threads": threads,
            "seconds": {"read": self.read_seconds, "count": count_seconds},
            "input": self.input,
        });
        merged(fields.into_iter().chain([closing]))
    }

    pub fn times(&self, count_seconds: f64) -> String {
        format!(
            "read in {}, counted in {}",
            duration(self.read_seconds),
            duration(count_seconds)
        )
    }
}

impl Subject {
    pub fn read(path: &Path, input: &InputArgs, context: Context) -> Result<Self> {
        Self::read_with(path, input, context, read::from_source)
    }

    /// The JSON object of a command, around the `fields` that are its own.
    pub fn json(
        &self,
        fields: impl IntoIterator<Item = Value>,
        threads: usize,
        count_seconds: f64,
    ) -> Value {
        let opening = json!({"graph": graph_json(&self.graph)});
        self.json_without_graph([opening].into_iter().chain(fields), threads, count_seconds)
    }

    pub fn heading(&self) -> String {
        let graph = &self.graph;
        format!(
            "{} left and {} right vertices, {} edges ({} negative)\n",
            grouped(graph.vertex_count(Side::Left)),
            grouped(graph.vertex_count(Side::Right)),
            grouped(graph.edge_count()),
            grouped(graph.negative_edge_count()),
        )
    }
}

/// One object with the fields of all `objects`, in order.
pub fn merged(objects: impl IntoIterator<Item = Value>) -> Value {
    let fields = objects.into_iter().filter_map(|object| match object {
        Value::Object(fields) => Some(fields),
        _ => None,
    });
    Value::Object(fields.flatten().collect())
}

pub fn graph_json(graph: &Graph) -> Value {
    json!({
        "left": graph.vertex_count(Side::Left),
        "right": graph.vertex_count(Side::Right),
        "edges": graph.edge_count(),
        "negative_edges": graph.negative_edge_count(),
    })
}

pub fn counts_json(counts: Counts) -> Value {
    json!({
        "butterflies": counts.total(),
        "balanced": counts.balanced,
        "unbalanced": counts.unbalanced,
        "balanced_fraction": counts.balanced_fraction(),
    })
}

pub fn counts_table(counts: Counts) -> Table {
    let share = |share: Option<f64>| share.map(percent).unwrap_or_default();
    let balanced = counts.balanced_fraction();
    let mut table = Table::new(&[Align::Left, Align::Right, Align::Right]);
    table.row(&[&"balanced", &grouped(counts.balanced), &share(balanced)]);
    table.row(&[
        &"unbalanced",
        &grouped(counts.unbalanced),
        &share(balanced.map(|b| 1.0 - b)),
    ]);
    table.row(&[&"butterflies", &grouped(counts.total())]);
    table
}
