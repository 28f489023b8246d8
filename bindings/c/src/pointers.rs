//! C's pointers as references, or an error that names the argument. The caller vouches for any that is not null.

use crate::status::{Failure, XWRT_ERROR_ARGUMENT, XWRT_ERROR_NULL};
use std::ffi::{CStr, CString, c_char, c_void};
use std::mem::MaybeUninit;
use std::ptr::NonNull;
use std::slice;

pub fn null(name: &str) -> Failure {
    Failure::new(XWRT_ERROR_NULL, format_args!("`{name}` is a null pointer"))
}

pub unsafe fn handle<'a, T>(pointer: *const T, name: &str) -> Result<&'a T, Failure> {
    unsafe { pointer.as_ref() }.ok_or_else(|| null(name))
}

/// Where a result goes. It holds `initial` from now on, so the caller can read it after an error.
pub unsafe fn slot<'a, T>(pointer: *mut T, initial: T, name: &str) -> Result<&'a mut T, Failure> {
    Ok(unsafe { pointer.cast::<MaybeUninit<T>>().as_mut() }.ok_or_else(|| null(name))?.write(initial))
}

fn start(data: *const c_void, size: usize, name: &str) -> Result<*mut u8, Failure> {
    match NonNull::new(data.cast_mut().cast()) {
        None if size > 0 => Err(null(name)),
        _ if size > isize::MAX as usize => {
            Err(Failure::new(XWRT_ERROR_ARGUMENT, format_args!("`{name}` cannot have {size} bytes")))
        }
        start => Ok(start.unwrap_or(NonNull::dangling()).as_ptr()),
    }
}

pub unsafe fn bytes<'a>(data: *const c_void, size: usize, name: &str) -> Result<&'a [u8], Failure> {
    Ok(unsafe { slice::from_raw_parts(start(data, size, name)?, size) })
}

/// A buffer that is only written, as it need not be initialised.
pub unsafe fn buffer<'a>(data: *mut c_void, size: usize, name: &str) -> Result<&'a mut [u8], Failure> {
    Ok(unsafe { slice::from_raw_parts_mut(start(data, size, name)?, size) })
}

pub unsafe fn c_str<'a>(pointer: *const c_char, name: &str) -> Result<&'a CStr, Failure> {
    if pointer.is_null() { Err(null(name)) } else { Ok(unsafe { CStr::from_ptr(pointer) }) }
}

pub unsafe fn text<'a>(pointer: *const c_char, name: &str) -> Result<&'a str, Failure> {
    let text = unsafe { c_str(pointer, name) }?.to_str();
    text.map_err(|_| Failure::new(XWRT_ERROR_ARGUMENT, format_args!("`{name}` is not UTF-8")))
}

/// A message can quote a document, which can hold zero bytes.
pub fn c_message(message: &str) -> CString {
    CString::new(message.replace('\0', "\u{fffd}")).unwrap_or_default()
}
