//! The advisory lock by which edits of one file take turns.

use std::fs::{File, TryLockError};
use std::io;
use std::path::Path;

/// Opens a file and locks it. `on_wait` is called if that has to wait. The lock, if the file system has one to give,
/// lasts as long as the second handle.
#[cfg(unix)]
pub fn open(path: &Path, on_wait: impl Fn()) -> io::Result<(File, Option<File>)> {
    // NFS locks only a file that is open for writing.
    let file = File::options().read(true).write(true).open(path).or_else(|_| File::open(path))?;
    let lock = acquire(|| file.try_lock(), || file.lock(), on_wait).and_then(|()| file.try_clone());
    Ok((file, lock.ok()))
}

fn acquire<T>(
    attempt: impl FnOnce() -> Result<T, TryLockError>,
    wait: impl FnOnce() -> io::Result<T>,
    on_wait: impl Fn(),
) -> io::Result<T> {
    attempt().or_else(|error| match error {
        TryLockError::Error(error) => Err(error),
        TryLockError::WouldBlock => {
            on_wait();
            wait()
        }
    })
}

/// Starts the name of a lock file.
pub const PREFIX: &str = ".xwrt-lock-";

/// On Windows a lock on the file would keep readers out, and an open file may be impossible to replace. So the lock is
/// a file beside it, which one process at a time can open, and which the system removes when that closes it or dies.
#[cfg(windows)]
pub fn open(path: &Path, on_wait: impl Fn()) -> io::Result<(File, Option<File>)> {
    use crate::windows::{PAUSE, patiently};
    use std::os::windows::fs::OpenOptionsExt;
    use windows_sys::Win32::Foundation::ERROR_SHARING_VIOLATION;
    use windows_sys::Win32::Storage::FileSystem::FILE_FLAG_DELETE_ON_CLOSE;

    let real = patiently(|| std::fs::canonicalize(path))?;
    let name = real.file_name().unwrap_or_default().to_string_lossy().to_uppercase();
    let beside = real.with_file_name(format!("{PREFIX}{:016x}", twox_hash::XxHash3_64::oneshot(name.as_bytes())));
    let mut options = File::options();
    options.write(true).create(true).share_mode(0).custom_flags(FILE_FLAG_DELETE_ON_CLOSE);
    // While the system removes the last holder's file, access to it is denied.
    let attempt = || {
        patiently(|| match options.open(&beside) {
            Err(error) if error.raw_os_error() == Some(ERROR_SHARING_VIOLATION as i32) => Ok(None),
            other => other.map(Some),
        })
    };
    let wait = || loop {
        std::thread::sleep(PAUSE);
        if let Some(lock) = attempt()? {
            return Ok(lock);
        }
    };
    let lock = acquire(|| attempt().map_err(TryLockError::Error)?.ok_or(TryLockError::WouldBlock), wait, on_wait);
    Ok((File::open(path)?, lock.ok()))
}
