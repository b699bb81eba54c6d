//! The formats whose first line gives them away.

use super::{
    layout::Layout,
    sample::{Position, SAMPLE_ROWS, Sample, usual_width},
};
use crate::{
    cells::{dates::TimeFormat, number},
    error::{Error, ErrorKind},
    formats::{
        Body,
        market::{Array, Entries, Shape, Symmetry},
        netflix::{Movies, movie_in},
        pajek,
        plan::{Plan, TimeColumn},
    },
    message::{Message, Remedy},
    options::{Delimiter, Format, Options},
    remarks::{Remarks, StatedSizes},
    setting::Setting,
    signs::{ValueStyle, ignoring_values},
    sink::Needs,
    source::refuse_other_text,
    text::{
        dialect::{Comments, Dialect},
        head::Head,
        lines::{is_comment, lines},
    },
    wording::shown,
};

/// The layout, unless the file is a table.
pub(super) fn layout(
    head: &Head,
    options: &Options,
    needs: Needs,
) -> Result<Option<Layout>, Error> {
    let mut rows = lines(&head.text).map(<[u8]>::trim_ascii);
    let first = rows.find(|line| !line.is_empty() && !is_comment(line));
    let format = match options.format {
        Some(format) => format,
        None if banner(&head.text).is_some() => Format::MatrixMarket,
        None if first.is_some_and(pajek::starts_network) => Format::Pajek,
        None if first.and_then(movie_in).is_some() => Format::Netflix,
        None => return refuse_other_text(&head.text).map(|()| None),
    };
    options.check_format(format)?;
    let sample = |delimiter, quotes| {
        let dialect = Dialect {
            delimiter,
            quotes,
            comments: Comments::Indented,
            is_converted: false,
        };
        Sample::new(head, Position::START, dialect, SAMPLE_ROWS)
    };
    Ok(Some(match format {
        Format::MatrixMarket => market(&head.text, &sample(Delimiter::BLANKS, false), options)?,
        Format::Netflix => netflix(&sample(Delimiter::COMMA, false), options, needs)?,
        Format::Pajek => {
            let body = Body::Pajek(Box::new(pajek::Network::new(options, needs)));
            let sample = sample(Delimiter::BLANKS, options.quotes);
            Layout::new(body, &sample, 0, Remarks::default())
        }
        _ => return Ok(None),
    }))
}

fn naming_another_format() -> Remedy {
    Setting::Format.like("NAME").which("names another format")
}

fn netflix(sample: &Sample, options: &Options, needs: Needs) -> Result<Layout, Error> {
    let is_heading = |text| movie_in(text).is_some();
    if let Some(first) = sample.rows.first().filter(|row| !is_heading(row.text)) {
        let problem = "expected a movie's number and a colon, as in \"1:\",";
        let error = first.error(ErrorKind::Damaged, problem);
        return Err(error.advise(naming_another_format()));
    }
    // The probe set has only customers, and the qualifying set has customers and dates.
    let mut rows = sample.rows.iter().filter(|row| !is_heading(row.text));
    let width = usual_width(rows.clone()).clamp(1, 3);
    let second = rows.next().and_then(|row| number::parse(row.cell(1)));
    let has_ratings = width == 3 || (width == 2 && second.is_some());
    let uses_values = has_ratings && options.reads_values();
    let has_dates = width > 1 + usize::from(has_ratings);
    let dates = TimeColumn {
        index: width - 1,
        format: TimeFormat::Iso,
        is_guess: false,
    };
    let mut plan = Plan::new(Delimiter::COMMA, width, [0, 0]);
    plan.value = uses_values.then_some(1);
    plan.time = Some(dates)
        .filter(|_| has_dates && (needs.times || (uses_values && options.reads_times())));
    let remarks = Remarks {
        states_two_sides: true,
        ..Remarks::default()
    };
    let movie = Vec::new();
    let body = Body::Netflix(Movies { plan, movie });
    Ok(Layout::new(body, sample, 0, remarks))
}

fn market(text: &[u8], sample: &Sample, options: &Options) -> Result<Layout, Error> {
    let (line, banner) = banner(text).ok_or_else(|| {
        let first = shown(lines(text).next().unwrap_or_default());
        let problem = format!("expected a %%MatrixMarket banner but found {first}");
        (ErrorKind::Damaged.at(1, problem)).advise(naming_another_format())
    })?;
    let (is_array, parts, symmetry) = parse_banner(&banner).ok_or_else(|| {
        let needed = "matrix, then coordinate or array, the kind of value and the symmetry";
        let banner = shown(&banner);
        let problem = format!("the Matrix Market banner says {banner}, where it needs {needed}");
        ErrorKind::Damaged.at(line, problem)
    })?;
    if parts == 2 && options.signs.depend_on_values() {
        let error = ErrorKind::NotSigns.at(line, "the values are complex and have no sign");
        return Err(error.advise(ignoring_values()));
    }
    let first = (sample.rows.first())
        .ok_or_else(|| ErrorKind::NoEdges.error("the file has no edges, nor a line of sizes"))?;
    let damaged = |problem| Err(first.error(ErrorKind::Damaged, problem));
    let cells = first.cells.iter().map(String::as_bytes);
    let sizes: Option<Vec<u64>> = cells.map(number::digits).collect();
    let (rows, columns, edges) = match (is_array, sizes.as_deref()) {
        (true, Some(&[rows, columns])) => (rows, columns, None),
        (false, Some(&[rows, columns, entries])) => (rows, columns, Some(entries)),
        (true, _) => return damaged("expected the sizes ROWS COLUMNS"),
        (false, _) => {
            let remedy = (Setting::Format.to(Format::EdgeList)).which("reads a file without them");
            return damaged("expected the sizes ROWS COLUMNS ENTRIES")
                .map_err(|error| error.advise(remedy));
        }
    };
    if symmetry != Symmetry::General && rows != columns {
        return damaged("a symmetric matrix must be square, unlike the sizes");
    }
    let shape = Shape {
        rows,
        columns,
        symmetry,
        parts,
    };
    let mut plan = Plan::new(Delimiter::BLANKS, 2 + parts, [0, 1]);
    // Even values that give no sign can be a stored 0.
    plan.value = (parts == 1).then_some(2);
    let body = match is_array {
        true => Body::MarketArray(Array::new(shape)),
        false => Body::MarketEntries(Entries { shape, plan }),
    };
    let expanded = "the matrix is stored as one triangle and was expanded to both; its rows are the left \
        side and its columns the right, though it may describe a graph that is not bipartite";
    let remarks = Remarks {
        sizes: Some(StatedSizes {
            line: first.start.line,
            vertices: [rows, columns],
            are_bounds: true,
            edges,
        }),
        states_two_sides: rows != columns,
        one_mode: (symmetry != Symmetry::General).then(|| Message::at(line, expanded)),
        ..Remarks::default()
    };
    Ok(Layout {
        values: ValueStyle::of(std::iter::empty(), is_array),
        ..Layout::new(body, sample, 1, remarks)
    })
}

/// The banner's line, and its words after `%%MatrixMarket` in lower case. Network Repository
/// writes it with one `%`.
fn banner(text: &[u8]) -> Option<(u64, String)> {
    let mut numbered = (1..).zip(lines(text));
    let (line, first) = numbered.find(|(_, line)| !line.trim_ascii().is_empty())?;
    let first = String::from_utf8_lossy(&first[..first.len().min(200)]).to_ascii_lowercase();
    let comment = first.trim_start().strip_prefix('%')?;
    let words = (comment.trim_start_matches(['%', ' '])).strip_prefix("matrixmarket")?;
    Some((line, words.trim().into()))
}

/// Whether it is an array, the fields in a value, and the symmetry.
fn parse_banner(banner: &str) -> Option<(bool, usize, Symmetry)> {
    let mut words = banner.split_whitespace();
    words.next().filter(|&object| object == "matrix")?;
    let is_array = match words.next()? {
        "coordinate" => false,
        "array" => true,
        _ => return None,
    };
    let parts = match words.next()? {
        "pattern" if !is_array => 0,
        "integer" | "real" | "double" | "unsigned-integer" => 1,
        "complex" => 2,
        _ => return None,
    };
    let symmetry = match words.next() {
        None | Some("general") => Symmetry::General,
        Some("symmetric" | "hermitian") => Symmetry::Symmetric,
        Some("skew-symmetric") => Symmetry::Skew,
        Some(_) => return None,
    };
    Some((is_array, parts, symmetry))
}
