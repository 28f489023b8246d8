//! An input that can be opened again and again, on any thread.

use super::Cause;
use super::error::unreadable;
use crate::collection::{Collection, Selection};
use crate::query::Input;
use crate::{DecodeOptions, Source};
use std::fmt;
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

type Opener<T> = Arc<dyn Fn() -> io::Result<T> + Send + Sync>;

#[derive(Clone)]
pub(super) struct NamedSource {
    pub(super) name: String,
    /// Its members, if it is a collection.
    pub(super) selection: Selection,
    open: Opener<Source>,
    /// A quicker way to read it in order.
    reader: Option<Opener<Input<'static>>>,
    /// Set once it is known to be no collection.
    is_document: Arc<AtomicBool>,
}

impl NamedSource {
    pub(super) fn new(name: String, open: impl Fn() -> io::Result<Source> + Send + Sync + 'static) -> Self {
        Self { name, selection: Selection::new(), open: Arc::new(open), reader: None, is_document: Arc::default() }
    }

    pub(super) fn of_source(name: String, source: Source) -> Self {
        Self::new(name, move || Ok(source.clone()))
    }

    /// Such a reader cannot go to another thread, so as a source it is opened for each read.
    pub(super) fn of_reader<R: Read + Seek + 'static>(
        name: String,
        open: impl Fn() -> io::Result<R> + Send + Sync + 'static,
    ) -> Self {
        let open = Arc::new(open);
        let in_order = open.clone();
        let source = move || {
            // Its readers may share one position, as the clones of a file do.
            let (len, open) = (open()?.seek(SeekFrom::End(0))?, Mutex::new(open.clone()));
            Ok(Source::new(len, move |offset, buffer| {
                let open = open.lock().unwrap_or_else(PoisonError::into_inner);
                let mut reader = open()?;
                reader.seek(SeekFrom::Start(offset))?;
                reader.read(buffer)
            }))
        };
        Self { reader: Some(Arc::new(move || in_order().map(Input::seekable))), ..Self::new(name, source) }
    }

    pub(super) fn open(&self) -> Result<Input<'static>, Cause> {
        self.reader.as_ref().map_or_else(|| (self.open)().map(Input::from), |open| open()).map_err(unreadable)
    }

    /// Its selected members; `None` if it is one document.
    pub(super) fn collection(&self, options: &DecodeOptions) -> Result<Option<Collection>, Cause> {
        let open = || Ok::<_, Cause>(Collection::open(&(self.open)().map_err(unreadable)?, options)?);
        let collection = if self.is_document.load(Relaxed) { None } else { open()? };
        self.is_document.store(collection.is_none(), Relaxed);
        match collection {
            None if self.selection.name.is_some() => Err(crate::Error::NotACollection.into()),
            collection => Ok(collection.map(|collection| collection.select(self.selection.clone()))),
        }
    }
}

impl fmt::Debug for NamedSource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name.fmt(f)
    }
}
