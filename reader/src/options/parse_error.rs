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
