//! The C interface, called as its header allows. No call may report a bug, and streams agree with single calls.
//!
//! Four bytes choose a setting and the sizes of the buffers. Then come an expression, a line feed and the input.

use arrow_array::ffi_stream::{FFI_ArrowArrayStream, RecordBatchStreamReader};
use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::ptr::null_mut;
use xwrt_c as _;

const MORE: c_int = 1;
const TRAILING_DATA: c_int = -11;
const INTERNAL: c_int = -18;
const MEMORY_LIMIT: (c_int, u64) = (4, 128 << 20);
const OUTPUT_LIMIT: (c_int, u64) = (5, 128 << 10);

type Handle = *mut c_void;
type Step = unsafe extern "C" fn(Handle, &mut Buffer, &mut Buffer, c_int) -> c_int;
type Callback = unsafe extern "C" fn(*mut c_void, Handle) -> c_int;

#[repr(C)]
struct Buffer {
    data: *mut u8,
    size: usize,
    pos: usize,
}

unsafe extern "C" {
    fn xwrt_context_new() -> Handle;
    fn xwrt_context_free(context: Handle);
    fn xwrt_message(context: Handle) -> *const c_char;
    fn xwrt_warnings(context: Handle) -> *const c_char;
    fn xwrt_set(context: Handle, parameter: c_int, value: u64) -> c_int;
    fn xwrt_reset(context: Handle) -> c_int;
    fn xwrt_decompressed_size(context: Handle, size: &mut u64, input: *const u8, len: usize) -> c_int;
    fn xwrt_decompress(
        _: Handle,
        output: *mut u8,
        room: usize,
        written: &mut usize,
        input: *const u8,
        len: usize,
    ) -> c_int;
    fn xwrt_compress_stream(context: Handle, output: &mut Buffer, input: &mut Buffer, directive: c_int) -> c_int;
    fn xwrt_decompress_stream(context: Handle, output: &mut Buffer, input: &mut Buffer, directive: c_int) -> c_int;
    fn xwrt_source_memory(_: Handle, source: &mut Handle, data: *const u8, len: usize, name: *const c_char) -> c_int;
    fn xwrt_source_free(source: Handle);
    fn xwrt_add_model(context: Handle, source: Handle) -> c_int;
    fn xwrt_add_base(context: Handle, source: Handle) -> c_int;
    fn xwrt_add_dtd(context: Handle, source: Handle) -> c_int;
    fn xwrt_add_column(context: Handle, name: *const c_char, expression: *const c_char) -> c_int;
    fn xwrt_query(_: Handle, source: Handle, expression: *const c_char, callback: Callback, user: *mut c_void)
    -> c_int;
    fn xwrt_result_string(result: Handle, field: c_int) -> *const u8;
    fn xwrt_result_size(result: Handle, field: c_int) -> usize;
    fn xwrt_table(context: Handle, source: Handle, rows: *const c_char, stream: &mut FFI_ArrowArrayStream) -> c_int;
}

struct Context(Handle);

impl Context {
    #[track_caller]
    fn checked(&self, status: c_int) -> c_int {
        // SAFETY: the context is alive, and both functions return strings.
        let [message, _] = unsafe { [xwrt_message(self.0), xwrt_warnings(self.0)].map(|text| CStr::from_ptr(text)) };
        assert!(status != INTERNAL && message.is_empty() == (status >= 0), "{status}: {message:?}");
        status
    }

    /// Each piece of input lies in an allocation of its own, so that a sanitizer sees a pointer that is kept.
    fn stream(&self, step: Step, mut input: &[u8], [piece, room]: [usize; 2]) -> (c_int, Vec<u8>) {
        let (mut all, mut output) = (Vec::new(), vec![0; room]);
        loop {
            let mut bytes = input[..piece.min(input.len())].to_vec();
            let is_last = bytes.len() == input.len();
            let [mut from, mut to] =
                [&mut bytes, &mut output].map(|bytes| Buffer { data: bytes.as_mut_ptr(), size: bytes.len(), pos: 0 });
            // SAFETY: the buffers have those sizes.
            let status = self.checked(unsafe { step(self.0, &mut to, &mut from, is_last.into()) });
            all.extend_from_slice(&output[..to.pos]);
            input = &input[from.pos..];
            if status < 0 || (is_last && status != MORE) {
                // SAFETY: the context is alive.
                self.checked(unsafe { xwrt_reset(self.0) });
                return (status, all);
            }
        }
    }
}

/// `user` points to the number of results that are still wanted.
unsafe extern "C" fn take(user: *mut c_void, result: Handle) -> c_int {
    // SAFETY: a field is followed by a zero byte, and `run` passes that number.
    unsafe {
        for field in -1..5 {
            let text = xwrt_result_string(result, field);
            assert!(text.is_null() || *text.add(xwrt_result_size(result, field)) == 0);
        }
        *user.cast::<usize>() -= 1;
        (*user.cast::<usize>() == 0).into()
    }
}

pub fn run(data: &[u8]) {
    let Some((&[parameter, value, piece, room], rest)) = data.split_first_chunk() else { return };
    let (line, input) = rest.split_at(rest.iter().position(|&byte| byte == b'\n').map_or(0, |end| end + 1));
    let (expression, sizes) = (CString::new(line).unwrap_or_default(), [piece, room].map(|n| usize::from(n) + 1));
    // SAFETY: each pointer is to a live handle, a string or a buffer of the given size, and each handle is freed once.
    unsafe {
        let (context, mut source) = (Context(xwrt_context_new()), null_mut());
        for (parameter, value) in [(1, 1), ((parameter % 16).into(), (value % 8).into()), MEMORY_LIMIT, OUTPUT_LIMIT] {
            context.checked(xwrt_set(context.0, parameter, value));
        }
        let (status, archive) = context.stream(xwrt_compress_stream, input, sizes);
        assert!(status < 0 || context.stream(xwrt_decompress_stream, &archive, sizes) == (0, input.to_vec()));

        let (mut whole, mut len) = (vec![0; OUTPUT_LIMIT.1 as usize], 0);
        context.checked(xwrt_decompressed_size(context.0, &mut 0, input.as_ptr(), input.len()));
        let status = xwrt_decompress(context.0, whole.as_mut_ptr(), whole.len(), &mut len, input.as_ptr(), input.len());
        if matches!(context.checked(status), 0 | TRAILING_DATA) {
            assert!(context.stream(xwrt_decompress_stream, input, sizes) == (status, whole[..len].to_vec()));
        }

        let bytes = if value & 8 == 0 { input } else { &archive };
        context.checked(xwrt_source_memory(context.0, &mut source, bytes.as_ptr(), bytes.len(), c"input".as_ptr()));
        context.checked(match parameter >> 4 {
            1 => xwrt_add_model(context.0, source),
            2 => xwrt_add_base(context.0, source),
            3 => xwrt_add_dtd(context.0, source),
            4 => xwrt_add_column(context.0, expression.as_ptr(), expression.as_ptr()),
            _ => xwrt_reset(context.0),
        });
        let (mut wanted, mut stream) = (sizes[0], FFI_ArrowArrayStream::empty());
        context.checked(xwrt_query(context.0, source, expression.as_ptr(), take, (&raw mut wanted).cast()));
        let status = context.checked(xwrt_table(context.0, source, expression.as_ptr(), &mut stream));
        xwrt_source_free(source);
        xwrt_context_free(context.0);
        if status == 0 {
            let batches = RecordBatchStreamReader::try_new(stream).unwrap().map_while(Result::ok);
            batches.for_each(|batch| batch.columns().iter().for_each(|one| one.to_data().validate_full().unwrap()));
        }
    }
}
