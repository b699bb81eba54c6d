//! JSON Lines: an object or an array on each line.

use crate::{
    error::Fault,
    text::{
        head::Head,
        keyed::{Pairs, Syntax},
        lines::lines,
    },
};
use serde::de::{Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;
use std::{borrow::Cow, fmt};

pub(crate) struct JsonLines;

/// Whether `head` starts as JSON Lines. A whole JSON document on one line does not.
pub(crate) fn detect(head: &Head) -> Option<JsonLines> {
    let mut rows = lines(&head.text)
        .map(<[u8]>::trim_ascii)
        .filter(|line| !line.is_empty());
    let first = JsonLines.pairs(rows.next()?).ok()?;
    let is_flat = first.iter().all(|(_, value)| !value.is_empty());
    (first.len() > 1 && (is_flat || rows.next().is_some())).then_some(JsonLines)
}

impl Syntax for JsonLines {
    fn name(&self) -> &'static str {
        "json-lines"
    }

    fn pairs<'t>(&self, line: &'t [u8]) -> Result<Pairs<'t>, Fault> {
        let mut parser = serde_json::Deserializer::from_slice(line);
        let pairs = (&mut parser).deserialize_any(PairsVisitor);
        (pairs.and_then(|pairs| parser.end().map(|()| pairs))).map_err(|error| {
            Fault::new(format!(
                "expected a JSON object or array, but it breaks off at column {}",
                error.column()
            ))
        })
    }
}

struct PairsVisitor;

impl<'t> Visitor<'t> for PairsVisitor {
    type Value = Pairs<'t>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object or an array")
    }

    fn visit_map<A: MapAccess<'t>>(self, mut object: A) -> Result<Pairs<'t>, A::Error> {
        let mut pairs = Vec::new();
        while let Some((key, value)) = object.next_entry::<&RawValue, &RawValue>()? {
            pairs.push((text_of(key)?, as_bytes(text_of(value)?)));
        }
        Ok(pairs)
    }

    fn visit_seq<A: SeqAccess<'t>>(self, mut array: A) -> Result<Pairs<'t>, A::Error> {
        let mut pairs = Vec::new();
        while let Some(value) = array.next_element()? {
            pairs.push((
                (pairs.len() + 1).to_string().into(),
                as_bytes(text_of(value)?),
            ));
        }
        Ok(pairs)
    }
}

/// A number stays as it is written, so that a long id loses no digit. What is nested is left empty.
fn text_of<E: serde::de::Error>(value: &RawValue) -> Result<Cow<'_, str>, E> {
    let text = value.get();
    Ok(match text.as_bytes() {
        [b'"', ..] if text.contains('\\') => serde_json::from_str::<String>(text)
            .map_err(E::custom)?
            .into(),
        [b'"', ..] => text[1..text.len() - 1].into(),
        [b'[' | b'{', ..] | b"null" => "".into(),
        _ => text.into(),
    })
}

fn as_bytes(text: Cow<'_, str>) -> Cow<'_, [u8]> {
    match text {
        Cow::Borrowed(text) => text.as_bytes().into(),
        Cow::Owned(text) => text.into_bytes().into(),
    }
}
