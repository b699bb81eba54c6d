//! A field as a value: a number, a word or nothing.

use super::{number, text};
use crate::{message::Remedy, setting::Setting};
use std::borrow::Cow;

const MISSING_WORDS: &str = "nan na null none nil inf infinity div0";
const POSITIVE_WORDS: &str = "y yes yea aye for true agree like likes up upvote positive pos \
    activation activates activator agonist support stimulation upregulation approve correct";
const NEGATIVE_WORDS: &str = "n no nay against false disagree dislike dislikes down downvote \
    negative neg repression inhibition inhibits inhibitor antagonist oppose repressor represses downregulation reject incorrect";

/// Whether `name` is one of `words`, apart from case and punctuation.
pub(crate) fn is_among(name: &str, words: &str) -> bool {
    let name = simplified(name);
    words.split(' ').any(|word| word == name)
}

/// `name` in lower case, with only its letters and digits.
pub(crate) fn simplified(name: &str) -> String {
    let kept = name.chars().filter(|character| character.is_alphanumeric());
    kept.flat_map(char::to_lowercase).collect()
}

/// Whether `cell` is empty or says that a number is missing.
pub(crate) fn is_missing(cell: &str) -> bool {
    matches!(cell, "" | "?" | ".")
        || (!cell.ends_with(|last: char| matches!(last, '1'..='9'))
            && is_among(cell, MISSING_WORDS))
}

/// Whether `word` is a usual one for a vote.
pub(crate) fn is_vote_word(word: &str) -> bool {
    is_among(word, POSITIVE_WORDS) || is_among(word, NEGATIVE_WORDS)
}

/// The remedy of listing `words`, which is filled in if each plainly is for, against or missing.
pub(crate) fn listing_remedy(words: &[String], effect: &str) -> Remedy {
    let among = |known| Vec::from_iter(words.iter().filter(|word| is_among(word, known)));
    let (positive, negative) = (among(POSITIVE_WORDS), among(NEGATIVE_WORDS));
    let filled = words.iter().filter(|word| !is_missing(word)).count();
    let is_plain =
        !positive.is_empty() && !negative.is_empty() && positive.len() + negative.len() == filled;
    let changes = match is_plain {
        true => [
            Setting::Positive.listing(positive),
            Setting::Negative.listing(negative),
        ],
        false => [Setting::Positive.like("A,B"), Setting::Negative.like("C,D")],
    };
    Remedy::new(changes.into(), effect)
}

pub(crate) enum Value<'t> {
    /// A missing value, or an empty cell of a matrix.
    Absent,
    Number(f64),
    Word(Cow<'t, str>),
}

impl Value<'_> {
    pub(crate) fn negated(&self) -> Option<Self> {
        match self {
            Self::Absent => Some(Self::Absent),
            Self::Number(number) => Some(Self::Number(-number)),
            Self::Word(_) => None,
        }
    }
}

/// Words and numbers from an option.
#[derive(Default)]
pub(crate) struct WordList {
    numbers: Vec<f64>,
    words: Vec<String>,
}

pub(crate) fn value_in(text: Cow<'_, str>) -> Value<'_> {
    match number::parse(&text) {
        Some(number) => Value::Number(number),
        None if text.is_ascii() => Value::Word(text),
        None => Value::Word(number::with_plain_minus(&text).into_owned().into()),
    }
}

impl WordList {
    pub(crate) fn new(items: &[String]) -> Self {
        let mut list = Self::default();
        for item in items {
            match value_in(text::decode(item.as_bytes()).0) {
                Value::Number(number) => list.numbers.push(number),
                Value::Word(word) => list.words.push(word.into_owned()),
                Value::Absent => {}
            }
        }
        list
    }

    pub(crate) fn shared_with<'a>(&self, items: &'a [String]) -> Option<&'a String> {
        items
            .iter()
            .find(|item| self.holds(&value_in(text::decode(item.as_bytes()).0)))
    }

    pub(crate) fn holds(&self, value: &Value) -> bool {
        match value {
            Value::Number(number) => self.numbers.contains(number),
            Value::Word(word) => self.words.iter().any(|listed| listed == word),
            Value::Absent => false,
        }
    }

    pub(crate) fn holds_in_any_case(&self, value: &Value) -> bool {
        let alike = |word: &str| {
            self.words
                .iter()
                .any(|listed| listed.eq_ignore_ascii_case(word))
        };
        self.holds(value) || matches!(value, Value::Word(word) if alike(word))
    }
}
