//! Long work runs on a thread of its own, while the caller waits without the GIL and answers signals.
//! So Ctrl-C returns at once, even in the middle of a block; the work ends at its next read or result.

use crate::arrow::Batch;
use crate::failure::{Failure, caught, class};
use pyo3::prelude::*;
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;
use xwrt::query::Summary;

/// How often a waiting caller looks for signals.
const PATIENCE: Duration = Duration::from_millis(50);
/// The most bytes in one item, and how many such items may wait. Together they stay in the processor's cache.
pub(crate) const CHUNK: usize = 256 << 10;
pub(crate) const CHUNKS_AHEAD: usize = 4;
/// So many small items may wait: enough to spare most switches between the two threads.
pub(crate) const ITEMS_AHEAD: usize = 256;

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Set once nobody wants the results.
#[derive(Clone, Default)]
pub(crate) struct Stop(Arc<AtomicBool>);

impl Stop {
    pub(crate) fn check(&self) -> io::Result<()> {
        if self.0.load(Relaxed) { Err(stopped()) } else { Ok(()) }
    }
}

/// Its kind is not `Interrupted`, which readers retry.
pub(crate) fn stopped() -> io::Error {
    io::Error::other("the work was stopped")
}

enum Message<T> {
    Item(T),
    Warning(String),
    End(Result<(), Failure>),
}

/// The working thread's end of a job.
pub(crate) struct Outlet<T> {
    sender: SyncSender<Message<T>>,
    pub(crate) stop: Stop,
}

impl<T> Outlet<T> {
    pub(crate) fn send(&self, item: T) -> io::Result<()> {
        self.sender.send(Message::Item(item)).map_err(|_| stopped())
    }

    pub(crate) fn warn(&self, text: String) -> io::Result<()> {
        self.sender.send(Message::Warning(text)).map_err(|_| stopped())
    }

    /// Passes on what the reading of the input called `name` has found amiss.
    pub(crate) fn report(&self, name: &str, summary: &Summary) -> io::Result<()> {
        summary.messages().try_for_each(|text| self.warn(format!("{name}: {text}")))
    }
}

impl Write for &Outlet<Item> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let len = bytes.len().min(CHUNK);
        self.send(Item::Bytes(bytes[..len].to_vec())).map(|()| len)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The caller's end. Dropping it stops the work.
pub(crate) struct Job<T> {
    messages: Mutex<Receiver<Message<T>>>,
    is_done: AtomicBool,
    stop: Stop,
}

impl<T: Send + 'static> Job<T> {
    /// Starts `work`, which may run so many items ahead of the caller.
    pub(crate) fn start(
        ahead: usize,
        work: impl FnOnce(&Outlet<T>) -> Result<(), Failure> + Send + 'static,
    ) -> PyResult<Self> {
        let ((sender, messages), stop) = (mpsc::sync_channel(ahead), Stop::default());
        let outlet = Outlet { sender, stop: stop.clone() };
        thread::Builder::new().spawn(move || drop(outlet.sender.send(Message::End(caught(|| work(&outlet))))))?;
        Ok(Self { messages: Mutex::new(messages), is_done: AtomicBool::new(false), stop })
    }

    /// The next item, or `None` at a good end. After a failure it keeps failing.
    pub(crate) fn next(&self, py: Python<'_>) -> PyResult<Option<T>> {
        while !self.is_done.load(Relaxed) {
            py.check_signals()?;
            let ready = self.messages.try_lock().ok().and_then(|messages| messages.try_recv().ok());
            match ready.map_or_else(|| py.detach(|| lock(&self.messages).recv_timeout(PATIENCE)), Ok) {
                Ok(Message::Item(item)) => return Ok(Some(item)),
                Ok(Message::Warning(text)) => drop(class(py, "warn")?.call1((text,))?),
                Ok(Message::End(outcome)) => outcome.map(|()| self.is_done.store(true, Relaxed))?,
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Err(Failure::after_failure().into()),
            }
        }
        Ok(None)
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.stop.0.store(true, Relaxed);
    }
}

/// Waits for work that has one result.
pub(crate) fn run<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(&Outlet<T>) -> Result<T, Failure> + Send + 'static,
) -> PyResult<T> {
    let job = Job::start(1, |outlet| Ok(outlet.send(work(outlet)?)?))?;
    Ok(job.next(py)?.ok_or_else(Failure::after_failure)?)
}

#[derive(IntoPyObject)]
pub(crate) enum Item {
    Bytes(Vec<u8>),
    Text(String),
    // Each of the next four starts with the member of a collection that it comes from.
    Number(Option<String>, f64),
    String(Option<String>, String),
    Boolean(Option<String>, bool),
    /// With the fields of `xwrt.Match`.
    Match(Option<String>, (String, u64, String, String)),
    /// The fields of `xwrt.Member`.
    Member(Vec<u8>, &'static str, u64, i64, u32, Option<Vec<u8>>),
    Batch(Batch),
}

/// A job as a Python iterator.
#[pyclass(frozen, module = "xwrt._native")]
pub(crate) struct Items(pub(crate) Job<Item>);

#[pymethods]
impl Items {
    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__(&self, py: Python<'_>) -> PyResult<Option<Item>> {
        self.0.next(py)
    }

    /// Stops the work, although a traceback may keep this alive.
    fn close(&self) {
        self.0.stop.0.store(true, Relaxed);
    }
}
