//! One reading, from the source to the sink.

use crate::{
    account::Account,
    block::Block,
    cells::dates::TimeFormat,
    containers::Caveats,
    date_order, detect,
    error::{Error, ErrorKind},
    formats::{Parser, Scan, read_table},
    message::ColumnRole,
    options::{Options, Sides},
    progress::ProgressMeter,
    records::read_records,
    setting::Setting,
    sides::HeldRows,
    signs::SignRule,
    sink::{Needs, Placed, Sink, Store},
    source::{Input, Opened, Rows, Source},
    summary::Summary,
};
use std::sync::{Mutex, PoisonError};

/// Reads `source` into `sink`, on the threads of the current rayon pool. Returns the blocks that
/// count, in the order of the file.
///
/// `progress` is called many times a second, from any thread, with the share of the bytes that has
/// been read, or with 0 if their number is unknown. Unwinding out of it cancels the reading.
///
/// # Errors
/// If the file cannot be read, is broken, could mean several things or gives no edge, if the
/// options contradict each other or the file, or if the sink fails.
pub fn read<S: Sink>(
    source: Source,
    options: &Options,
    sink: &S,
    progress: &(dyn Fn(f64) + Sync),
) -> Outcome<S::Receipt> {
    let receipts = Mutex::new(Vec::new());
    let store = |block: &Block| {
        let receipt = sink.store(block)?;
        let mut receipts = receipts.lock().unwrap_or_else(PoisonError::into_inner);
        receipts.push(Some(receipt));
        Ok(receipts.len() - 1)
    };
    let (tickets, account) = read_tickets(source, options, sink.needs(), &store, progress)?;
    let mut receipts = (receipts.into_inner()).unwrap_or_else(PoisonError::into_inner);
    let redeem = |ticket: Placed<usize>| {
        Some(Placed {
            receipt: receipts[ticket.receipt].take()?,
            lines_before: ticket.lines_before,
        })
    };
    Ok((tickets.into_iter().filter_map(redeem).collect(), account))
}

/// The blocks that count, and how they were read.
type Outcome<R> = Result<(Vec<Placed<R>>, Account), Error>;

fn read_tickets(
    source: Source,
    options: &Options,
    needs: Needs,
    store: Store,
    progress: &(dyn Fn(f64) + Sync),
) -> Outcome<usize> {
    let (path, meter) = (source.file(), ProgressMeter::new(progress, source.on_bytes));
    let outcome = options.check().and_then(|()| match options.sides {
        Sides::Columns => read_blocks(source, options, needs, store, &meter),
        Sides::Mixed => {
            let held = HeldRows::default();
            let hold = |block: &Block| Ok(held.hold(block));
            let (order, account) = read_blocks(source, options, needs, &hold, &meter)?;
            Ok((held.pass_on(&order, store, &meter)?, account))
        }
    });
    outcome.map_err(|error| path.into_iter().fold(error, Error::in_file))
}

fn read_blocks(
    source: Source,
    options: &Options,
    needs: Needs,
    store: Store,
    meter: &ProgressMeter,
) -> Outcome<usize> {
    let has_two_sides = source.has_two_sides;
    let caveats = Caveats::default();
    let outcome = std::thread::scope(|scope| {
        let (order, mut account, rule) = match source.open(options, meter, &caveats, scope)? {
            Opened::Text(input) => read_text(input, options, needs, store, meter)?,
            Opened::Records(records) => read_records(records, options, needs, store, meter)?,
        };
        account.remarks.states_two_sides |= has_two_sides;
        account.conclude_signs(&rule)?;
        Ok((order, account))
    });
    caveats.attach(outcome)
}

fn read_text(
    input: Input,
    options: &Options,
    needs: Needs,
    store: Store,
    meter: &ProgressMeter,
) -> Result<(Vec<Placed<usize>>, Account, SignRule), Error> {
    let in_member = |error: Error| error.in_member(input.wrapping.member.as_deref());
    let mut layout = detect::layout(&input, options, needs).map_err(in_member)?;
    if let Some(sizes) = &layout.remarks.sizes {
        sizes.check(needs)?;
    }
    let time_format = layout.body.time_format();
    let time_scale = time_format.map(TimeFormat::scale);
    if needs.times && time_scale.is_none() {
        let remedy = (Setting::Columns.like("LEFT,RIGHT,VALUE,TIME"))
            .which("names it, by header name or position; VALUE may be left empty");
        let error = ErrorKind::NoTimes.error("found no column of times");
        let remedies = Vec::from_iter((!layout.columns.is_empty()).then_some(remedy));
        let columns = layout.remarks.question.columns;
        return Err(error.asking(
            remedies,
            if layout.columns.is_empty() {
                Vec::new()
            } else {
                columns
            },
        ));
    }
    let rule = SignRule::new(options, layout.values);
    let provisional = time_format.filter(|format| format.is_provisional());
    let held = HeldRows::default();
    let hold = |block: &Block| Ok(held.hold(block));
    let parser = Parser {
        dialect: layout.dialect,
        rule: &rule,
        options,
        needs,
        store: if provisional.is_some() { &hold } else { store },
        meter,
    };
    let wrapping = input.wrapping.clone();
    let in_member = |error: Error| error.in_member(wrapping.member.as_deref());
    let remarks = &mut layout.remarks;
    let scanned = match input.into_rows(layout.start.byte) {
        Rows::Text(text) => {
            let mut scan = Scan::new(text, layout.start.line, parser);
            layout.body.read(&mut scan, remarks).map(|()| scan.finish())
        }
        Rows::Table(table) => read_table(table, &layout.body, layout.start.line, parser),
    };
    let (mut order, tally) = scanned.map_err(|error| in_member(remarks.question.explain(error)))?;
    if let Some(format) = provisional {
        let is_settled;
        (order, is_settled) = date_order::settle(held.into_blocks(), &order, format, store, meter)?;
        if is_settled {
            remarks.unordered_times = None;
        } else if let Some(error) = remarks.unordered_times.take_if(|_| needs.times) {
            return Err(in_member(error));
        } else {
            (layout.columns).retain(|column| column.role != ColumnRole::Time);
        }
    }
    let summary = Summary {
        columns: layout.columns,
        header_rows: layout.header_rows,
        skipped_title: layout.first_header_row,
        ..Summary::new(layout.body.format(), layout.dialect.delimiter, wrapping)
    };
    let account = Account {
        summary,
        remarks: layout.remarks,
        tally,
        time_scale,
        options: options.clone(),
    };
    Ok((order, account, rule))
}
