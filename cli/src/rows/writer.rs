//! Writing a table: blocks of rows are spelled out in parallel, and written in order.

use super::block::{Block, Style, Syntax};
use crate::output::{ROWS_PER_BLOCK, without_controls};
use bbc::{Graph, Progress};
use serde_json::Value;
use std::{
    io::{self, Write},
    ops::Range,
    sync::atomic::{AtomicU64, Ordering::Relaxed},
};

/// Rows that are found one at a time wait until there are this many, to be spelled out together.
const ROWS_PER_BATCH: usize = 32 * ROWS_PER_BLOCK;

pub struct RowWriter<'a> {
    out: &'a mut (dyn Write + Send),
    style: Style,
    /// The bar, for work that finds the rows as they are written.
    pub progress: Progress<'a>,
    written: AtomicU64,
    /// The first row of a JSON array goes without the comma that every row starts with.
    skips_comma: bool,
}

impl<'a> RowWriter<'a> {
    pub(super) fn start(
        out: &'a mut (dyn Write + Send),
        syntax: Syntax,
        columns: &[&str],
        on_terminal: bool,
        progress: Progress<'a>,
    ) -> io::Result<Self> {
        match syntax {
            Syntax::Csv => writeln!(out, "{}", columns.join(","))?,
            Syntax::JsonLines => {}
            Syntax::JsonArray => write!(out, "{{\n  \"rows\": [")?,
        }
        Ok(Self {
            out,
            style: Style::new(syntax, columns, on_terminal),
            progress,
            written: AtomicU64::new(0),
            skips_comma: syntax == Syntax::JsonArray,
        })
    }

    /// Writes the whole table. `fill` gives the rows for each of some ranges that make up `0..len`.
    pub fn all(
        &mut self,
        len: usize,
        fill: &(dyn Fn(Range<usize>, &mut Block) + Sync),
    ) -> io::Result<()> {
        let progress = self.progress;
        self.write(len, &|positions, block| {
            progress(positions.start as f64 / len as f64);
            fill(positions, block);
        })
    }

    /// Writes the table of `left,right,sign`.
    pub fn edges(&mut self, graph: &Graph) -> io::Result<()> {
        self.all(graph.edge_count(), &|positions, block| {
            for edge in graph.edges_at(positions) {
                block.edge(graph, edge);
            }
        })
    }

    /// Writes a row for each item that `find` puts.
    pub fn each<T: Sync>(
        &mut self,
        find: impl FnOnce(&mut dyn FnMut(T) -> anyhow::Result<()>) -> anyhow::Result<()>,
        spell: &(dyn Fn(&T, &mut Block) + Sync),
    ) -> anyhow::Result<()> {
        let mut write = |items: &[T]| {
            self.write(items.len(), &|positions, block| {
                items[positions].iter().for_each(|item| spell(item, block))
            })
        };
        // Batches start small, so that the first rows of a slow search soon appear.
        let (mut batch, mut limit) = (Vec::new(), ROWS_PER_BLOCK / 8);
        find(&mut |item| {
            batch.push(item);
            if batch.len() == limit {
                write(&batch)?;
                batch.clear();
                limit = ROWS_PER_BATCH.min(2 * limit);
            }
            Ok(())
        })?;
        Ok(write(&batch)?)
    }

    fn write(
        &mut self,
        len: usize,
        fill: &(dyn Fn(Range<usize>, &mut Block) + Sync),
    ) -> io::Result<()> {
        let fill = |positions, bytes: &mut Vec<u8>| {
            let mut block = Block::new(&self.style, bytes);
            fill(positions, &mut block);
            self.written.fetch_add(block.rows, Relaxed);
        };
        bbc::in_order(len, ROWS_PER_BLOCK, &fill, &mut |bytes| {
            let skips = !bytes.is_empty() && std::mem::take(&mut self.skips_comma);
            self.out.write_all(&bytes[usize::from(skips)..])
        })
    }

    /// Ends the rows, and adds their number to the command's JSON `result`.
    pub(super) fn finish(self, mut result: Value) -> io::Result<Value> {
        result["row_count"] = self.written.into_inner().into();
        if self.style.syntax == Syntax::JsonArray {
            let object = format!("{result:#}");
            let fields = without_controls(object.strip_prefix('{').unwrap_or(&object));
            writeln!(self.out, "\n  ],{fields}")?;
        }
        Ok(result)
    }
}
