//! Many texts in one buffer. Converting them from and to a list raises `MemoryError` where a vector
//! of strings would abort.

use crate::memory::reserve;
use pyo3::{
    prelude::*,
    types::{PyBytes, PyList, PyString},
};

#[derive(Default)]
pub struct Texts {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Texts {
    pub fn of_list(list: &Bound<PyList>) -> PyResult<Self> {
        let mut texts = Self::default();
        reserve(&mut texts.ends, list.len())?;
        for item in list {
            let text = item.cast::<PyString>()?.to_str()?;
            reserve(&mut texts.bytes, text.len())?;
            texts.push(text.as_bytes());
        }
        Ok(texts)
    }

    /// Adds `text`, and returns its position.
    pub fn push(&mut self, text: &[u8]) -> usize {
        self.bytes.extend_from_slice(text);
        self.ends.push(self.bytes.len());
        self.ends.len() - 1
    }

    pub fn get(&self, position: usize) -> &[u8] {
        let start = position.checked_sub(1).map_or(0, |last| self.ends[last]);
        &self.bytes[start..self.ends[position]]
    }

    /// As [`get`](Self::get), for texts that came from strings.
    pub fn string(&self, position: usize) -> &str {
        str::from_utf8(self.get(position)).expect("strings are UTF-8")
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// What is not UTF-8 is replaced. The bytes under a null of Arrow's may be anything.
    pub fn to_strings<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        self.to_list(py, |text| {
            PyString::from_bytes(py, String::from_utf8_lossy(text).as_bytes())
        })
    }

    pub fn to_bytes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        self.to_list(py, |text| {
            PyBytes::new_with(py, text.len(), |bytes| {
                bytes.copy_from_slice(text);
                Ok(())
            })
        })
    }

    fn to_list<'py, T>(
        &self,
        py: Python<'py>,
        convert: impl Fn(&[u8]) -> PyResult<Bound<'py, T>>,
    ) -> PyResult<Bound<'py, PyList>> {
        let list = PyList::empty(py);
        (0..self.len()).try_for_each(|at| list.append(convert(self.get(at))?.into_any()))?;
        Ok(list)
    }
}
