//! A file, or bytes that the caller lends.

use crate::context::{Context, call, free};
use crate::pointers::{bytes, c_str, slot, text};
use crate::status::{Failure, Status, about};
use std::ffi::{c_char, c_void};
use std::io::{self, Read};
use std::path::Path;
use std::ptr;
use std::sync::{Arc, OnceLock, PoisonError, RwLock};
use xwrt::query::Summary;
use xwrt::{Base, Model};

/// The caller's bytes until the source is freed. A worker thread can outlive that, so every read takes the lock.
type Loan = Arc<RwLock<Option<&'static [u8]>>>;

pub struct Source {
    pub name: String,
    pub bytes: xwrt::Source,
    /// It reads nothing until it is used, and then shares that work among contexts.
    pub base: Base,
    model: OnceLock<Model>,
    loan: Loan,
}

impl Source {
    fn new_handle(name: String, bytes: xwrt::Source, loan: Loan) -> *mut Self {
        Box::into_raw(Box::new(Self {
            base: Base::new(bytes.clone(), &name),
            name,
            bytes,
            model: OnceLock::new(),
            loan,
        }))
    }

    pub fn model(&self) -> Result<Model, Failure> {
        if let Some(model) = self.model.get() {
            return Ok(model.clone());
        }
        let model = about(&self.name, Model::read(self.bytes.reader()))?;
        Ok(self.model.get_or_init(|| model).clone())
    }
}

impl Drop for Source {
    fn drop(&mut self) {
        *self.loan.write().unwrap_or_else(PoisonError::into_inner) = None;
    }
}

/// What the reading of the source called `name` has found amiss.
pub fn warnings(name: &str, summary: &Summary) -> impl Iterator<Item = String> {
    summary.messages().map(move |message| format!("{name}: {message}"))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xwrt_source_file(context: *mut Context, source: *mut *mut Source, path: *const c_char) -> Status {
    unsafe {
        let source = slot(source, ptr::null_mut(), "source");
        call(context, |_| {
            let (source, name) = (source?, c_str(path, "path")?);
            #[cfg(unix)]
            let path = Path::new(<std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(name.to_bytes()));
            #[cfg(not(unix))]
            let path = Path::new(text(path, "path")?);
            let name = name.to_string_lossy().into_owned();
            let file = about(&name, xwrt::Source::open(path))?;
            *source = Source::new_handle(name, file, Loan::default());
            Ok(())
        })
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xwrt_source_memory(
    context: *mut Context,
    source: *mut *mut Source,
    data: *const c_void,
    size: usize,
    name: *const c_char,
) -> Status {
    unsafe {
        let source = slot(source, ptr::null_mut(), "source");
        call(context, |_| {
            let (source, loan) = (source?, Arc::new(RwLock::new(Some(bytes(data, size, "data")?))));
            *source = Source::new_handle(text(name, "name")?.into(), lent(Arc::clone(&loan), size), loan);
            Ok(())
        })
    }
}

fn lent(loan: Loan, size: usize) -> xwrt::Source {
    xwrt::Source::new(size as u64, move |offset, buffer| {
        let held = loan.read().unwrap_or_else(PoisonError::into_inner);
        (&held.ok_or_else(|| io::Error::other("the source has been freed"))?[offset as usize..]).read(buffer)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xwrt_source_free(source: *mut Source) {
    unsafe { free(source) }
}
