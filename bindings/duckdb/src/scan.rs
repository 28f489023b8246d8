//! The callbacks of `read_xwrt`. Binding finds the schema, and each scan reads the columns that its query uses.
//!
//! The library's threads decode blocks, and DuckDB's take the batches in turn. DuckDB scans with one thread where
//! the order of the rows matters.

use crate::arguments::{self, Arguments, NAMED, POSITIONAL};
use crate::ffi::{Outcome, Owned, Value, boxed, c_text, guarded, logical_type};
use crate::files::{Files, lock};
use crate::rows::Rows;
use crate::vectors;
use libduckdb_sys as sys;
use std::ptr;
use std::sync::Mutex;
use xwrt::table::arrow_array::RecordBatch;
use xwrt::table::arrow_schema::SchemaRef;
use xwrt::table::{Batches, Note, Table};

pub(crate) fn function() -> Owned<sys::_duckdb_table_function> {
    // SAFETY: the handle is a new one, and DuckDB copies the names and the types.
    unsafe {
        let function = Owned::new(sys::duckdb_create_table_function(), sys::duckdb_destroy_table_function);
        sys::duckdb_table_function_set_name(*function, c"read_xwrt".as_ptr());
        for id in POSITIONAL {
            sys::duckdb_table_function_add_parameter(*function, *logical_type(id));
        }
        for &(name, id) in NAMED {
            sys::duckdb_table_function_add_named_parameter(*function, c_text(name).as_ptr(), *logical_type(id));
        }
        sys::duckdb_table_function_supports_projection_pushdown(*function, true);
        sys::duckdb_table_function_set_bind(*function, Some(bind));
        sys::duckdb_table_function_set_init(*function, Some(start_scan));
        sys::duckdb_table_function_set_local_init(*function, Some(start_thread));
        sys::duckdb_table_function_set_function(*function, Some(fill_chunk));
        function
    }
}

/// A call whose schema is known.
struct Bound {
    table: Table,
    arrow: SchemaRef,
    paths: Vec<String>,
    threads: usize,
    files: Files,
}

unsafe extern "C" fn bind(info: sys::duckdb_bind_info) {
    // SAFETY: `info` is valid during the call, and a connection outlives the calls that it has bound.
    unsafe {
        let work = || {
            let mut context = ptr::null_mut();
            sys::duckdb_table_function_get_client_context(info, &mut context);
            let context = Owned::new(context, sys::duckdb_destroy_client_context);
            let setting = |name: &str| {
                let name = c_text(name);
                Value::take(sys::duckdb_client_context_get_config_option(*context, name.as_ptr(), ptr::null_mut()))
                    .text()
            };
            let threads = setting("threads").and_then(|text| text.parse().ok()).ok_or("DuckDB has no thread count")?;
            let files = Files::new(*context, setting("enable_external_access").is_some_and(|text| text == "true"));
            let named = |name: &str| Value::take(sys::duckdb_bind_get_named_parameter(info, c_text(name).as_ptr()));
            let [paths, rows] = [0, 1].map(|at| Value::take(sys::duckdb_bind_get_parameter(info, at)));
            let paths = arguments::paths(paths, &files)?;
            let table = Arguments(&named).table(&paths, rows, &files, threads)?;

            let schema = table.schema()?;
            let arrow = schema.arrow();
            if arrow.fields().is_empty() {
                let hints: String = table.hints().iter().map(|hint| format!("; {hint}")).collect();
                return Err(
                    format!("no row matches, so only columns or schema_from can give the columns{hints}").into()
                );
            }
            for (name, kind) in vectors::columns(arrow.fields())? {
                sys::duckdb_bind_add_result_column(info, name.as_ptr(), *kind);
            }
            if schema.rows() > 0 {
                sys::duckdb_bind_set_cardinality(info, schema.rows(), false);
            }
            files.close_idle();
            let (bound, destroy) = boxed(Bound { table, arrow, paths, threads, files });
            sys::duckdb_bind_set_bind_data(info, bound, destroy);
            Ok(())
        };
        guarded(work, |error| sys::duckdb_bind_set_error(info, error));
    }
}

/// What the threads of one scan share.
struct Scan {
    /// `None` after the last.
    batches: Mutex<Option<Batches>>,
    /// For each of DuckDB's vectors, its column in the batches.
    columns: Vec<usize>,
}

impl Scan {
    fn new(bound: &Bound, wanted: &[usize]) -> Outcome<Self> {
        let mut read = wanted.to_vec();
        read.sort_unstable();
        read.dedup();
        let fields = bound.arrow.project(&read)?.fields;
        let table = bound.table.clone().select_columns(fields.iter().map(|field| field.name()))?;
        // Vectors are filled through raw pointers, on the strength of this.
        assert_eq!(table.schema()?.arrow().fields, fields);
        let batches = table.dictionaries(true).batches()?;
        let columns = wanted.iter().map(|at| read.partition_point(|other| other < at)).collect();
        Ok(Self { batches: Mutex::new(Some(batches)), columns })
    }

    fn next(&self, bound: &Bound) -> Outcome<Option<RecordBatch>> {
        let mut batches = lock(&self.batches);
        let batch = batches.as_mut().and_then(Iterator::next).transpose()?;
        if let Some(batches) = batches.take_if(|_| batch.is_none()) {
            bound.files.close_idle();
            warn(&bound.paths, &batches);
        }
        Ok(batch)
    }
}

/// The C API has no way to warn, so this goes to the standard error.
fn warn(paths: &[String], batches: &Batches) {
    for (path, summary) in paths.iter().zip(batches.summaries()) {
        summary.messages().for_each(|message| eprintln!("xwrt: {path}: {message}"));
    }
    // Similar names have been told apart.
    for note in batches.notes().iter().filter(|note| !matches!(note, Note::SimilarNames(_))) {
        eprintln!("xwrt: {note}");
    }
}

unsafe extern "C" fn start_scan(info: sys::duckdb_init_info) {
    // SAFETY: `info` is valid during the call, and its bind data is what `bind` has set.
    unsafe {
        let work = || {
            let bound = &*sys::duckdb_init_get_bind_data(info).cast::<Bound>();
            let column = |at| sys::duckdb_init_get_column_index(info, at) as usize;
            let wanted: Vec<usize> = (0..sys::duckdb_init_get_column_count(info)).map(column).collect();
            let (scan, destroy) = boxed(Scan::new(bound, &wanted)?);
            sys::duckdb_init_set_init_data(info, scan, destroy);
            sys::duckdb_init_set_max_threads(info, bound.threads as u64);
            Ok(())
        };
        guarded(work, |error| sys::duckdb_init_set_error(info, error));
    }
}

/// A thread holds the rows that it has taken and not yet handed on.
unsafe extern "C" fn start_thread(info: sys::duckdb_init_info) {
    let (rows, destroy) = boxed(Rows::default());
    // SAFETY: `info` is valid during the call.
    unsafe { sys::duckdb_init_set_init_data(info, rows, destroy) }
}

unsafe extern "C" fn fill_chunk(info: sys::duckdb_function_info, chunk: sys::duckdb_data_chunk) {
    // SAFETY: the three states are those set above, the last for this thread alone. The chunk is empty, and its
    // vectors have the types that `bind` has given their columns.
    unsafe {
        let work = || {
            let bound = &*sys::duckdb_function_get_bind_data(info).cast::<Bound>();
            let scan = &*sys::duckdb_function_get_init_data(info).cast::<Scan>();
            let rows = &mut *sys::duckdb_function_get_local_init_data(info).cast::<Rows>();
            while rows.is_empty() {
                // An empty chunk ends the scan.
                let Some(batch) = scan.next(bound)? else { return Ok(()) };
                *rows = Rows::new(scan.columns.iter().map(|&column| batch.column(column)), batch.num_rows());
            }
            rows.fill(chunk);
            Ok(())
        };
        guarded(work, |error| sys::duckdb_function_set_error(info, error));
    }
}
