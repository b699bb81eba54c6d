//! CSV as this project writes it: for the reader itself, and for spreadsheets.

/// Adds a row, for the parsers to split again.
pub(crate) fn push_row(text: &mut Vec<u8>, cells: impl IntoIterator<Item = impl AsRef<[u8]>>) {
    for (column, cell) in cells.into_iter().enumerate() {
        if column > 0 {
            text.push(b',');
        }
        let cell = cell.as_ref();
        if cell
            .iter()
            .any(|byte| matches!(byte, b',' | b'"' | b'\n' | b'\r'))
        {
            text.push(b'"');
            for &byte in cell {
                text.extend(std::iter::repeat_n(byte, 1 + usize::from(byte == b'"')));
            }
            text.push(b'"');
        } else {
            text.extend_from_slice(cell);
        }
    }
    text.push(b'\n');
}

/// Whether CSV for spreadsheets must put an apostrophe before `label`, which would otherwise run
/// as a formula. A plain negative number is none.
///
/// Under a header that starts `left,right,sign` the reader takes that apostrophe off again. So
/// that every label comes back as it was, a formula behind apostrophes gets one more.
pub fn needs_apostrophe(label: &str) -> bool {
    let label = label.trim_start_matches('\'');
    let is_number = label.strip_prefix('-').is_some_and(|digits| {
        !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
    });
    let is_formula = label.starts_with(['\t', '\r', '\n'])
        || (label.trim_start()).starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    is_formula && !is_number
}

/// `field` without the apostrophe that [`needs_apostrophe`] asked for.
pub(crate) fn without_apostrophe(field: &[u8]) -> &[u8] {
    let rest = field.strip_prefix(b"'");
    rest.filter(|rest| str::from_utf8(rest).is_ok_and(needs_apostrophe))
        .unwrap_or(field)
}

/// Whether `line` is the header above the edges that this project writes.
pub(crate) fn is_own_header(line: &[u8]) -> bool {
    matches!(line.strip_prefix(b"left,right,sign"), Some([] | [b',', ..]))
}
