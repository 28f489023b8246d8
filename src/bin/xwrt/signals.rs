//! Removes the temporary file when a signal ends the process. The standard library has no signal
//! handling, so this takes calls to the system.

pub use system::*;

#[cfg(unix)]
#[allow(unsafe_code)]
mod system {
    use libc::{SIGABRT, SIGHUP, SIGINT, SIGPIPE, SIGQUIT, SIGTERM, SIGXCPU, c_char, c_int};
    use std::ffi::CString;
    use std::os::unix::ffi::OsStrExt;
    use std::path::Path;
    use std::sync::atomic::{AtomicPtr, Ordering};
    use std::{mem, ptr};

    /// A failed allocation raises `SIGABRT`.
    const FATAL: [c_int; 7] = [SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE, SIGXCPU, SIGABRT];

    /// Null, or a C string that belongs to whoever swaps it out.
    static TEMPORARY: AtomicPtr<c_char> = AtomicPtr::new(ptr::null_mut());

    extern "C" fn clean_up_and_die(signal: c_int) {
        let path = TEMPORARY.swap(ptr::null_mut(), Ordering::SeqCst);
        // SAFETY: these three calls are allowed in a handler, and the swap made the string ours.
        unsafe {
            if !path.is_null() {
                libc::unlink(path);
            }
            libc::signal(signal, libc::SIG_DFL);
            libc::raise(signal);
        }
    }

    pub fn install() {
        let handler = clean_up_and_die as extern "C" fn(c_int) as libc::sighandler_t;
        // SAFETY: the handler has the right signature and does only what a handler may.
        unsafe {
            for signal in FATAL {
                // What `nohup` ignores stays ignored. It was Rust's runtime that ignored SIGPIPE.
                if libc::signal(signal, handler) == libc::SIG_IGN && signal != SIGPIPE {
                    libc::signal(signal, libc::SIG_IGN);
                }
            }
            // A write past the file size limit then fails with an error that can be reported.
            libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
        }
    }

    /// Names the one file to remove, or none.
    pub fn remove_on_signal(path: Option<&Path>) {
        let path = path.and_then(|path| CString::new(path.as_os_str().as_bytes()).ok());
        let old = TEMPORARY.swap(path.map_or(ptr::null_mut(), CString::into_raw), Ordering::SeqCst);
        if !old.is_null() {
            // SAFETY: it came from `into_raw` above, and the swap made it ours.
            drop(unsafe { CString::from_raw(old) });
        }
    }

    /// Holds signals back from this thread while `step` runs.
    pub fn uninterrupted<T>(step: impl FnOnce() -> T) -> T {
        // SAFETY: a signal set is plain data, for which zeros are valid, and both outlive the calls.
        unsafe {
            let (mut all, mut before) = (mem::zeroed(), mem::zeroed());
            libc::sigfillset(&mut all);
            libc::pthread_sigmask(libc::SIG_BLOCK, &all, &mut before);
            let outcome = step();
            libc::pthread_sigmask(libc::SIG_SETMASK, &before, ptr::null_mut());
            outcome
        }
    }
}

#[cfg(windows)]
#[allow(unsafe_code)]
mod system {
    use std::path::{Path, PathBuf};
    use std::sync::{Mutex, MutexGuard, PoisonError};
    use std::{fs, mem, process};
    use windows_sys::Win32::System::Console::SetConsoleCtrlHandler;
    use windows_sys::core::BOOL;

    /// What a Unix shell reports after SIGPIPE.
    const BROKEN_PIPE: i32 = 141;

    static TEMPORARY: Mutex<Option<PathBuf>> = Mutex::new(None);
    /// Held while a temporary file is being made, and for good once the process is to end.
    static TURN: Mutex<()> = Mutex::new(());

    fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
        mutex.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Ctrl-C, Ctrl-Break and the closing of the console run this on a new thread. The default handler then ends the process.
    extern "system" fn clean_up(_event: u32) -> BOOL {
        mem::forget(lock(&TURN));
        let _ = lock(&TEMPORARY).take().map(fs::remove_file);
        false.into()
    }

    pub fn install() {
        // SAFETY: the handler has the right signature, and lasts as long as the process.
        unsafe { SetConsoleCtrlHandler(Some(clean_up), true.into()) };
    }

    /// Ends the process without a word, as SIGPIPE would.
    pub fn reader_has_gone() -> ! {
        clean_up(0);
        process::exit(BROKEN_PIPE)
    }

    pub fn remove_on_signal(path: Option<&Path>) {
        *lock(&TEMPORARY) = path.map(Path::to_owned);
    }

    pub fn uninterrupted<T>(step: impl FnOnce() -> T) -> T {
        let _turn = lock(&TURN);
        step()
    }
}
