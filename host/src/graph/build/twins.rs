//! Labels such as `7` and `7.0`, which come from joining a table of integers to one of floats.

use super::{
    batch::{Key, KeyedEdge},
    dictionary::Dictionary,
};
use crate::graph::Side;
use bbc_reader::{Code, Label, Twins};
use hashbrown::{HashMap, HashSet};

/// The whole number that `label` spells, and whether it has a point and zeros after its digits.
fn whole_number(label: &str) -> Option<(u64, bool)> {
    let (digits, zeros) = label.split_once('.').unwrap_or((label, "0"));
    let is_whole = !zeros.is_empty() && zeros.bytes().all(|byte| byte == b'0');
    match digits.into() {
        Label::Number(number) if is_whole => Some((number, digits.len() < label.len())),
        _ => None,
    }
}

/// The keys of one side's labels that are whole numbers with a point.
pub(super) struct Decimals {
    /// The number for each key in the dictionary that spells one, and whether it has a point.
    numbers: HashMap<u32, (u64, bool)>,
}

impl Decimals {
    /// None if no label has such a point, as in nearly every file.
    pub(super) fn find(dictionary: &mut Dictionary) -> Option<Self> {
        let has_point = |label: &str| {
            matches!(label.as_bytes(), [b'0'..=b'9', .., b'.' | b'0', b'0'])
                && matches!(whole_number(label), Some((_, true)))
        };
        if !dictionary.labels().any(|(_, label)| has_point(label)) {
            return None;
        }
        let number = |(id, label)| Some((Key::FIRST_TEXT + id, whole_number(label)?));
        let numbers = dictionary.labels().filter_map(number).collect();
        Some(Self { numbers })
    }

    /// The least number that `side` of `rows` has both with a point and without. It can be merged
    /// if all of that side's labels are whole numbers.
    pub(super) fn twins<'a>(
        &self,
        rows: impl Iterator<Item = &'a KeyedEdge>,
        side: Side,
    ) -> Option<Twins> {
        let keys = HashSet::<u32>::from_iter(rows.map(|row| row.key(side)));
        let number_of = |key: &u32| match *key < Key::FIRST_TEXT {
            true => Some((u64::from(*key), false)),
            false => self.numbers.get(key).copied(),
        };
        let numbers = HashSet::<(u64, bool)>::from_iter(keys.iter().filter_map(number_of));
        let twins = numbers
            .iter()
            .filter(|&&(number, has_point)| has_point && numbers.contains(&(number, false)));
        Some(Twins {
            number: twins.min()?.0,
            are_merged: keys.iter().all(|key| number_of(key).is_some()),
        })
    }

    /// For each key with a point, the key of its number without one. A number too large to be its
    /// own key has such a key only if the file spells it that way.
    pub(super) fn plain_keys(&self) -> HashMap<u32, u32> {
        let with_point = |has_point| {
            self.numbers
                .iter()
                .filter(move |entry| entry.1.1 == has_point)
        };
        let listed = HashMap::<u64, u32>::from_iter(
            with_point(false).map(|(&key, &(number, _))| (number, key)),
        );
        let plain = |(&key, &(number, _)): (&u32, &(u64, bool))| match number < Code::NUMBERS.into()
        {
            true => Some((key, number as u32)),
            false => Some((key, *listed.get(&number)?)),
        };
        with_point(true).filter_map(plain).collect()
    }
}
