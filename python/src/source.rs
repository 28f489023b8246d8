//! Where input comes from: a file, bytes, or a Python function that reads.

use crate::job::{Stop, run, stopped};
use crate::settings::{Base, Reading};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use std::io::{self, Read, Seek};
use std::path::PathBuf;
use xwrt::DecodeOptions;
use xwrt::query::Input;

#[derive(Clone)]
enum Origin {
    /// It is opened for each reading, so that a table of many files holds no descriptors.
    Path(PathBuf),
    Seekable(xwrt::Source),
    /// It has no known end, and can only go on from where it is.
    Stream(xwrt::Source),
}

/// An input that any thread can open, each time with a position of its own.
#[pyclass(frozen, from_py_object, module = "xwrt._native")]
#[derive(Clone)]
pub(crate) struct Source {
    /// For messages.
    #[pyo3(get)]
    pub(crate) name: String,
    origin: Origin,
}

#[pymethods]
impl Source {
    #[staticmethod]
    fn of_path(name: String, path: PathBuf) -> Self {
        Self { name, origin: Origin::Path(path) }
    }

    #[staticmethod]
    fn of_bytes(name: String, bytes: PyBackedBytes) -> Self {
        Self { name, origin: Origin::Seekable(xwrt::Source::bytes(bytes)) }
    }

    /// `read(offset, most)` returns bytes. Without a length, it is a stream.
    #[staticmethod]
    fn of_function(name: String, read: Py<PyAny>, len: Option<u64>) -> Self {
        let source = xwrt::Source::new(len.unwrap_or(u64::MAX), move |offset, buffer| {
            // The interpreter may be shutting down.
            Python::try_attach(|py| call(read.bind(py), offset, buffer)).unwrap_or_else(|| Err(stopped()))
        });
        Self { name, origin: if len.is_some() { Origin::Seekable(source) } else { Origin::Stream(source) } }
    }

    #[getter]
    pub(crate) fn can_seek(&self) -> bool {
        !matches!(self.origin, Origin::Stream(_))
    }

    /// The base of patches that it holds. They record `name`.
    fn base(&self, py: Python<'_>, name: String) -> PyResult<Base> {
        let this = self.clone();
        run(py, move |outlet| {
            let source = match this.can_seek() {
                // It outlives this job, so it cannot share the job's flag.
                true => this.open(&Stop::default())?,
                false => xwrt::Source::spool(this.reader(&outlet.stop)?, &DecodeOptions::new())?,
            };
            Ok(Base(xwrt::Base::new(source, &name)))
        })
    }

    /// One that queries and tables can read as often as they like.
    fn spooled(&self, py: Python<'_>, reading: Reading) -> PyResult<Self> {
        let this = self.clone();
        if this.can_seek() {
            return Ok(this);
        }
        run(py, move |outlet| {
            let source = this.input(&outlet.stop)?.options(reading.options).into_source()?;
            Ok(Self { origin: Origin::Seekable(source), ..this })
        })
    }
}

impl Source {
    /// It fails once its job is stopped, which ends the library's work.
    pub(crate) fn open(&self, stop: &Stop) -> io::Result<xwrt::Source> {
        let (stop, source) = match &self.origin {
            Origin::Path(path) => (stop.clone(), xwrt::Source::open(path)?),
            Origin::Seekable(source) | Origin::Stream(source) => (stop.clone(), source.clone()),
        };
        Ok(xwrt::Source::new(source.len(), move |at, buffer| stop.check().and_then(|()| source.read_at(at, buffer))))
    }

    pub(crate) fn reader(&self, stop: &Stop) -> io::Result<Box<dyn Reader>> {
        Ok(Box::new(self.open(stop)?.reader()))
    }

    pub(crate) fn input(&self, stop: &Stop) -> io::Result<Input<'static>> {
        self.open(stop).map(|source| if self.can_seek() { source.into() } else { Input::stream(source.reader()) })
    }
}

pub(crate) trait Reader: Read + Seek + Send {}

impl<T: Read + Seek + Send> Reader for T {}

fn call(read: &Bound<'_, PyAny>, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
    let result = read.call1((offset, buffer.len())).map_err(io::Error::other)?;
    let bytes: &[u8] = result.extract().map_err(|error| io::Error::other(PyErr::from(error)))?;
    let room = buffer.get_mut(..bytes.len());
    room.ok_or_else(|| io::Error::other("read() returned more than was asked for"))?.copy_from_slice(bytes);
    Ok(bytes.len())
}
