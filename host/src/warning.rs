//! Reasons to doubt the result of an analysis.

use std::fmt;

/// A reason to doubt a result, with the option that helps, if one does.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Warning {
    problem: String,
    /// A verb, and the option that it is about with any value for it.
    remedy: Option<(&'static str, &'static str, Option<&'static str>)>,
}

impl Warning {
    pub(crate) fn new(problem: impl Into<String>) -> Self {
        Self {
            problem: problem.into(),
            remedy: None,
        }
    }

    pub(crate) fn advise(
        self,
        verb: &'static str,
        option: &'static str,
        value: Option<&'static str>,
    ) -> Self {
        Self {
            remedy: Some((verb, option, value)),
            ..self
        }
    }

    /// What was found, without the remedy.
    pub fn problem(&self) -> &str {
        &self.problem
    }

    /// One line, in which `spelling(option, value)` names the option. Options have Python's names,
    /// such as `fit_steps`.
    pub fn worded(&self, spelling: fn(&str, Option<&str>) -> String) -> String {
        match self.remedy {
            Some((verb, option, value)) => {
                format!("{}; {verb} {}", self.problem, spelling(option, value))
            }
            None => self.problem.clone(),
        }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(|option, value| match value {
            Some(value) => format!("the {option} `{value}`"),
            None => format!("`{option}`"),
        }))
    }
}
