//! Where input comes from: a file, bytes, or a Python function that reads.

use crate::job::{Stop, stopped};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use std::fs::File;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::path::PathBuf;
use std::sync::Arc;

#[derive(Clone)]
enum Origin {
    Path(PathBuf),
    Bytes(Shared),
    /// `read(offset, most)` returns bytes. Without a length, it can only go on from where it is.
    Function {
        read: Arc<Py<PyAny>>,
        len: Option<u64>,
    },
}

#[derive(Clone)]
struct Shared(Arc<PyBackedBytes>);

impl AsRef<[u8]> for Shared {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

/// An input that any thread can open, each time with a position of its own.
#[pyclass(frozen, from_py_object, module = "xwrt._native")]
#[derive(Clone)]
pub(crate) struct Source {
    /// For messages.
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
        Self { name, origin: Origin::Bytes(Shared(Arc::new(bytes))) }
    }

    #[staticmethod]
    fn of_function(name: String, read: Py<PyAny>, len: Option<u64>) -> Self {
        Self { name, origin: Origin::Function { read: Arc::new(read), len } }
    }

    #[getter]
    pub(crate) fn can_seek(&self) -> bool {
        !matches!(self.origin, Origin::Function { len: None, .. })
    }
}

impl Source {
    pub(crate) fn open(&self, stop: &Stop) -> io::Result<Reader> {
        let inner: Box<dyn ReadSeek> = match self.origin.clone() {
            Origin::Path(path) => Box::new(File::open(path)?),
            Origin::Bytes(bytes) => Box::new(Cursor::new(bytes)),
            Origin::Function { read, len } => Box::new(Calls { read, len, position: 0 }),
        };
        Ok(Reader { inner, stop: stop.clone() })
    }
}

trait ReadSeek: Read + Seek + Send {}

impl<T: Read + Seek + Send> ReadSeek for T {}

/// An open source. It fails once its job is stopped, which ends the library's work.
pub(crate) struct Reader {
    inner: Box<dyn ReadSeek>,
    stop: Stop,
}

impl Read for Reader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.stop.check()?;
        self.inner.read(buffer)
    }
}

impl Seek for Reader {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.inner.seek(to)
    }
}

struct Calls {
    read: Arc<Py<PyAny>>,
    len: Option<u64>,
    position: u64,
}

impl Read for Calls {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let call = |py: Python<'_>| {
            let result = self.read.bind(py).call1((self.position, buffer.len())).map_err(io::Error::other)?;
            let bytes: &[u8] = result.extract().map_err(|error| io::Error::other(PyErr::from(error)))?;
            let room = buffer.get_mut(..bytes.len());
            room.ok_or_else(|| io::Error::other("read() returned more than was asked for"))?.copy_from_slice(bytes);
            Ok(bytes.len())
        };
        // The interpreter may be shutting down.
        let len = Python::try_attach(call).unwrap_or_else(|| Err(stopped()))?;
        self.position += len as u64;
        Ok(len)
    }
}

impl Seek for Calls {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let len = self.len.ok_or(io::ErrorKind::NotSeekable)?;
        let position = match to {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::End(step) => len.checked_add_signed(step),
            SeekFrom::Current(step) => self.position.checked_add_signed(step),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
