//! The context, through which every call passes and leaves its message.

use crate::pointers::c_message;
use crate::settings::Settings;
use crate::status::{Failure, Status, XWRT_ERROR_NULL, XWRT_ERROR_STATE, XWRT_OK, caught, describe};
use crate::stream::Stream;
use std::ffi::{CStr, CString, c_char};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock};

/// The lock is never waited for. It turns a call from a callback or from a second thread into an error.
#[derive(Default)]
pub struct Context(Mutex<State>);

#[derive(Default)]
pub struct State {
    pub settings: Settings,
    pub stream: Stream,
    /// Those of the last query or table. A table sets them at its end, whenever that is.
    pub warnings: Arc<OnceLock<CString>>,
    /// Keeps alive the string that `xwrt_warnings` last returned.
    shown_warnings: Arc<OnceLock<CString>>,
    message: CString,
}

unsafe fn lock<'a>(context: *mut Context) -> Result<MutexGuard<'a, State>, Status> {
    unsafe { context.as_ref() }.ok_or(XWRT_ERROR_NULL)?.0.try_lock().map_err(|_| XWRT_ERROR_STATE)
}

/// Runs the body of a function that returns a status.
pub unsafe fn call_for_status(
    context: *mut Context,
    body: impl FnOnce(&mut State) -> Result<Status, Failure>,
) -> Status {
    let mut state = match unsafe { lock(context) } {
        Ok(state) => state,
        Err(status) => return status,
    };
    let (status, message) = match caught(|| body(&mut state)) {
        Ok(status) => (status, CString::default()),
        Err(Failure { status, message }) => (status, c_message(&message)),
    };
    state.message = message;
    status
}

/// The same, where success is `XWRT_OK`.
pub unsafe fn call(context: *mut Context, body: impl FnOnce(&mut State) -> Result<(), Failure>) -> Status {
    unsafe { call_for_status(context, |state| body(state).map(|()| XWRT_OK)) }
}

/// Frees a handle that may be null.
pub unsafe fn free<T>(handle: *mut T) {
    if !handle.is_null() {
        // There is nobody to tell of a panic.
        let _ = caught(|| {
            drop(unsafe { Box::from_raw(handle) });
            Ok(())
        });
    }
}

/// Warnings as `xwrt_warnings` gives them.
pub fn lines(warnings: impl Iterator<Item = String>) -> CString {
    c_message(&warnings.map(|warning| warning + "\n").collect::<String>())
}

#[unsafe(no_mangle)]
extern "C" fn xwrt_context_new() -> *mut Context {
    Box::into_raw(Box::default())
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xwrt_context_free(context: *mut Context) {
    unsafe { free(context) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xwrt_message(context: *mut Context) -> *const c_char {
    unsafe { lock(context) }.map_or_else(|status| describe(status).as_ptr(), |state| state.message.as_ptr())
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xwrt_warnings(context: *mut Context) -> *const c_char {
    let Ok(mut state) = (unsafe { lock(context) }) else { return c"".as_ptr() };
    state.shown_warnings = Arc::clone(&state.warnings);
    CStr::as_ptr(state.shown_warnings.get().map_or(c"", CString::as_c_str))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::status::XWRT_ERROR_INTERNAL;

    #[test]
    fn a_panic_is_an_error_and_the_context_goes_on() {
        let context = xwrt_context_new();
        unsafe {
            assert_eq!(call(context, |_| panic!("zero \0 byte")), XWRT_ERROR_INTERNAL);
            assert_eq!(CStr::from_ptr(xwrt_message(context)), c"a bug in xwrt: zero \u{fffd} byte");
            assert_eq!(call(context, |_| Ok(())), XWRT_OK);
            xwrt_context_free(context);
        }
    }
}
