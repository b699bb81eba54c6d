//! What a cell looks like, and the column names that people commonly use.

use super::{
    number,
    value::{is_among, simplified},
};

const VALUE_NAMES: &str =
    "sign signs rating ratings bookrating weight value score polarity effect stars";
/// These may also name labels, as a vote can be the thing that is voted on.
const LIKELY_VALUE_NAMES: &str = "vote castcode overall rate sentiment stance opinion liked";
/// These only make a column likelier to be offered as the values.
const POSSIBLE_VALUE_NAMES: &str = "interaction action mode regulation direction choice ballot decision \
    answer response correct iscorrect outcome label grade thumb like recommended";
const TIME_NAMES: &str =
    "time timestamp date datetime ts unixtime createdat unixreviewtime ratedat";
/// These name times in the last of four columns, as does any name with a word such as `time` in it.
const LIKELY_TIME_NAMES: &str = "t when at on moment epoch unix utc stamp tstamp created updated modified \
    year yr month week day days hour minute second seconds ms step round turn tick period wave season \
    order seq sequence version revision jahr zeit fecha";
const LABEL_NAMES: &str = "left right source target src dst from to fromnode tonode node1 node2 u v \
    user item movie product customer row col column drug gene voter bill reviewer asin";
const LIKELY_LABEL_NAMES: &str = "legislator member icpsr rollnumber motion resolution country author paper account merchant student question";
const ROW_NUMBER_NAMES: &str = "unnamed0 index idx x id rowid rownumber n no nr";
/// The margins that spreadsheets and the Web of Life add.
const TOTAL_NAMES: &str = "total totals all sum grandtotal abundance numofhostssampled";
/// What tables tell of each row's vertex, beside its cells.
const TRAIT_NAMES: &str = "party group groupid cluster gender sex age district mean average";

/// `name` without the type that RecBole's files put after it, as in `rating:float`.
fn untyped(name: &str) -> &str {
    let types = [":token", ":float"];
    (types.iter().find_map(|end| name.strip_suffix(end))).unwrap_or(name)
}

pub(crate) fn names_values(name: &str) -> bool {
    is_among(untyped(name), VALUE_NAMES)
}

pub(crate) fn may_name_values(name: &str) -> bool {
    names_values(name) || is_among(untyped(name), LIKELY_VALUE_NAMES)
}

pub(crate) fn hints_at_values(name: &str) -> bool {
    may_name_values(name) || is_among(name, POSSIBLE_VALUE_NAMES)
}

pub(crate) fn names_times(name: &str) -> bool {
    is_among(untyped(name), TIME_NAMES)
}

pub(crate) fn may_name_times(name: &str) -> bool {
    let name = untyped(name).to_lowercase();
    let is_dated = |word: &str| is_among(word, LIKELY_TIME_NAMES);
    let last_word = name.rsplit(['_', ' ', '-', '.']).next().unwrap_or_default();
    let has_time = ["time", "date", "datum"]
        .iter()
        .any(|word| last_word.starts_with(word) || last_word.ends_with(word));
    let is_count = matches!(
        last_word,
        "times" | "playtime" | "runtime" | "candidate" | "update"
    );
    names_times(&name) || is_dated(last_word) || (has_time && !is_count)
}

pub(crate) fn names_labels(name: &str) -> bool {
    let name = simplified(untyped(name));
    is_among(name.strip_suffix("id").unwrap_or(&name), LABEL_NAMES)
}

pub(crate) fn may_name_labels(name: &str) -> bool {
    let ends_in_id = ["_id", " id", ".id", "Id", "ID"]
        .iter()
        .any(|end| untyped(name).ends_with(end));
    names_labels(name) || (ends_in_id && name.len() > 2) || is_among(name, LIKELY_LABEL_NAMES)
}

/// Whether `name` is one that edge lists use.
pub(crate) fn is_usual_name(name: &str) -> bool {
    names_values(name) || names_labels(name)
}

pub(crate) fn names_row_numbers(name: &str) -> bool {
    matches!(name, "" | "#" | "...1") || is_among(name, ROW_NUMBER_NAMES)
}

pub(crate) fn names_totals(name: &str) -> bool {
    !name.ends_with(|last: char| last.is_ascii_digit()) && is_among(name, TOTAL_NAMES)
}

/// Whether `name` heads a column beside a matrix's cells, such as `party` or `n-votes`.
pub(crate) fn names_traits(name: &str) -> bool {
    let counted = ["n-", "n_", "num_", "total_"]
        .iter()
        .find_map(|start| name.strip_prefix(start));
    is_among(name, TRAIT_NAMES) || counted.is_some_and(|what| what.starts_with(char::is_lowercase))
}

pub(crate) fn is_number(cell: &str) -> bool {
    number::parse(cell).is_some()
}

/// Whether `cell` is -1, 0, 1, `+` or `-`.
pub(crate) fn is_sign(cell: &str) -> bool {
    matches!(number::parse(cell), Some(-1.0 | 0.0 | 1.0))
        || matches!(&*number::with_plain_minus(cell), "+" | "-")
}

/// The whole number in `cell`, also if a spreadsheet wrote it as `12.0`.
pub(crate) fn whole_number(cell: &str) -> Option<u64> {
    number::digits(cell.strip_suffix(".0").unwrap_or(cell).as_bytes())
}

/// Whether two labels could come from one column: equal, both numbers, or like `u1` and `u20`.
pub(crate) fn are_alike(a: &str, b: &str) -> bool {
    fn stem(label: &str) -> Option<&str> {
        let digit = label.find(|character: char| character.is_ascii_digit())?;
        Some(&label[..digit])
    }
    !a.is_empty()
        && (a == b || (stem(a).is_some() && stem(a) == stem(b) && is_number(a) == is_number(b)))
}
