//! The reader's remedies, written as flags.

use bbc::read::{Argument, Change};

/// `changes` as they would be typed in a shell.
pub fn as_flags(changes: &[Change]) -> String {
    let flag = |change: &Change| {
        let name = change.setting.name().replace('_', "-");
        match &change.argument {
            Argument::Switch(true) => format!("--{name}"),
            Argument::Switch(false) => format!("--no-{name}"),
            Argument::Text(text) => format!("--{name} {}", quoted(text)),
            Argument::List(items) => format!("--{name} {}", quoted(&items.join(","))),
            Argument::Open(pattern) => format!("--{name} {pattern}"),
        }
    };
    Vec::from_iter(changes.iter().map(flag)).join(" ")
}

/// The text may come from the file, so pasting it must not run anything.
fn quoted(text: &str) -> String {
    let is_safe = |letter: char| letter.is_alphanumeric() || "+,-./:_".contains(letter);
    match !text.is_empty() && text.chars().all(is_safe) {
        true => text.into(),
        false => format!("'{}'", text.replace('\'', r"'\''")),
    }
}
