//! What `--sort` can put first.

use crate::rows::SortKey;
use clap::{ValueEnum, builder::PossibleValue};

#[derive(Debug, Clone, Copy)]
pub enum Key {
    Butterflies(SortKey),
    Agree,
    Disagree,
}

impl ValueEnum for Key {
    fn value_variants<'a>() -> &'a [Self] {
        &[
            Self::Butterflies(SortKey::Balanced),
            Self::Butterflies(SortKey::Unbalanced),
            Self::Butterflies(SortKey::Total),
            Self::Butterflies(SortKey::BalancedShare),
            Self::Butterflies(SortKey::UnbalancedShare),
            Self::Agree,
            Self::Disagree,
        ]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let (name, help) = match self {
            Self::Butterflies(key) => return key.to_possible_value(),
            Self::Agree => ("agree", "The pairs that agree most often"),
            Self::Disagree => ("disagree", "The pairs that disagree most often"),
        };
        Some(PossibleValue::new(name).help(help))
    }
}
