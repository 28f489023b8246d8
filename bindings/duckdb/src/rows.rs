//! A batch of rows, handed to DuckDB a chunk at a time.

use crate::ffi::{Owned, logical_type};
use crate::vectors;
use libduckdb_sys as sys;
use std::ops::Range;
use std::slice;
use xwrt::table::arrow_array::cast::AsArray;
use xwrt::table::arrow_array::types::UInt32Type;
use xwrt::table::arrow_array::{Array, ArrayRef, UInt32Array};

enum Column {
    Flat(ArrayRef),
    /// Texts of few distinct values. As a dictionary vector, DuckDB groups and compares each value once for a chunk.
    Dictionary {
        keys: UInt32Array,
        /// In a chunk of their own, since only a chunk's vector can be told its size. The last is null.
        entries: Owned<sys::_duckdb_data_chunk>,
        null_key: u32,
    },
}

#[derive(Default)]
pub(crate) struct Rows {
    columns: Vec<Column>,
    left: Range<usize>,
}

fn chunk_capacity() -> usize {
    // SAFETY: it only returns a constant.
    unsafe { sys::duckdb_vector_size() as usize }
}

impl Column {
    fn new(array: &ArrayRef) -> Self {
        let few = array.as_dictionary_opt::<UInt32Type>().filter(|texts| texts.values().len() < chunk_capacity() / 2);
        let Some(texts) = few else { return Self::Flat(array.clone()) };
        let (len, kind) = (texts.values().len() as u64, logical_type(sys::DUCKDB_TYPE_DUCKDB_TYPE_VARCHAR));
        // SAFETY: the chunk is a new one, and its vector has room for the entries and the null.
        unsafe {
            let entries =
                Owned::new(sys::duckdb_create_data_chunk([*kind].as_mut_ptr(), 1), sys::duckdb_destroy_data_chunk);
            let vector = sys::duckdb_data_chunk_get_vector(*entries, 0);
            vectors::fill(vector, texts.values(), None);
            sys::duckdb_vector_ensure_validity_writable(vector);
            sys::duckdb_validity_set_row_invalid(sys::duckdb_vector_get_validity(vector), len);
            sys::duckdb_data_chunk_set_size(*entries, len + 1);
            Self::Dictionary { keys: texts.keys().clone(), entries, null_key: len as u32 }
        }
    }

    unsafe fn fill(&self, vector: sys::duckdb_vector, start: usize, len: usize) {
        // SAFETY: as for `Rows::fill`. DuckDB counts references to the entries and the selection, so both may go.
        unsafe {
            match self {
                Self::Flat(array) => vectors::fill(vector, &array.slice(start, len), None),
                Self::Dictionary { keys, entries, null_key } => {
                    let selection = sys::duckdb_create_selection_vector(len as u64);
                    let picks = slice::from_raw_parts_mut(sys::duckdb_selection_vector_get_data_ptr(selection), len);
                    let keys = keys.slice(start, len);
                    match keys.null_count() {
                        0 => picks.copy_from_slice(keys.values()),
                        _ => picks.iter_mut().zip(&keys).for_each(|(pick, key)| *pick = key.unwrap_or(*null_key)),
                    }
                    sys::duckdb_vector_reference_vector(vector, sys::duckdb_data_chunk_get_vector(**entries, 0));
                    sys::duckdb_slice_vector(vector, selection, len as u64);
                    sys::duckdb_destroy_selection_vector(selection);
                }
            }
        }
    }
}

impl Rows {
    pub(crate) fn new<'a>(arrays: impl Iterator<Item = &'a ArrayRef>, len: usize) -> Self {
        Self { columns: arrays.map(Column::new).collect(), left: 0..len }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.left.is_empty()
    }

    /// Moves as many rows into the chunk as it holds.
    ///
    /// # Safety
    /// The chunk must be empty, with the types that `vectors::columns` gives for the arrays'.
    pub(crate) unsafe fn fill(&mut self, chunk: sys::duckdb_data_chunk) {
        let len = self.left.len().min(chunk_capacity());
        // SAFETY: as the caller promises.
        unsafe {
            for (at, column) in self.columns.iter().enumerate() {
                column.fill(sys::duckdb_data_chunk_get_vector(chunk, at as u64), self.left.start, len);
            }
            sys::duckdb_data_chunk_set_size(chunk, len as u64);
        }
        self.left.start += len;
    }
}
