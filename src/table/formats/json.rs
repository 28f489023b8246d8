//! Cells and rows as JSON. A number keeps the digits that the document gives it.

use crate::table::schema::column::{Column, Content};
use crate::table::types::Type;
use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef, ListArray, RecordBatch, StringArray, StructArray};

/// A column of a batch that has its values as they are spelt.
pub(super) enum Cells<'a> {
    Values(Spelt<'a>),
    Lists(&'a ListArray, Box<Self>),
    Structs(&'a StructArray, Object<'a>),
}

pub(super) struct Spelt<'a> {
    texts: &'a StringArray,
    pub(super) of: Type,
}

/// Columns, each with what stands before its value.
pub(super) struct Object<'a>(Vec<(Vec<u8>, Cells<'a>)>);

impl<'a> Cells<'a> {
    pub(super) fn new(column: &Column, array: &'a ArrayRef) -> Self {
        match (array.as_list_opt(), &column.content) {
            (Some(lists), _) => Self::Lists(lists, Self::new(column, lists.values()).into()),
            (None, Content::Value(value)) => Self::Values(Spelt { texts: array.as_string(), of: value.of }),
            (None, Content::Struct(fields)) => {
                Self::Structs(array.as_struct(), Object::new(fields, array.as_struct().columns()))
            }
        }
    }

    #[inline]
    pub(super) fn write(&self, index: usize, out: &mut Vec<u8>) {
        match self {
            Self::Values(values) => values.write(index, out),
            Self::Lists(lists, items) => {
                let range = lists.offsets()[index] as usize..lists.offsets()[index + 1] as usize;
                out.push(b'[');
                for item in range.clone() {
                    out.extend((item > range.start).then_some(b','));
                    items.write(item, out);
                }
                out.push(b']');
            }
            Self::Structs(structs, _) if structs.is_null(index) => out.extend(b"null"),
            Self::Structs(_, fields) => fields.write(index, out),
        }
    }
}

impl<'a> Spelt<'a> {
    /// `None` for a null.
    #[inline]
    pub(super) fn text(&self, index: usize) -> Option<&'a str> {
        Some(self.texts.value(index))
            .filter(|text| !text.is_empty() || (self.of == Type::Text && self.texts.is_valid(index)))
    }

    #[inline]
    fn write(&self, index: usize, out: &mut Vec<u8>) {
        match (self.text(index), self.of) {
            (None, _) => out.extend(b"null"),
            (Some(text), Type::Integer | Type::Boolean) => out.extend(text.as_bytes()),
            // JSON has no number for NaN and infinity.
            (Some(text), Type::Float) if text.ends_with(|last: char| last.is_ascii_digit()) => {
                // It wants a digit before the point.
                let (sign, size) = text.split_at(usize::from(text.starts_with('-')));
                [sign, if size.starts_with('.') { "0" } else { "" }, size]
                    .iter()
                    .for_each(|part| out.extend(part.as_bytes()));
            }
            (Some(text), Type::Float | Type::Date | Type::Timestamp { .. } | Type::Text) => write_string(text, out),
        }
    }
}

impl<'a> Object<'a> {
    fn new(columns: &[Column], arrays: &'a [ArrayRef]) -> Self {
        let member = |(number, (column, array)): (usize, (&Column, &'a ArrayRef))| {
            let mut key = Vec::from_iter((number > 0).then_some(b','));
            write_string(&column.name, &mut key);
            key.push(b':');
            (key, Cells::new(column, array))
        };
        Self(columns.iter().zip(arrays).enumerate().map(member).collect())
    }

    fn write(&self, index: usize, out: &mut Vec<u8>) {
        out.push(b'{');
        for (key, cells) in &self.0 {
            out.extend(key);
            cells.write(index, out);
        }
        out.push(b'}');
    }
}

fn write_string(text: &str, out: &mut Vec<u8>) {
    serde_json::to_writer(out, text).expect("a vector takes any string");
}

pub(super) fn rows(columns: &[Column], batch: &RecordBatch) -> Vec<u8> {
    let (object, mut out) = (Object::new(columns, batch.columns()), Vec::new());
    for row in 0..batch.num_rows() {
        object.write(row, &mut out);
        out.push(b'\n');
    }
    out
}
