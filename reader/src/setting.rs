//! The options by name, and changes to them. Remedies and front ends both speak in these terms.

use std::fmt;

/// Declares the settings together with their names.
macro_rules! settings {
    ($($(#[$doc:meta])* $setting:ident = $name:literal,)*) => {
        /// A choice in [`Options`](crate::Options) that a [`Change`] can set.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Setting {
            $($(#[$doc])* $setting,)*
        }

        impl Setting {
            /// The setting with this [`name`](Self::name).
            pub fn named(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$setting),)*
                    _ => None,
                }
            }

            /// Its name in snake case, such as `positive_min`.
            pub fn name(self) -> &'static str {
                [$($name),*][self as usize]
            }
        }
    };
}

settings! {
    /// The bound of [`Signs::AtLeast`](crate::Signs::AtLeast).
    PositiveMin = "positive_min",
    /// The positive values of [`Signs::Listed`](crate::Signs::Listed).
    Positive = "positive",
    /// Its negative values.
    Negative = "negative",
    /// [`Signs::Unsigned`](crate::Signs::Unsigned).
    Unsigned = "unsigned",
    /// What 0 means.
    Zero = "zero",
    /// The values that mean no edge.
    Missing = "missing",
    /// The columns to use.
    Columns = "columns",
    /// The columns to leave out.
    IgnoreColumns = "ignore_columns",
    /// Which of an edge's rows counts.
    Duplicates = "duplicates",
    /// Whether malformed rows are left out.
    SkipBadRows = "skip_bad_rows",
    /// The kind of file.
    Format = "format",
    /// What separates fields.
    Delimiter = "delimiter",
    /// The rows above the data.
    Header = "header",
    /// The text's encoding.
    Encoding = "encoding",
    /// Whether a comma starts a fraction.
    DecimalComma = "decimal_comma",
    /// Whether double quotes enclose fields.
    Quotes = "quotes",
    /// Whether `#` and `%` start comments.
    Comments = "comments",
    /// Whether each column keeps to one side.
    Sides = "sides",
    /// The file in an archive, or the sheet in a workbook.
    Member = "member",
    /// The bound of [`Signs::Above`](crate::Signs::Above).
    PositiveAbove = "positive_above",
    /// The chance of [`Signs::Random`](crate::Signs::Random).
    RandomSigns = "random_signs",
    /// Its seed, which other rules for signs ignore.
    Seed = "seed",
    /// The labels of the vertices to leave out.
    DropLabels = "drop_labels",
    /// Whether warnings are errors.
    Strict = "strict",
}

impl Setting {
    /// The change to `text`, as the setting's type parses it.
    pub fn to(self, text: impl ToString) -> Change {
        self.with(Argument::Text(text.to_string()))
    }

    /// The change to a list of values.
    pub fn listing(self, items: impl IntoIterator<Item = impl ToString>) -> Change {
        let items = items.into_iter().map(|item| item.to_string());
        self.with(Argument::List(items.collect()))
    }

    /// The change that turns the setting on or off.
    pub fn switched(self, on: bool) -> Change {
        self.with(Argument::Switch(on))
    }

    /// The change to a value that only the user knows, of the form `pattern`.
    pub fn like(self, pattern: impl ToString) -> Change {
        self.with(Argument::Open(pattern.to_string()))
    }

    fn with(self, argument: Argument) -> Change {
        Change {
            setting: self,
            argument,
        }
    }
}

/// What a setting is changed to.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Argument {
    /// On or off.
    Switch(bool),
    /// This text, as the setting's type parses it.
    Text(String),
    /// These values.
    List(Vec<String>),
    /// A value that only the user knows. The text shows its form, such as `LEFT,RIGHT,VALUE`.
    Open(String),
}

/// A setting and its new value.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// What to change.
    pub setting: Setting,
    /// What to change it to.
    pub argument: Argument,
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} = ", self.setting.name())?;
        match &self.argument {
            Argument::Switch(on) => write!(f, "{on}"),
            Argument::Text(text) => write!(f, "{text:?}"),
            Argument::List(items) => write!(f, "{items:?}"),
            Argument::Open(pattern) => f.write_str(pattern),
        }
    }
}
