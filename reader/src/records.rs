//! Rows that are in memory already, under the same sign rules as a file's.

use crate::{
    account::Account,
    block::{Block, Effect, End},
    cells::{
        time::{Time, TimeScale},
        value::Value,
    },
    collector::{Collector, gives_edge},
    error::{Error, ErrorKind, Fault},
    label::Label,
    options::{Delimiter, Format, Options},
    progress::ProgressMeter,
    remarks::Remarks,
    signs::{SignRule, ValueStyle},
    sink::{Needs, Placed, Store, too_many_rows},
    summary::{Summary, Wrapping},
    tally::Tally,
    wording::shown,
};

const RECORDS_PER_BLOCK: usize = 1 << 14;

/// A row that needs no parsing. See [`Source::records`](crate::Source::records).
#[derive(Debug, Clone, Copy)]
pub struct Record<'a> {
    /// Its left and its right label, which are taken exactly as given.
    pub labels: [Label<'a>; 2],
    /// What its sign comes from.
    pub value: RecordValue<'a>,
    /// Its time. It is read only if the source states a scale.
    pub time: Time,
}

/// The value of a [`Record`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum RecordValue<'a> {
    /// The rows have no values, like a file of two columns.
    None,
    /// A number. NaN and the infinities are the words `NaN`, `inf` and `-inf`.
    Number(f64),
    /// What a file would hold in the field: a word, a number or nothing.
    Text(&'a str),
}

pub(crate) struct Records<'a> {
    pub(crate) rows: Box<dyn Iterator<Item = Record<'a>> + Send + 'a>,
    pub(crate) scale: Option<TimeScale>,
}

pub(crate) fn read_records(
    records: Records,
    options: &Options,
    needs: Needs,
    store: Store,
    meter: &ProgressMeter,
) -> Result<(Vec<Placed<usize>>, Account, SignRule), Error> {
    if needs.times && records.scale.is_none() {
        return Err(ErrorKind::NoTimes.error("the rows have no times"));
    }
    let time_scale = (records.scale).filter(|_| needs.times || options.reads_times());
    let mut rows = records.rows;
    meter.expect(rows.size_hint().0 as u64);
    let mut next = || Vec::from_iter(rows.by_ref().take(RECORDS_PER_BLOCK));
    let mut chunk = next();
    let words = chunk.iter().filter_map(|record| match record.value {
        RecordValue::Text(text) => Some(text),
        _ => None,
    });
    let rule = SignRule::new(options, ValueStyle::of(words, false));
    let (mut order, mut tally, mut lines_before) = (Vec::new(), Tally::default(), 0);
    let mut block = Block::default();
    while !chunk.is_empty() {
        let mut collector = Collector::new(block, &rule, options);
        for record in &chunk {
            match effect_of(record.value, options, &mut collector) {
                Ok(effect) => {
                    let ends = End::BOTH.map(|end| match record.labels[end as usize] {
                        Label::Text(text) => collector.block.code(end, text.into()),
                        number => collector.block.code(end, number),
                    });
                    collector.row(ends, effect, time_scale.map(|_| record.time));
                }
                Err(fault) => {
                    let row = format!("{}, {}", record.labels[0], record.labels[1]);
                    (collector.bad_row(fault, row.as_bytes(), options))
                        .map_err(|error| error.after_lines(lines_before))?;
                }
            }
            collector.line += 1;
        }
        let (later, filled) = collector.finish();
        tally.add(later, lines_before);
        if tally.edges > needs.max_rows {
            return Err(too_many_rows(needs));
        }
        order.push(Placed {
            receipt: store(&filled)?,
            lines_before,
        });
        block = filled;
        block.clear();
        lines_before += chunk.len() as u64;
        meter.advance(chunk.len() as u64);
        chunk = next();
    }
    Ok((order, account_of(tally, time_scale, options), rule))
}

/// What each of a sparse matrix's `values` does to its edge, which is nothing if it is missing.
///
/// # Errors
/// If the values do not fit the options, or give no edge.
pub fn judge_entries<T: Copy + Into<f64>>(
    values: &[T],
    options: &Options,
    progress: &(dyn Fn(f64) + Sync),
) -> Result<(Vec<Option<Effect>>, Account), Error> {
    options.check()?;
    let rule = SignRule::new(options, ValueStyle::default());
    let mut collector = Collector::new(Block::default(), &rule, options);
    let mut judge = |number: f64, entry: usize| {
        collector.line = entry as u64 + 1;
        effect_of(RecordValue::Number(number), options, &mut collector).or_else(|fault| {
            (collector.bad_row(fault, number.to_string().as_bytes(), options)).map(|()| None)
        })
    };
    // A matrix mostly holds a few different values. Each is judged when it is not in this table.
    let mut known = [(f64::NAN, None); 1 << 10];
    let mut effects = vec![None; values.len()];
    for (entry, (&value, effect)) in values.iter().zip(&mut effects).enumerate() {
        let number: f64 = value.into();
        let hash = number.to_bits().wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let slot = &mut known[(hash >> 54) as usize];
        if slot.0 != number {
            *slot = (number, judge(number, entry)?);
        }
        *effect = slot.1;
        if entry % (1 << 20) == 0 {
            progress(0.0);
        }
    }
    let (mut tally, _) = collector.finish();
    tally.edges = effects.iter().filter(|&&effect| gives_edge(effect)).count() as u64;
    tally.rows = values.len() as u64 - tally.bad_rows.count;
    tally.dropped_rows = tally.rows - tally.edges;
    let mut account = account_of(tally, None, options);
    account.conclude_signs(&rule)?;
    Ok((effects, account))
}

fn account_of(tally: Tally, time_scale: Option<TimeScale>, options: &Options) -> Account {
    let wrapping = Wrapping {
        conversion: Some("records"),
        ..Wrapping::default()
    };
    Account {
        summary: Summary::new(Format::EdgeList, Delimiter::COMMA, wrapping),
        remarks: Remarks::default(),
        tally,
        time_scale,
        options: options.clone(),
    }
}

pub(crate) fn effect_of(
    value: RecordValue,
    options: &Options,
    collector: &mut Collector,
) -> Result<Option<Effect>, Fault> {
    match value {
        _ if !options.reads_values() => Ok(Some(Effect::Positive)),
        RecordValue::None => Ok(Some(Effect::Positive)),
        RecordValue::Text(text) => collector.effect(text.as_bytes()),
        RecordValue::Number(number) if number.is_finite() => {
            let (rule, line) = (collector.rule, collector.line);
            let value = rule.checked(Value::Number(number))?;
            let effect = rule.effect_of(&value, line, &mut collector.tally.values);
            if !gives_edge(effect) {
                (collector.tally).note_dropped(line, || shown(number.to_string()));
            }
            Ok(effect)
        }
        RecordValue::Number(other) => collector.effect(other.to_string().as_bytes()),
    }
}
