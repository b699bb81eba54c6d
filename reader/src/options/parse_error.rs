//! The error of every option that parses from text.

/// A name that is none of the accepted ones.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("expected {expected}")]
pub struct ParseError {
    /// What would have been accepted.
    pub expected: String,
}

pub(super) fn expected(text: &str) -> ParseError {
    ParseError {
        expected: text.into(),
    }
}

/// The one of `choices` that is called `name`.
pub(super) fn one_of<T: Copy>(name: &str, choices: &[(&str, T)]) -> Result<T, ParseError> {
    let found = choices.iter().find(|choice| choice.0 == name);
    found.map(|choice| choice.1).ok_or_else(|| {
        let names = Vec::from_iter(choices.iter().map(|choice| choice.0));
        expected(&format!("one of {}", names.join(", ")))
    })
}
