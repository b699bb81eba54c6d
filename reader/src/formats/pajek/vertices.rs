//! The vertices of a Pajek network: their numbers, modes and names.

use crate::{
    block::{Code, End},
    cells::{number, text},
    collector::{Collector, check_label},
    error::{ErrorKind, Fault},
    formats::grammar::index_in,
    text::dialect::Field,
};
use hashbrown::{HashMap, HashSet};

#[derive(Debug, Default)]
pub(super) struct Vertices {
    count: u64,
    /// None in a one-mode network.
    pub(super) left: Option<u64>,
    names: HashMap<u64, String>,
    /// The names in use on each side.
    taken: [HashSet<String>; 2],
}

impl Vertices {
    /// The vertices that `*Vertices` declares with `sizes`.
    pub(super) fn declared(sizes: &[Field], limit: u64) -> Result<Self, Fault> {
        let sizes: Option<Vec<u64>> = sizes.iter().map(|size| number::digits(size)).collect();
        let (count, left) = match sizes.as_deref() {
            Some(&[all, ..]) if all > limit => {
                let problem = format!("the size is past the limit of {limit} vertices");
                return Err(Fault::new(problem).of_kind(ErrorKind::Limit));
            }
            Some(&[all] | &[all, 0]) => (all, None),
            Some(&[all, left]) if left <= all => (all, Some(left)),
            _ => {
                return Err(Fault::new(
                    "expected the number of vertices, then how many are in the first mode,",
                ));
            }
        };
        Ok(Self {
            count,
            left,
            ..Self::default()
        })
    }

    /// The rows and columns of a `*Matrix`, and the vertices before its first column's.
    pub(super) fn matrix_shape(&self) -> (u64, u64, u64) {
        let skipped = self.left.unwrap_or(0);
        (
            self.left.unwrap_or(self.count),
            self.count - skipped,
            skipped,
        )
    }

    pub(super) fn vertex(&self, field: &[u8]) -> Result<u64, Fault> {
        index_in(field, self.count, "vertex number")
    }

    fn side_of(&self, vertex: u64) -> Option<End> {
        self.left.map(|left| {
            if vertex <= left {
                End::Left
            } else {
                End::Right
            }
        })
    }

    pub(super) fn name_vertex(
        &mut self,
        fields: &[Field],
        out: &mut Collector,
    ) -> Result<(), Fault> {
        let vertex = self.vertex(&fields[0])?;
        if self.names.contains_key(&vertex) {
            return Err(Fault::new(format!("vertex {vertex} is named again")));
        }
        let side = self.side_of(vertex).unwrap_or(End::Left);
        let Some((name, legacy)) = fields
            .get(1)
            .filter(|name| !name.is_empty())
            .map(|name| text::decode(name))
        else {
            return Ok(());
        };
        if legacy {
            out.tally.note_legacy_text(out.line, &name);
        }
        check_label(side, &name)?;
        // The number is a vertex's identity, so two that share a name must stay apart.
        let mut name = name.into_owned();
        while !self.taken[side as usize].insert(name.clone()) {
            name = format!("{name} ({vertex})");
        }
        self.names.insert(vertex, name);
        Ok(())
    }

    fn code(&self, side: End, vertex: u64, out: &mut Collector) -> Code {
        let taken = &self.taken[self.side_of(vertex).unwrap_or(End::Left) as usize];
        match self.names.get(&vertex) {
            Some(name) => out.block.code(side, (**name).into()),
            None if taken.is_empty() => out.block.number_code(side, vertex),
            None => {
                let mut name = vertex.to_string();
                while taken.contains(&name) {
                    name = format!("{name} ({vertex})");
                }
                out.block.code(side, (*name).into())
            }
        }
    }

    pub(super) fn ends(&self, from: u64, to: u64, out: &mut Collector) -> Result<[Code; 2], Fault> {
        let (left, right) = match (self.side_of(from), self.side_of(to)) {
            (Some(a), Some(b)) if a == b => {
                return Err(Fault::new(format!(
                    "vertices {from} and {to} are in the same mode"
                )));
            }
            (Some(End::Right), _) => (to, from),
            _ => (from, to),
        };
        Ok([
            self.code(End::Left, left, out),
            self.code(End::Right, right, out),
        ])
    }
}
