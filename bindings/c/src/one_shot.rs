//! Packing and unpacking from one buffer to another.

use crate::context::{Context, call};
use crate::pointers::{buffer, bytes, slot};
use crate::status::{Failure, Status, XWRT_ERROR_BUFFER};
use std::ffi::c_void;
use std::io::Cursor;
use xwrt::{Decoder, Error, Listing};

fn too_small(capacity: usize) -> Failure {
    Failure::new(XWRT_ERROR_BUFFER, format_args!("the output does not fit in {capacity} bytes"))
}

#[unsafe(no_mangle)]
extern "C" fn xwrt_compress_bound(input_size: usize) -> usize {
    xwrt::compress_bound(input_size)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xwrt_compress(
    context: *mut Context,
    output: *mut c_void,
    capacity: usize,
    written: *mut usize,
    input: *const c_void,
    input_size: usize,
) -> Status {
    unsafe {
        call(context, |state| {
            let written = slot(written, 0, "written")?;
            let (output, input) = (buffer(output, capacity, "output")?, bytes(input, input_size, "input")?);
            *written = xwrt::compress_into(input, &state.settings.packing(), output).map_err(|error| match error {
                Error::OutputLimit { .. } => too_small(capacity),
                error => error.into(),
            })?;
            Ok(())
        })
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xwrt_decompressed_size(
    context: *mut Context,
    size: *mut u64,
    input: *const c_void,
    input_size: usize,
) -> Status {
    unsafe {
        call(context, |_| {
            let size = slot(size, 0, "size")?;
            *size = Listing::skim(Cursor::new(bytes(input, input_size, "input")?))?.original;
            Ok(())
        })
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xwrt_decompress(
    context: *mut Context,
    output: *mut c_void,
    capacity: usize,
    written: *mut usize,
    input: *const c_void,
    input_size: usize,
) -> Status {
    unsafe {
        call(context, |state| {
            let written = slot(written, 0, "written")?;
            let (output, input) = (buffer(output, capacity, "output")?, bytes(input, input_size, "input")?);
            let mut decoder = Decoder::with_options(input, &state.settings.unpacking());
            while let Some(chunk) = decoder.next_chunk()? {
                output[*written..].get_mut(..chunk.len()).ok_or_else(|| too_small(capacity))?.copy_from_slice(chunk);
                *written += chunk.len();
            }
            Ok(())
        })
    }
}
