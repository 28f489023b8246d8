//! Inputs by way of DuckDB's file system, so that its remote stores and its rules of access hold for them.

use crate::ffi::{Outcome, Owned, c_text, message};
use libduckdb_sys as sys;
use std::io::{self, Read};
use std::ptr;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, RwLock};
use xwrt::{DecodeOptions, Source};

/// So many files stay open between reads.
const MAX_IDLE: usize = 8;

type Handle = Owned<sys::_duckdb_file_handle>;

/// It belongs to a bound call. Reading threads may outlive that, and the connection; their reads then fail.
pub(crate) struct Files {
    shared: Arc<RwLock<Option<FileSystem>>>,
    may_list: bool,
}

struct FileSystem {
    /// It holds the last error, so threads take turns at it.
    system: Mutex<Owned<sys::_duckdb_file_system>>,
    idle: Mutex<Vec<(Arc<str>, Handle)>>,
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Files {
    /// # Safety
    /// The context's connection must outlive this.
    pub(crate) unsafe fn new(context: sys::duckdb_client_context, may_list: bool) -> Self {
        // SAFETY: the handle is a new one.
        let system =
            unsafe { Owned::new(sys::duckdb_client_context_get_file_system(context), sys::duckdb_destroy_file_system) };
        let system = FileSystem { system: Mutex::new(system), idle: Mutex::default() };
        Self { shared: Arc::new(RwLock::new(Some(system))), may_list }
    }

    /// The path itself, or the local files that it matches as a pattern, in the order of their names.
    pub(crate) fn expand(&self, path: &str) -> Outcome<Vec<String>> {
        if !path.contains(['*', '?', '[']) || path.contains("://") || self.source(path).is_ok() {
            return Ok(vec![path.to_owned()]);
        }
        if !self.may_list {
            return Err(format!("{path}: patterns need the setting enable_external_access").into());
        }
        let mut files = Vec::new();
        for found in glob::glob(path).map_err(|error| format!("{path}: {error}"))? {
            let found = found?;
            if found.is_file() {
                files.push(found.to_str().ok_or_else(|| format!("{}: the name is not UTF-8", found.display()))?.into());
            }
        }
        if files.is_empty() { Err(format!("{path}: no file matches the pattern").into()) } else { Ok(files) }
    }

    pub(crate) fn source(&self, path: &str) -> Outcome<Source> {
        let (shared, path): (_, Arc<str>) = (self.shared.clone(), path.into());
        let source = with_file(&shared, &path, |file| {
            // SAFETY: the file is open.
            let len = u64::try_from(unsafe { sys::duckdb_file_handle_size(**file) }).map_err(|_| error_of(file))?;
            // A pipe has no length.
            if len == 0 {
                return Source::spool(Reader(file), &DecodeOptions::new());
            }
            let (shared, path) = (shared.clone(), path.clone());
            Ok(Source::new(len, move |at, buffer| with_file(&shared, &path, |file| read_at(file, at, buffer))))
        });
        source.map_err(|error| format!("{path}: {error}").into())
    }

    pub(crate) fn contents(&self, path: &str) -> Outcome<Vec<u8>> {
        let mut bytes = Vec::new();
        self.source(path)?.reader().read_to_end(&mut bytes).map_err(|error| format!("{path}: {error}"))?;
        Ok(bytes)
    }

    /// Closes the files that are not being read, so that the next scan sees what is there then.
    pub(crate) fn close_idle(&self) {
        self.shared.read().unwrap_or_else(PoisonError::into_inner).iter().for_each(|all| lock(&all.idle).clear());
    }
}

impl Drop for Files {
    fn drop(&mut self) {
        self.shared.write().unwrap_or_else(PoisonError::into_inner).take();
    }
}

/// Lends `work` a handle of its own: an idle one, or a new one.
fn with_file<T>(
    shared: &RwLock<Option<FileSystem>>,
    path: &Arc<str>,
    work: impl FnOnce(&Handle) -> io::Result<T>,
) -> io::Result<T> {
    let shared = shared.read().unwrap_or_else(PoisonError::into_inner);
    let system = shared.as_ref().ok_or_else(|| io::Error::other("the query has ended"))?;
    let file = system.take_idle(path).map_or_else(|| system.open(path), Ok)?;
    let result = work(&file)?;
    let mut idle = lock(&system.idle);
    idle.insert(0, (path.clone(), file));
    idle.truncate(MAX_IDLE);
    Ok(result)
}

impl FileSystem {
    fn take_idle(&self, path: &str) -> Option<Handle> {
        let mut idle = lock(&self.idle);
        idle.iter().position(|(other, _)| **other == *path).map(|at| idle.remove(at).1)
    }

    fn open(&self, path: &str) -> io::Result<Handle> {
        let (system, mut file) = (lock(&self.system), ptr::null_mut());
        // SAFETY: `Files` keeps the file system valid, and the other handles are new ones.
        unsafe {
            let options = Owned::new(sys::duckdb_create_file_open_options(), sys::duckdb_destroy_file_open_options);
            sys::duckdb_file_open_options_set_flag(*options, sys::duckdb_file_flag_DUCKDB_FILE_FLAG_READ, true);
            if sys::duckdb_file_system_open(**system, c_text(path).as_ptr(), *options, &mut file) != sys::DuckDBSuccess
            {
                return Err(io::Error::other(message(sys::duckdb_file_system_error_data(**system))));
            }
            Ok(Owned::new(file, sys::duckdb_destroy_file_handle))
        }
    }
}

fn read_at(file: &Handle, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
    // SAFETY: the file is open.
    if unsafe { sys::duckdb_file_handle_seek(**file, offset as i64) } != sys::DuckDBSuccess {
        return Err(error_of(file));
    }
    Reader(file).read(buffer)
}

struct Reader<'a>(&'a Handle);

impl Read for Reader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // SAFETY: the file is open, and the buffer has the length that is given.
        let len = unsafe { sys::duckdb_file_handle_read(**self.0, buffer.as_mut_ptr().cast(), buffer.len() as i64) };
        len.try_into().map_err(|_| error_of(self.0))
    }
}

fn error_of(file: &Handle) -> io::Error {
    // SAFETY: the file is open.
    io::Error::other(unsafe { message(sys::duckdb_file_handle_error_data(**file)) })
}
