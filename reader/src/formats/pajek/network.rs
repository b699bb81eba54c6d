//! The sections of a Pajek file, and the edges in them.

use super::{relations::Relations, vertices::Vertices};
use crate::{
    block::Effect,
    cells::{number, value::Value},
    collector::{Collector, gives_edge},
    error::{Error, ErrorKind, Fault},
    formats::grammar::Grammar,
    message::{Message, Remedy},
    options::{Options, Signs},
    remarks::Remarks,
    setting::Setting,
    sink::Needs,
    text::dialect::Field,
    wording::shown,
};

/// Whether `line` can be the first of a Pajek file.
pub(crate) fn starts_network(line: &[u8]) -> bool {
    let keyword = line
        .trim_ascii_start()
        .split(u8::is_ascii_whitespace)
        .next()
        .unwrap_or_default();
    ["*vertices", "*network"]
        .iter()
        .any(|start| keyword.eq_ignore_ascii_case(start.as_bytes()))
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Section {
    Start,
    Vertices,
    /// Rows of `from to [value]`.
    Pairs,
    /// Rows of `from to to ...`.
    Lists,
    /// Rows may wrap, so only the count of cells tells where one belongs.
    Matrix {
        cells: u64,
    },
    /// A partition, vector or other part of a project file.
    Other,
}

/// An edge that waits for the end of the file, which shows whether the lists name relations.
#[derive(Debug)]
struct Waiting {
    ends: [u64; 2],
    relation: Option<u64>,
    value: Box<[u8]>,
    line: u64,
}

#[derive(Debug)]
pub(crate) struct Network {
    section: Section,
    vertices: Vertices,
    /// Whether `*Vertices` has been met.
    is_declared: bool,
    relations: Relations,
    /// The relation of the section at hand.
    relation: Option<u64>,
    waiting: Vec<Waiting>,
    has_negative_edge: bool,
    options: Options,
    max_vertices: u64,
}

impl Network {
    pub(crate) fn new(options: &Options, needs: Needs) -> Self {
        Self {
            section: Section::Start,
            vertices: Vertices::default(),
            is_declared: false,
            relations: Relations::default(),
            relation: None,
            waiting: Vec::new(),
            has_negative_edge: false,
            options: options.clone(),
            // The cells of a matrix must be countable.
            max_vertices: needs.max_labels.min(u32::MAX.into()),
        }
    }

    fn is_matrix_whole(&self) -> bool {
        let (rows, columns, _) = self.vertices.matrix_shape();
        !matches!(self.section, Section::Matrix { cells } if cells < rows * columns)
    }

    fn start_section(&mut self, fields: &[Field]) -> Result<(), Fault> {
        if !self.is_matrix_whole() {
            return Err(Fault::new(
                "the *Matrix above has fewer cells than *Vertices calls for, and ends",
            ));
        }
        let keyword = fields[0]
            .split(|&byte| byte == b':')
            .next()
            .unwrap_or_default()
            .to_ascii_lowercase();
        self.section = match &keyword[..] {
            b"*partition" | b"*vector" | b"*permutation" | b"*cluster" | b"*hierarchy"
            | b"*description" => Section::Other,
            b"*vertices"
                if self.section == Section::Other && (self.is_declared || fields.len() < 3) =>
            {
                Section::Other
            }
            b"*network" | b"*vertices" if self.is_declared => {
                return Err(
                    Fault::new("a second network starts").advise(Remedy::by_hand(
                        "save the one to count in a file of its own",
                    )),
                );
            }
            b"*network" => Section::Start,
            b"*vertices" => {
                self.vertices = Vertices::declared(&fields[1..], self.max_vertices)?;
                self.is_declared = true;
                Section::Vertices
            }
            _ if !self.is_declared => return Err(Fault::new("expected *Vertices first")),
            b"*edges" | b"*arcs" => Section::Pairs,
            b"*edgeslist" | b"*arcslist" => Section::Lists,
            b"*matrix" => Section::Matrix { cells: 0 },
            _ => return Err(Fault::new("unknown Pajek section")),
        };
        self.relation = self.relations.of_heading(fields);
        Ok(())
    }

    /// Takes one edge. One with no value has the value 1.
    fn edge(
        &mut self,
        [from, to]: [u64; 2],
        relation: Option<u64>,
        value: Option<&[u8]>,
        out: &mut Collector,
    ) -> Result<(), Fault> {
        let (ends, value) = (self.vertices.ends(from, to, out)?, value.unwrap_or(b"1"));
        self.relations.used.extend(relation);
        if matches!(self.options.signs, Signs::Listed { .. }) && !self.relations.used.is_empty() {
            out.rule.value_of(value)?;
            self.waiting.push(Waiting {
                ends: [from, to],
                relation,
                value: value.into(),
                line: out.lines_before + out.line,
            });
            return Ok(());
        }
        let effect = match self.options.reads_values() {
            true => out.effect(value)?,
            false => Some(Effect::Positive),
        };
        self.has_negative_edge |= effect == Some(Effect::Negative);
        match self.section {
            Section::Matrix { .. } => out.cell(ends, effect),
            _ => out.row(ends, effect, None),
        }
        Ok(())
    }

    fn pair(
        &mut self,
        fields: &[Field],
        relation: Option<u64>,
        out: &mut Collector,
    ) -> Result<(), Fault> {
        let [from, to, rest @ ..] = fields else {
            return Err(Fault::new("expected two vertex numbers"));
        };
        let ends = [self.vertices.vertex(from)?, self.vertices.vertex(to)?];
        // Times such as "[1-3]" and drawing options such as "c Blue" may stand where the value would.
        let is_extra = |field: &[u8]| match field {
            [b'[', ..] => true,
            [b'a'..=b'z'] | [b'a'..=b'z', _] | b"lphi" | b"fos" | b"font" => rest.len() > 1,
            _ => false,
        };
        let value = rest
            .first()
            .map(|field| &**field)
            .filter(|field| !is_extra(field));
        self.edge(ends, relation, value, out)
    }

    fn list(
        &mut self,
        fields: &[Field],
        relation: Option<u64>,
        out: &mut Collector,
    ) -> Result<(), Fault> {
        let from = self.vertices.vertex(&fields[0])?;
        fields[1..].iter().try_for_each(|to| {
            // A minus before a neighbour makes the edge negative.
            let negated = to.strip_prefix(b"-");
            let ends = [from, self.vertices.vertex(negated.unwrap_or(to))?];
            self.edge(ends, relation, negated.map(|_| &b"-1"[..]), out)
        })
    }

    fn matrix_cells(
        &mut self,
        first: u64,
        fields: &[Field],
        out: &mut Collector,
    ) -> Result<(), Fault> {
        let (rows, columns, skipped) = self.vertices.matrix_shape();
        let cells = first + fields.len() as u64;
        if cells > rows * columns {
            let problem = format!("the *Matrix has more than its {rows} by {columns} cells");
            return Err(Fault::new(problem).fatal());
        }
        self.section = Section::Matrix { cells };
        for (cell, field) in (first..).zip(fields) {
            if !matches!(out.rule.value_of(field)?, Value::Number(0.0)) {
                let ends = [cell / columns + 1, skipped + cell % columns + 1];
                self.edge(ends, self.relation, Some(field), out)?;
            }
        }
        out.tally.rows += 1;
        Ok(())
    }

    fn take_waiting(&self, out: &mut Collector) -> Result<(), Fault> {
        let is_one = |value: &[u8]| str::from_utf8(value).ok().and_then(number::parse) == Some(1.0);
        let has_values = self.waiting.iter().any(|edge| !is_one(&edge.value));
        let by_relation = self.relations.are_listed(out.rule, has_values);
        for edge in &self.waiting {
            out.line = edge.line;
            let ends = self.vertices.ends(edge.ends[0], edge.ends[1], out)?;
            let effect = match edge.relation.filter(|_| by_relation) {
                Some(relation) => {
                    out.tally
                        .values
                        .note(&Value::Number(relation as f64), edge.line);
                    let effect = self.relations.listed(relation, out.rule);
                    if !gives_edge(effect) {
                        (out.tally)
                            .note_dropped(edge.line, || shown(self.relations.title(relation)));
                    }
                    effect
                }
                None => out.effect(&edge.value)?,
            };
            out.row(ends, effect, None);
        }
        Ok(())
    }
}

impl Grammar for Network {
    fn row(&mut self, fields: &[Field], out: &mut Collector) -> Result<(), Fault> {
        if fields[0].starts_with(b"*") {
            return self.start_section(fields).map_err(Fault::fatal);
        }
        // In a network of several relations, a row may start with "2:" to name its own.
        let (relation, edge) = match fields {
            [first, rest @ ..] if let (Some(own), [_, ..]) = (first.strip_suffix(b":"), rest) => {
                (number::digits(own), rest)
            }
            _ => (self.relation, fields),
        };
        let waiting = self.waiting.len();
        match self.section {
            Section::Start => {
                let remedy = Setting::Format.like("NAME").which("names another format");
                Err(Fault::new("expected *Vertices").advise(remedy).fatal())
            }
            Section::Vertices => self.vertices.name_vertex(fields, out),
            Section::Pairs => self.pair(edge, relation, out),
            Section::Lists => out.all_or_none(|out| self.list(edge, relation, out)),
            Section::Matrix { cells } => {
                out.all_or_none(|out| self.matrix_cells(cells, fields, out))
            }
            Section::Other => Ok(()),
        }
        .inspect_err(|_| self.waiting.truncate(waiting))
    }

    fn finish(&mut self, out: &mut Collector, remarks: &mut Remarks) -> Result<(), Error> {
        if !self.is_matrix_whole() {
            return Err(ErrorKind::Damaged.error(
                "the file is truncated: its *Matrix has fewer cells than *Vertices calls for",
            ));
        }
        remarks.states_two_sides = self.vertices.left.is_some();
        remarks.one_mode = self.vertices.left.is_none().then(|| {
            Message::new(
                "*Vertices gives one number, so the Pajek network is one-mode and not bipartite; \
                 each edge's first vertex was put on the left and its second on the right",
            )
        });
        if self.options.signs == Signs::AsWritten && !self.has_negative_edge {
            remarks.warnings.extend(self.relations.merged());
        }
        (self.take_waiting(out)).map_err(|fault| fault.into_error(out.line, b""))
    }
}
