//! What the user is asked when a table's columns could be read in several ways.

use crate::{
    error::{Error, ErrorKind},
    message::{ColumnRole, ColumnSample, Message, Remedy},
    setting::Setting,
    wording::cut,
};
use hashbrown::HashSet;

/// A question shows this many values of each column, and this many characters of each value.
const SHOWN_VALUES: usize = 3;
const SHOWN_CHARACTERS: usize = 24;

#[derive(Debug, Default)]
pub(crate) struct Question {
    /// The reason that the first rows give to ask, if any.
    pub(crate) doubt: Option<String>,
    pub(crate) columns: Vec<ColumnSample>,
    /// Choices of columns that gave a sound graph on the first rows, the likeliest first.
    pub(crate) offers: Vec<Remedy>,
    /// Other formats that fit the first rows.
    pub(crate) formats: Vec<Remedy>,
    /// A label made of two columns, under which no edge repeats in the first rows.
    pub(crate) joined_label: Option<Remedy>,
}

impl Question {
    /// Lists the column at `index`, from 0, with the first few different values among its `cells`.
    pub(crate) fn list(&mut self, index: usize, name: Option<&str>, cells: &[&str]) {
        let mut seen = HashSet::new();
        let values = cells
            .iter()
            .filter(|cell| !cell.is_empty() && seen.insert(**cell));
        let values = values
            .take(SHOWN_VALUES)
            .map(|cell| cut(cell, SHOWN_CHARACTERS));
        self.columns.push(ColumnSample {
            position: index + 1,
            name: name.map(String::from),
            role: None,
            values: values.collect(),
        });
    }

    /// Records that the columns at `indices`, from 0, were read as `role`.
    pub(crate) fn assign(&mut self, role: ColumnRole, indices: impl Iterator<Item = usize>) {
        for index in indices {
            let column = self
                .columns
                .iter_mut()
                .find(|column| column.position == index + 1);
            column
                .into_iter()
                .for_each(|column| column.role = Some(role));
        }
    }

    /// The message of `problem`, with the columns and the offers.
    pub(crate) fn ask(&self, problem: impl Into<String>) -> Message {
        let mut remedies = [&self.offers[..], &self.formats].concat();
        if remedies.is_empty() {
            let columns = Setting::Columns.like("LEFT,RIGHT,VALUE");
            remedies.push(columns.which("chooses the columns"));
        }
        Message {
            remedies,
            columns: self.columns.clone(),
            ..Message::new(problem)
        }
    }

    /// `error` with the columns and the offers, if the wrong columns may be its cause.
    pub(crate) fn explain(&self, error: Error) -> Error {
        use ErrorKind::{Ambiguous, BadRow, NoEdges, NotSigns, Options};
        let may_be_cause = matches!(
            error.kind(),
            Ambiguous | BadRow | NoEdges | NotSigns | Options
        );
        let may_be_format = error.kind() == BadRow && !self.formats.is_empty();
        if !may_be_cause || (self.doubt.is_none() && !may_be_format) {
            return error;
        }
        let mut message = self.ask("");
        let is_open = |remedy: &Remedy| remedy.is_open(Setting::Columns);
        let own = error.remedies().iter().filter(|remedy| !is_open(remedy));
        let is_new = |remedy: &&Remedy| !message.remedies.contains(remedy);
        message
            .remedies
            .extend(Vec::from_iter(own.filter(is_new).cloned()));
        error.asking(message.remedies, message.columns)
    }
}
