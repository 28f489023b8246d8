//! Arrow's types and arrays as DuckDB's types and vectors.
//!
//! DuckDB's own conversion needs a connection, and one that an extension keeps would hold the database open for ever.

use crate::ffi::{LogicalType, Outcome, Owned, c_text, logical_type};
use arrow_buffer::NullBuffer;
use libduckdb_sys as sys;
use std::collections::HashSet;
use std::ffi::CString;
use std::{ptr, slice};
use xwrt::table::arrow_array::cast::AsArray;
use xwrt::table::arrow_array::types::UInt32Type;
use xwrt::table::arrow_array::{Array, ListArray, StringArray};
use xwrt::table::arrow_schema::{DataType, Fields, TimeUnit};

/// A string of up to so many bytes lies in its vector, after its length and padded with zeros.
const INLINE_LEN: usize = 12;

/// The names and types of columns, or of a struct's fields. DuckDB's names are blind to case, so `id` after `ID`
/// becomes `id_1`, as in its own readers.
pub(crate) fn columns(fields: &Fields) -> Outcome<Vec<(CString, LogicalType)>> {
    let (mut columns, mut taken) = (Vec::new(), HashSet::new());
    let own: HashSet<String> = fields.iter().map(|field| field.name().to_ascii_lowercase()).collect();
    for field in fields {
        let (mut name, mut number) = (field.name().clone(), 0);
        while (number > 0 && own.contains(&name.to_ascii_lowercase())) || !taken.insert(name.to_ascii_lowercase()) {
            number += 1;
            name = format!("{}_{number}", field.name());
        }
        columns.push((c_text(&name), type_of(field.data_type()).map_err(|error| format!("{name}: {error}"))?));
    }
    Ok(columns)
}

fn type_of(arrow: &DataType) -> Outcome<LogicalType> {
    // SAFETY: DuckDB copies the names and the types that it is given, and the result is a new handle.
    unsafe {
        let owned = |kind| Owned::new(kind, sys::duckdb_destroy_logical_type);
        let id = match arrow {
            DataType::List(item) => return Ok(owned(sys::duckdb_create_list_type(*type_of(item.data_type())?))),
            DataType::Struct(fields) => {
                let fields = columns(fields)?;
                let (mut names, mut types): (Vec<_>, Vec<_>) =
                    fields.iter().map(|(name, kind)| (name.as_ptr(), **kind)).unzip();
                let count = fields.len() as u64;
                return Ok(owned(sys::duckdb_create_struct_type(types.as_mut_ptr(), names.as_mut_ptr(), count)));
            }
            DataType::Boolean => sys::DUCKDB_TYPE_DUCKDB_TYPE_BOOLEAN,
            DataType::Int64 => sys::DUCKDB_TYPE_DUCKDB_TYPE_BIGINT,
            DataType::Float64 => sys::DUCKDB_TYPE_DUCKDB_TYPE_DOUBLE,
            DataType::Date32 => sys::DUCKDB_TYPE_DUCKDB_TYPE_DATE,
            DataType::Timestamp(TimeUnit::Microsecond, None) => sys::DUCKDB_TYPE_DUCKDB_TYPE_TIMESTAMP,
            DataType::Timestamp(TimeUnit::Microsecond, Some(_)) => sys::DUCKDB_TYPE_DUCKDB_TYPE_TIMESTAMP_TZ,
            DataType::Timestamp(TimeUnit::Nanosecond, None) => sys::DUCKDB_TYPE_DUCKDB_TYPE_TIMESTAMP_NS,
            DataType::Timestamp(TimeUnit::Nanosecond, Some(_)) => sys::DUCKDB_TYPE_DUCKDB_TYPE_TIMESTAMP_TZ_NS,
            DataType::Utf8 => sys::DUCKDB_TYPE_DUCKDB_TYPE_VARCHAR,
            _ => sys::DUCKDB_TYPE_DUCKDB_TYPE_INVALID,
        };
        let kind = logical_type(id);
        if sys::duckdb_get_type_id(*kind) == sys::DUCKDB_TYPE_DUCKDB_TYPE_INVALID {
            return Err(format!("this DuckDB has no type for {arrow}; give the column another with types").into());
        }
        Ok(kind)
    }
}

/// Copies an array. It is also null where `outer`, the struct that holds it, is.
///
/// # Safety
/// The vector must be flat and fresh, with room for the array, and of the type that `columns` gives for the array's.
pub(crate) unsafe fn fill(vector: sys::duckdb_vector, array: &dyn Array, outer: Option<&NullBuffer>) {
    if array.is_empty() {
        return;
    }
    let nulls = NullBuffer::union(array.nulls(), outer).filter(|nulls| nulls.null_count() > 0);
    // SAFETY: each arm writes the layout of its type, for as many rows as the array has.
    unsafe {
        match array.data_type() {
            DataType::Utf8 => fill_strings(vector, array.as_string(), 0..array.len()),
            DataType::Dictionary(..) => {
                let texts = array.as_dictionary::<UInt32Type>();
                // A null's key need not be that of an entry, and there may be none.
                if let Some(last) = texts.values().len().checked_sub(1) {
                    let keys = texts.keys().values().iter().map(|&key| last.min(key as usize));
                    fill_strings(vector, texts.values().as_string(), keys);
                }
            }
            DataType::List(_) => fill_lists(vector, array.as_list()),
            DataType::Struct(_) => {
                for (at, field) in array.as_struct().columns().iter().enumerate() {
                    fill(sys::duckdb_struct_vector_get_child(vector, at as u64), field, nulls.as_ref());
                }
            }
            DataType::Boolean => write(vector, array.as_boolean().values().iter()),
            fixed => {
                let (data, width) = (array.to_data(), fixed.primitive_width().expect("no other type is bound"));
                let bytes = &data.buffers()[0][data.offset() * width..][..array.len() * width];
                ptr::copy_nonoverlapping(bytes.as_ptr(), sys::duckdb_vector_get_data(vector).cast(), bytes.len());
            }
        }
        if let Some(nulls) = nulls {
            sys::duckdb_vector_ensure_validity_writable(vector);
            let words = slice::from_raw_parts_mut(sys::duckdb_vector_get_validity(vector), nulls.len().div_ceil(64));
            words.iter_mut().zip(nulls.inner().bit_chunks().iter_padded()).for_each(|(word, bits)| *word = bits);
        }
    }
}

/// The vector must have room for the values.
unsafe fn write<T>(vector: sys::duckdb_vector, values: impl Iterator<Item = T>) {
    // SAFETY: as the caller promises.
    unsafe {
        let data = sys::duckdb_vector_get_data(vector).cast::<T>();
        values.enumerate().for_each(|(row, value)| data.add(row).write_unaligned(value));
    }
}

/// A short string's 16 bytes in a vector. `rest` starts with it.
#[inline]
fn inlined(rest: &[u8], len: usize) -> [u8; 16] {
    // One wide load and a mask are much quicker than a copy of varying length.
    let mut last = [0; 16];
    let wide = rest.first_chunk().unwrap_or_else(|| {
        last[..len].copy_from_slice(&rest[..len]);
        &last
    });
    ((u128::from_le_bytes(*wide) & ((1 << (8 * len)) - 1)) << u32::BITS | len as u128).to_le_bytes()
}

/// Writes the strings at these places, one to a row.
unsafe fn fill_strings(vector: sys::duckdb_vector, strings: &StringArray, places: impl Iterator<Item = usize>) {
    // SAFETY: as for `fill`. Arrow's strings are UTF-8, which is all that DuckDB would check.
    unsafe {
        let data = sys::duckdb_vector_get_data(vector).cast::<[u8; 16]>();
        for (row, place) in places.enumerate() {
            let ends = &strings.value_offsets()[place..place + 2];
            let (rest, len) = (&strings.value_data()[ends[0] as usize..], (ends[1] - ends[0]) as usize);
            if len <= INLINE_LEN {
                data.add(row).write(inlined(rest, len));
            } else {
                sys::duckdb_unsafe_vector_assign_string_element_len(
                    vector,
                    row as u64,
                    rest.as_ptr().cast(),
                    len as u64,
                );
            }
        }
    }
}

unsafe fn fill_lists(vector: sys::duckdb_vector, lists: &ListArray) {
    let offsets = lists.value_offsets();
    let (first, len) = (offsets[0], offsets[lists.len()] - offsets[0]);
    let entry =
        |ends: &[i32]| sys::duckdb_list_entry { offset: (ends[0] - first) as u64, length: (ends[1] - ends[0]) as u64 };
    // SAFETY: as for `fill`; the child gets room for all of the items.
    unsafe {
        write(vector, offsets.windows(2).map(entry));
        sys::duckdb_list_vector_reserve(vector, len as u64);
        fill(sys::duckdb_list_vector_get_child(vector), &lists.values().slice(first as usize, len as usize), None);
        sys::duckdb_list_vector_set_size(vector, len as u64);
    }
}
