//! The C library. `include/xwrt.h` documents each function, and says what its pointers must be for it to be safe.

mod context;
mod one_shot;
mod pointers;
mod query;
mod settings;
mod source;
mod status;
mod stream;
mod table;

use std::ffi::c_char;

/// Raw pointers hide from the compiler that handles pass between threads.
const _: () = {
    const fn is_shareable<T: Send + Sync>() {}
    is_shareable::<context::Context>();
    is_shareable::<source::Source>();
};

#[unsafe(no_mangle)]
extern "C" fn xwrt_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
