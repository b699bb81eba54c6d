//! The rule that turns one value into a sign.

use super::values_seen::{ValuesSeen, ignoring_values};
use crate::{
    block::Effect,
    cells::{
        number, text,
        value::{Value, WordList, is_missing, listing_remedy, value_in},
    },
    error::{Error, ErrorKind, Fault},
    message::Remedy,
    options::{Options, Signs, Zero},
    setting::Setting,
    wording::{listing, shown},
};

/// More different words than this are prose or labels, and no list could name them.
const MAX_WORDS: usize = 20;

/// How a file writes its values, as far as its first rows show.
#[derive(Default)]
pub(crate) struct ValueStyle {
    /// Whether every cell of a matrix is written out, so that 0 and an empty cell are no edge.
    pub(crate) dense: bool,
    decimal_comma: bool,
    /// The words in use, if the values are mostly words.
    words: Vec<String>,
}

impl ValueStyle {
    pub(crate) fn of<'a>(cells: impl Iterator<Item = &'a str>, dense: bool) -> Self {
        let (mut style, mut words_over_numbers) = (Self::default(), 0i64);
        for cell in cells.filter(|cell| !is_missing(cell)) {
            let is_word = !matches!(cell, "+" | "-") && number::parse(cell).is_none();
            words_over_numbers += if is_word { 1 } else { -1 };
            style.decimal_comma |= number::shows_decimal_comma(cell);
            if is_word && style.words.len() <= MAX_WORDS && !style.words.iter().any(|w| w == cell) {
                style.words.push(cell.into());
            }
        }
        if words_over_numbers <= 0 {
            style.words.clear();
        }
        Self { dense, ..style }
    }
}

pub(crate) struct SignRule {
    signs: Signs,
    zero: Option<Zero>,
    positive: WordList,
    negative: WordList,
    missing: WordList,
    style: ValueStyle,
}

impl SignRule {
    pub(crate) fn new(options: &Options, mut style: ValueStyle) -> Self {
        style.decimal_comma |= options.decimal_comma;
        let (positive, negative) = match &options.signs {
            Signs::Listed { positive, negative } => {
                (WordList::new(positive), WordList::new(negative))
            }
            _ => Default::default(),
        };
        Self {
            signs: options.signs.clone(),
            zero: options.zero,
            positive,
            negative,
            missing: WordList::new(&options.missing),
            style,
        }
    }

    /// Whether the values in `cells` give any positive and any negative edge under `options`.
    pub(crate) fn try_on(cells: &[&str], options: &Options) -> Result<[bool; 2], Error> {
        let rule = Self::new(options, ValueStyle::of(cells.iter().copied(), false));
        let mut seen = ValuesSeen::default();
        let mut effects = Vec::new();
        for cell in cells {
            let value = rule
                .value_of(cell.as_bytes())
                .map_err(|fault| fault.into_error(0, b""))?;
            effects.extend(rule.effect_of(&value, 0, &mut seen));
        }
        rule.conclude(&seen, None)?;
        Ok([Effect::Positive, Effect::Negative].map(|sign| effects.contains(&sign)))
    }

    /// Whether an option lists `text`, or it is a number, `+` or `-`.
    pub(crate) fn knows(&self, text: &str) -> bool {
        let value = value_in(text.into());
        !matches!(&value, Value::Word(word) if word != "+" && word != "-")
            || self.missing.holds_in_any_case(&value)
            || self.listed(&value).is_some()
    }

    /// Whether an option names `text` as missing.
    pub(crate) fn is_missing(&self, text: &str) -> bool {
        self.missing.holds_in_any_case(&value_in(text.into()))
    }

    /// The sign that the lists give `value`.
    pub(crate) fn listed(&self, value: &Value) -> Option<Effect> {
        let lists = [
            (&self.positive, Effect::Positive),
            (&self.negative, Effect::Negative),
        ];
        let exactly = lists.iter().find(|(list, _)| list.holds(value));
        let loosely = || lists.iter().find(|(list, _)| list.holds_in_any_case(value));
        exactly.or_else(loosely).map(|&(_, effect)| effect)
    }

    pub(crate) fn value_of<'t>(&self, field: &'t [u8]) -> Result<Value<'t>, Fault> {
        if let Some(number) = number::plain(field).filter(|_| !self.style.decimal_comma) {
            return self.checked(Value::Number(number));
        }
        let (text, _) = text::decode(field);
        let other_mark = if self.style.decimal_comma { '.' } else { ',' };
        let may_be_thousands = number::may_group_thousands(&text, other_mark);
        let value = self.checked(value_in(text))?;
        if may_be_thousands && matches!(value, Value::Number(_)) && self.signs.depend_on_values() {
            let value = shown(field.trim_ascii());
            let fault = Fault::new(format!(
                "the value {value} could be a fraction or thousands"
            ));
            return Err(fault.of_kind(ErrorKind::Ambiguous).instead([
                match self.style.decimal_comma {
                    true => Remedy::by_hand(
                        "other values have a decimal comma, so write this one without the point",
                    ),
                    false => (Setting::DecimalComma.switched(true))
                        .which("reads a fraction, and thousands need no comma"),
                },
            ]));
        }
        Ok(value)
    }

    /// `value`, or nothing if it is missing. Fails if the rule cannot take it.
    pub(crate) fn checked<'t>(&self, value: Value<'t>) -> Result<Value<'t>, Fault> {
        let word = match &value {
            _ if self.missing.holds_in_any_case(&value) => return Ok(Value::Absent),
            Value::Word(word) if word.is_empty() && self.style.dense => return Ok(Value::Absent),
            Value::Word(word) => word,
            _ => return Ok(value),
        };
        let is_sign = word == "+" || word == "-";
        let is_taken = match self.signs {
            Signs::AsWritten => is_sign,
            Signs::AtLeast(_) | Signs::Above(_) => false,
            Signs::Listed { .. } => true,
            // Whether "NA" or "x" in a matrix is an edge is not for the reader to guess.
            Signs::Unsigned | Signs::Random { .. } => is_sign || !self.style.dense,
        };
        match is_taken {
            true => Ok(value),
            false => Err(self.not_a_number(word)),
        }
    }

    fn not_a_number(&self, word: &str) -> Fault {
        let words = &self.style.words;
        if !words.is_empty() {
            let (all, word) = (listing(words.iter().map(shown).take(6)), shown(word));
            let fault = Fault::new(format!("the values are words such as {all}, as is {word}"));
            let lists =
                (words.len() <= MAX_WORDS).then(|| listing_remedy(words, "makes them signs"));
            let unsigned = (!self.style.dense).then(ignoring_values);
            return (fault.of_kind(ErrorKind::NotSigns)).instead(lists.into_iter().chain(unsigned));
        }
        let fault = Fault::new(match word {
            "" => "the value is empty".into(),
            _ => format!("the value {} is not a number", shown(word)),
        });
        let missing = Setting::Missing
            .listing([word])
            .which("takes it for no edge");
        match (self.style.dense, is_missing(word)) {
            // Leaving out the row would lose its other cells.
            (true, _)
                if word.len() < 40 && (is_missing(word) || !word.contains(char::is_numeric)) =>
            {
                fault.instead([missing])
            }
            (true, _) => fault.instead([Remedy::by_hand("write it as a plain number")]),
            (false, true) => fault.advise(missing),
            _ => fault,
        }
    }

    /// What `value` does to its edge, or none if it is missing.
    pub(crate) fn effect_of(
        &self,
        value: &Value,
        line: u64,
        seen: &mut ValuesSeen,
    ) -> Option<Effect> {
        let is_zero = matches!(value, Value::Number(0.0));
        let listed = matches!(self.signs, Signs::Listed { .. });
        match self.zero {
            _ if matches!(value, Value::Absent) => {
                seen.has_gaps = true;
                return None;
            }
            Some(Zero::Drop) if is_zero => return Some(Effect::Withdrawal),
            None if is_zero && self.style.dense && !listed => {
                seen.skipped_zero.get_or_insert(line);
                return None;
            }
            _ => seen.note(value, line),
        }
        let is_positive = match (&self.signs, value) {
            (Signs::Unsigned | Signs::Random { .. }, _) => true,
            _ if is_zero && self.zero == Some(Zero::Negative) => false,
            (Signs::Listed { .. }, _) => return self.listed(value).or(Some(Effect::Withdrawal)),
            (Signs::AtLeast(bound), Value::Number(number)) => number >= bound,
            (Signs::Above(bound), Value::Number(number)) => number > bound,
            (_, Value::Number(number)) => *number > 0.0,
            (_, word) => matches!(word, Value::Word(word) if word == "+"),
        };
        Some(if is_positive {
            Effect::Positive
        } else {
            Effect::Negative
        })
    }

    /// The rule in words, or why the values `seen` in `column` do not fit it.
    pub(crate) fn conclude(
        &self,
        seen: &ValuesSeen,
        column: Option<String>,
    ) -> Result<String, Error> {
        let has_values = !seen.is_empty();
        let mut rule = match &self.signs {
            Signs::Unsigned => "unsigned, so every edge is positive".into(),
            Signs::Random { positive, seed } => {
                format!("random signs, positive with chance {positive}, seed {seed}")
            }
            Signs::AsWritten if !has_values => "no values, so every edge is positive".into(),
            _ if !has_values => {
                let problem = "the sign options need values, and the edges have none";
                return Err((ErrorKind::Options.error(problem))
                    .advise(
                        Setting::Columns
                            .like("LEFT,RIGHT,VALUE")
                            .which("names their column"),
                    )
                    .advise(Setting::Unsigned.switched(true).which("needs none")));
            }
            Signs::AsWritten => seen.as_signs(self.zero, column)?.into(),
            Signs::AtLeast(bound) => {
                format!("values of at least {bound} are positive, the rest negative")
            }
            Signs::Above(bound) => format!("values above {bound} are positive, the rest negative"),
            Signs::Listed { positive, negative } => {
                let [positive, negative] = [positive, negative].map(|list| shown(list.join(",")));
                format!("values {positive} are positive and {negative} negative")
            }
        };
        match self.zero {
            Some(Zero::Drop) => rule += ", 0 is no edge",
            Some(Zero::Negative) => rule += ", 0 is negative",
            None => {}
        }
        Ok(rule)
    }
}
