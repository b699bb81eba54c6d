//! A date in a sheet is a number of days, which only its format shows to be one.

use jiff::{SignedDuration, civil};

/// Whether the number format `code` shows a date or a time of day. `[h]:mm` is a duration.
pub(super) fn shows_date(code: &str) -> bool {
    let code = code.to_ascii_lowercase().replace("general", "");
    let mut rest = code.chars();
    while let Some(mark) = rest.next() {
        match mark {
            '"' => drop(rest.find(|&next| next == '"')),
            '\\' | '_' | '*' => drop(rest.next()),
            '[' => {
                let inside = String::from_iter(rest.by_ref().take_while(|&next| next != ']'));
                if inside.chars().all(|unit| matches!(unit, 'h' | 'm' | 's')) {
                    return false;
                }
            }
            ';' => return false,
            'y' | 'm' | 'd' | 'h' | 's' => return true,
            _ => {}
        }
    }
    false
}

/// The date after `days`, in ISO 8601 and to the millisecond. None for a time with no day.
pub(super) fn date_text(days: f64, counts_from_1904: bool) -> Option<String> {
    // Excel takes 1900 for a leap year.
    let origin = match days {
        _ if !(1.0..4e6).contains(&days) => return None,
        _ if counts_from_1904 => civil::date(1904, 1, 1),
        ..60.0 => civil::date(1899, 12, 31),
        _ => civil::date(1899, 12, 30),
    };
    let since = SignedDuration::from_millis((days * 86_400_000.0).round() as i64);
    let time = origin.at(0, 0, 0, 0).checked_add(since).ok()?;
    Some(match time.time() == civil::Time::midnight() {
        true => time.date().to_string(),
        false => format!("{time:.3}"),
    })
}
