//! DuckDB's handles and values as Rust's, and the guard around each callback.

use libduckdb_sys as sys;
use std::ffi::{CStr, CString, c_char, c_void};
use std::ops::Deref;
use std::panic::{self, AssertUnwindSafe};

pub(crate) type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

/// A handle that is destroyed when it is dropped. DuckDB takes a null one in all of its destructors.
pub(crate) struct Owned<T> {
    handle: *mut T,
    destroy: unsafe fn(*mut *mut T),
}

// SAFETY: no handle of DuckDB's is tied to a thread.
unsafe impl<T> Send for Owned<T> {}

impl<T> Owned<T> {
    /// # Safety
    /// The handle must be the caller's, and `destroy` its destructor.
    pub(crate) unsafe fn new(handle: *mut T, destroy: unsafe fn(*mut *mut T)) -> Self {
        Self { handle, destroy }
    }
}

impl<T> Deref for Owned<T> {
    type Target = *mut T;

    fn deref(&self) -> &*mut T {
        &self.handle
    }
}

impl<T> Drop for Owned<T> {
    fn drop(&mut self) {
        // SAFETY: see `new`.
        unsafe { (self.destroy)(&mut self.handle) }
    }
}

pub(crate) type LogicalType = Owned<sys::_duckdb_logical_type>;

pub(crate) fn logical_type(id: sys::duckdb_type) -> LogicalType {
    // SAFETY: any id will do; one that DuckDB does not know gives the invalid type.
    unsafe { Owned::new(sys::duckdb_create_logical_type(id), sys::duckdb_destroy_logical_type) }
}

/// Runs `work`, and hands its error or panic to `report`. Neither may unwind into DuckDB.
pub(crate) fn guarded<T>(work: impl FnOnce() -> Outcome<T>, report: impl FnOnce(*const c_char)) -> Option<T> {
    let outcome = panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err("a bug in xwrt".into()));
    outcome.map_err(|error| report(c_text(&error.to_string()).as_ptr())).ok()
}

pub(crate) fn c_text(text: &str) -> CString {
    CString::new(text.replace('\0', "\u{fffd}")).expect("no NUL is left")
}

/// A value for DuckDB to keep, and the function by which it drops it.
pub(crate) fn boxed<T: Send>(value: T) -> (*mut c_void, sys::duckdb_delete_callback_t) {
    unsafe extern "C" fn drop_box<T>(pointer: *mut c_void) {
        // SAFETY: DuckDB calls this once, with the pointer that came with it.
        drop(unsafe { Box::from_raw(pointer.cast::<T>()) });
    }
    (Box::into_raw(Box::new(value)).cast(), Some(drop_box::<T>))
}

/// The message in an error's data, which this destroys.
pub(crate) unsafe fn message(error: sys::duckdb_error_data) -> String {
    // SAFETY: the caller hands the data over, and the text is copied before it goes.
    unsafe {
        let error = Owned::new(error, sys::duckdb_destroy_error_data);
        let text = sys::duckdb_error_data_message(*error).as_ref();
        text.map_or("an unknown error".into(), |text| CStr::from_ptr(text).to_string_lossy().into_owned())
    }
}

/// An argument or a setting.
pub(crate) enum Value {
    Null,
    /// Any scalar, as DuckDB prints it.
    Text(String),
    List(Vec<Value>),
    /// A map or a struct.
    Pairs(Vec<(Value, Value)>),
}

impl Value {
    /// # Safety
    /// `value` must be null or the caller's. This destroys it.
    pub(crate) unsafe fn take(value: sys::duckdb_value) -> Self {
        // SAFETY: each child is read by the accessor of the value's own type, within its count.
        unsafe {
            let text = |text| sys::DuckDbString::from_nullable_ptr(text).map(|text| text.to_string_lossy().into());
            let value = Owned::new(value, sys::duckdb_destroy_value);
            if value.is_null() || sys::duckdb_is_null_value(*value) {
                return Self::Null;
            }
            let kind = sys::duckdb_get_value_type(*value);
            match sys::duckdb_get_type_id(kind) {
                sys::DUCKDB_TYPE_DUCKDB_TYPE_LIST => {
                    let item = |at| Self::take(sys::duckdb_get_list_child(*value, at));
                    Self::List((0..sys::duckdb_get_list_size(*value)).map(item).collect())
                }
                sys::DUCKDB_TYPE_DUCKDB_TYPE_MAP => {
                    let key = |at| Self::take(sys::duckdb_get_map_key(*value, at));
                    let pair = |at| (key(at), Self::take(sys::duckdb_get_map_value(*value, at)));
                    Self::Pairs((0..sys::duckdb_get_map_size(*value)).map(pair).collect())
                }
                sys::DUCKDB_TYPE_DUCKDB_TYPE_STRUCT => {
                    let key = |at| text(sys::duckdb_struct_type_child_name(kind, at)).map_or(Self::Null, Self::Text);
                    let pair = |at| (key(at), Self::take(sys::duckdb_get_struct_child(*value, at)));
                    Self::Pairs((0..sys::duckdb_struct_type_child_count(kind)).map(pair).collect())
                }
                _ => text(sys::duckdb_get_varchar(*value)).map_or(Self::Null, Self::Text),
            }
        }
    }

    pub(crate) fn text(self) -> Option<String> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }
}
