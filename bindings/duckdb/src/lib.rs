//! The DuckDB extension: the table function `read_xwrt`, on DuckDB's stable C API.
//!
//! `arguments` makes a table of a call, `files` reads through DuckDB's file system, `scan` has the function's
//! callbacks, `rows` cuts batches into chunks, and `vectors` copies Arrow's arrays into DuckDB's vectors.

mod arguments;
mod ffi;
mod files;
mod rows;
mod scan;
mod vectors;

use ffi::{Outcome, Owned, guarded};
use libduckdb_sys as sys;
use std::ptr;

/// The first stable API with the file system and the settings. `package.py` copies it into the footer.
const API_VERSION: &str = "v1.5.6";

/// The entry point.
///
/// # Safety
/// Only DuckDB may call it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn xwrt_init_c_api(
    info: sys::duckdb_extension_info,
    access: *const sys::duckdb_extension_access,
) -> bool {
    // SAFETY: both pointers are valid during the call.
    unsafe { guarded(|| load(info, &*access), |error| (*access).set_error.map_or((), |set| set(info, error))) }
        .unwrap_or(false)
}

/// Gives `false` if DuckDB has refused, and knows why.
unsafe fn load(info: sys::duckdb_extension_info, access: &sys::duckdb_extension_access) -> Outcome<bool> {
    // SAFETY: no function of DuckDB's is called before it has handed them over.
    unsafe {
        if !sys::duckdb_rs_extension_api_init(info, access, API_VERSION)? {
            return Ok(false);
        }
        let Some(database) = access.get_database.and_then(|get| get(info).as_ref()) else { return Ok(false) };
        let mut connection = ptr::null_mut();
        sys::duckdb_connect(*database, &mut connection);
        let connection = Owned::new(connection, sys::duckdb_disconnect);
        if sys::duckdb_register_table_function(*connection, *scan::function()) != sys::DuckDBSuccess {
            return Err("DuckDB refuses the function read_xwrt".into());
        }
    }
    Ok(true)
}
