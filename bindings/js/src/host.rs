//! The functions that JavaScript supplies. One that fails throws through the module, which is then dropped.

use std::io::{self, Read, Write};
use xwrt::Source;

// SAFETY, for each call: the host touches only the `len` bytes at each pointer, and only during the call.
#[cfg_attr(target_family = "wasm", link(wasm_import_module = "host"))]
unsafe extern "C" {
    fn read_request(buffer: *mut u8, len: usize);
    fn read_source(number: usize, offset: f64, buffer: *mut u8, len: usize) -> usize;
    /// Negative while the next chunk has not arrived.
    fn read_pushed(buffer: *mut u8, len: usize) -> isize;
    fn reserve_output(len: f64);
    fn write_output(bytes: *const u8, len: usize);
    fn write_report(kind: *const u8, kind_len: usize, text: *const u8, len: usize);
}

pub(crate) fn request(len: u32) -> Vec<u8> {
    let mut bytes = vec![0; len as usize];
    unsafe { read_request(bytes.as_mut_ptr(), bytes.len()) };
    bytes
}

pub(crate) fn source(number: usize, len: u64) -> Source {
    Source::new(len, move |at, buffer| Ok(unsafe { read_source(number, at as f64, buffer.as_mut_ptr(), buffer.len()) }))
}

/// Says how much output to expect.
pub(crate) fn reserve(len: u64) {
    unsafe { reserve_output(len as f64) }
}

/// `kind` is `warning`, `panic` or the name of an error.
pub(crate) fn report(kind: &str, text: &str) {
    unsafe { write_report(kind.as_ptr(), kind.len(), text.as_ptr(), text.len()) }
}

/// What is written to the writable side of a transform stream.
pub(crate) struct Pushed;

impl Read for Pushed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = unsafe { read_pushed(buffer.as_mut_ptr(), buffer.len()) };
        len.try_into().map_err(|_| io::ErrorKind::WouldBlock.into())
    }
}

pub(crate) struct Output;

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        unsafe { write_output(bytes.as_ptr(), bytes.len()) };
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The custom back end of `getrandom`, which seeds the hash tables.
#[cfg(target_family = "wasm")]
#[unsafe(no_mangle)]
unsafe extern "Rust" fn __getrandom_v03_custom(buffer: *mut u8, len: usize) -> Result<(), getrandom::Error> {
    #[link(wasm_import_module = "host")]
    unsafe extern "C" {
        fn read_random(buffer: *mut u8, len: usize);
    }
    unsafe { read_random(buffer, len) };
    Ok(())
}
