//! The relations of a Pajek network, as in `*Edges :2 "against"`, which can give its signs.

use crate::{
    block::Effect,
    cells::{
        text,
        value::{Value, listing_remedy, value_in},
    },
    message::Message,
    signs::SignRule,
    text::dialect::Field,
    wording::{listing, shown},
};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Debug, Default)]
pub(super) struct Relations {
    names: BTreeMap<u64, String>,
    /// The relations that have an edge.
    pub(super) used: BTreeSet<u64>,
}

impl Relations {
    /// The relation that the heading of a section gives its edges. Notes its name.
    pub(super) fn of_heading(&mut self, fields: &[Field]) -> Option<u64> {
        let (at, colon) = (fields.iter().take(2).enumerate())
            .find_map(|(at, field)| Some((at, memchr::memchr(b':', field)?)))?;
        let attached = Some(&fields[at][colon + 1..]).filter(|rest| !rest.is_empty());
        let mut words = attached
            .into_iter()
            .chain(fields[at + 1..].iter().map(|field| &**field));
        let relation = crate::cells::number::digits(words.next()?)?;
        let name = Vec::from_iter(words.map(|word| text::decode(word).0)).join(" ");
        if !name.is_empty() {
            self.names.insert(relation, name);
        }
        Some(relation)
    }

    /// Its name, or else its number.
    pub(super) fn title(&self, relation: u64) -> String {
        (self.names.get(&relation).cloned()).unwrap_or_else(|| relation.to_string())
    }

    fn listed_by_name(&self, relation: u64, rule: &SignRule) -> Option<Effect> {
        rule.listed(&value_in(self.names.get(&relation)?.into()))
    }

    pub(super) fn listed(&self, relation: u64, rule: &SignRule) -> Option<Effect> {
        (self.listed_by_name(relation, rule))
            .or_else(|| rule.listed(&Value::Number(relation as f64)))
    }

    /// Whether the lists are about relations. Their numbers could as well be values, so they count
    /// only if they give both signs, or if the edges have no values to go by.
    pub(super) fn are_listed(&self, rule: &SignRule, has_values: bool) -> bool {
        let gives = |effect| {
            (self.used.iter()).any(|&relation| self.listed(relation, rule) == Some(effect))
        };
        let signs = [Effect::Positive, Effect::Negative].map(gives);
        (self.names.keys()).any(|&relation| self.listed_by_name(relation, rule).is_some())
            || signs == [true; 2]
            || (!has_values && signs.contains(&true))
    }

    /// The warning for several relations that all became positive edges.
    pub(super) fn merged(&self) -> Option<Message> {
        let titles = Vec::from_iter(self.used.iter().map(|&relation| self.title(relation)));
        let all = listing(titles.iter().map(shown).take(6));
        let problem = format!("the relations {all} were merged, and all their edges are positive");
        let remedy = listing_remedy(&titles, "gives each relation a sign, by its name or number");
        (titles.len() > 1).then(|| Message::new(problem).advise(remedy))
    }
}
