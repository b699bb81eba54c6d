//! Columns from the Arrow C stream of a frame, with no need for `pyarrow`.

use crate::{arguments::value_error, graph::Array, texts::Texts, workers};
use arrow_array::{
    Array as ArrowArray, RecordBatch, RecordBatchReader,
    cast::AsArray,
    ffi_stream::RecordBatchStreamReader,
    new_empty_array, new_null_array,
    types::{Decimal32Type, Decimal64Type, Decimal128Type, Decimal256Type},
};
use arrow_schema::{DataType, Field, TimeUnit};
use bbc::Progress;
use hashbrown::{DefaultHashBuilder, HashTable};
use numpy::IntoPyArray;
use pyo3::{
    exceptions::{PyKeyError, PyTypeError},
    prelude::*,
    types::{PyCapsule, PyList},
};
use std::{hash::BuildHasher, sync::Arc};

/// The rows that are converted between two chances to cancel, and the most batches that wait for it.
const ROWS_PER_STEP: usize = 1 << 18;
const BATCHES_PER_STEP: usize = 1 << 8;
/// The extension types whose stored cells are equal, and ordered, as what they stand for is.
const EXTENSIONS: [&str; 4] = ["arrow.bool8", "arrow.json", "arrow.uuid", "pandas.period"];

#[derive(IntoPyObject)]
pub struct Column<'py> {
    /// A NumPy type, or `days`, `str`, `bytes` or `decimal`.
    kind: String,
    /// The cells' bytes. For the last three kinds, a cell is a 32-bit position in `words`.
    cells: Array<'py, u8>,
    words: Bound<'py, PyList>,
    nulls: Array<'py, bool>,
}

#[derive(Default)]
struct Gatherer {
    /// The column's position in the frame.
    place: usize,
    kind: String,
    /// Cells of one width. Those that are null hold anything.
    cells: Vec<u8>,
    nulls: Vec<bool>,
    words: Texts,
    /// The position of each of the words.
    codes: HashTable<u32>,
    hasher: DefaultHashBuilder,
}

/// The columns called `names`, from the capsule of an `__arrow_c_stream__` call.
#[pyfunction]
pub fn arrow_columns<'py>(
    capsule: &Bound<'py, PyCapsule>,
    names: Vec<String>,
) -> PyResult<Vec<Column<'py>>> {
    let py = capsule.py();
    let pointer = capsule.pointer_checked(Some(c"arrow_array_stream"))?;
    // SAFETY: by Arrow's protocol a capsule of this name holds a stream, which may be moved out.
    let stream = unsafe { RecordBatchStreamReader::from_raw(pointer.as_ptr().cast()) };
    let mut stream = stream.map_err(value_error)?;
    let schema = stream.schema();
    let all = Vec::from_iter(schema.fields().iter().map(|field| field.name()));
    let mut gatherers = Vec::new();
    for name in &names {
        let mut places = (0..all.len()).filter(|&place| all[place] == name);
        let (Some(place), None) = (places.next(), places.next()) else {
            let problem = format!("the frame has not exactly one column {name:?}, but {all:?}");
            return Err(PyKeyError::new_err(problem));
        };
        gatherers.push(Gatherer::new(place, schema.field(place))?);
    }
    loop {
        let batches = Arc::new(py.detach(|| next_batches(&mut stream))?);
        if batches.is_empty() {
            return gatherers.into_iter().map(|all| all.finish(py)).collect();
        }
        // The batches are released on this thread, which their maker may count on.
        let shared = Arc::clone(&batches);
        gatherers = workers::run(py, Some(1), move |progress| {
            for gatherer in &mut gatherers {
                shared
                    .iter()
                    .for_each(|batch| gatherer.add(batch, progress));
            }
            gatherers
        })?;
    }
}

fn next_batches(stream: &mut RecordBatchStreamReader) -> PyResult<Vec<RecordBatch>> {
    let mut batches = Vec::new();
    let mut rows = 0;
    while rows < ROWS_PER_STEP
        && batches.len() < BATCHES_PER_STEP
        && let Some(batch) = stream.next().transpose().map_err(value_error)?
    {
        rows += batch.num_rows();
        batches.push(batch);
    }
    Ok(batches)
}

impl Gatherer {
    fn new(place: usize, field: &Field) -> PyResult<Self> {
        let mut gatherer = Self {
            place,
            ..Self::default()
        };
        let extension = (field.extension_type_name()).filter(|name| !EXTENSIONS.contains(name));
        // This finds the kind, even if there is no row.
        match gatherer.add_cells(&new_empty_array(field.data_type()), &[]) {
            Some(kind) if extension.is_none() => Ok(Self { kind, ..gatherer }),
            _ => Err(PyTypeError::new_err(format!(
                "the column {:?} has the type {}; convert it to numbers, text or dates",
                field.name(),
                extension.map_or_else(|| field.data_type().to_string(), String::from)
            ))),
        }
    }

    fn add(&mut self, batch: &RecordBatch, progress: Progress) {
        for start in (0..batch.num_rows()).step_by(ROWS_PER_STEP) {
            progress(0.0);
            let count = ROWS_PER_STEP.min(batch.num_rows() - start);
            let array = batch.column(self.place).slice(start, count);
            self.add_cells(&array, &Vec::from_iter(0..count));
            match array.logical_nulls() {
                Some(valid) => self.nulls.extend(valid.iter().map(|is_valid| !is_valid)),
                None => self.nulls.resize(self.nulls.len() + count, false),
            }
        }
    }

    /// Adds the cells of `array` at `rows`. Returns their kind, or none if it is not understood.
    fn add_cells(&mut self, array: &dyn ArrowArray, rows: &[usize]) -> Option<String> {
        use DataType::*;
        let data_type = array.data_type();
        let width = data_type.primitive_width().unwrap_or(0);
        let mut plain = |kind: &str| {
            let data = array.to_data();
            let cells = &data.buffers()[0][data.offset() * width..];
            for row in rows {
                (self.cells).extend_from_slice(&cells[row * width..][..width]);
            }
            Some(kind.into())
        };
        macro_rules! coded {
            ($kind:literal, $array:expr, $cell:ident) => {{
                let array = $array;
                rows.iter().for_each(|&row| self.add_word(array.$cell(row)));
                Some($kind.into())
            }};
        }
        macro_rules! decimal {
            ($type:ty) => {
                coded!("decimal", array.as_primitive::<$type>(), value_as_string)
            };
        }
        match data_type {
            _ if data_type.is_signed_integer() => plain(&format!("i{width}")),
            _ if data_type.is_unsigned_integer() => plain(&format!("u{width}")),
            _ if data_type.is_floating() => plain(&format!("f{width}")),
            Date32 => plain("days"),
            Date64 | Timestamp(TimeUnit::Millisecond, _) => plain("M8[ms]"),
            Timestamp(TimeUnit::Second, _) => plain("M8[s]"),
            Timestamp(TimeUnit::Microsecond, _) => plain("M8[us]"),
            Timestamp(TimeUnit::Nanosecond, _) => plain("M8[ns]"),
            Boolean => {
                let truths = array.as_boolean();
                (self.cells).extend(rows.iter().map(|&row| u8::from(truths.value(row))));
                Some("bool".into())
            }
            Null => {
                rows.iter().for_each(|_| self.add_word(""));
                Some("str".into())
            }
            Utf8 => coded!("str", array.as_string::<i32>(), value),
            LargeUtf8 => coded!("str", array.as_string::<i64>(), value),
            Utf8View => coded!("str", array.as_string_view(), value),
            Binary => coded!("bytes", array.as_binary::<i32>(), value),
            LargeBinary => coded!("bytes", array.as_binary::<i64>(), value),
            BinaryView => coded!("bytes", array.as_binary_view(), value),
            FixedSizeBinary(_) => coded!("bytes", array.as_fixed_size_binary(), value),
            Decimal32(..) => decimal!(Decimal32Type),
            Decimal64(..) => decimal!(Decimal64Type),
            Decimal128(..) => decimal!(Decimal128Type),
            Decimal256(..) => decimal!(Decimal256Type),
            // Every batch may bring the whole dictionary, so only the entries in use are looked at.
            Dictionary(_, entry_type) => match array.as_any_dictionary() {
                all_null if all_null.values().is_empty() => {
                    self.add_cells(&new_null_array(entry_type, 1), &vec![0; rows.len()])
                }
                dictionary => {
                    let keys = dictionary.normalized_keys();
                    let entries = Vec::from_iter(rows.iter().map(|&row| keys[row]));
                    self.add_cells(dictionary.values(), &entries)
                }
            },
            _ => None,
        }
    }

    fn add_word(&mut self, word: impl AsRef<[u8]>) {
        let Self { words, hasher, .. } = self;
        let word = word.as_ref();
        let entry = self.codes.entry(
            hasher.hash_one(word),
            |&code| words.get(code as usize) == word,
            |&code| hasher.hash_one(words.get(code as usize)),
        );
        let code = *entry.or_insert_with(|| words.push(word) as u32).get();
        self.cells.extend(code.to_ne_bytes());
    }

    fn finish(self, py: Python<'_>) -> PyResult<Column<'_>> {
        Ok(Column {
            words: match &*self.kind {
                "bytes" => self.words.to_bytes(py)?,
                _ => self.words.to_strings(py)?,
            },
            kind: self.kind,
            cells: self.cells.into_pyarray(py),
            nulls: self.nulls.into_pyarray(py),
        })
    }
}
