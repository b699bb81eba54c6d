//! Columns from the Arrow C stream of a frame, with no need for `pyarrow`.

use crate::{arguments::value_error, graph::Array, memory::reserve};
use arrow_array::{
    Array as ArrowArray, RecordBatchReader,
    cast::AsArray,
    ffi_stream::RecordBatchStreamReader,
    new_empty_array,
    types::{Decimal32Type, Decimal64Type, Decimal128Type},
};
use arrow_schema::{DataType, TimeUnit};
use numpy::IntoPyArray;
use pyo3::{
    exceptions::{PyKeyError, PyTypeError},
    prelude::*,
    types::{PyBytes, PyCapsule},
};
use std::collections::HashMap;

/// Rows that are converted between two looks for a signal.
const ROWS_PER_STEP: usize = 1 << 20;

#[derive(IntoPyObject)]
pub struct Column<'py> {
    /// A NumPy type, or `days`, `str`, `bytes` or `decimal`.
    kind: String,
    /// The cells' bytes. For the last three kinds, a cell is a 32-bit position in `words`.
    cells: Array<'py, u8>,
    words: Vec<Bound<'py, PyBytes>>,
    nulls: Array<'py, bool>,
}

/// Cells of one width. Those that are null hold anything.
#[derive(Default)]
struct Cells {
    kind: String,
    bytes: Vec<u8>,
}

#[derive(Default)]
struct Gatherer {
    cells: Cells,
    nulls: Vec<bool>,
    words: HashMap<Vec<u8>, u32>,
}

/// The columns called `names`, from the capsule of an `__arrow_c_stream__` call.
#[pyfunction]
pub fn arrow_columns<'py>(
    capsule: &Bound<'py, PyCapsule>,
    names: Vec<String>,
) -> PyResult<Vec<Column<'py>>> {
    let (py, pointer) = (
        capsule.py(),
        capsule.pointer_checked(Some(c"arrow_array_stream"))?,
    );
    // SAFETY: by Arrow's protocol a capsule of this name holds a stream, which may be moved out.
    let stream = unsafe { RecordBatchStreamReader::from_raw(pointer.as_ptr().cast()) };
    let mut stream = stream.map_err(value_error)?;
    let (schema, mut gatherers) = (stream.schema(), Vec::new());
    for name in &names {
        let all = Vec::from_iter(schema.fields().iter().map(|field| field.name()));
        let mut places = (0..all.len()).filter(|&place| all[place] == name);
        let (Some(place), None) = (places.next(), places.next()) else {
            let problem = format!("the frame has not exactly one column {name:?}, but {all:?}");
            return Err(PyKeyError::new_err(problem));
        };
        // This finds the kind, even if there is no row.
        let mut gatherer = Gatherer::default();
        gatherer.add(&new_empty_array(schema.field(place).data_type()))?;
        gatherers.push((place, gatherer));
    }
    while let Some(batch) = py.detach(|| stream.next()) {
        let batch = batch.map_err(value_error)?;
        for start in (0..batch.num_rows()).step_by(ROWS_PER_STEP) {
            let step = batch.slice(start, ROWS_PER_STEP.min(batch.num_rows() - start));
            for (place, gatherer) in &mut gatherers {
                py.detach(|| gatherer.add(step.column(*place)))?;
                py.check_signals()?;
            }
        }
    }
    let columns = gatherers.into_iter().map(|(_, found)| found.finish(py));
    Ok(columns.collect())
}

impl Gatherer {
    fn add(&mut self, array: &dyn ArrowArray) -> PyResult<()> {
        let Cells { kind, bytes } = self.cells_of(array)?;
        reserve(&mut self.cells.bytes, bytes.len())?;
        reserve(&mut self.nulls, array.len())?;
        self.cells.kind = kind;
        self.cells.bytes.extend(bytes);
        let nulls = array.logical_nulls();
        let is_null = |row| nulls.as_ref().is_some_and(|nulls| nulls.is_null(row));
        self.nulls.extend((0..array.len()).map(is_null));
        Ok(())
    }

    fn cells_of(&mut self, array: &dyn ArrowArray) -> PyResult<Cells> {
        use DataType::*;
        let (data_type, rows) = (array.data_type(), 0..array.len());
        let width = data_type.primitive_width().unwrap_or(0);
        let plain = |kind: String| {
            let data = array.to_data();
            let bytes = data.buffers()[0][data.offset() * width..][..data.len() * width].to_vec();
            Cells { kind, bytes }
        };
        macro_rules! coded {
            ($kind:literal, $array:expr, $cell:ident) => {{
                let array = $array;
                self.coded($kind, rows.map(|row| array.$cell(row)))
            }};
        }
        Ok(match data_type {
            _ if data_type.is_signed_integer() => plain(format!("i{width}")),
            _ if data_type.is_unsigned_integer() => plain(format!("u{width}")),
            _ if data_type.is_floating() => plain(format!("f{width}")),
            Date32 => plain("days".into()),
            Date64 | Timestamp(TimeUnit::Millisecond, _) => plain("M8[ms]".into()),
            Timestamp(TimeUnit::Second, _) => plain("M8[s]".into()),
            Timestamp(TimeUnit::Microsecond, _) => plain("M8[us]".into()),
            Timestamp(TimeUnit::Nanosecond, _) => plain("M8[ns]".into()),
            Boolean => Cells {
                kind: "bool".into(),
                bytes: array.as_boolean().values().iter().map(u8::from).collect(),
            },
            Null => self.coded("str", rows.map(|_| "")),
            Utf8 => coded!("str", array.as_string::<i32>(), value),
            LargeUtf8 => coded!("str", array.as_string::<i64>(), value),
            Utf8View => coded!("str", array.as_string_view(), value),
            Binary => coded!("bytes", array.as_binary::<i32>(), value),
            LargeBinary => coded!("bytes", array.as_binary::<i64>(), value),
            BinaryView => coded!("bytes", array.as_binary_view(), value),
            FixedSizeBinary(_) => coded!("bytes", array.as_fixed_size_binary(), value),
            Decimal32(..) => coded!(
                "decimal",
                array.as_primitive::<Decimal32Type>(),
                value_as_string
            ),
            Decimal64(..) => coded!(
                "decimal",
                array.as_primitive::<Decimal64Type>(),
                value_as_string
            ),
            Decimal128(..) => coded!(
                "decimal",
                array.as_primitive::<Decimal128Type>(),
                value_as_string
            ),
            Dictionary(..) => self.looked_up(array)?,
            _ => {
                return Err(PyTypeError::new_err(format!(
                    "a column has the type {data_type}; convert it to numbers, text or dates"
                )));
            }
        })
    }

    fn coded(&mut self, kind: &str, words: impl Iterator<Item = impl AsRef<[u8]>>) -> Cells {
        let codes = words.map(|word| {
            let (word, next) = (word.as_ref(), self.words.len() as u32);
            let known = self.words.get(word).copied();
            known.unwrap_or_else(|| *self.words.entry(word.to_vec()).or_insert(next))
        });
        Cells {
            kind: kind.into(),
            bytes: codes.flat_map(u32::to_ne_bytes).collect(),
        }
    }

    fn looked_up(&mut self, array: &dyn ArrowArray) -> PyResult<Cells> {
        let dictionary = array.as_any_dictionary();
        let values = dictionary.values();
        if values.is_empty() {
            // Every key is null.
            return self.cells_of(&arrow_array::new_null_array(
                values.data_type(),
                array.len(),
            ));
        }
        let Cells { kind, bytes } = self.cells_of(values)?;
        let width = bytes.len() / values.len();
        let keys = dictionary.normalized_keys().into_iter();
        let bytes = keys.flat_map(|key| &bytes[key * width..][..width]);
        let bytes = bytes.copied().collect();
        Ok(Cells { kind, bytes })
    }

    fn finish(self, py: Python<'_>) -> Column<'_> {
        let mut words = Vec::from_iter(self.words);
        words.sort_unstable_by_key(|&(_, code)| code);
        Column {
            kind: self.cells.kind,
            cells: self.cells.bytes.into_pyarray(py),
            words: words
                .iter()
                .map(|(word, _)| PyBytes::new(py, word))
                .collect(),
            nulls: self.nulls.into_pyarray(py),
        }
    }
}
