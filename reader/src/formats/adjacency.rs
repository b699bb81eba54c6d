//! A row for each left vertex: its label, then those of its neighbours.

use super::grammar::Grammar;
use crate::{
    block::{Effect, End},
    collector::Collector,
    error::Fault,
    text::dialect::Field,
};

#[derive(Debug, Clone)]
pub(crate) struct Neighbours {
    /// The columns that are left out.
    pub(crate) ignored: crate::options::IgnoredColumns,
    /// Whether commas part the neighbours inside a field, as in `ann<TAB>tea,jam`.
    pub(crate) splits_at_commas: bool,
    /// Whether each row's label ends in a colon that is no part of it.
    pub(crate) has_colons: bool,
}

impl Grammar for Neighbours {
    fn row(&mut self, fields: &[Field], out: &mut Collector) -> Result<(), Fault> {
        let kept = fields
            .iter()
            .enumerate()
            .filter(|(index, _)| !self.ignored.covers(*index));
        let mut kept = kept.map(|(_, field)| &**field);
        let label = kept.next().unwrap_or_default();
        let bare = label.strip_suffix(b":").filter(|_| self.has_colons);
        let left = out.label(End::Left, bare.unwrap_or(label))?;
        let parts =
            kept.flat_map(|field| field.split(|&byte| self.splits_at_commas && byte == b','));
        out.all_or_none(|out| {
            for neighbour in parts.filter(|part| !part.trim_ascii().is_empty()) {
                let right = out.label(End::Right, neighbour)?;
                out.cell([left, right], Some(Effect::Positive));
            }
            out.tally.rows += 1;
            Ok(())
        })
    }
}
