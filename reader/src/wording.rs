//! Text from a file, made fit for a one-line message.

/// Text from the file is cut after this many characters.
const SHOWN_CHARS: usize = 60;
/// A list is cut after this many items.
const SHOWN_ITEMS: usize = 12;

/// Text from the file, in quotes, short and safe for a terminal.
pub fn shown(text: impl AsRef<[u8]>) -> String {
    let text = text.as_ref();
    let decoded = String::from_utf8_lossy(&text[..text.len().min(4 * SHOWN_CHARS + 4)]);
    let more = match decoded.chars().nth(SHOWN_CHARS) {
        Some(_) => "...",
        None => "",
    };
    format!("\"{}{more}\"", escaped(decoded.chars().take(SHOWN_CHARS)))
}

/// The first `characters` of `text`, with dots if it has more.
pub(crate) fn cut(text: &str, characters: usize) -> String {
    let end = text.char_indices().nth(characters);
    end.map_or_else(|| text.into(), |(end, _)| format!("{}...", &text[..end]))
}

/// The first of `items` with commas between them, and how many more there are.
pub(crate) fn listing(items: impl IntoIterator<Item = String>) -> String {
    let mut items = items.into_iter();
    let first = Vec::from_iter(items.by_ref().take(SHOWN_ITEMS)).join(", ");
    match items.count() {
        0 => first,
        more => format!("{first} and {more} more"),
    }
}

pub(crate) fn escaped(text: impl Iterator<Item = char>) -> String {
    let mut safe = String::new();
    for character in text {
        match character {
            '"' | '\'' | '\\' => safe.push(character),
            _ => safe.extend(character.escape_debug()),
        }
    }
    safe
}

/// `count` and `noun`, in the plural where that is needed.
pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
