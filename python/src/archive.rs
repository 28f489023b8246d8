//! Packing and unpacking.

use crate::failure::{Failure, caught};
use crate::job::{CHUNKS_AHEAD, Item, Items, Job, Stop, lock, run};
use crate::settings::{Packing, Reading};
use crate::source::{Reader, Source};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use std::io::{self, BufRead, Read, Seek, SeekFrom, Write};
use std::sync::{Arc, Mutex};
use xwrt::{Archive, Decoder, Encoder, Error};

/// So many original bytes take under a second at any level, and are not worth a thread.
const SMALL: usize = 256 << 10;

#[pyfunction]
pub(crate) fn compress(py: Python<'_>, bytes: PyBackedBytes, packing: &Packing) -> PyResult<Vec<u8>> {
    if bytes.len() <= SMALL {
        return Ok(py.detach(|| caught(|| Ok(xwrt::compress(&bytes, &packing.0)?)))?);
    }
    let mut encoder = Encoder::new(Vec::new(), &packing.0).map_err(Failure::from)?;
    encoder.expect_len(bytes.len() as u64);
    run(py, move |outlet| {
        feed(&mut encoder, &bytes, &outlet.stop)?;
        Ok(encoder.finish()?)
    })
}

fn feed(encoder: &mut impl Write, bytes: &[u8], stop: &Stop) -> io::Result<()> {
    bytes.chunks(SMALL).try_for_each(|chunk| stop.check().and_then(|()| encoder.write_all(chunk)))
}

/// The original bytes if they are few; otherwise `None`, and the work is for `unpack`.
#[pyfunction]
pub(crate) fn decompress_small(py: Python<'_>, archive: &[u8], reading: &Reading) -> Result<Option<Vec<u8>>, Failure> {
    let limit = reading.output_limit.unwrap_or(u64::MAX).min(SMALL as u64);
    let work = || match xwrt::decompress_with(archive, &reading.options.clone().output_limit(limit)) {
        Err(Error::OutputLimit { .. }) => Ok(None),
        outcome => Ok(Some(outcome?)),
    };
    py.detach(|| caught(work))
}

/// The original bytes from the start, in chunks.
#[pyfunction]
pub(crate) fn unpack(source: Source, reading: Reading) -> PyResult<Items> {
    let job = Job::<Item>::start(CHUNKS_AHEAD, move |mut outlet| {
        let mut decoder = Decoder::with_options(source.reader(&outlet.stop)?, &reading.options);
        while let Some(chunk) = decoder.next_chunk()? {
            outlet.write_all(chunk)?;
        }
        Ok(())
    });
    job.map(Items)
}

/// Random access to the original bytes. It keeps the block that it decoded last.
#[pyclass(frozen, module = "xwrt._native")]
pub(crate) struct Seeker {
    archive: Arc<Mutex<Archive<Box<dyn Reader>>>>,
    #[pyo3(get)]
    len: u64,
}

#[pymethods]
impl Seeker {
    #[new]
    fn new(py: Python<'_>, source: Source, reading: Reading) -> PyResult<Self> {
        // The reader outlives this job, so it cannot share the job's flag.
        let archive = run(py, move |_| Ok(Archive::with_options(source.reader(&Stop::default())?, &reading.options)?))?;
        Ok(Self { len: archive.original_len(), archive: Arc::new(Mutex::new(archive)) })
    }

    /// Some bytes from `offset` on, all of one block; none at the end.
    fn read(&self, py: Python<'_>, offset: u64, most: u64) -> PyResult<Vec<u8>> {
        let archive = self.archive.clone();
        run(py, move |_| {
            let (mut archive, mut bytes) = (lock(&archive), Vec::new());
            archive.seek(SeekFrom::Start(offset))?;
            archive.fill_buf()?.take(most).read_to_end(&mut bytes)?;
            Ok(bytes)
        })
    }
}

/// What an encoder has written and the caller has not fetched.
#[derive(Clone, Default)]
struct Written(Arc<Mutex<Vec<u8>>>);

impl Write for Written {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        lock(&self.0).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Packs a stream. It hands the archive's bytes back, so work that Ctrl-C has left behind writes to no file.
#[pyclass(module = "xwrt._native")]
pub(crate) struct Compressor {
    /// `None` after the end, an error or an interrupt.
    encoder: Option<Encoder<Written>>,
    written: Written,
}

impl Compressor {
    fn step(
        &mut self,
        py: Python<'_>,
        work: impl FnOnce(Encoder<Written>, &Stop) -> Result<Option<Encoder<Written>>, Failure> + Send + 'static,
    ) -> PyResult<Vec<u8>> {
        let encoder = self.encoder.take().ok_or_else(Failure::after_failure)?;
        self.encoder = run(py, |outlet| work(encoder, &outlet.stop))?;
        Ok(std::mem::take(&mut lock(&self.written.0)))
    }
}

#[pymethods]
impl Compressor {
    #[new]
    fn new(packing: &Packing) -> Result<Self, Failure> {
        let written = Written::default();
        Ok(Self { encoder: Some(Encoder::new(written.clone(), &packing.0)?), written })
    }

    fn write(&mut self, py: Python<'_>, bytes: PyBackedBytes) -> PyResult<Vec<u8>> {
        self.step(py, move |mut encoder, stop| Ok(feed(&mut encoder, &bytes, stop).map(|()| Some(encoder))?))
    }

    fn finish(&mut self, py: Python<'_>) -> PyResult<Vec<u8>> {
        self.step(py, |encoder, _| Ok(encoder.finish().map(|_| None)?))
    }
}

#[pyclass(frozen, module = "xwrt._native")]
pub(crate) struct Spread(xwrt::Spread);

#[pymethods]
impl Spread {
    #[new]
    fn new(len: u64, packing: &Packing) -> Result<Self, Failure> {
        Ok(Self(xwrt::Spread::new(len, &packing.0)?))
    }

    #[getter]
    fn block_count(&self) -> u64 {
        self.0.block_count()
    }

    fn pack(&self, source: Source, first: u64, end: u64) -> PyResult<Items> {
        let spread = self.0.clone();
        Job::<Item>::start(CHUNKS_AHEAD, move |out| Ok(spread.pack(source.reader(&out.stop)?, first..end, out)?))
            .map(Items)
    }

    fn join(&self, packed: Source) -> PyResult<Items> {
        let spread = self.0.clone();
        Job::<Item>::start(CHUNKS_AHEAD, move |out| Ok(spread.join(packed.reader(&out.stop)?, out)?)).map(Items)
    }
}
