//! Setting the options by name, as flags, keywords and remedies do.

use super::{
    all::Options,
    parse_error::{ParseError, expected},
    rules::Signs,
};
use crate::{
    error::{Error, ErrorKind},
    message::{Message, Piece},
    setting::{Argument, Change, Setting},
};
use std::str::FromStr;

impl Options {
    /// The defaults with all of `changes`, in any order, checked against each other.
    ///
    /// # Errors
    /// As [`apply`](Self::apply) and [`check`](Self::check), and if the changes give two rules for
    /// signs, or only one of the two lists of signs.
    pub fn from_changes(changes: &[Change]) -> Result<Self, Error> {
        use Setting::*;
        let given = |setting| {
            let mut changes = changes.iter();
            changes.find(|change| {
                change.setting == setting && change.argument != Argument::Switch(false)
            })
        };
        let conflict = |first: Change, second: Change, text| {
            let message = Message::new("").mention(Piece::Changes(vec![first]), text);
            Err(ErrorKind::Options.saying(message.mention(Piece::Changes(vec![second]), "")))
        };
        let rules = [PositiveMin, PositiveAbove, Positive, Unsigned, RandomSigns];
        if let [first, second, ..] = Vec::from_iter(rules.into_iter().filter_map(given))[..] {
            return conflict(first.clone(), second.clone(), " cannot be used with ");
        }
        for (list, other) in [(Positive, Negative), (Negative, Positive)] {
            if let (Some(list), None) = (given(list), given(other)) {
                return conflict(list.clone(), other.like("A,B"), " also needs ");
            }
        }
        let mut options = Self::default();
        // The seed comes last, since it is part of the rule for random signs.
        let mut changes = Vec::from_iter(changes);
        changes.sort_by_key(|change| change.setting == Seed);
        changes
            .into_iter()
            .try_for_each(|change| options.apply(change))?;
        options.check().map(|()| options)
    }

    /// Makes one change, such as one of a [`Remedy`](crate::Remedy). A rule for signs replaces the
    /// one before it.
    ///
    /// # Errors
    /// If the setting cannot take the argument.
    pub fn apply(&mut self, change: &Change) -> Result<(), Error> {
        self.set(change.setting, &change.argument).map_err(|error| {
            let change = Piece::Changes(vec![change.clone()]);
            ErrorKind::Options.saying(Message::new("").mention(change, &format!(": {error}")))
        })
    }

    fn set(&mut self, setting: Setting, argument: &Argument) -> Result<(), ParseError> {
        match setting {
            Setting::PositiveMin => self.signs = Signs::AtLeast(argument.number()?),
            Setting::PositiveAbove => self.signs = Signs::Above(argument.number()?),
            Setting::Positive | Setting::Negative => {
                let mut lists = match &self.signs {
                    Signs::Listed { positive, negative } => [positive.clone(), negative.clone()],
                    _ => Default::default(),
                };
                lists[usize::from(setting == Setting::Negative)] = argument.list()?;
                let [positive, negative] = lists;
                self.signs = Signs::Listed { positive, negative };
            }
            Setting::Unsigned if argument.switch()? => self.signs = Signs::Unsigned,
            Setting::Unsigned if self.signs == Signs::Unsigned => self.signs = Signs::AsWritten,
            Setting::Unsigned => {}
            Setting::RandomSigns => {
                let positive = argument.number()?;
                self.signs = Signs::Random { positive, seed: 0 };
            }
            Setting::Seed => {
                if let Signs::Random { seed, .. } = &mut self.signs {
                    *seed = argument.number()?;
                }
            }
            Setting::Zero => self.zero = Some(argument.text()?.parse()?),
            Setting::Missing => self.missing = argument.list()?,
            Setting::Columns => self.columns = Some(argument.text()?.parse()?),
            Setting::IgnoreColumns => self.ignore_columns = Some(argument.text()?.parse()?),
            Setting::DropLabels => self.drop_labels = argument.list()?,
            Setting::Duplicates => {
                self.duplicates = argument.text()?.parse()?;
                self.expects_repeats = true;
            }
            Setting::Strict => self.strict = argument.switch()?,
            Setting::SkipBadRows => self.skip_bad_rows = argument.switch()?,
            Setting::Format => self.format = Some(argument.text()?.parse()?),
            Setting::Delimiter => self.delimiter = Some(argument.text()?.parse()?),
            Setting::Header => self.header = argument.text()?.parse()?,
            Setting::Encoding => self.encoding = Some(argument.text()?.parse()?),
            Setting::DecimalComma => self.decimal_comma = argument.switch()?,
            Setting::Quotes => self.quotes = argument.switch()?,
            Setting::Comments => self.comments = argument.switch()?,
            Setting::Sides => self.sides = argument.text()?.parse()?,
            Setting::Member => self.member = Some(argument.text()?.into()),
        }
        Ok(())
    }
}

impl Argument {
    fn switch(&self) -> Result<bool, ParseError> {
        match self {
            Self::Switch(on) => Ok(*on),
            _ => Err(expected("true or false")),
        }
    }

    fn text(&self) -> Result<&str, ParseError> {
        match self {
            Self::Text(text) => Ok(text),
            _ => Err(expected("one value")),
        }
    }

    fn number<T: FromStr>(&self) -> Result<T, ParseError> {
        self.text()?.parse().map_err(|_| expected("a number"))
    }

    fn list(&self) -> Result<Vec<String>, ParseError> {
        match self {
            Self::List(items) => Ok(items.clone()),
            _ => Ok(self.text()?.split(',').map(String::from).collect()),
        }
    }
}
